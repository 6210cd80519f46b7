// One level of a LimitTraversal's stack, in AVX2, with one form for similarities and one for other affine maps.
#pragma once

#include "renderer/accel/limit_matrix.hpp"
#include "renderer/accel/limit_traversal.hpp"

#ifdef FILIGREE_AVX2
namespace filigree::avx2 {

/// A piece that is being traversed, and the ray in that piece's coordinates.
struct Level {
    // The origin is moved along the ray to its point nearest the piece's centre.
    double origin[3], direction[3];
    double distance, size;  // In local space: the distance along the ray to `origin`, and the piece's radius.
    double camera[3];       // The camera's position relative to the piece's centre, in units of `size`.
    /// In local space: the radius at which a piece is drawn as a ball, and the padding that the children's
    /// boxes need to hold such balls. Once the piece is small beside its distance from the camera, it is
    /// `settled`, and all its descendants inherit these values.
    double leaf, margin;
    double swelling;  // How much a drawn ball's radius may exceed its piece's, in local space.
    bool settled;
    float inverse[3];
    unsigned octant;
    const LimitTraversal::Part* part;
    const LimitTraversal::Table* table;
    std::uint64_t waiting, leaves;
    alignas(32) std::array<float, LimitTraversal::most_maps> entries;
};

FILIGREE_AVX2_INLINE void aim(Level& level) {
    level.octant = 0;
    for (unsigned axis = 0; axis < 3; ++axis) {
        const auto step = static_cast<float>(level.direction[axis]);
        level.inverse[axis] = 1 / (step + __builtin_copysignf(1e-18F, step));
        level.octant |= (__builtin_signbit(step) != 0 ? 1U : 0U) << axis;
    }
}

FILIGREE_AVX2_INLINE Points8 seen_from(const Points8& origin, const LimitTraversal::Block& block) {
    return Points8{load(block.centre[0]), load(block.centre[1]), load(block.centre[2])} - origin;
}

/// A candidate ball, in local space: the distance along the ray to the point nearest its centre, its radius,
/// and the vector from its centre to that point.
struct Offer {
    double distance, size, aside[3];
};

/// A level for maps that are all similarities, under which a ball stays round in a piece's own coordinates.
struct SimilarLevel : Level {
    static constexpr bool stretched = false;

    FILIGREE_AVX2_INLINE void begin() {}

    FILIGREE_AVX2_INLINE void enter(const SimilarLevel& from, const LimitTraversal::Part& child) {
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

    /// The half-extent of a ball along each of the piece's axes. Both it and `radius` are in units of `size`.
    FILIGREE_AVX2_INLINE static Points8 widths(__m256 radius) { return {radius, radius, radius}; }
    FILIGREE_AVX2_INLINE static Points8 unstretched(const Points8& offsets) { return offsets; }
    FILIGREE_AVX2_INLINE Points8 unit_direction(const DescentQuery& /*query*/) const {
        return all_of(direction);
    }

    /// The child as a candidate ball. Its `aside` has the scale of local space, but this piece's orientation.
    FILIGREE_AVX2_INLINE Offer offer(const LimitTraversal::Part& child, const DescentQuery& /*query*/) const {
        Offer result;
        result.distance = distance + size * offset_from(child, result.aside);
        result.size = size * child.size;
        for (double& x : result.aside) x *= size;
        return result;
    }

private:
    FILIGREE_AVX2_INLINE static void turn_into(const Mat3& turn, double* v) {
        const double* columns = turn.data();
        const double x = dot(columns, v), y = dot(columns + 3, v), z = dot(columns + 6, v);
        v[0] = x, v[1] = y, v[2] = z;
    }

    /// Sets `offset` to the vector from the child's centre to the ray's nearest point, and returns how far
    /// along the ray that point lies from `origin`.
    FILIGREE_AVX2_INLINE double offset_from(const LimitTraversal::Part& child, double* offset) const {
        for (int i = 0; i < 3; ++i) offset[i] = origin[i] - child.centre[i];
        const double along = -dot(offset, direction);
        for (int i = 0; i < 3; ++i) offset[i] += along * direction[i];
        return along;
    }
};

/// A level for maps that are not all similarities. Boxes are tested in the piece's coordinates, and balls in
/// the axes of local space, the only ones in which the ray's direction has unit length. `Matrix` is Columns or
/// Diagonal.
template <class Matrix>
struct StretchedLevel : Level {
    static constexpr bool stretched = true;

    Matrix to_space;    // The linear map from the piece to local space, divided by `size`.
    double least_size;  // A lower bound on the piece's true size, of which `size` is an upper bound.

    FILIGREE_AVX2_INLINE void begin() { to_space = Matrix::identity(); }

    FILIGREE_AVX2_INLINE void enter(const StretchedLevel& from, const LimitTraversal::Part& child) {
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
        // The new origin need only be near the centre, so a division in single precision will do.
        const double along = -dot(origin, direction) * (1 / static_cast<float>(dot(direction, direction)));
        for (int i = 0; i < 3; ++i) origin[i] += along * direction[i];
        distance = from.distance + size * along;
        aim(*this);
        if (from.settled) return;
        const auto centre = from.to_space.times(child.centre.data());
        for (int i = 0; i < 3; ++i) camera[i] = (from.camera[i] - centre[i]) * child.inverse_size * widen;
    }

    FILIGREE_AVX2_INLINE Points8 widths(__m256 radius) const {
        const __m128 lengths = to_space.rows_of_inverse();
        return {radius * lengths[0], radius * lengths[1], radius * lengths[2]};
    }
    FILIGREE_AVX2_INLINE Points8 unstretched(const Points8& offsets) const { return to_space.times(offsets); }
    FILIGREE_AVX2_INLINE static Points8 unit_direction(const DescentQuery& query) {
        return all_of(query.axes.z.data());
    }

    FILIGREE_AVX2_INLINE Offer offer(const LimitTraversal::Part& child, const DescentQuery& query) const {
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
