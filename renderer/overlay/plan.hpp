// Everything that a picture's axes, labels and scale bar are drawn from, beside the picture's own scene.
#pragma once

#include <vector>
#include "renderer/overlay/settings.hpp"

namespace filigree {

struct AxisPlan {
    std::string name;
    bool holds_dates = false;
    std::optional<std::vector<double>> ticks = {};  ///< Without them, round values are chosen.
};

struct AxesPlan {
    Box box;  ///< In the data's values. Flat data has a box of no thickness, and two axes.
    std::array<AxisPlan, 3> axes;
    AxesStyle style = AxesStyle::box;
    bool grid = true;

    bool is_flat(int axis) const { return box.sizes()[axis] == 0; }
};

/// A label, with the words that begin a warning about it, such as "scene.toml:12: label.0".
struct LabelPlan : LabelSettings {
    std::string name;
};

struct ScaleBarPlan {
    std::string text;
    double pixels;
    std::optional<Corner> corner;
};

/// How a picture changes from frame to frame. Whatever changes must do so without a jump.
struct Motion {
    bool in_film = false;
    bool camera_moves = false;
    bool turns = false;  ///< Whether the direction from which the data is seen changes.
};

struct OverlayPlan {
    Affine frame = Affine::Identity();  ///< From the data's values to the world.
    std::optional<AxesPlan> axes = {};
    std::vector<LabelPlan> labels = {};
    std::optional<ScaleBarPlan> scale_bar = {};
    Motion motion = {};

    bool empty() const { return !axes && labels.empty() && !scale_bar; }
};

}  // namespace filigree
