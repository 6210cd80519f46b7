#include <complex>
#include <map>

#include "primitives/base/random.hpp"
#include "primitives/escape/escape_mesh.hpp"
#include "tests/support/kernel_test.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {
namespace {

using PlanePoint = std::complex<double>;

/// Koebe's lower bound on the distance to the plane's set, or 0 for an orbit that stays.
double plane_distance(PlanePoint z, int power, std::optional<PlanePoint> julia) {
    const PlanePoint c = julia.value_or(z);
    PlanePoint slope = 1;
    for (int step = 0; step < 300; ++step) {
        if (std::abs(z) > 1e6) return 0.5 * std::abs(z) * std::log(std::abs(z)) / std::abs(slope);
        slope = 1.0 * power * std::pow(z, power - 1) * slope + (julia ? 0.0 : 1.0);
        z = std::pow(z, power) + c;
    }
    return 0;
}

std::vector<double> estimates(const EscapeSystem& system, const std::vector<Vec3>& points, double tolerance) {
    std::vector<double> all(points.size());
    estimate_all(
        system, 300, tolerance, points.size(), [&](std::size_t i) { return points[i]; },
        [&](std::size_t i, double distance, double /*trap*/) { all[i] = distance; });
    return all;
}

std::vector<Vec3> scattered_points(double reach, double depth) {
    Random random(5);
    std::vector<Vec3> points(3000);
    for (Vec3& point : points) {
        for (int axis = 0; axis < 3; ++axis) point[axis] = random.uniform(-1, 1) * (axis < 2 ? reach : depth);
    }
    return points;
}

EscapeSystem typed_square(const JuliaConstant& constant) {
    return typed_escape_system({{"y' = 2x * y + cy"}, {"x' = x^2 - y^2 - z^2 + cx"}, {"z' = 2x * z + cz"}}, {},
                               constant);
}

EscapeSolid solid_of_system(const EscapeSystem& system, std::optional<int> iterations = {}) {
    WorkMeter meter;
    return escape_solid(system, iterations, meter);
}

TEST_CASE("a slice of an escape-time solid is the plane's set") {
    constexpr double pixel = 0.0075;
    const PlanePoint rabbit(-0.123, 0.745), dust(0.3, 0.6);
    const auto constant = [](PlanePoint c) { return JuliaConstant({c.real(), c.imag(), 0, 0}); };
    const std::vector<Vec3> points = scattered_points(1.5, 0);
    for (const auto& [system, power, julia] :
         std::vector<std::tuple<EscapeSystem, int, std::optional<PlanePoint>>>{
             {mandelbulb_system(2, {}), 2, {}},
             {mandelbulb_system(3, {}), 3, {}},
             {mandelbulb_system(8, {}), 8, {}},
             {mandelbulb_system(5, constant(rabbit)), 5, rabbit},
             {quaternion_system(constant(rabbit)), 2, rabbit},
             {quaternion_system(constant(dust)), 2, dust},
             {typed_square({}), 2, {}},
             {typed_square(constant(rabbit)), 2, rabbit}}) {
        INFO("power " << power << ", Julia " << julia.has_value());
        const double tolerance = system.tolerance_in_pixels() * pixel;
        const std::vector<double> own = estimates(system, points, tolerance);
        int holes = 0, too_far = 0, covered = 0;
        for (std::size_t i = 0; i < points.size(); ++i) {
            const double distance = plane_distance({points[i].x(), points[i].y()}, power, julia);
            const bool is_covered = own[i] < tolerance;
            covered += is_covered ? 1 : 0;
            holes += distance == 0 && !is_covered ? 1 : 0;
            // The true distance is at most four times the bound.
            too_far += is_covered && 4 * distance > 2 * pixel ? 1 : 0;
        }
        CHECK(covered > 15);
        CHECK(holes == 0);
        CHECK(too_far == 0);
    }
}

TEST_CASE("the Mandelbulb and the Mandelbox keep what their definitions keep") {
    const auto bulb = [](const Vec3& p) -> Vec3 {
        const double longitude = 7 * std::atan2(p.y(), p.x()), latitude = 7 * std::asin(p.z() / p.norm());
        return std::pow(p.norm(), 7) * Vec3(std::cos(latitude) * std::cos(longitude),
                                            std::cos(latitude) * std::sin(longitude), std::sin(latitude));
    };
    const auto box = [](Vec3 p) -> Vec3 {
        for (double& x : p) x = x > 1 ? 2 - x : x < -1 ? -2 - x : x;
        return -1.5 * p * (p.norm() < 0.4 ? 1 / 0.16 : p.norm() < 1 ? 1 / p.squaredNorm() : 1);
    };
    for (const auto& [system, step] : std::vector<std::pair<EscapeSystem, std::function<Vec3(Vec3)>>>{
             {mandelbulb_system(7, {}), bulb},
             {mandelbulb_system(7 + 1e-13, {}), bulb},
             {mandelbox_system(-1.5, 0.4, {}), box}}) {
        const std::vector<Vec3> points = scattered_points(system.power > 1 ? 1.1 : 3.5, 1.1);
        const int iterations = system.power > 1 ? 5 : 16;
        std::vector<double> own(points.size());
        estimate_all(
            system, iterations, 0, points.size(), [&](std::size_t i) { return points[i]; },
            [&](std::size_t i, double distance, double /*trap*/) { own[i] = distance; });
        int kept = 0, wrong = 0;
        for (std::size_t i = 0; i < points.size(); ++i) {
            Vec3 p = points[i];
            for (int k = 0; k < iterations && p.norm() <= system.bailout; ++k) p = step(p) + points[i];
            kept += p.norm() <= system.bailout ? 1 : 0;
            wrong += (p.norm() <= system.bailout) != (own[i] == 0) ? 1 : 0;
        }
        CHECK(kept > 300);
        CHECK(kept < 2700);
        CHECK(wrong == 0);
    }
}

KERNEL_TEST(escape_bits, "an estimate of distance has the plain kernels' bits, in any company") {
    const std::vector<Vec3> points = scattered_points(1.3, 1.3);
    for (const EscapeSystem& system :
         {mandelbulb_system(8, {}), mandelbulb_system(2.5, {}), mandelbox_system(2, 0.5, {}),
          quaternion_system({{-0.2, 0.6, 0.2, 0.2}}), typed_square({})}) {
        const std::vector<double> together = estimates(system, points, 1e-3);
        const ForcedInstructionSet forced(InstructionSet::plain);
        int different = 0;
        for (std::size_t i = 0; i < points.size(); i += 23)
            different += estimates(system, {points[i]}, 1e-3)[0] != together[i] ? 1 : 0;
        CHECK(different == 0);
    }
}

TEST_CASE("rays meet the unit ball where a sphere would be, from outside and from inside") {
    const EscapeSystem ball = quaternion_system({{0, 0, 0, 0}});
    Random random(1);
    for (const double tolerance : {1e-3, 1e-8}) {
        for (const bool leaves : {false, true}) {
            std::vector<MarchRay> rays;
            for (int k = 0; k < 200; ++k) {
                const Vec3 direction = unit(Vec3(random.uniform(-1, 1), 0.35, 0) + k % 7 * Vec3(0, -0.1, 0.2));
                const Vec3 inside = random.uniform(0, 0.9) * Basis(direction).x;
                rays.push_back({inside - (leaves ? 0 : 3) * direction, direction, 0, 9, leaves});
            }
            std::vector<MarchHit> hits(rays.size());
            Marcher(ball, 100, 3.5, {.base = tolerance}).find_nearest(rays, hits);
            double worst_place = 0, worst_normal = 0;
            for (std::size_t i = 0; i < rays.size(); ++i) {
                REQUIRE(hits[i].fate == MarchHit::Fate::hits);
                const Vec3 point = rays[i].origin + hits[i].distance * rays[i].direction;
                // The estimate is half of the true distance.
                worst_place = std::max(worst_place, std::abs(point.norm() - 1 - 2 * tolerance));
                worst_normal = std::max(worst_normal, (hits[i].normal - unit(point)).norm());
            }
            CHECK(worst_place < 0.1 * tolerance);
            CHECK(worst_normal < 1e-3);
        }
    }
}

TEST_CASE("the mesh of an escape-time solid has every edge in two triangles") {
    const Affine mirror(Eigen::Scaling(-1.0, 1.0, 0.5));
    for (const bool is_ball : {true, false}) {
        WorkMeter meter;
        const EscapeSolid solid =
            solid_of_system(is_ball ? quaternion_system({{0, 0, 0, 0}}) : mandelbulb_system(4, {}));
        const TriangleSet mesh = escape_mesh(solid, mirror, 32, 1e6, {}, meter).value();
        std::map<std::array<float, 6>, int> edges;
        double volume = 0;
        for (const auto& corners : mesh.triangles) {
            const auto at = [&](int k) { return mesh.space.to_world(mesh.vertices[corners[k]].centre()); };
            volume += at(0).dot(at(1).cross(at(2))) / 6;
            for (int k = 0; k < 3; ++k) {
                const Ball &a = mesh.vertices[corners[k]], &b = mesh.vertices[corners[(k + 1) % 3]];
                ++edges[{a.x, a.y, a.z, b.x, b.y, b.z}];
            }
        }
        CHECK(std::ranges::all_of(edges, [&](const auto& edge) {
            const std::array<float, 6>& e = edge.first;
            return edge.second == 1 && edges.contains({e[3], e[4], e[5], e[0], e[1], e[2]});
        }));
        // The surface lies half a cell from the set.
        if (is_ball) CHECK(volume == Approx(2 * pi / 3 * std::pow(1 + 0.5 / 16, 3)).epsilon(0.01));
        CHECK_FALSE(escape_mesh(solid, mirror, 32, 100, {}, meter));
    }
}

TEST_CASE("equations under which nothing or everything escapes are refused") {
    const auto typed = [](const char* x, const char* y, const char* z) {
        return refusal([&] { solid_of_system(typed_escape_system({{x}, {y}, {z}}, {}, {})); });
    };
    CHECK_HAS(typed("x' = x / 2", "y' = sin(y)", "z' = cz"), "nothing escapes");
    CHECK_HAS(typed("x' = 2x", "y' = 2y", "z' = 2z"), "everything escapes");
    CHECK_HAS(typed("x' = x^2 + y^2 + z^2 + 3", "y' = 0", "z' = 0"), "everything escapes");
    CHECK_HAS(typed("x' = x^2", "y' = y^2", "w' = w^2"), "must give the next x, y and z");
    CHECK_HAS(refusal([] { solid_of_system(quaternion_system({{2, 2, 2, 2}})); }), "everything escapes");
}

}  // namespace
}  // namespace filigree::test
