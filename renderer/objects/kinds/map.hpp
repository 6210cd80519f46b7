// `type = "map"`: the orbits of formulas that give each variable's next value.
#pragma once

#include "renderer/objects/equations/orbit_keys.hpp"

namespace filigree {

struct MapObject : OrbitKeys {
    static constexpr const char* name = "map";
    static constexpr Reveals reveals = Reveals::by_share_or_column;
    static constexpr std::array colorings{ColorBy::data, ColorBy::along, ColorBy::category};

    MapObject() : OrbitKeys(SystemKind::map) {}
};

}  // namespace filigree
