// An affine attractor as one ball for each of its pieces, which are cut off by depth, by size, or by both.
#pragma once

#include "primitives/attractor/affine_system.hpp"
#include "primitives/attractor/point_options.hpp"

namespace filigree {

/// A piece is split until it is `depth` maps deep, or its radius in the world is down to `radius`.
struct PieceCut {
    int depth = std::numeric_limits<int>::max();
    double radius = -1;
};

struct PieceCount {
    double pieces = 0;
    int deepest = 0;
};

/// The counting stops soon after `most`.
PieceCount count_pieces(const AffineSystem& system, const AttractorBounds& bounds, const PieceCut& cut,
                        double most);

/// About the finest cut by size that has at most `most` pieces, and its count.
std::pair<PieceCut, PieceCount> finest_cut(const AffineSystem& system, const AttractorBounds& bounds,
                                           double most);

/// How the pieces of a cut are drawn.
struct PieceStyle {
    /// Whether a piece that is cut off by its size is drawn at its middle, where its ball holds all of it,
    /// rather than at its point of the attractor.
    bool centred = false;
    double least_radius = 0;
};

/// The pieces in the order of their words. Without a radius in `options`, each has its own.
PointSet cut_points(const AffineSystem& system, const AttractorBounds& bounds, const PieceCut& cut,
                    const PointOptions& options, const PieceStyle& style = {});

/// How many pieces hold a typical point of the attractor, over all levels down to a thousandth of its size. A
/// ray that descends the maps must open them all. It is counted up to `most`.
double pieces_around(const AffineSystem& system, const AttractorBounds& bounds, std::span<const Vec3> points,
                     double most);

}  // namespace filigree
