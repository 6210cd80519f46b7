// Draws an affine attractor as one ball for each piece, where a piece is the attractor's image under a
// composition of maps. Pieces are subdivided down to a given depth, a given size, or both.
#pragma once

#include "primitives/attractor/affine_system.hpp"
#include "primitives/attractor/point_options.hpp"

namespace filigree {

/// Where subdivision stops: a piece is split until it is `depth` maps deep, or its world-space radius is at
/// most `radius`.
struct PieceCut {
    int depth = std::numeric_limits<int>::max();
    double radius = -1;
};

struct PieceCount {
    double pieces = 0;
    int deepest = 0;
};

/// Counts the pieces that `cut` gives. Counting stops soon after the count passes `most`.
PieceCount count_pieces(const AffineSystem& system, const AttractorBounds& bounds, const PieceCut& cut,
                        double most);

/// Returns roughly the smallest size limit that gives at most `most` pieces, with the count that it gives.
std::pair<PieceCut, PieceCount> finest_cut(const AffineSystem& system, const AttractorBounds& bounds,
                                           double most);

/// How the pieces of a cut are drawn.
struct PieceStyle {
    /// Whether the ball of a piece that reached the size limit is placed at the piece's centre, where it
    /// encloses the whole piece, rather than at a point of the attractor within the piece.
    bool centred = false;
    double least_radius = 0;
};

/// Returns a ball for each piece, in lexicographic order of the pieces' sequences of maps, outermost map first.
/// Without a radius in `options`, each ball has the radius of its own piece.
PointSet cut_points(const AffineSystem& system, const AttractorBounds& bounds, const PieceCut& cut,
                    const PointOptions& options, const PieceStyle& style = {});

/// Returns the mean number of pieces whose bounds contain a point of the attractor, summed over all levels down
/// to a thousandth of its size. This measures overlap: a ray that descends the maps must visit all those
/// pieces. `points` is a world-space sample of the attractor, and the result is capped at `most`.
double pieces_around(const AffineSystem& system, const AttractorBounds& bounds, std::span<const Vec3> points,
                     double most);

}  // namespace filigree
