// Tensor-product Bézier patches of any degree, with the tangent patches that give their shading normals.
#pragma once

#include <array>
#include <vector>

#include "primitives/base/algebra.hpp"

namespace filigree {

inline constexpr int max_degree = 30;

/// One value for each control point of a curve; only the first degree + 1 are used.
template <class T>
using PerControlPoint = std::array<T, max_degree + 1>;

PerControlPoint<double> bernstein(int degree, double t);

/// A Bézier curve that needs no allocation.
struct BezierCurve {
    int degree = 0;
    PerControlPoint<Vec3> points;

    Vec3 operator()(double t) const;
};

/// A point of a patch with its first derivatives.
struct Jet {
    Vec3 point, along_u, along_v;
};

/// A control net by rows: u runs from row to row, and v along a row.
struct BezierNet {
    int degree_u = 0;
    int degree_v = 0;
    std::vector<Vec3> points;

    BezierNet() = default;
    BezierNet(int u_degree, int v_degree);

    Vec3& at(int i, int j) { return points[i * (degree_v + 1) + j]; }
    const Vec3& at(int i, int j) const { return points[i * (degree_v + 1) + j]; }
    /// The curve in v at a fixed u.
    BezierCurve row(double u) const;
    Vec3 operator()(double u, double v) const { return row(u)(v); }
    BezierNet derivative_u() const;
    BezierNet derivative_v() const;
    Box bounds() const;
    /// The nets of the four quarters, in the order of the subdivision matrices.
    std::array<BezierNet, 4> quarters() const;
    Jet jet(double u, double v) const;
};

struct Patch {
    BezierNet net;
    /// The nets of the partial derivatives. For a Catmull-Clark patch they are Loop and Schaefer's tangent
    /// patches instead, which make the normals continuous from patch to patch.
    BezierNet tangent_u, tangent_v;

    Patch() = default;
    explicit Patch(BezierNet control_net);

    /// The unit normal. Where there is none, as on a collapsed edge, it is taken from just inside the patch.
    Vec3 normal(double u, double v) const;
    /// Returns the unit normal at (u, v), given the tangents that are already evaluated there.
    Vec3 normal(double u, double v, const Vec3& along_u, const Vec3& along_v) const;
    void transform(const Affine& map);
};

/// The box around all control points, which holds the patches.
Box control_bounds(const std::vector<Patch>& patches);

}  // namespace filigree
