// `type = "escape"`: the points whose orbits stay bounded, as a solid.
#pragma once

#include "renderer/objects/equations/escape_keys.hpp"

namespace filigree {

struct EscapeObject : EscapeKeys {
    static constexpr const char* name = "escape";
    static constexpr std::array colorings{ColorBy::trap};
};

}  // namespace filigree
