// Spheres as vectors, on which an inversion acts as a reflection does.
#pragma once

#include "primitives/base/algebra.hpp"

namespace filigree {

struct SignedSphere {
    Vec3 centre;
    double radius;  ///< It is negative for the outside of a sphere.
};

/// The curvature, the curvature times the centre, and the curvature after inversion in the unit sphere. See
/// Lagarias, Mallows and Wilks, "Beyond the Descartes circle theorem", 2002.
using Inversive = Eigen::Matrix<double, 5, 1>;

inline Inversive inversive_of(const SignedSphere& sphere) {
    Inversive all;
    all << 1, sphere.centre, sphere.centre.squaredNorm() - square(sphere.radius);
    return all / sphere.radius;
}

/// The vector whose dot product with another is their inversive product.
inline Inversive dual_of(const Inversive& v) {
    Inversive dual;
    dual << -v[4] / 2, v.segment<3>(1), -v[0] / 2;
    return dual;
}

/// It is 1 for a ball and itself, -1 for balls that touch, below -1 for those apart, and above 1 if one holds
/// the other. In between, it is the cosine of the angle at which they cross.
inline double inversive_product(const Inversive& a, const Inversive& b) {
    return dual_of(a).dot(b);
}

inline Inversive inverted(const Inversive& ball, const Inversive& mirror) {
    return ball - 2 * inversive_product(ball, mirror) * mirror;
}

}  // namespace filigree
