// A convex outline of many extents, which small changes to any of them leave exactly as it is.
#pragma once

#include "renderer/geometry/extent.hpp"

namespace filigree {

/// Rounds each side of a box outwards, by up to about a hundredth of its length. A side of no length is kept.
Box steady_box(const Box& box);

/// It keeps only how far the extents reach along 26 directions, so its size does not grow with their number.
class SteadyHull {
public:
    SteadyHull() { reach_.fill(-infinity); }

    /// Each cell is first shrunk by `inset` on every side.
    void add(const Extent& extent, double inset = 0);
    void add(const SteadyHull& other);

    /// The hull, widened by `padding` and rounded outwards. Its cells are its corners and its middle.
    Extent extent(double padding) const;

private:
    static constexpr std::size_t direction_count = 26;
    static const std::array<Vec3, direction_count>& directions();

    void add_flatness(const std::vector<Vec3>& samples);

    std::array<double, direction_count> reach_;
    std::vector<Vec3> flatness_samples_;  // The farthest sample in each direction.
    bool has_user_data_ = false;
};

}  // namespace filigree
