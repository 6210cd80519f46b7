#include <map>
#include <numeric>

#include "primitives/base/random.hpp"
#include "primitives/packing/packed_balls.hpp"
#include "primitives/packing/seen_balls.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {
namespace {

std::vector<PackedBall> balls_down_to(const MirrorGroup& group, double least) {
    return packed_balls(
               Packing(group, Affine::Identity(), 1), [=](const Vec3&, double) { return least; }, 1e6)
        .value();
}

std::map<long, int> curvature_counts(const std::vector<PackedBall>& balls) {
    std::map<long, int> counts;
    for (const PackedBall& ball : balls) ++counts[std::lround(1 / ball.radius)];
    return counts;
}

double deepest_overlap(const std::vector<PackedBall>& balls) {
    double deepest = -infinity;
    for (std::size_t i = 0; i < balls.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j)
            deepest = std::max(deepest,
                               balls[i].radius + balls[j].radius - (balls[i].centre - balls[j].centre).norm());
    }
    return deepest;
}

/// Inverts every known ball in every mirror, by the textbook's formula, until no new one is large enough.
std::size_t count_by_brute_force(std::vector<SignedSphere> balls, const std::vector<SignedSphere>& mirrors,
                                 double least) {
    for (std::size_t i = 0; i < balls.size(); ++i) {
        for (const SignedSphere& mirror : mirrors) {
            const Vec3 offset = balls[i].centre - mirror.centre;
            const double factor = square(mirror.radius) / (offset.squaredNorm() - square(balls[i].radius));
            const SignedSphere image{mirror.centre + factor * offset, factor * balls[i].radius};
            const auto is_same = [&](const SignedSphere& other) {
                return (other.centre - image.centre).norm() + std::abs(other.radius - image.radius) < 1e-7;
            };
            if (std::abs(image.radius) >= least && std::ranges::none_of(balls, is_same)) balls.push_back(image);
        }
    }
    return std::ranges::count_if(balls, [](const SignedSphere& ball) { return ball.radius > 0; });
}

TEST_CASE("integral packings have the published curvatures") {
    for (const std::vector<double>& circles : {std::vector<double>{-1, 2, 2, 3}, {6, 3, -1, 2}}) {
        CHECK(curvature_counts(balls_down_to(apollonian_group(circles), 1.0 / 23)) ==
              std::map<long, int>{{2, 2}, {3, 2}, {6, 4}, {11, 4}, {14, 4}, {15, 2}, {18, 4}, {23, 4}});
        CHECK(balls_down_to(apollonian_group(circles), 1e-3).size() == 3328);
    }
    CHECK(curvature_counts(balls_down_to(apollonian_group({-1, 2, 2, 3, 3}), 1.0 / 9)) ==
          std::map<long, int>{{2, 2}, {3, 6}, {5, 12}, {6, 12}, {8, 12}, {9, 24}});
    CHECK(packing_growth(Packing(apollonian_group({-1, 2, 2, 3}), Affine::Identity(), 1), {}).dimension ==
          Approx(1.3057).margin(0.02));
}

TEST_CASE("any Apollonian packing has each ball once, with no overlap") {
    Random random(3);
    for (int trial = 0; trial < 8; ++trial) {
        const bool in_space = trial % 2 == 1;
        std::vector<double> curvatures{-1};
        double sum = -1, squares = 1;
        while (curvatures.size() < (in_space ? 4U : 3U)) {
            sum += curvatures.emplace_back(random.uniform(2.2, 3.2));
            squares += square(curvatures.back());
        }
        const double n = in_space ? 3 : 2, least = in_space ? 0.06 : 0.006;
        curvatures.push_back((sum + (trial % 4 < 2 ? 1 : -1) * std::sqrt(n * (sum * sum - (n - 1) * squares))) /
                             (n - 1));
        const std::vector<PackedBall> balls = balls_down_to(apollonian_group(curvatures), least);
        // Brute force needs the largest balls of the same packing, from which every image is smaller.
        for (int round = 0; round < 20; ++round) {
            double& greatest = *std::ranges::max_element(curvatures);
            const double rest = std::accumulate(curvatures.begin(), curvatures.end(), -greatest);
            greatest = std::min(greatest, (in_space ? 1 : 2) * rest - greatest);
        }
        const MirrorGroup group = apollonian_group(curvatures);
        CHECK(std::abs(deepest_overlap(balls)) < 1e-11);
        CHECK(std::ranges::all_of(
            balls, [](const PackedBall& ball) { return ball.centre.norm() + ball.radius < 1 + 1e-11; }));
        const auto spheres = [](const std::vector<Inversive>& vectors) {
            std::vector<SignedSphere> all;
            all.reserve(vectors.size());
            for (const Inversive& v : vectors) all.push_back({v.segment<3>(1) / v[0], 1 / v[0]});
            return all;
        };
        CHECK(balls.size() == count_by_brute_force(spheres(group.balls), spheres(group.mirrors), least));
    }
}

