#include <fmt/ranges.h>
#include <tbb/task_arena.h>
#include <nlohmann/json.hpp>

#include <set>

#include "primitives/base/disjoint_sets.hpp"
#include "primitives/base/random.hpp"
#include "primitives/curve/fill_rate.hpp"
#include "primitives/curve/joined_curve.hpp"
#include "primitives/fit/fit.hpp"
#include "primitives/io/models/obj_file.hpp"
#include "primitives/io/write/output_file.hpp"
#include "primitives/surface/catmull_clark.hpp"
#include "renderer/jobs/info.hpp"
#include "tests/support/meshes.hpp"

namespace filigree::test {
namespace {

/// A grid over [0, 1]² as an OBJ file's text, with each quad's own corners, but for the quads that `kept`
/// refuses.
std::string sheet_obj(
    const std::function<Vec3(double, double)>& place, int side,
    const std::function<bool(int, int)>& kept = [](int, int) { return true; }) {
    std::string text;
    for (int k = 0; k < side * side; ++k) {
        if (!kept(k % side, k / side)) continue;
        for (const auto& [di, dj] : {std::pair(0, 0), {1, 0}, {1, 1}, {0, 1}}) {
            const int i = k % side + di, j = k / side + dj;
            const Vec3 p = place(1.0 * i / side, 1.0 * j / side);
            text += fmt::format("v {:.7f} {:.7f} {:.7f}\n", p.x(), p.y(), p.z());
        }
        text += k % 3 == 0 ? "f -1 -2 -3 -4\n" : "f -4 -3 -2 -1\n";
    }
    return text;
}

Vec3 on_ring(double u, double v) {
    const double out = 1 + 0.4 * std::cos(2 * pi * v);
    return {out * std::cos(2 * pi * u), out * std::sin(2 * pi * u), 0.4 * std::sin(2 * pi * v)};
}

std::string box_obj(const Vec3& low, const Vec3& high) {
    std::string text;
    for (int k = 0; k < 8; ++k)
        text += fmt::format("v {}\n", fmt::join(Box(low, high).corner(Box::CornerType(k)), " "));
    return text + "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 -3\n";
}

struct Fitted : FittedCage {
    TriangleSet mesh;
    std::vector<Patch> patches;
    std::string said;

    Fitted(const std::string& name, const std::string& bytes, int count) {
        DataSet data = read_data(name, bytes, {}, ignore_warnings);
        data.colors = {};
        mesh = weld_mesh(data).triangles;
        static_cast<FittedCage&>(*this) = fit_cage(mesh, count, [](double) {});
        patches = catmull_clark_patches(cage, 0, [](const std::string& warning) { FAIL(warning); });
        said = fmt::format("{}", fmt::join(remarks, "\n"));
    }
    Fitted(const std::string& obj, int count) : Fitted("mesh.obj", obj, count) {}

    /// Vertices less edges plus faces, and the number of parts.
    std::array<long, 2> topology() const {
        std::set<std::pair<int, int>> edges;
        DisjointSets sets(cage.vertices.size());
        auto parts = std::ssize(cage.vertices);
        for (std::size_t k = 0; k < cage.indices.size(); ++k) {
            const int a = cage.indices[k], b = cage.indices[k - k % 4 + (k + 1) % 4];
            edges.insert(std::minmax(a, b));
            parts -= sets.join(a, b) ? 1 : 0;
        }
        return {std::ssize(cage.vertices) - std::ssize(edges) + std::ssize(patches), parts};
    }

    /// The root mean square, by area, and the greatest of a function on the patches.
    std::array<double, 2> spread(const std::function<double(const Vec3&)>& distance) const {
        Random random(1);
        double sum = 0, area = 0, greatest = 0;
        for (std::size_t k = 0; k < 200 * patches.size(); ++k) {
            const Jet jet = patches[k % patches.size()].net.jet(random.uniform(), random.uniform());
            const double weight = jet.along_u.cross(jet.along_v).norm();
            sum += weight * square(distance(jet.point));
            area += weight;
            greatest = std::max(greatest, std::abs(distance(jet.point)));
        }
        return {std::sqrt(sum / area), greatest};
    }

