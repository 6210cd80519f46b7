// What a scene's [[label]] and [scale_bar] tables say.
#pragma once

#include <string>
#include "renderer/image/image_settings.hpp"

namespace filigree {

enum class AxesStyle { box, triad };

/// The point of a label's text that lies at its place. They are in rows, from the top left.
enum class Anchor { top_left, top, top_right, left, center, right, bottom_left, bottom, bottom_right };

struct LabelSettings {
    std::string text;
    std::optional<Vec3> point;                    ///< In the data's values.
    std::optional<std::array<double, 2>> at;      ///< In shares of the picture, from its top left.
    std::optional<std::array<double, 2>> offset;  ///< In points, to the right and up.
    std::optional<Anchor> anchor;
    std::optional<double> size;  ///< In points.
    std::optional<Color> color;
};

struct ScaleBarSettings {
    std::optional<double> length;  ///< In the data's values.
    std::optional<std::string> unit;
    std::optional<Corner> corner;
};

}  // namespace filigree
