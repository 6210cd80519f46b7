// A material as a scene describes it. The initial values are the defaults of its keys.
#pragma once

#include "renderer/image/color.hpp"

namespace filigree {

enum class MaterialType { diffuse, plastic, metal, glass, emissive };

struct MaterialSettings {
    MaterialType type = MaterialType::diffuse;
    Color color = Color::Constant(0.8F);
    double roughness = 0.2;
    double ior = 1.5;
    double strength = 1;
};

}  // namespace filigree