    /// The root mean square, by area, of the distance from on_ring to the patches.
    double rms_from_ring() const {
        const auto distance2 = [](const BezierNet& net, const Vec3& p) {
            Vec2 at(0.5, 0.5);
            double least = (net(at.x(), at.y()) - p).squaredNorm();
            for (int round = 0; round < 24; ++round) {
                for (const Vec2& way : {Vec2(1, 0), Vec2(-1, 0), Vec2(0, 1), Vec2(0, -1)}) {
                    const Vec2 next = (at + 0.3 * std::pow(0.7, round) * way).cwiseMax(0).cwiseMin(1);
                    if (const double own = (net(next.x(), next.y()) - p).squaredNorm(); own < least)
                        std::tie(at, least) = std::pair(next, own);
                }
            }
            return least;
        };
        Random random(2);
        double sum = 0, area = 0;
        for (int k = 0; k < 2000; ++k) {
            const Vec3 p = on_ring(random.uniform(), random.uniform());
            double least = infinity;
            for (const Patch& patch : patches) {
                if (patch.net.bounds().exteriorDistance(p) < 0.1)
                    least = std::min(least, distance2(patch.net, p));
            }
            sum += p.head<2>().norm() * least;
            area += p.head<2>().norm();
        }
        return std::sqrt(sum / area);
    }

