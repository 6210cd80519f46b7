#include <map>
#include <set>

#include "primitives/base/random.hpp"
#include "primitives/curve/fill_rate.hpp"
#include "primitives/curve/tube.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {

TEST_CASE("Hilbert's curve visits the centre of every cell once") {
    CHECK(plane_curve("hilbert", 1).points ==
          std::vector<Vec2>{{0.5, 0.5}, {-0.5, 0.5}, {-0.5, -0.5}, {0.5, -0.5}});
    for (int order = 1; order <= 6; ++order) {
        const PlaneCurve curve = plane_curve("hilbert", order);
        const double inset = 1 - std::ldexp(1.0, -order);
        REQUIRE(curve.steps() == (1U << (2 * order)) - 1);
        CHECK(curve_steps("hilbert", order) == curve.steps());
        CHECK(curve.points.front() == Vec2(inset, inset));
        CHECK(curve.points.back() == Vec2(inset, -inset));
        std::set<std::pair<double, double>> visited;
        for (const Vec2& p : curve.points) {
            if (p.cwiseAbs().maxCoeff() <= inset) visited.emplace(p.x(), p.y());
        }
        CHECK(visited.size() == curve.points.size());
        for (std::size_t i = 0; i < curve.steps(); ++i)
            REQUIRE((curve.points[i + 1] - curve.points[i]).lpNorm<1>() == std::ldexp(2.0, -order));
    }
}

TEST_CASE("Sierpinski's curve closes, in diagonal and double steps") {
    for (int order = 1; order <= 5; ++order) {
        const PlaneCurve curve = plane_curve("sierpinski", order);
        const double h = std::ldexp(0.5, -order);
        REQUIRE(curve.steps() == 4U << (2 * order));
        CHECK(curve_steps("sierpinski", order) == curve.steps());
        CHECK(curve.points[0] == Vec2(-1 + 2 * h, 1 - h));
        CHECK(curve.points[1] == Vec2(-1 + 3 * h, 1 - 2 * h));
        CHECK(curve.points.back() == curve.points.front());
        for (std::size_t i = 0; i < curve.steps(); ++i)
            REQUIRE((curve.points[i + 1] - curve.points[i]).lpNorm<1>() == 2 * h);
    }
}

TEST_CASE("lengths, fill rates and coverage on the plane are the known ones", "[slow]") {
    struct Row {
        std::string curve;
        std::array<double, 3> lengths;
        std::array<double, 6> fill_rates, coverages;
    };
    const auto plane = surface_charts("plane");
    for (const Row& row : {Row{"hilbert",
                               {3, 7.5, 15.75},
                               {1.5, 5.25, 13.125, 29.063, 61.031, 125.016},
                               {1.5, 5.2, 12.8, 27.7, 55.1, 89.2}},
                           Row{"sierpinski",
                               {6.242641, 12.778175, 25.702796},
                               {3.121, 9.510, 22.362, 48.101, 99.598, 202.602},
                               {3.1, 9.3, 21.0, 42.1, 73.7, 96.6}}}) {
        for (int k = 1; k <= 3; ++k)
            CHECK(std::abs(curve_length(plane, {plane_curve(row.curve, k)}) - row.lengths[k - 1]) < 1e-6);
        for (int last = 1; last <= 6; ++last) {
            const auto curves = superimposed_curves(row.curve, 1, last);
            CHECK(std::abs(100 * fill_rate(curve_length(plane, curves), 0.01, surface_area(plane)) -
                           row.fill_rates[last - 1]) < 0.00051);
            CHECK(std::abs(100 * coverage(plane, curves, 0.01) - row.coverages[last - 1]) <= 0.2);
        }
    }
}

