// An iterated function system of affine maps in three dimensions, and what follows from its maps alone.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "primitives/base/algebra.hpp"

namespace filigree {

inline constexpr std::size_t max_maps = 4096;

struct AffineSystem {
    std::vector<Affine> maps;
    std::vector<double> probabilities;      ///< For the chaos game. They add up to 1.
    Affine placement = Affine::Identity();  ///< From the maps' space to the world.
};

/// A matrix by rows and then a translation: 12 numbers, or 6 for a map of the plane z = 0.
Affine affine_map(std::span<const double> numbers);

/// Whether the maps take all of space into the plane z = 0.
bool is_planar(const AffineSystem& system);

/// The most that the matrix lengthens any vector.
double spectral_norm(const Mat3& matrix);

/// The one ratio by which the matrix scales all lengths, or those in the plane z = 0, if it has one.
std::optional<double> similarity_ratio(const Mat3& matrix, bool planar);

/// The ratio of all the maps, if they are similarities with the same one.
std::optional<double> common_ratio(const AffineSystem& system);

/// Probabilities in proportion to how much each map covers, with a floor for singular maps.
std::vector<double> covering_probabilities(const AffineSystem& system);

/// The fixed point of the first map that has exactly one, or else the origin.
Vec3 starting_point(const AffineSystem& system);

/// A map composed of the system's maps, and so a piece of its attractor.
struct Piece {
    Affine map;
    double norm;  ///< spectral_norm of the map.
    int depth;    ///< How many maps it is composed of.
    int first;    ///< The outermost of them, or 0 for none.
};

/// At most `count` pieces (or one a map, if that is more) that together make the attractor, found by splitting
/// the largest again and again. A piece is left whole at `max_depth`, or when its norm is down to `least_norm`.
std::vector<Piece> split_into_pieces(const AffineSystem& system, std::size_t count, int max_depth,
                                     double least_norm);

/// A box, and a ball around the box's centre, that each hold the attractor. Both are in the maps' space.
struct AttractorBounds {
    Box box;
    double radius = 0;
    /// The dimension that the attractor would have if its pieces did not overlap.
    double dimension = 0;
    /// False if some sequence of maps does not shrink. The other members are then meaningless.
    bool contracts = false;
    /// At n, no composition of n maps has a greater norm. The last holds for all longer ones too.
    std::vector<double> norms = {};

    double greatest_norm(int maps) const { return norms[std::min<std::size_t>(maps, norms.size() - 1)]; }
};

AttractorBounds attractor_bounds(const AffineSystem& system);

/// A tight box around the attractor in the world.
Box placed_bounds(const AffineSystem& system, const AttractorBounds& bounds);

}  // namespace filigree
