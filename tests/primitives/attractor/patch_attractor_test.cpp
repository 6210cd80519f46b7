#include <algorithm>

#include "primitives/attractor/patch_chaos.hpp"
#include "primitives/attractor/patch_grid.hpp"
#include "primitives/attractor/patch_ifs.hpp"
#include "primitives/base/random.hpp"
#include "primitives/io/models/patch_file.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {
namespace {

std::vector<Patch> bundled(const std::string& name) {
    return read_patches(read_text(source_file("scenes/models/" + name + ".bpt")), ignore_warnings);
}

/// The definition, with binomial coefficients and powers.
Vec3 by_definition(const BezierNet& net, double u, double v) {
    const auto weight = [](int n, int i, double t) {
        return std::tgamma(n + 1) / std::tgamma(i + 1) / std::tgamma(n - i + 1) * std::pow(t, i) *
               std::pow(1 - t, n - i);
    };
    Vec3 sum = Vec3::Zero();
    for (int i = 0; i <= net.degree_u; ++i) {
        for (int j = 0; j <= net.degree_v; ++j)
            sum += weight(net.degree_u, i, u) * weight(net.degree_v, j, v) * net.at(i, j);
    }
    return sum;
}

void check_both_ways(const BezierNet& net) {
    const double size = net.bounds().diagonal().norm();
    const PatchIfs ifs = patch_ifs(net);
    const Eigen::MatrixXd by_maps = iterate(ifs, 3);
    const PointSet fast = patch_points({Patch(net)}, 3, {.radius = 1e-3 * size});
    REQUIRE(fast.points.size() == 64);
    for (int i = 0; i < 8; ++i) {
        for (int j = 0; j < 8; ++j) {
            const Vec3 expected = by_definition(net, (i + 1) / 8.0, (j + 1) / 8.0);
            REQUIRE((Vec3(by_maps.row(8 * i + j)) - expected).norm() <= 1e-9 * size + 1e-13 * expected.norm());
            REQUIRE((fast.space.to_world(fast.points[8 * i + j].centre()) - expected).norm() <=
                    2e-7 * size + 1e-13 * expected.norm());
        }
    }
    const auto recovered = recover_patch(ifs);
    REQUIRE(recovered);
    CHECK(((*recovered)(0.3, 0.6) - net(0.3, 0.6)).norm() <= 1e-8 * size + 1e-12 * net.points[0].norm());
}

BezierNet random_net(Random& random, int degree_u, int degree_v, const Vec3& spread) {
    BezierNet net(degree_u, degree_v);
    for (Vec3& p : net.points)
        p = spread.cwiseProduct(Vec3{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)});
    return net;
}

bool covers(const PointSet& set, const Vec3& point) {
    const Vec3 local = set.space.to_local(point);
    return std::ranges::any_of(set.points,
                               [&](const Ball& ball) { return (ball.centre() - local).norm() <= ball.radius; });
}

}  // namespace

TEST_CASE("the subdivision matrices are the products of de Casteljau's halves") {
    const Eigen::Matrix4d left{{8, 0, 0, 0}, {4, 4, 0, 0}, {2, 4, 2, 0}, {1, 3, 3, 1}};
    const Eigen::Matrix4d right{{1, 3, 3, 1}, {0, 2, 4, 2}, {0, 0, 4, 4}, {0, 0, 0, 8}};
    const auto matrices = subdivision_matrices(3, 3);
    for (int k = 0; k < 4; ++k) {
        for (int entry = 0; entry < 256; ++entry) {
            const int i = entry / 16;
            const int j = entry % 16;
            REQUIRE(64 * matrices[k](i, j) ==
                    (k < 2 ? left : right)(i / 4, j / 4) * (k % 2 == 0 ? left : right)(i % 4, j % 4));
        }
    }
}

TEST_CASE("the teapot has 32 points at iteration 0 and 524288 at iteration 7") {
    const auto teapot = bundled("teapot");
    const PointSet start = patch_points(teapot, 0, {.radius = 0.1});
    REQUIRE(start.points.size() == 32);
    for (std::size_t p = 0; p < 32; ++p)
        CHECK((start.space.to_world(start.points[p].centre()) - teapot[p].net.points.back()).norm() < 1e-6);
    const PointSet seventh = patch_points(teapot, 7, {.radius = 1e-6});
    CHECK(seventh.points.size() == 524288);
    CHECK(world_bounds(seventh.space, seventh.points).sizes().z() == Approx(3.15).margin(1e-3));
}

