// Balls that stand for some geometry, from which its Extent is found however it is turned.
#pragma once

#include "renderer/geometry/extent.hpp"

namespace filigree {

/// What automatic framing should know of some geometry, beside where it is.
struct FramingHints {
    /// Geometry outside this box counts as outliers, for which framing makes no room.
    std::optional<Box> subject = {};
    /// Points of the limit set, for geometry whose own points are too few to show whether the limit set is
    /// flat.
    std::vector<Vec3> limit_points = {};
    /// Whether those points alone decide, as the flat surface under woven yarn does.
    bool points_decide = false;
};

class Outline {
public:
    /// An outline that owns its balls.
    explicit Outline(PointSet own) : own_(std::move(own)) {}
    /// An outline that borrows the geometry's own balls, which must outlive it.
    Outline(const LocalSpace& space, const Buffer<Ball>& balls) : own_{space, {}, {}, {}}, borrowed_(&balls) {}

    std::size_t size() const { return balls().size(); }
    /// Keeps only the outermost ball of each small cell, so that many rotations are quick to measure.
    void thin();
    /// The extent after a rotation about the origin, on a grid with `side` cells each way.
    Extent extent(const Mat3& rotation, int side) const;

    FramingHints hints;
    bool is_user_data = false;
    /// Whether the geometry counts as flat although its balls do not lie in a plane. The extent's
    /// `flatness_samples` then come only from `hints.limit_points`.
    bool is_flat = false;

private:
    const Buffer<Ball>& balls() const { return borrowed_ != nullptr ? *borrowed_ : own_.points; }

    PointSet own_;
    const Buffer<Ball>* borrowed_ = nullptr;
};

}  // namespace filigree
