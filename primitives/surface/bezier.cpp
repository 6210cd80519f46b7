#include "primitives/surface/bezier.hpp"

#include <utility>

namespace filigree {

namespace {

/// The Bernstein polynomials and their derivatives. `Degree` is an int, or a constant that unrolls the loops.
struct BasisJet {
    PerControlPoint<double> value, slope;

    template <class Degree>
    BasisJet(Degree degree, double t) {
        value[0] = 1;
        for (int k = 1; k <= degree; ++k) {
            value[k] = 0;
            for (int i = k; i >= 0; --i) {
                const double before = i > 0 ? value[i - 1] : 0;
                slope[i] = k * (before - value[i]);
                value[i] += t * (before - value[i]);
            }
        }
    }
};

template <class Degree>
[[gnu::flatten]] Jet evaluate(const Vec3* points, Degree degree_u, Degree degree_v, double u, double v) {
    const BasisJet in_u(degree_u, u);
    const BasisJet in_v(degree_v, v);
    Jet jet{Vec3::Zero(), Vec3::Zero(), Vec3::Zero()};
    for (int i = 0; i <= degree_u; ++i) {
        Vec3 point = Vec3::Zero();
        Vec3 slope = Vec3::Zero();
        for (int j = 0; j <= degree_v; ++j, ++points) {
            point += in_v.value[j] * *points;
            slope += in_v.slope[j] * *points;
        }
        jet.point += in_u.value[i] * point;
        jet.along_u += in_u.slope[i] * point;
        jet.along_v += in_u.value[i] * slope;
    }
    return jet;
}

}  // namespace

PerControlPoint<double> bernstein(int degree, double t) {
    PerControlPoint<double> weights;
    weights[0] = 1;
    for (int k = 1; k <= degree; ++k) {
        weights[k] = t * weights[k - 1];
        for (int i = k - 1; i > 0; --i) weights[i] = (1 - t) * weights[i] + t * weights[i - 1];
        weights[0] *= 1 - t;
    }
    return weights;
}

Vec3 BezierCurve::operator()(double t) const {
    const double s = 1 - t;
    if (degree == 3) {
        return s * s * s * points[0] + 3 * s * s * t * points[1] + 3 * s * t * t * points[2] +
               t * t * t * points[3];
    }
    const auto weights = bernstein(degree, t);
    Vec3 sum = Vec3::Zero();
    for (int j = 0; j <= degree; ++j) sum += weights[j] * points[j];
    return sum;
}

BezierNet::BezierNet(int u_degree, int v_degree)
    : degree_u(u_degree),
      degree_v(v_degree),
      points(static_cast<std::size_t>(u_degree + 1) * (v_degree + 1), Vec3::Zero()) {}

BezierCurve BezierNet::row(double u) const {
    const auto weights = bernstein(degree_u, u);
    BezierCurve curve;
    curve.degree = degree_v;
    for (int j = 0; j <= degree_v; ++j) {
        Vec3 sum = Vec3::Zero();
        for (int i = 0; i <= degree_u; ++i) sum += weights[i] * at(i, j);
        curve.points[j] = sum;
    }
    return curve;
}

BezierNet BezierNet::derivative_u() const {
    BezierNet result(degree_u - 1, degree_v);
    for (int i = 0; i < degree_u; ++i) {
        for (int j = 0; j <= degree_v; ++j) result.at(i, j) = degree_u * (at(i + 1, j) - at(i, j));
    }
    return result;
}

BezierNet BezierNet::derivative_v() const {
    BezierNet result(degree_u, degree_v - 1);
    for (int i = 0; i <= degree_u; ++i) {
        for (int j = 0; j < degree_v; ++j) result.at(i, j) = degree_v * (at(i, j + 1) - at(i, j));
    }
    return result;
}

Box BezierNet::bounds() const {
    Box box;
    for (const Vec3& point : points) box.extend(point);
    return box;
}

std::array<BezierNet, 4> BezierNet::quarters() const {
    // De Casteljau's algorithm at ½ along one line of the net, in place, keeping one half.
    const auto halve = [](int degree, bool upper, const auto& point) {
        for (int level = 1; level <= degree; ++level) {
            for (int k = degree; k >= level; --k) {
                Vec3& target = point(upper ? degree - k : k);
                target = (target + point(upper ? degree - k + 1 : k - 1)) / 2;
            }
        }
    };
    std::array<BezierNet, 4> result{*this, *this, *this, *this};
    for (int q = 0; q < 4; ++q) {
        BezierNet& net = result[q];
        for (int j = 0; j <= degree_v; ++j)
            halve(degree_u, q / 2 == 1, [&](int i) -> Vec3& { return net.at(i, j); });
        for (int i = 0; i <= degree_u; ++i)
            halve(degree_v, q % 2 == 1, [&](int j) -> Vec3& { return net.at(i, j); });
    }
    return result;
}

Jet BezierNet::jet(double u, double v) const {
    if (degree_u == 3 && degree_v == 3)
        return evaluate(points.data(), std::integral_constant<int, 3>(), std::integral_constant<int, 3>(), u,
                        v);
    return evaluate(points.data(), degree_u, degree_v, u, v);
}

Patch::Patch(BezierNet control_net)
    : net(std::move(control_net)), tangent_u(net.derivative_u()), tangent_v(net.derivative_v()) {}

Vec3 Patch::normal(double u, double v) const {
    return normal(u, v, tangent_u(u, v), tangent_v(u, v));
}

Vec3 Patch::normal(double u, double v, const Vec3& along_u, const Vec3& along_v) const {
    const Vec3& middle = net.at(net.degree_u / 2, net.degree_v / 2);
    const double size2 =
        (net.points.front() - middle).squaredNorm() + (net.points.back() - middle).squaredNorm();
    const double least = 1e-10 * size2;
    Vec3 cross = along_u.cross(along_v);
    for (double step = 1e-4; cross.norm() <= least && step < 1; step *= 8) {
        // u and v move towards different targets, so that the point also leaves a degenerate diagonal.
        const double inner_u = u + step * (0.5 - u);
        const double inner_v = v + step * (0.45 - v);
        cross = tangent_u(inner_u, inner_v).cross(tangent_v(inner_u, inner_v));
    }
    const double length = cross.norm();
    return length > 0 ? Vec3(cross / length) : Vec3::UnitZ();
}

void Patch::transform(const Affine& map) {
    for (Vec3& point : net.points) point = map * point;
    for (Vec3& tangent : tangent_u.points) tangent = map.linear() * tangent;
    for (Vec3& tangent : tangent_v.points) tangent = map.linear() * tangent;
}

Box control_bounds(const std::vector<Patch>& patches) {
    Box box;
    for (const Patch& patch : patches) box.extend(patch.net.bounds());
    return box;
}

}  // namespace filigree
