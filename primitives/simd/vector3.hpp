// Points, directions and colours whose coordinates are packs.
#pragma once

#include "primitives/base/algebra.hpp"
#include "primitives/simd/pack.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

template <class P>
struct Vector2 {
    P x, y;
};

template <class P>
struct Vector3 {
    P x, y, z;
};

using Float2 = Vector2<Float>;
using Float3 = Vector3<Float>;
using Double3 = Vector3<Double>;

using filigree::square;

template <class T, std::size_t N>
FILIGREE_INLINE Pack<T, N> square(Pack<T, N> a) {
    return a * a;
}

/// The same vector or colour in every lane.
template <class P, class Numbers>
FILIGREE_INLINE Vector3<P> splat(const Numbers& v) {
    using T = typename P::Number;
    return {static_cast<T>(v[0]), static_cast<T>(v[1]), static_cast<T>(v[2])};
}

template <class P>
FILIGREE_INLINE Vec3 first_lane(Vector3<P> v) {
    return {first_lane(v.x), first_lane(v.y), first_lane(v.z)};
}

template <class To, class T, std::size_t N>
FILIGREE_INLINE Vector3<Pack<To, N>> to(Vector3<Pack<T, N>> v) {
    return {to<To>(v.x), to<To>(v.y), to<To>(v.z)};
}

template <class P>
FILIGREE_INLINE Vector3<P> operator+(Vector3<P> a, Vector3<P> b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
}

template <class P>
FILIGREE_INLINE Vector3<P> operator-(Vector3<P> a, Vector3<P> b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
}

template <class P>
FILIGREE_INLINE Vector3<P> operator-(Vector3<P> a) {
    return {-a.x, -a.y, -a.z};
}

/// The product of each coordinate, as of two colours.
template <class P>
FILIGREE_INLINE Vector3<P> operator*(Vector3<P> a, Vector3<P> b) {
    return {a.x * b.x, a.y * b.y, a.z * b.z};
}

template <class P>
FILIGREE_INLINE Vector3<P> operator*(std::type_identity_t<P> factor, Vector3<P> v) {
    return {factor * v.x, factor * v.y, factor * v.z};
}

template <class P>
FILIGREE_INLINE P dot(Vector3<P> a, Vector3<P> b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

template <class P>
FILIGREE_INLINE P squared_norm(Vector3<P> v) {
    return dot(v, v);
}

template <class P>
FILIGREE_INLINE Vector3<P> unit(Vector3<P> v) {
    return (1 / sqrt(squared_norm(v))) * v;
}

template <class P>
FILIGREE_INLINE P mean_of(Vector3<P> v) {
    return (v.x + v.y + v.z) * static_cast<typename P::Number>(1.0 / 3);
}

template <class P>
FILIGREE_INLINE P largest_magnitude(Vector3<P> v) {
    return max(max(abs(v.x), abs(v.y)), abs(v.z));
}

template <class M, std::size_t N, class P>
FILIGREE_INLINE Vector3<P> select(Mask<M, N> mask, Vector3<P> yes, std::type_identity_t<Vector3<P>> no) {
    return {select(mask, yes.x, no.x), select(mask, yes.y, no.y), select(mask, yes.z, no.z)};
}

/// A unit vector of floats as one of doubles. A step of Newton's method makes its length as exact as theirs.
FILIGREE_INLINE Double3 exact_unit(Float3 nearly) {
    const Double3 v = to<double>(nearly);
    return (1.5 - 0.5 * squared_norm(v)) * v;
}

/// Three axes at right angles, as in Basis.
template <class P>
struct Axes {
    Vector3<P> x, y, z;

    FILIGREE_INLINE Vector3<P> to_world(Vector3<P> v) const { return v.x * x + v.y * y + v.z * z; }
    FILIGREE_INLINE Vector3<P> to_local(Vector3<P> v) const { return {dot(x, v), dot(y, v), dot(z, v)}; }
};

/// The axes that Basis lays around a unit vector.
FILIGREE_INLINE Axes<Float> axes_around(Float3 n) {
    const Float sign = select(n.z > -0.9F, Float(1), -1);
    const Float a = -1 / (sign + n.z);
    const Float b = n.x * n.y * a;
    return {{1 + sign * n.x * n.x * a, sign * b, -sign * n.x}, {b, sign + n.y * n.y * a, -n.y}, n};
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
