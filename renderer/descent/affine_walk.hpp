// Follows rays down through the pieces of an affine attractor.
#pragma once

#include <span>

#include "renderer/accel/descent_query.hpp"
#include "renderer/descent/affine_tables.hpp"

namespace filigree {

/// An attractor, and how its pieces are drawn. Lengths are in local space.
struct AffineModel {
    AffineTables tables;
    AttractorBounds bounds;
    std::vector<Vec3> starts;  ///< For each set, the point whose images are a finite iteration's points.
    int iterations;            ///< A count, or `deepest_level` for the limit set.
    double radius;             ///< The points' radius, or 0 if each piece is drawn at its own size.
    bool similar;              ///< Whether all pieces are similar to the whole.
    bool right_angled;         ///< Whether the columns of every piece's matrix are at right angles.
    bool by_view;              ///< Whether a piece is drawn whole once it is smaller than a pixel.
    bool discs;
    std::optional<Vec3> plane;  ///< The normal of discs that do not face the camera.
    LocalSpace space;
    double least_leaf;  ///< Double precision can tell no smaller pieces apart.
    /// The logarithm of the factor, about one map's, by which Ray::detail may shrink the size at which pieces
    /// are drawn. So a pixel's samples blend two depths, and no seam or flicker shows where the depth changes.
    double log_detail_range;

    /// By this depth, even a map that shrinks by only 2% has exhausted double precision.
    static constexpr int deepest_level = 2000;
    /// A piece this much smaller than the points' radius is drawn as one of its points.
    static constexpr double negligible_share = 1.0 / 24;

    Vec3 disc_normal(const LocalCamera* camera) const { return plane ? *plane : Vec3(-camera->forward); }
};

/// Room for one thread's walks. Few scenes touch more than a small part of it.
struct alignas(64) AffineScratch {
    std::array<std::byte, 1U << 21U> bytes;
};

/// Offers each query the balls or discs of the piece `top` that its ray meets. The piece's map leads to local
/// space. There must be at least one query, and all must have one goal.
FILIGREE_KERNEL(void, descend_affine,
                (const AffineModel& model, const AffineTables::Part& top, std::span<DescentQuery> queries,
                 AffineScratch& scratch));

}  // namespace filigree
