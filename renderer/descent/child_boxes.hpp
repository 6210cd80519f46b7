// The boxes of a solid piece's children, laid out to be tested against a ray all at once.
#pragma once

#include "renderer/descent/solid_leaf.hpp"

namespace filigree {

/// The boxes of up to 24 children, in their parent's coordinates.
struct ChildBoxes {
    static constexpr std::size_t width = 24;
    using Lanes = std::array<double, width>;

    alignas(64) std::array<Lanes, 3> centre{}, half{};
    std::size_t count = 0;
};

/// Returns a bit for each box that the ray hits within `span`, and sets `entry` to the entry distances.
FILIGREE_KERNEL(std::uint32_t, test_child_boxes,
                (const ChildBoxes& boxes, const PieceRay& ray, const Interval& span, ChildBoxes::Lanes& entry));

}  // namespace filigree
