// Gathers the balls of a packing.
#pragma once

#include <optional>
#include "primitives/base/arrays.hpp"
#include "primitives/base/cancel.hpp"
#include "primitives/packing/packing.hpp"

namespace filigree {

/// What a packing's balls of at least some radius are like.
struct PackingCensus {
    std::vector<std::size_t> counts;  ///< For each part.
    std::size_t count = 0;
    Box bounds = {};
    double smallest = infinity, largest = 0;
    int generations = 0;  ///< The greatest generation.
};

/// Returns nothing as soon as there are more than `most`.
std::optional<PackingCensus> packing_census(const Packing& packing, double least, double most, Cancel cancel);

using BallLabeller = std::function<std::uint32_t(const PackedBall&)>;

/// The balls that a census with this `least` has counted. They have labels if `label_of` is set.
PointSet packed_points(const Packing& packing, double least, const PackingCensus& census,
                       const BallLabeller& label_of, Cancel cancel);

/// Returns nothing as soon as there are more than `most`.
std::optional<std::vector<PackedBall>> packed_balls(const Packing& packing, const Fineness& least, double most);

/// The power law by which the count of balls grows as they get smaller.
struct PackingGrowth {
    double radius, count;  ///< There are about this many balls of at least this radius.
    double dimension;

    double count_at(double least) const { return count * std::pow(radius / least, dimension); }
    double radius_for(double balls) const {
        return radius * std::pow(count / balls, 1 / std::max(dimension, 0.01));
    }
};

/// Throws an InputError without a Location if there are no balls, or if they do not shrink.
PackingGrowth packing_growth(const Packing& packing, Cancel cancel);

}  // namespace filigree
