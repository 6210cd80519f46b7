#include "primitives/attractor/affine_points.hpp"
#include "primitives/attractor/thinning.hpp"
#include "primitives/base/random.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {
namespace {

AffineSystem system_of(const std::vector<std::vector<double>>& rows) {
    AffineSystem system;
    for (const auto& row : rows) system.maps.push_back(affine_map(row));
    system.probabilities.assign(rows.size(), 1.0 / static_cast<double>(rows.size()));
    return system;
}

AffineSystem gasket() {
    return system_of({{0.5, 0, 0, 0.5, 0, 0}, {0.5, 0, 0, 0.5, 0.5, 0}, {0.5, 0, 0, 0.5, 0, 0.5}});
}

}  // namespace

TEST_CASE("the gasket's points are the odd entries of Pascal's triangle") {
    const AffineSystem system = gasket();
    const PointSet set =
        affine_points(system, attractor_bounds(system), survey_orbit(system), 5, {.labelling = Labelling::map});
    REQUIRE(set.points.size() == 243);
    for (std::size_t i = 0; i < 243; ++i) {
        const Vec3 p = 32 * set.space.to_world(set.points[i].centre());
        REQUIRE((p.array() - p.array().round()).abs().maxCoeff() < 1e-4);
        CHECK((std::lround(p.x()) & std::lround(p.y())) == 0);
        CHECK(set.labels[i] == (p.x() > 15.5 ? 1U : p.y() > 15.5 ? 2U : 0U));
    }
    CHECK(affine_triangles(system, survey_orbit(system), 2, {}).triangles.size() == 9);
}

TEST_CASE("similarities that contract have Moran's dimension, and other maps have none") {
    CHECK(similarity_dimension(gasket()).value() == Approx(std::log2(3.0)).epsilon(1e-12));
    const AffineSystem uneven =
        system_of({{0, -0.5, 0.5, 0, 0, 0}, {0.25, 0, 0, -0.25, 1, 0}, {0, 0, 0, 0, 2, 2}});
    CHECK(similarity_dimension(uneven).value() == Approx(std::log2(std::numbers::phi)).epsilon(1e-12));
    CHECK(similarity_dimension(system_of({{0.5, 0, 0, 0.5, 0, 0}})).value() == Approx(0).margin(1e-12));
    CHECK_FALSE(similarity_dimension(system_of({{0.5, 0, 0, 0.5, 0, 0}, {0.5, 0, 0, 0.3, 1, 0}})));
    CHECK_FALSE(similarity_dimension(system_of({{0.5, 0, 0, 0.5, 0, 0}, {1, 0, 0, 1, 1, 0}})));
}

TEST_CASE("the chaos game's stream has the points that would be stored") {
    const AffineSystem system = gasket();
    const OrbitSurvey survey = survey_orbit(system);
    const PointSet stored = affine_chaos_game(system, survey, 100'001, 7, {});
    WorkMeter meter;
    const PointStream stream = stream_of(system, survey.growth, 100'001, 7);
    CHECK(stream.batches > 1);
    CHECK(std::ranges::equal(collect_points(stream, meter), stored.points,
                             [&](const Vec3& point, const Ball& ball) {
                                 return (point - stored.space.to_world(ball.centre())).norm() < 1e-6;
                             }));
}

TEST_CASE("iteration starts from the first map that has one fixed point") {
    CHECK(starting_point(system_of({{1, 0, 0, 0.5, 1, 0}, {0.5, 0, 0, 0.5, 1, 2}})).isApprox(Vec3(2, 4, 0)));
    CHECK(starting_point(system_of({{1, 0, 0, 1, 1, 0}})).isZero());
}

TEST_CASE("a singular map keeps a share of the chaos game") {
    const auto shares = covering_probabilities(
        system_of({{0, 0, 0, 0.2, 0, 0}, {0.6, 0, 0, 0.6, 1, 0}, {0.3, 0, 0, 0.3, 0, 1}}));
    CHECK(shares[0] > 0.005);
    CHECK(shares[1] == Approx(4 * shares[2]));
    CHECK(shares[0] + shares[1] + shares[2] == Approx(1));
}

TEST_CASE("only a system that expands on average diverges") {
    using enum OrbitSurvey::Fate;
    CHECK(survey_orbit(gasket()).fate == settles);
    CHECK(survey_orbit(gasket()).growth == Approx(std::log(0.5)));
    CHECK(survey_orbit(system_of({{1.5, 0, 0, 1.5, 1, 0}, {0.3, 0, 0, 0.3, 0, 1}})).fate == settles);
    CHECK(survey_orbit(system_of({{1, 0, 0, 1, 1, 0}, {0, -1, 1, 0, 0, 0}})).fate == wanders);
    CHECK(survey_orbit(system_of({{1.5, 0, 0, 1.5, 1, 0}, {0.8, 0, 0, 0.8, 0, 1}})).fate == diverges);
    CHECK(survey_orbit(system_of({{1.002, 0, 0, 1.002, 1, 0}, {1.002, 0, 0, 1.002, 0, 1}})).fate == diverges);
}

TEST_CASE("the bounds of random systems hold their orbits, and closely") {
    Random random(3);
    for (int trial = 0; trial < 8; ++trial) {
        std::vector<std::vector<double>> rows(2 + trial % 3, std::vector<double>(12));
        for (auto& row : rows) {
            for (double& x : row) x = random.uniform(-0.35, 0.35);
        }
        const AffineSystem system = system_of(rows);
        const AttractorBounds bounds = attractor_bounds(system);
        REQUIRE(bounds.contracts);
        Box seen;
        double farthest = 0;
        for (const Vec3& p : survey_orbit(system).sample) {
            seen.extend(p);
            farthest = std::max(farthest, (p - bounds.box.center()).norm());
        }
        CHECK(padded(bounds.box, 1e-12).contains(seen));
        CHECK(farthest <= bounds.radius * (1 + 1e-12));
        CHECK(bounds.box.diagonal().norm() < 1.05 * seen.diagonal().norm());
    }
    CHECK(attractor_bounds(gasket()).dimension == Approx(std::log2(3)).margin(0.01));
    CHECK_FALSE(attractor_bounds(system_of({{0, 1, 1, 0, 0, 0}, {0.5, 0, 0, 0.5, 1, 0}})).contracts);
}

TEST_CASE("crowded points are thinned, and others are left alone") {
    const AffineSystem system = gasket();
    const OrbitSurvey survey = survey_orbit(system);
    CHECK_FALSE(thinned(affine_points(system, attractor_bounds(system), survey, 9, {})));
    const auto kept = thinned(affine_chaos_game(system, survey, 200000, 1, {.radius = 0.125}));
    REQUIRE(kept);
    CHECK(kept->points.size() >= 243);
    CHECK(kept->points.size() < 1000);
}

}  // namespace filigree::test