    /// The share of the mesh's area that is farther than that share of its diagonal from a grid of points on
    /// the patches.
    double share_beyond(double reach) const {
        std::vector<Vec3> grid;
        for (const Patch& patch : patches) {
            for (int i = 0; i <= 6; ++i) {
                for (int j = 0; j <= 6; ++j) grid.push_back(mesh.space.to_local(patch.net(i / 6.0, j / 6.0)));
            }
        }
        std::ranges::sort(grid, {}, [](const Vec3& p) { return p.x(); });
        reach *= world_bounds(LocalSpace(), mesh.vertices).diagonal().norm();
        double far = 0, area = 0;
        for (const auto& [a, b, c] : mesh.triangles) {
            const Vec3 first = mesh.vertices[a].centre(), second = mesh.vertices[b].centre(),
                       third = mesh.vertices[c].centre();
            const Vec3 middle = (first + second + third) / 3;
            const auto from = [&](double x) {
                return std::ranges::lower_bound(grid, x, {}, [](const Vec3& p) { return p.x(); });
            };
            const double own = (second - first).cross(third - first).norm();
            area += own;
            if (std::none_of(from(middle.x() - reach), from(middle.x() + reach),
                             [&](const Vec3& p) { return (p - middle).norm() <= reach; }))
                far += own;
        }
        return far / area;
    }
};

/// How many pairs of a curve's steps cross within a chart.
std::size_t crossings_of(const PlaneCurve& curve) {
    std::map<std::uint32_t, std::vector<std::size_t>> by_chart;
    for (std::size_t i = 0; i < curve.points.size(); ++i) {
        if (curve.is_step(i)) by_chart[curve.charts[i]].push_back(i);
    }
    const auto straddles = [&](std::size_t i, std::size_t j) {
        const Vec2 along = curve.points[i + 1] - curve.points[i], across(-along.y(), along.x());
        return across.dot(curve.points[j] - curve.points[i]) *
                   across.dot(curve.points[j + 1] - curve.points[i]) <
               -1e-20;
    };
    std::size_t count = 0;
    for (const auto& [chart, steps] : by_chart) {
        for (const std::size_t i : steps)
            count += std::ranges::count_if(
                steps, [&](std::size_t j) { return j < i && straddles(i, j) && straddles(j, i); });
    }
    return count;
}

void check_thread(const std::vector<Chart>& charts, const std::string& name, int order, std::size_t parts) {
    CAPTURE(name, order);
    const PlaneCurve curve = joined_curve(charts, name, order);
    REQUIRE(curve.strands.size() == parts);
    const double spacing = surface_area(charts) / curve_length(charts, {curve});
    const auto place = [&](std::size_t i) { return charts[curve.charts[i]](curve.points[i]); };
    double gap = 0;
    for (const Strand& strand : curve.strands) {
        const std::size_t last = strand.first + strand.count - 1;
        gap = std::max(gap, (place(strand.first) - place(last)).norm());
        for (std::size_t i = strand.first; i < last; ++i)
            gap = std::max(gap, curve.is_step(i) ? 0 : (place(i) - place(i + 1)).norm());
    }
    CHECK(gap < 1e-6 * spacing);
    CHECK(crossings_of(curve) == 0);
    CHECK(coverage(charts, {curve}, 1.5 * spacing, 4000) >= 0.99);
}

nlohmann::json first_object_facts(const std::string& scene, const Words& sets = {}) {
    Session session;
    return nlohmann::json::parse(describe_scene(scene_of(scene, sets), true, session))["objects"][0];
}

const std::string fitted_duck = "[[object]]\ntype = \"subdivision\"\nfile = \"models/duck.ply\"\nfit = 90\n";

}  // namespace

TEST_CASE("a fit's error is its distance from the torus that the mesh stands for", "[slow]") {
    const std::string obj = sheet_obj(on_ring, 200);
    const double diagonal = Vec3(2.8, 2.8, 0.8).norm();
    const auto off_ring = [&](const Vec3& p) {
        return (std::hypot(p.head<2>().norm() - 1, p.z()) - 0.4) / diagonal;
    };
    const Fitted coarse(obj, 24), fine(obj, 2000);
    const auto [rms, greatest] = coarse.spread(off_ring);
    CHECK(coarse.rms_error ==
          Approx(std::hypot(rms, coarse.rms_from_ring() / diagonal) / std::sqrt(2)).epsilon(0.1));
    CHECK(coarse.max_error == Approx(greatest).epsilon(0.25));
    CHECK(fine.patches.size() == Approx(2000).margin(400));
    CHECK(fine.spread(off_ring)[0] < 0.002);
    CHECK(fine.share_beyond(0.015) == 0);
    CHECK(fine.topology() == std::array{0L, 1L});
    CHECK_HAS(fine.said, "turned over");
}

TEST_CASE("a fit keeps sharp edges, parts and holes") {
    const Fitted box(box_obj({-1, -1, -1}, {1, 1, 1}), 150);
    CHECK(box.spread([](const Vec3& p) { return p.cwiseAbs().maxCoeff() - 1; })[1] < 0.005);
    CHECK(box.max_error < 0.002);
    CHECK(box.said.empty());

    const Fitted touching(box_obj({0, 0, 0}, {1, 1, 1}) + box_obj({1, 1, 0}, {2, 2, 1}), 150);
    CHECK(touching.topology()[1] == 2);
    CHECK_HAS(touching.said, "cut open");

    const Fitted holed(sheet_obj(on_ring, 20, [](int i, int j) { return i % 10 > 1 || j > 2; }), 1);
    CHECK(holed.topology() == std::array{-2L, 1L});
    CHECK_HAS(holed.said, "too few");
}

TEST_CASE("a cage that was good in version 1.1.0 is kept", "[slow]") {
    const Fitted duck("duck.ply", bytes_of(source_file("scenes/models/duck.ply")), 300);
    CHECK_FALSE(duck.follows_limbs);
    // The figures are those of 1.1.0 with Eigen 3. Its later versions round otherwise, which moves the fit.
    if (EIGEN_VERSION_AT_LEAST(5, 0, 0)) return;
    CHECK(duck.rms_error == Approx(0.0014310596138766365).epsilon(1e-6));
    CHECK(duck.max_error == Approx(0.00999371066651812).epsilon(1e-6));
}

TEST_CASE("a scan's pinholes are filled, and its true holes kept", "[slow]") {
    const Fitted scan(
        sheet_obj([](double u, double v) { return Vec3(u, v, 0.2 * u * v); }, 160,
                  [](int i, int j) { return (i % 20 != 5 || j % 20 != 5) && std::hypot(i - 75, j - 75) > 9; }),
        300);
    CHECK_HAS(scan.said, "pinholes were filled (64)");
    CHECK(scan.topology() == std::array{0L, 1L});
    CHECK(scan.patches.size() == Approx(300).margin(30));
}

TEST_CASE("any soup of triangles gets a cage and a thread", "[slow]") {
    for (int seed = 0; seed < 60; seed += 2) {
        CAPTURE(seed);
        Random random(seed);
        std::string obj = "v 0 0 0\nv 3 0 0\nv 0 3 1\nf 1 2 3\n";
        for (int k = 0; k < 9; ++k)
            obj += fmt::format("v {} {} {}\n", random.below(4), random.below(4), random.below(3));
        for (int k = 0; k < seed; ++k)
            obj +=
                fmt::format("f {} {} {}\n", 1 + random.below(12), 1 + random.below(12), 1 + random.below(12));
        const Fitted soup(obj, 1 + 3 * seed);
        CHECK(soup.patches.size() == soup.cage.face_count());
        CHECK(soup.max_error < 0.5);
        CHECK(std::ssize(joined_curve(patch_charts(soup.patches), "hilbert", 1).strands) <= soup.topology()[1]);
    }
}

TEST_CASE("a fit is the same on any number of threads") {
    const auto cage_on = [](int threads) {
        return tbb::task_arena(threads).execute(
            [] { return Fitted(sheet_obj(on_ring, 24), 90).cage.vertices; });
    };
    CHECK((cage_on(1) == cage_on(4)));
}

TEST_CASE("each public mesh fits, and knits from one thread for each part", "[slow]") {
    const auto data = public_data();
    if (!data) return;
    for (const std::string& name : names_in(*data / "meshes")) {
        CAPTURE(name);
        const Fitted fit(name, bytes_of(*data / "meshes" / name), 2000);
        CHECK(fit.patches.size() == Approx(2000).margin(400));
        CHECK(fit.rms_error <= 0.002);
        CHECK(fit.share_beyond(0.015) <= 0.001);
        check_thread(patch_charts(fit.patches), "hilbert", 2, fit.topology()[1]);
        check_thread(patch_charts(fit.patches), "sierpinski", 1, fit.topology()[1]);
    }
}

TEST_CASE("a joined thread is closed, even and uncrossed") {
    const std::vector<Chart> cube = surface_charts("cube");
    for (const char* name : joinable_curves) {
        for (const int order : {1, 3}) check_thread(cube, name, order, 1);
    }
    // On the cube the steps are all a quarter long, and each of the five splices bends two round an edge.
    CHECK(curve_length(cube, {joined_curve(cube, "hilbert", 3)}) == Approx(6 * 64 * 0.25));

    // Two strips, of which one is nine times as wide and runs the other way.
    const std::vector<Chart> strips{[](const Vec2& p) { return Vec3(p.x() - 1, 4 * p.y(), 0); },
                                    [](const Vec2& p) { return Vec3(9 * (p.y() + 1), -4 * p.x(), 0); }};
    for (const char* name : joinable_curves) {
        check_thread(strips, name, 4, 1);
        const PlaneCurve curve = joined_curve(strips, name, 5);
        CHECK(static_cast<double>(std::ranges::count(curve.charts, 0U)) ==
              Approx(0.1 * static_cast<double>(curve.charts.size())).epsilon(0.25));
    }
}

TEST_CASE("a joined object has a strand for each order and part, and prints closed") {
    const Workspace workspace;
    const std::string ring = "[[object]]\ntype = \"curves\"\nfile = \"models/ring.obj\"\njoin = true\n";
    CHECK(first_object_facts(ring, {"object.0.orders=[1,2]"})["strands"] == 4);
    CHECK(exported(ring, {"object.0.orders=2", "object.0.color_by=along"}, "out.stl", 4).open_edges == 0);
    CHECK_HAS(refusal([&] { describe(ring, {"object.0.curve=koch"}); }), "hilbert, moore, sierpinski");
    CHECK_HAS(refusal([] { describe("[[object]]\ntype = \"curves\"\njoin = true\n"); }), "cube");
}

TEST_CASE("a fitted cage is exported as polygons, which give the same patches") {
    const Workspace workspace;
    const nlohmann::json facts = first_object_facts(fitted_duck, {"object.0.iterations=1"});
    CHECK(facts["points"] == 4 * facts["patches"].get<int>());
    CHECK(facts["fit_error"]["rms"] < facts["fit_error"]["max"]);

    write_file("box.obj", box_obj({0, 0, 0}, {1, 2, 3}));
    const Words box{"object.0.file=" + fs::absolute("box.obj").string(), "object.0.draw=cage"};
    Session session;
    export_scene({scene_of(fitted_duck, box), {"cage.obj", "fitted.bpt"}}, session);
    const PolygonMesh cage = read_obj(TextFile("cage.obj", bytes_of("cage.obj")), ignore_warnings);
    CHECK(cage.indices.size() == 4 * 90);
    CHECK(cage.corners.size() == 8);
    export_scene({scene_of("cage.obj"), {"read.bpt"}}, session);
    CHECK((bytes_of("read.bpt") == bytes_of("fitted.bpt")));
}

TEST_CASE("a mesh that is no cage is told of fit, and points cannot be fitted") {
    CHECK_HAS(refusal([] { describe(fitted_duck, {"object.0.fit=false"}); }), "add fit = 2000");
    CHECK_HAS(refusal([] {
                  first_object_facts(fitted_duck,
                                     {"object.0.file=" + source_file("scenes/models/lorenz.csv").string()});
              }),
              "needs a mesh");
}

}  // namespace filigree::test
