// Intersects packs of rays with balls and rods. Either the rays or the primitives may be the same in all lanes.
#pragma once

#include "primitives/simd/vector3.hpp"
#include "renderer/accel/wide_bvh.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

using Float8 = Pack<float, WideBvh::arity>;
using Int8 = Pack<std::int32_t, WideBvh::arity>;

inline constexpr float no_hit = std::numeric_limits<float>::infinity();

FILIGREE_INLINE Float8 load(const WideBvh::Floats& values) {
    return load<WideBvh::arity>(values.data());
}

/// Balls, whose centres are relative to the ray's origin.
template <class P>
struct BallPack {
    Vector3<P> centre;
    P radius_squared;
};

/// Rods, whose starts are relative to the ray's origin.
template <class P>
struct RodPack {
    BallPack<P> start;
    Vector3<P> axis;
    P length;
};

/// All the primitives of a leaf, as one ray sees them.
FILIGREE_INLINE BallPack<Float8> seen_from(Vector3<Float8> origin, const WideBvh::Balls& balls) {
    return {Vector3<Float8>{load(balls.x), load(balls.y), load(balls.z)} - origin, load(balls.radius_squared)};
}

FILIGREE_INLINE RodPack<Float8> seen_from(Vector3<Float8> origin, const WideBvh::Rods& rods) {
    return {seen_from(origin, rods.start), {load(rods.x), load(rods.y), load(rods.z)}, load(rods.length)};
}

/// One primitive of a leaf, as several rays see it.
template <class P>
FILIGREE_INLINE BallPack<P> seen_from(Vector3<P> origins, const WideBvh::Balls& balls, unsigned k) {
    return {Vector3<P>{balls.x[k], balls.y[k], balls.z[k]} - origins, balls.radius_squared[k]};
}

template <class P>
FILIGREE_INLINE RodPack<P> seen_from(Vector3<P> origins, const WideBvh::Rods& rods, unsigned k) {
    return {seen_from(origins, rods.start, k), {rods.x[k], rods.y[k], rods.z[k]}, rods.length[k]};
}

template <class P>
FILIGREE_INLINE P& radius_squared_of(BallPack<P>& balls) {
    return balls.radius_squared;
}

template <class P>
FILIGREE_INLINE P& radius_squared_of(RodPack<P>& rods) {
    return rods.start.radius_squared;
}

/// Whether the ray touches each primitive between 0 and `t_max`. It takes no root, so it is quicker than
/// `distance_to`, and most leaves need nothing more.
template <class P>
FILIGREE_INLINE auto touches(BallPack<P> balls, Vector3<P> direction, P t_max) {
    const P nearest = clamp(dot(balls.centre, direction), 0, t_max);
    return squared_norm(balls.centre - nearest * direction) <= balls.radius_squared;
}

/// It finds the nearest points of the two segments, as in Ericson's "Real-Time Collision Detection", 5.1.9.
template <class P>
FILIGREE_INLINE auto touches(RodPack<P> rods, Vector3<P> direction, P t_max) {
    const Vector3<P> start = rods.start.centre;
    const P cosine = dot(rods.axis, direction), ahead = dot(start, direction), past = dot(start, rods.axis);
    const P first_guess = clamp((ahead * cosine - past) / (1.000001F - square(cosine)), 0, rods.length);
    const P on_ray = clamp(ahead + first_guess * cosine, 0, t_max);
    const P on_rod = clamp(on_ray * cosine - past, 0, rods.length);
    return squared_norm(start - on_ray * direction + on_rod * rods.axis) <= rods.start.radius_squared;
}

/// The distances at which the ray enters and leaves each ball. Both are NaN for a miss.
template <class P>
FILIGREE_INLINE Vector2<P> crossings(BallPack<P> balls, Vector3<P> direction) {
    const P along = dot(balls.centre, direction);
    const P half = sqrt(balls.radius_squared - squared_norm(balls.centre - along * direction));
    return {along - half, along + half};
}

/// The ray crosses a rod where it crosses the ball around one point of the axis. That is the point beside which
/// it crosses the endless cylinder, or else the nearer end.
template <class P>
FILIGREE_INLINE Vector2<P> crossings(RodPack<P> rods, Vector3<P> direction) {
    // The components across the ray lose no precision on a distant or nearly parallel rod.
    const P cosine = dot(rods.axis, direction), ahead = dot(rods.start.centre, direction);
    const Vector3<P> start = rods.start.centre - ahead * direction, slant = rods.axis - cosine * direction;
    const P inverse = 1 / (squared_norm(slant) + 1e-20F), middle = -dot(start, slant) * inverse;
    const P room = rods.start.radius_squared - squared_norm(start + middle * slant);
    const P half = cosine * sqrt(max(room, 0) * inverse);
    const P first = clamp(middle - half, 0, rods.length), last = clamp(middle + half, 0, rods.length);
    return {ahead + first * cosine - sqrt(rods.start.radius_squared - squared_norm(start + first * slant)),
            ahead + last * cosine + sqrt(rods.start.radius_squared - squared_norm(start + last * slant))};
}

/// The distance to each ball, or no_hit. A ray that starts inside one hits its far wall.
template <class P>
FILIGREE_INLINE P distance_to(BallPack<P> balls, Vector3<P> direction) {
    const auto [enter, leave] = crossings(balls, direction);
    const P first = select(enter < 0, leave, enter);
    return select(first >= 0, first, no_hit);
}

/// The same for rods, but a ray that starts inside one hits it at once, since its far wall may lie in the next
/// rod.
template <class P>
FILIGREE_INLINE P distance_to(RodPack<P> rods, Vector3<P> direction) {
    const auto [enter, leave] = crossings(rods, direction);
    return select((enter <= leave) & (leave >= 0), max(enter, 0), no_hit);
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
