// An affine system with a solid to start from, whose images under the maps are the pieces.
#pragma once

#include <variant>

#include "primitives/attractor/affine_system.hpp"
#include "primitives/base/arrays.hpp"
#include "primitives/solid/polyhedron.hpp"

namespace filigree {

/// The image of the unit ball.
struct Ellipsoid {
    Affine map;
};

using Solid = std::variant<Polyhedron, Ellipsoid, TriangleSet>;

struct SolidOptions {
    enum class Start { hull, box, ball, mesh };

    Start start = Start::hull;
    TriangleSet mesh = {};  ///< In the system's own coordinates.
    double grow = 1;
    std::optional<double> thickness = {};
};

struct SolidSystem {
    /// Its attractor fills the first `dimensions` axes, and its maps take the others to 0. Within those axes
    /// they all have inverses, since singular ones are given a little breadth.
    AffineSystem system;
    int dimensions = 3;
    AttractorBounds bounds = {};
    /// Whether a flat system's pieces get thinner as they get smaller, rather than all being equally thick.
    bool thins = false;
    Solid start = {};
    Box start_box = {};
    std::vector<Vec3> start_corners = {},
                      hull_corners = {};  ///< They outline the start, and the attractor's hull.
    double overhang = 0;                  ///< The start lies no farther than this outside the hull.

    /// One of the maps, or a composition of them, as it acts on solids.
    Affine thickened(Affine map) const;
    /// It holds iteration `levels`.
    Box box_of_iteration(int levels) const;
};

/// Throws an InputError, with no place, if the maps do not contract or their attractor is one point.
SolidSystem solid_system(const AffineSystem& system, const SolidOptions& options);

/// The pieces of a solid attractor: all compositions of `iterations` maps, or else `pieces` of about one size.
struct SolidPieces {
    std::shared_ptr<const SolidSystem> solid;
    int iterations = 0;  ///< Negative for the limit.
    std::size_t pieces = 0;
    bool stored = true;

    /// At most `count` pieces that together are the whole, or all of them if they are no more.
    std::vector<Piece> split(std::size_t count, int most_depth = std::numeric_limits<int>::max()) const;
    std::vector<Piece> all() const { return split(std::size_t{1} << 40U); }
};

}  // namespace filigree
