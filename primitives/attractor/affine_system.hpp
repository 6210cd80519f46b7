// An iterated function system of affine maps in three dimensions, and what follows from its maps alone.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "primitives/base/algebra.hpp"

namespace filigree {

inline constexpr std::size_t max_maps = 4096;

inline constexpr std::size_t max_sets = 256;

/// What makes a system graph-directed (Mauldin and Williams, 1988): it has several sets, and each map takes one
/// of them into another. Every set must be the `to` of some map.
struct MapGraph {
    std::vector<std::string> names;
    std::vector<int> from, to;  ///< For each map.
    std::vector<int> shown;     ///< The sets that together make the attractor.
    bool labels_sets = false;   ///< Whether a piece is labelled with its set, and not with its outermost map.
};

struct AffineSystem {
    std::vector<Affine> maps;
    std::vector<double> probabilities;      ///< For the chaos game. They add up to 1.
    Affine placement = Affine::Identity();  ///< From the maps' space to the world.
    std::optional<MapGraph> graph = {};     ///< Without it, there is one set, number 0.

    int sets() const { return graph ? static_cast<int>(graph->names.size()) : 1; }
    int from(std::size_t map) const { return graph ? graph->from[map] : 0; }
    int to(std::size_t map) const { return graph ? graph->to[map] : 0; }
    std::vector<int> shown() const { return graph ? graph->shown : std::vector{0}; }
    /// The label of a piece whose outermost map is this one, and that of a whole set.
    int label_of_map(std::size_t map) const {
        return graph && graph->labels_sets ? to(map) : static_cast<int>(map);
    }
    int label_of_set(int set) const { return graph && graph->labels_sets ? set : 0; }
    std::size_t label_count() const { return graph && graph->labels_sets ? graph->names.size() : maps.size(); }
    /// A copy that shows one set, or with nothing, all of them.
    AffineSystem showing(std::optional<int> set) const;
    /// How many pieces there are after so many iterations.
    double pieces_at(int iterations) const;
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
/// all the maps are similarities that contract. For a graph-directed system it is the d at which the matrix of
/// those sums has the spectral radius 1.
std::optional<double> similarity_dimension(const AffineSystem& system);

/// Returns chaos-game probabilities in proportion to the maps' absolute determinants (area or volume). There is
/// a lower limit, so that singular maps are still chosen.
std::vector<double> covering_probabilities(const AffineSystem& system);

/// The fixed point of the first map that has exactly one, or else the origin.
Vec3 starting_point(const AffineSystem& system);
/// That point for a system of one set, and otherwise a point of each set.
std::vector<Vec3> starting_points(const AffineSystem& system);

/// A map composed of the system's maps, and so a piece of its attractor.
struct Piece {
    Affine map;
    double norm;  ///< spectral_norm of the map.
    int depth;    ///< How many maps it is composed of.
    int first;    ///< The label of the outermost (last applied) map, or at depth 0 that of the set.
    int set = 0;  ///< The set of which it is an image.
};

/// The shown sets, as pieces of depth 0 that have this map.
std::vector<Piece> root_pieces(const AffineSystem& system, const Affine& map = Affine::Identity());

/// Returns at most `count` pieces (or one for each map, if that is more) that together make the attractor,
/// found by repeatedly splitting the largest. A piece is left whole at `max_depth`, or once its norm is at most
/// `least_norm`. The pieces that are split on the way are appended to any `opened`.
std::vector<Piece> split_into_pieces(const AffineSystem& system, std::size_t count, int max_depth,
                                     double least_norm, std::vector<Piece>* opened = nullptr);

/// A box, and a ball around the box's centre, that each hold the attractor, with all its sets. Both are in the
/// maps' space.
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
