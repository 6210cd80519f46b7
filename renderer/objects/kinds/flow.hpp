// `type = "flow"`: the orbits of ordinary differential equations.
#pragma once

#include "renderer/objects/equations/orbit_keys.hpp"

namespace filigree {

struct FlowObject : OrbitKeys {
    static constexpr const char* name = "flow";
    static constexpr Reveals reveals = Reveals::by_share_or_column;
    static constexpr std::array colorings{ColorBy::data, ColorBy::along, ColorBy::category};

    FlowObject() : OrbitKeys(SystemKind::flow) {}
};

}  // namespace filigree
