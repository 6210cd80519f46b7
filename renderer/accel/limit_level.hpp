// One level of a LimitTraversal's search, in AVX2: under similarities, and under other maps.
#pragma once

#include "renderer/accel/limit_matrix.hpp"
#include "renderer/accel/limit_traversal.hpp"

#ifdef FILIGREE_AVX2
namespace filigree::avx2 {

/// A piece that is being searched, and the ray in its coordinates.
struct Level {
    double origin[3], direction[3];  // The origin is the ray's nearest point to the centre.
    double distance, size;           // In local space: of that point along the ray, and of the piece.
    double camera[3];                // From the centre, in units of the size.
    /// In local space. Once the piece is small beside its distance, these hold for all that is in it.
    double leaf, margin;
    double swelling;  // How much larger than its piece a ball may be drawn.
    bool settled;
    float inverse[3];
    unsigned octant;
    const LimitTraversal::Part* part;
    const LimitTraversal::Table* table;
    std::uint64_t waiting, leaves;
    alignas(32) std::array<float, LimitTraversal::most_maps> entries;
};

FILIGREE_STEP void aim(Level& level) {
    level.octant = 0;
    for (unsigned axis = 0; axis < 3; ++axis) {
        const auto step = static_cast<float>(level.direction[axis]);
        level.inverse[axis] = 1 / (step + __builtin_copysignf(1e-18F, step));
        level.octant |= (__builtin_signbit(step) != 0 ? 1U : 0U) << axis;
    }
}

FILIGREE_STEP Points8 seen_from(const Points8& origin, const LimitTraversal::Block& block) {
    return Points8{load(block.centre[0]), load(block.centre[1]), load(block.centre[2])} - origin;
}

/// A ball that a ray may meet, in local space: how far along the ray its centre is, and from that to the ray.
struct Offer {
    double distance, size, aside[3];
};

/// Under similarities, a ball is round in a piece's own coordinates too.
struct SimilarLevel : Level {
    static constexpr bool stretched = false;

    FILIGREE_STEP void begin() {}

    FILIGREE_STEP void enter(const SimilarLevel& from, const LimitTraversal::Part& child) {
        double offset[3];
        distance = from.distance + from.size * from.offset_from(child, offset);
        size = from.size * child.size;
        for (int i = 0; i < 3; ++i) {
            origin[i] = offset[i] * child.inverse_size;
            direction[i] = from.direction[i];
            inverse[i] = from.inverse[i];
        }
        octant = from.octant;
        if (!from.settled) {
            for (int i = 0; i < 3; ++i) camera[i] = (from.camera[i] - child.centre[i]) * child.inverse_size;
            if (child.is_turned) turn_into(child.turn, camera);
        }
        if (!child.is_turned) return;
        turn_into(child.turn, origin);
        turn_into(child.turn, direction);
        aim(*this);
    }

    /// How far a ball reaches along each axis, as a share of the piece.
    FILIGREE_STEP static Points8 widths(__m256 radius) { return {radius, radius, radius}; }
    FILIGREE_STEP static Points8 unstretched(const Points8& offsets) { return offsets; }
    FILIGREE_STEP Points8 unit_direction(const DescentQuery& /*query*/) const { return all_of(direction); }

    /// Its `aside` is still turned as this piece is.
    FILIGREE_STEP Offer offer(const LimitTraversal::Part& child, const DescentQuery& /*query*/) const {
        Offer result;
        result.distance = distance + size * offset_from(child, result.aside);
        result.size = size * child.size;
        for (double& x : result.aside) x *= size;
        return result;
    }

private:
    FILIGREE_STEP static void turn_into(const Mat3& turn, double* v) {
        const double* columns = turn.data();
        const double x = dot(columns, v), y = dot(columns + 3, v), z = dot(columns + 6, v);
        v[0] = x, v[1] = y, v[2] = z;
    }

    /// From the child's centre to the ray's nearest point, which lies `along` beyond the origin.
    FILIGREE_STEP double offset_from(const LimitTraversal::Part& child, double* offset) const {
        for (int i = 0; i < 3; ++i) offset[i] = origin[i] - child.centre[i];
        const double along = -dot(offset, direction);
        for (int i = 0; i < 3; ++i) offset[i] += along * direction[i];
        return along;
    }
};

/// Under other maps, boxes are tested in the piece's coordinates, and balls in local space's. The direction is
/// of unit length only there. The maps are kept as Columns, or as a Diagonal.
template <class Matrix>
struct StretchedLevel : Level {
    static constexpr bool stretched = true;

    Matrix to_space;    // Over the size.
    double least_size;  // That the piece's true size may be.

    FILIGREE_STEP void begin() { to_space = Matrix::identity(); }

    FILIGREE_STEP void enter(const StretchedLevel& from, const LimitTraversal::Part& child) {
        const Matrix product = from.to_space.times(child.turn);
        const auto [least, most] = product.norm();
        const double shrink = std::min(most, 1.0), widen = 1 / shrink;
        to_space = product.scaled(widen);
        size = from.size * child.size * shrink;
        least_size = from.size * child.size * least;
        double offset[3];
        for (int i = 0; i < 3; ++i) offset[i] = (from.origin[i] - child.centre[i]) * child.inverse_size;
        for (int i = 0; i < 3; ++i) {
            origin[i] = Matrix::row_times(child.back, i, offset);
            direction[i] = Matrix::row_times(child.back, i, from.direction) * shrink;
        }
        // Any point near the centre will do.
        const double along = -dot(origin, direction) * (1 / static_cast<float>(dot(direction, direction)));
        for (int i = 0; i < 3; ++i) origin[i] += along * direction[i];
        distance = from.distance + size * along;
        aim(*this);
        if (from.settled) return;
        const auto centre = from.to_space.times(child.centre.data());
        for (int i = 0; i < 3; ++i) camera[i] = (from.camera[i] - centre[i]) * child.inverse_size * widen;
    }

    FILIGREE_STEP Points8 widths(__m256 radius) const {
        const __m128 lengths = to_space.rows_of_inverse();
        return {radius * lengths[0], radius * lengths[1], radius * lengths[2]};
    }
    FILIGREE_STEP Points8 unstretched(const Points8& offsets) const { return to_space.times(offsets); }
    FILIGREE_STEP static Points8 unit_direction(const DescentQuery& query) {
        return all_of(query.axes.z.data());
    }

    FILIGREE_STEP Offer offer(const LimitTraversal::Part& child, const DescentQuery& query) const {
        const double own[3]{origin[0] - child.centre[0], origin[1] - child.centre[1],
                            origin[2] - child.centre[2]};
        const auto offset = to_space.times(own);
        Offer result{0,
                     size * child.size * std::min(to_space.times(child.turn).norm().most, 1.0),
                     {offset[0] * size, offset[1] * size, offset[2] * size}};
        const double along = -dot(result.aside, query.axes.z.data());
        for (int i = 0; i < 3; ++i) result.aside[i] += along * query.axes.z[i];
        result.distance = distance + along;
        return result;
    }
};

}  // namespace filigree::avx2
#endif
