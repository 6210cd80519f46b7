// Finds which faces of the axes' box lie behind the model, and on which of its edges each axis has its ticks.
#pragma once

#include "renderer/overlay/canvas.hpp"
#include "renderer/overlay/plan.hpp"

namespace filigree {

/// The line along which one axis has its ticks.
struct TickEdge {
    Vec3 start;    ///< Its low end, in the data's values.
    Vec2 outward;  ///< The unit normal of its image that points away from the box.
    Vec2 tick;     ///< The unit direction in which its ticks stick out.
    float opacity;
};

/// In a film that turns, every result is a continuous function of the view. As a face passes edge-on, ticks
/// slide across it from one edge to the next, and where they must change sides, they fade out and in.
class BoxEdges {
public:
    BoxEdges(const Canvas& canvas, const AxesPlan& plan, bool turns);

    /// 1 if the face at the low or the high end of an axis is turned away from the camera, and 0 if it faces
    /// it.
    float farness(int axis, bool high) const { return 1 - nearness_[axis][high ? 1 : 0]; }
    bool is_edge_on(int axis) const { return edge_on_[axis]; }

    /// The lower or the left one of the axis's two edges on the box's silhouette, if it has them.
    std::optional<TickEdge> tick_edge(int axis) const;

private:
    std::optional<TickEdge> silhouette_edge(int axis, bool clockwise) const;

    const Canvas& canvas_;
    const AxesPlan& plan_;
    bool turns_;
    std::array<std::array<float, 2>, 3> nearness_{};
    std::array<bool, 3> edge_on_{};
};

}  // namespace filigree