TEST_CASE("without an enclosing circle, only the gaps are filled") {
    CHECK(curvature_counts(balls_down_to(apollonian_group({2, 2, 3, 15}), 1.0 / 62)) ==
          std::map<long, int>{{2, 2}, {3, 1}, {15, 1}, {35, 1}, {38, 2}});
    const double small = 2 + std::sqrt(6.0);
    const std::vector<PackedBall> spheres = balls_down_to(apollonian_group({1, 1, 1, 1, small}), 0.03);
    CHECK(spheres.size() > 30);
    CHECK(std::ranges::count_if(spheres, [&](const PackedBall& ball) { return ball.radius > 1.01 / small; }) ==
          4);
    CHECK(deepest_overlap(spheres) < 1e-11);
}

TEST_CASE("mirrors that lie apart, touch or cross give every image once") {
    const std::vector<SignedSphere> ball{{{0.03, 0.02, 0}, 0.1}};
    for (const double radius : {0.5, std::sqrt(0.5), std::sqrt(2.0 / 3)}) {
        INFO(radius);
        std::vector<SignedSphere> mirrors;
        for (const Vec3& centre : {Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(-1, 0, 0), Vec3(0, -1, 0)})
            mirrors.push_back({centre, radius});
        const std::size_t expected = count_by_brute_force(ball, mirrors, 5e-4);
        CHECK(expected > 10);
        CHECK(balls_down_to(mirror_group(ball, mirrors), 5e-4).size() == expected);
    }
}

TEST_CASE("packings that cannot be are refused") {
    CHECK_HAS(refusal([] { apollonian_group({-1, 2, 2, 4}); }), "the last would have to be 3");
    CHECK_HAS(refusal([] { apollonian_group({0, 1, 1, 4}); }), "curvature of 0");
    CHECK_HAS(refusal([] { apollonian_group({-1, -2, 2, 3}); }), "only one");
    const auto mirrored = [](const std::vector<SignedSphere>& mirrors) {
        return refusal([&] {
            packing_growth(Packing(mirror_group(std::vector<SignedSphere>{{{0, 1.5, 0}, 0.1}}, mirrors),
                                   Affine::Identity(), 1),
                           {});
        });
    };
    CHECK_HAS(mirrored({{{-0.6, 0, 0}, 1}, {{0.63, 0, 0}, 1}}), "never shrink");
    CHECK_HAS(mirrored({{{0, 0, 0}, 1}, {{0, 0, 0}, 2}}), "never shrink");
}

TEST_CASE("a close view gets every ball that it can see, and few others") {
    const Packing packing(apollonian_group({-1, 2, 2, 3}), Affine::Identity(), 1);
    const Vec3 middle = balls_down_to(apollonian_group({-1, 2, 2, 3}), 1e-3).back().centre;
    constexpr double pixel = 1e-4;
    const Sight sight{{middle.x(), middle.y(), 5},
                      {1, 0, 0},
                      {0, 1, 0},
                      {0, 0, -1},
                      {100, 100},
                      {50, 50},
                      pixel,
                      0,
                      {},
                      true};
    const auto is_seen = [&](const PackedBall& ball) {
        return ball.radius >= least_ball_in_pixels * pixel &&
               (ball.centre - middle).lpNorm<Eigen::Infinity>() < 50 * pixel;
    };
    const std::vector<PackedBall> all =
        balls_down_to(apollonian_group({-1, 2, 2, 3}), least_ball_in_pixels * pixel);
    const SeenBalls seen = seen_balls(packing, sight, 0, 0.01, 1e6);
    CHECK(seen.coarseness == 1);
    CHECK(std::ranges::count_if(all, is_seen) > 20);
    CHECK(std::ranges::count_if(seen.balls, is_seen) == std::ranges::count_if(all, is_seen));
    CHECK(20 * seen.balls.size() < all.size());
}

}  // namespace
}  // namespace filigree::test