TEST_CASE("explicit maps and the fast path give the teaset's grid points") {
    for (const auto& [name, count] :
         {std::pair("teapot", 32U), std::pair("teacup", 26U), std::pair("teaspoon", 16U)}) {
        const auto patches = bundled(name);
        CHECK(patches.size() == count);
        for (const Patch& patch : patches) check_both_ways(patch.net);
    }
}

TEST_CASE("explicit maps exist for flat, nearly flat, straight and distant patches of any degree") {
    Random random(1);
    for (int trial = 0; trial < 120; ++trial) {
        const std::array<Vec3, 4> spreads{Vec3(1, 1, 1), Vec3(1, 1, 0), Vec3(1, 1, 1e-9), Vec3(1, 0, 0)};
        const auto degree = [&] { return trial < 8 ? 3 : 1 + static_cast<int>(random.below(6)); };
        const int degree_u = degree();
        Patch patch(random_net(random, degree_u, degree(), spreads[trial % 4]));
        if (trial >= 4)
            patch.transform(Affine(Eigen::Translation3d(trial % 3 == 0 ? 1e6 : 0, 1, 2) *
                                   Eigen::AngleAxisd(trial, Vec3(0.6, 0, 0.8))));
        INFO("trial " << trial);
        check_both_ways(patch.net);
    }
}

TEST_CASE("from a triangle, the pieces cover half of a flat patch") {
    BezierNet square_net(1, 1);
    square_net.points = {{0, 0, 0}, {0, 3, 0}, {2, 0, 0}, {2, 3, 0}};
    const TriangleSet set = patch_triangles({Patch(square_net)}, 3, {});
    REQUIRE(set.triangles.size() == 64);
    double area = 0;
    for (const auto& [a, b, c] : set.triangles) {
        area += (set.vertices[b].centre() - set.vertices[a].centre())
                    .cross(set.vertices[c].centre() - set.vertices[a].centre())
                    .norm() /
                2;
    }
    CHECK(area / square(set.space.scale) == Approx(3));
}

TEST_CASE("the automatic radius leaves no gap, at poles and where two bare edges meet") {
    Random random(2);
    const auto teapot = bundled("teapot");
    const PointSet set = patch_points(teapot, 4, {});
    CHECK(covers(set, {0, 0, 3.15}));
    CHECK(covers(set, {0, 0, 0}));
    // The first cell along an open edge is a margin, not a gap.
    for (int i = 0; i < 2000; ++i)
        REQUIRE(covers(set, teapot[i % 32].net(random.uniform(1.0 / 16, 1), random.uniform())));

    std::vector<Patch> mirrored = bundled("patch");
    mirrored.push_back(mirrored[0]);
    mirrored[1].transform(Affine(Eigen::Translation3d(-3, 0, 0) * Eigen::Scaling(-1.0, 1.0, 1.0)));
    const PointSet pair = patch_points(mirrored, 4, {});
    for (int i = 0; i < 500; ++i)
        REQUIRE(covers(pair, mirrored[0].net(random.uniform(0, 0.1), random.uniform())));
}

TEST_CASE("a collapsed edge takes its normal from just inside the patch") {
    int poles = 0;
    for (const Patch& patch : bundled("teapot")) {
        if (patch.net.at(0, 0) != patch.net.at(0, 3)) continue;
        ++poles;
        CHECK(std::abs(patch.normal(0, 0.4).z()) == Approx(1).margin(1e-4));
    }
    CHECK(poles == 8);
}

TEST_CASE("the chaos game spreads points evenly by area, within a patch and between patches") {
    // The first patch is the unit square, crowded towards x = 0; the second has three times its area.
    BezierNet crowded(2, 1);
    crowded.points = {{0, 0, 0}, {0, 1, 0}, {0, 0, 0}, {0, 1, 0}, {1, 0, 0}, {1, 1, 0}};
    BezierNet wide(1, 1);
    wide.points = {{1, 0, 0}, {1, 1, 0}, {4, 0, 0}, {4, 1, 0}};
    const std::vector patches{Patch(crowded), Patch(wide)};
    const PointSet set = patch_chaos_game(patches, 160000, 5, {});
    REQUIRE(set.points.size() == 160000);
    std::array<int, 16> counts{};
    for (const Ball& ball : set.points)
        ++counts[std::min(static_cast<int>(4 * set.space.to_world(ball.centre()).x()), 15)];
    for (const int count : counts) CHECK(count == Approx(10000).epsilon(0.05));
    CHECK(patch_chaos_game(patches, 160000, 5, {}).points[777].x == set.points[777].x);
    CHECK(patch_chaos_game(patches, 160000, 6, {}).points[777].x != set.points[777].x);
}

}  // namespace filigree::test
