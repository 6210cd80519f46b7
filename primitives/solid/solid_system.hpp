// An affine system with a solid to start from, whose images under the maps are the pieces.
#pragma once

#include <variant>

#include "primitives/attractor/affine_system.hpp"
#include "primitives/base/arrays.hpp"
#include "primitives/solid/polyhedron.hpp"

namespace filigree {

/// An ellipsoid, as the image of the unit ball under `map`.
struct Ellipsoid {
    Affine map;
};

using Solid = std::variant<Polyhedron, Ellipsoid, TriangleSet>;

struct SolidOptions {
    enum class Start { hull, box, ball, mesh };

    Start start = Start::hull;
    TriangleSet mesh = {};  ///< The solid for Start::mesh, in the maps' space.
    double grow = 1;
    std::optional<double> thickness = {};
    /// The box that a box or a ball fills, in place of the attractor's. It may have no height.
    std::optional<Box> bounds = {};
    bool keeps = false;  ///< As in SolidPieces.
};

/// The solid from which one of a system's sets starts.
struct StartSolid {
    Solid solid = {};
    Box box = {};
    /// Points that outline the solid, and the corners of the set's convex hull.
    std::vector<Vec3> corners = {}, hull_corners = {};
    Box set_box = {};  ///< Around the set itself.
};

struct SolidSystem {
    /// The system, in coordinates where its attractor spans the first `dimensions` axes and its maps send the
    /// other axes to 0. Within the spanned axes every map is invertible, because singular maps are widened
    /// slightly.
    AffineSystem system;
    int dimensions = 3;
    AttractorBounds bounds = {};
    /// Whether a flat system's pieces get thinner as they get smaller, rather than all being equally thick.
    bool thins = false;
    std::vector<StartSolid> starts = {};  ///< One for each set.
    /// An upper bound on how far the starting solid extends outside the attractor's convex hull.
    double overhang = 0;

    /// Returns one of the maps, or a composition of them, extended to the axes that it flattens, so that the
    /// image of a solid keeps a thickness.
    Affine thickened(Affine map) const;
    /// Returns a box, in the maps' space, around all of a set's pieces after `levels` iterations.
    Box box_of_iteration(int levels, int set) const;
    /// The same around the pieces of all iterations together.
    Box box_of_all_iterations(int set) const;
    /// A box around every set, after one iteration or, with `keeps`, after any number.
    Box whole_box(bool keeps) const;
};

/// Prepares a system and its starting solid. Throws an InputError without a Location if the maps do not
/// contract, or if their attractor is one point and no starting mesh is given.
SolidSystem solid_system(const AffineSystem& system, const SolidOptions& options);

/// The pieces of a solid attractor: all compositions of `iterations` maps or, if `pieces` is positive, at most
/// that many pieces of about equal size.
struct SolidPieces {
    std::shared_ptr<const SolidSystem> solid;
    int iterations = 0;  ///< Negative for the limit set.
    std::size_t pieces = 0;
    bool stored = true;
    bool keeps = false;          ///< Whether all the pieces of earlier iterations are drawn too.
    bool labels_depths = false;  ///< Whether a piece's label is its depth.

    int label_of(const Piece& piece) const { return labels_depths ? piece.depth : piece.first; }

    /// Returns at most `count` pieces, no deeper than `most_depth`, that together make the whole attractor.
    /// They are the final pieces if those limits allow, and otherwise ancestors of them.
    /// With `keeps`, their ancestors are appended to any `kept`.
    std::vector<Piece> split(std::size_t count, int most_depth = std::numeric_limits<int>::max(),
                             std::vector<Piece>* kept = nullptr) const;
    /// All that are drawn.
    std::vector<Piece> all() const;
};

}  // namespace filigree