TEST_CASE("the surfaces have their closed-form areas and points") {
    const std::map<std::string, double> areas{
        {"plane", 4}, {"cylinder", 4 * pi},   {"cone", pi * std::sqrt(5)},
        {"cube", 24}, {"torus", 6 * pi * pi}, {"riemann-sphere", 8 * std::sqrt(2) * std::atan(std::sqrt(0.5))}};
    for (const auto& [name, known] : areas)
        CHECK(surface_area(surface_charts(name)) == Approx(known).epsilon(1e-6));
    CHECK(areas.at("riemann-sphere") == Approx(6.963).margin(0.0005));
    CHECK(surface_charts("riemann-sphere")[0]({1, 1}).isApprox(Vec3(2, 2, 1) / 3));
    CHECK(surface_charts("cylinder")[0]({0.5, 0.3}).isApprox(Vec3(1, 0.3, 0)));
    CHECK(surface_charts("cone")[0]({0, 0.5}).isApprox(Vec3(0, 0.5, 0.25)));
    CHECK(surface_charts("torus")[0]({0, 0.5}).isApprox(Vec3(0, -1.5, 1)));
    // On the cylinder, Hilbert's first order is two half circles and a straight line, and yarn covers its own
    // width.
    const auto cylinder = surface_charts("cylinder");
    CHECK(curve_length(cylinder, {plane_curve("hilbert", 1)}) == Approx(2 * pi + 1).epsilon(1e-7));
    CHECK(coverage(cylinder, {plane_curve("hilbert", 1)}, 0.02) ==
          Approx((2 * pi + 1) * 0.04 / (4 * pi)).epsilon(0.02));
}

TEST_CASE("yarn stays within a tenth of its radius of the true curve, and keeps its corners") {
    Random random(5);
    for (const std::string& surface : surface_names()) {
        for (const std::string& name : curve_names()) {
            const double radius = std::exp(random.uniform(-7, -3));
            const Chart chart = surface_charts(surface)[0];
            const PlaneCurve curve = plane_curve(name, 1 + static_cast<int>(random.below(2)));
            const Yarn yarn = knit({chart}, {curve}, radius);
            const auto distance = [&](const Vec2& at) {
                double least = infinity;
                for (std::size_t i = 0; i + 1 < yarn.vertices.size(); ++i) {
                    least = std::min(
                        least, distance_to_segment(yarn.space.to_local(chart(at)), yarn.vertices[i].centre(),
                                                   yarn.vertices[i + 1].centre()));
                }
                return least / yarn.space.scale;
            };
            for (std::size_t i = 0; i < curve.steps(); ++i) {
                REQUIRE(distance(curve.points[i]) < 1e-6);
                for (int k = 0; k < 8; ++k)
                    REQUIRE(distance(curve.points[i] + random.uniform() * (curve.points[i + 1] -
                                                                           curve.points[i])) <= 0.1 * radius);
            }
        }
    }
}

TEST_CASE("tubes are closed, face outwards, and hold the yarn's volume") {
    for (const std::string& name : curve_names()) {
        const auto charts = surface_charts("torus");
        const auto curves = superimposed_curves(name, 1, 2);
        const TriangleSet mesh = tube_shells(knit(charts, curves, 0.03), 24);
        std::set<std::pair<std::uint32_t, std::uint32_t>> edges;
        double volume = 0;
        for (const auto& [a, b, c] : mesh.triangles) {
            edges.insert({{a, b}, {b, c}, {c, a}});
            volume +=
                mesh.vertices[a].centre().dot(mesh.vertices[b].centre().cross(mesh.vertices[c].centre())) / 6;
        }
        CHECK(edges.size() == 3 * mesh.triangles.size());
        CHECK(std::ranges::all_of(edges, [&](const auto& edge) {
            return edges.contains({edge.second, edge.first});
        }));
        CHECK(volume / std::pow(mesh.space.scale, 3) ==
              Approx(12 * std::sin(pi / 12) * 0.03 * 0.03 * curve_length(charts, curves)).epsilon(0.01));
    }
}

}  // namespace filigree::test
