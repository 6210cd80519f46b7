// `type = "packing"`: an Apollonian packing, or the images of balls under inversion in mirrors.
#pragma once

#include "renderer/objects/generators/packing_keys.hpp"

namespace filigree {

struct PackingObject : PackingKeys {
    static constexpr const char* name = "packing";
    static constexpr std::array colorings{ColorBy::data, ColorBy::order};
};

}  // namespace filigree
