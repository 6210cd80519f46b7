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

/// Builds a map from a row-major matrix followed by a translation: 12 numbers, or 6 for a map of the plane z =
/// 0.
Affine affine_map(std::span<const double> numbers);

/// Whether the maps take all of space into the plane z = 0.
bool is_planar(const AffineSystem& system);

/// Returns the largest singular value: the greatest factor by which the matrix lengthens a vector.
double spectral_norm(const Mat3& matrix);

/// Returns the scale factor of a matrix that is a similarity, and nothing for any other. With `planar`, it need
/// only be a similarity within the plane z = 0.
std::optional<double> similarity_ratio(const Mat3& matrix, bool planar);

/// Returns the scale factor that all the maps share, or nothing unless they are all similarities with the same
/// factor.
std::optional<double> common_ratio(const AffineSystem& system);

/// Moran's dimension: the d at which the maps' scale factors to the power d add up to 1. Returns nothing unless
/// all the maps are similarities that contract.
std::optional<double> similarity_dimension(const AffineSystem& system);

/// Returns chaos-game probabilities in proportion to the maps' absolute determinants (area or volume). There is
/// a lower limit, so that singular maps are still chosen.
std::vector<double> covering_probabilities(const AffineSystem& system);

/// The fixed point of the first map that has exactly one, or else the origin.
Vec3 starting_point(const AffineSystem& system);

/// A map composed of the system's maps, and so a piece of its attractor.
struct Piece {
    Affine map;
    double norm;  ///< spectral_norm of the map.
    int depth;    ///< How many maps it is composed of.
    int first;    ///< The index of the outermost (last applied) map, or 0 at depth 0.
};

/// Returns at most `count` pieces (or one for each map, if that is more) that together make the attractor,
/// found by repeatedly splitting the largest. A piece is left whole at `max_depth`, or once its norm is at most
/// `least_norm`.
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
    /// Entry n is an upper bound on the spectral norm of any composition of n maps. The last entry holds for
    /// all longer compositions too.
    std::vector<double> norms = {};

    double greatest_norm(int maps) const { return norms[std::min<std::size_t>(maps, norms.size() - 1)]; }
};

AttractorBounds attractor_bounds(const AffineSystem& system);

/// Returns a tight world-space bounding box of the attractor.
Box placed_bounds(const AffineSystem& system, const AttractorBounds& bounds);

}  // namespace filigree
