#include "primitives/surface/chart.hpp"

#include <array>
#include <stdexcept>

namespace filigree {
namespace {

Vec3 plane(const Vec2& p) {
    return {p.x(), p.y(), 0};
}

Vec3 riemann_sphere(const Vec2& p) {
    const double r2 = p.squaredNorm();
    return Vec3(2 * p.x(), 2 * p.y(), r2 - 1) / (r2 + 1);
}

Vec3 cylinder(const Vec2& p) {
    return {std::sin(pi * p.x()), p.y(), std::cos(pi * p.x())};
}

Vec3 cone(const Vec2& p) {
    const double s = (1 - p.y()) / 2;
    return {s * std::sin(pi * p.x()), p.y(), s * std::cos(pi * p.x())};
}

Vec3 torus(const Vec2& p) {
    const double ring = std::sin(pi * p.x()) - 1.5;
    return {std::cos(pi * p.y()) * ring, std::sin(pi * p.y()) * ring, std::cos(pi * p.x())};
}

/// Clarberg's octahedral map, which keeps areas and bends shapes little. The square's middle is the north pole,
/// the diamond through its sides' middles the equator, and its corners the south pole.
Vec3 sphere(const Vec2& p) {
    const Vec2 folded = p.cwiseAbs().cwiseMin(1);
    const double north = 1 - folded.sum();
    const double r = 1 - std::abs(north);
    const double longitude = pi / 4 * (r > 0 ? (folded.y() - folded.x()) / r + 1 : 1);
    const double across = r * std::sqrt(2 - r * r);
    return {std::copysign(across * std::cos(longitude), p.x()),
            std::copysign(across * std::sin(longitude), p.y()), std::copysign(1 - r * r, north)};
}

Vec3 mobius(const Vec2& p) {
    const double across = 0.4 * p.y();
    const double ring = 1 + across * std::cos(pi / 2 * p.x());
    return {ring * std::cos(pi * p.x()), ring * std::sin(pi * p.x()), across * std::sin(pi / 2 * p.x())};
}

/// Seen from outside, each face shows the pattern unmirrored, and the four sides show it upright.
std::vector<Chart> cube() {
    return {[](const Vec2& p) { return Vec3(p.x(), p.y(), 1); },
            [](const Vec2& p) { return Vec3(p.x(), -1, p.y()); },
            [](const Vec2& p) { return Vec3(1, p.x(), p.y()); },
            [](const Vec2& p) { return Vec3(-p.x(), 1, p.y()); },
            [](const Vec2& p) { return Vec3(-1, -p.x(), p.y()); },
            [](const Vec2& p) { return Vec3(p.x(), -p.y(), -1); }};
}

struct NamedSurface {
    std::string name;
    std::vector<Chart> charts;
};

const std::vector<NamedSurface>& surfaces() {
    static const std::vector<NamedSurface> table{{"plane", {plane}},       {"riemann-sphere", {riemann_sphere}},
                                                 {"cylinder", {cylinder}}, {"cone", {cone}},
                                                 {"cube", cube()},         {"torus", {torus}},
                                                 {"sphere", {sphere}},     {"mobius", {mobius}}};
    return table;
}

}  // namespace

std::vector<std::string> surface_names() {
    std::vector<std::string> names;
    for (const NamedSurface& surface : surfaces()) names.push_back(surface.name);
    return names;
}

std::vector<Chart> surface_charts(const std::string& name) {
    for (const NamedSurface& surface : surfaces()) {
        if (surface.name == name) return surface.charts;
    }
    throw std::invalid_argument("no surface is named " + name);
}

std::vector<Chart> patch_charts(const std::vector<Patch>& patches) {
    std::vector<Chart> charts;
    charts.reserve(patches.size());
    for (const Patch& patch : patches) {
        charts.emplace_back([&patch](const Vec2& p) { return patch.net((p.x() + 1) / 2, (p.y() + 1) / 2); });
    }
    return charts;
}

double area_element(const Chart& chart, const Vec2& at) {
    // Fourth-order differences allow a step long enough to survive a surface far from the origin.
    constexpr double h = 1.0 / 512;
    const auto derivative = [&](const Vec2& step) -> Vec3 {
        return (8 * (chart(at + step) - chart(at - step)) - (chart(at + 2 * step) - chart(at - 2 * step))) /
               (12 * h);
    };
    return derivative({h, 0}).cross(derivative({0, h})).norm();
}

double area(const Chart& chart) {
    // Five-point Gauss-Legendre quadrature on each of 3 × 3 panels.
    constexpr std::array nodes{-0.906179845938664, -0.5384693101056831, 0.0, 0.5384693101056831,
                               0.906179845938664};
    constexpr std::array weights{0.2369268850561891, 0.4786286704993665, 0.5688888888888889, 0.4786286704993665,
                                 0.2369268850561891};
    constexpr int panels = 3;
    const auto node = [&](int k) {
        const int panel = k / 5;
        return (2 * panel + 1 + nodes[k % 5]) / panels - 1;
    };
    double sum = 0;
    for (int i = 0; i < 5 * panels; ++i) {
        for (int j = 0; j < 5 * panels; ++j) {
            sum += weights[i % 5] * weights[j % 5] * area_element(chart, {node(i), node(j)});
        }
    }
    return sum / (panels * panels);
}

Box rough_bounds(const std::vector<Chart>& charts) {
    Box box;
    for (const Chart& chart : charts) {
        for (int i = -2; i <= 2; ++i) {
            for (int j = -2; j <= 2; ++j) box.extend(chart(Vec2(i, j) / 2));
        }
    }
    // A formula with periodic waves could peak only between those grid points, so irregular samples are added.
    for (int k = 1; charts.size() == 1 && k < 32; ++k)
        box.extend(charts[0]({std::fmod(k * std::numbers::phi, 2) - 1, k / 16.0 - 1}));
    return box;
}

}  // namespace filigree
