// A light as a scene describes it. The initial values are the defaults of its keys.
#pragma once

#include <array>

#include "renderer/image/color.hpp"

namespace filigree {

enum class LightType { environment, sun, area, point };

struct LightSettings {
    LightType type = LightType::environment;
    Color color = Color::Ones();
    double strength = 1;
    double rotate = 0;
    Vec3 direction = Vec3::UnitZ();
    double angle = 0.53;
    Vec3 position = Vec3::Zero();
    Vec3 look_at = Vec3::Zero();
    std::array<double, 2> size{1, 1};
};

}  // namespace filigree
