#include <tbb/global_control.h>

#include "primitives/base/random.hpp"
#include "primitives/cloud/cloud_extent.hpp"
#include "primitives/cloud/spacing.hpp"
#include "primitives/mesh/data_mesh.hpp"
#include "tests/primitives/io/data_support.hpp"

namespace filigree::test {
namespace {

PointList square_lattice(int side, double pitch) {
    PointList points;
    for (int i = 0; i < side * side; ++i)
        points.emplace_back(i % side * pitch, std::floor(i / static_cast<double>(side)) * pitch, 0);
    return points;
}

Vec3 scattered(Random& random, double reach) {
    Vec3 p;
    for (double& x : p) x = random.uniform(-reach, reach);
    return p;
}

DataSet data_at(PointList points) {
    DataSet data;
    data.positions = std::move(points);
    return data;
}

/// Of radius 1, with 100 rows a turn.
DataSet helix_data(int turns, double pitch) {
    DataSet data;
    for (int i = 0; i < 100 * turns; ++i)
        data.positions.emplace_back(std::cos(i * pi / 50), std::sin(i * pi / 50), i * pitch / 100);
    return data;
}

/// An upright prism of 24 sides with flat caps, each face with vertices of its own.
DataSet can_data(bool mixed_winding) {
    DataSet data;
    const auto add = [&](const std::vector<std::array<int, 2>>& corners) {
        std::vector<std::uint32_t> face;
        for (const auto& [k, z] : corners) {
            face.push_back(static_cast<std::uint32_t>(data.size()));
            data.positions.emplace_back(std::cos(k % 24 * pi / 12), std::sin(k % 24 * pi / 12), z);
        }
        if (mixed_winding && data.face_count() % 3 == 0) std::ranges::reverse(face);
        data.add_face(face);
    };
    std::vector<std::array<int, 2>> top;
    std::vector<std::array<int, 2>> bottom;
    for (int k = 0; k < 24; ++k) {
        add({{k, 0}, {k + 1, 0}, {k + 1, 1}, {k, 1}});
        top.push_back({k, 1});
        bottom.push_back({24 - k, 0});
    }
    add(top);
    add(bottom);
    return data;
}

Vec3 twice_area(const TriangleSet& set, std::size_t t) {
    const auto corner = [&](int k) { return set.space.to_world(set.vertices[set.triangles[t][k]].centre()); };
    return (corner(1) - corner(0)).cross(corner(2) - corner(0));
}

}  // namespace

TEST_CASE("the core of a cloud leaves out far outliers") {
    const int side = GENERATE(4, 100);
    PointList points = square_lattice(side, 1);
    const Box lattice = cloud_extent(points).all;
    Random random(3);
    const double reach = GENERATE(30.0, 1e6, 1e25);
    for (int k = 0; k < side / 4; ++k)
        points.push_back(side * reach * scattered(random, 1).normalized() * random.uniform(0.5, 1));
    const CloudExtent extent = cloud_extent(points);
    CHECK(extent.core.isApprox(lattice));
    CHECK(extent.all.contains(points.back()));
    CHECK(extent.core.contains(extent.bulk));
}

TEST_CASE("the core of a survey leaves out a scanner's many zeros") {
    PointList points = square_lattice(100, 1);
    for (Vec3& p : points) p += Vec3(665000, 5648000, 200);
    points.resize(10'700, Vec3::Zero());
    CHECK(cloud_extent(points).core.sizes() == Vec3(99, 99, 0));
}

TEST_CASE("the core of a cloud keeps tails and halos") {
    Random random(4);
    PointList points;
    SECTION("a spiral into a fixed point, where nearly all the rows rest") {
        const double turn = GENERATE(0.2, 1.5);
        for (int i = 0; i < 20'000; ++i)
            points.push_back(std::exp(-0.05 * i) * Vec3(std::cos(turn * i), std::sin(turn * i), 0));
    }
    SECTION("a sparse halo around a dense middle") {
        for (int i = 0; i < 20'000; ++i) points.push_back(scattered(random, i % 50 == 0 ? 40 : 1));
    }
    SECTION("a Gaussian") {
        for (int i = 0; i < 20'000; ++i)
            points.push_back(scattered(random, 1) + scattered(random, 1) + scattered(random, 1));
    }
    SECTION("copies of one point, and one other") {
        points.assign(100, Vec3(1, 2, 3));
        points.emplace_back(5, 5, 5);
    }
    const CloudExtent extent = cloud_extent(points);
    CHECK(extent.core.isApprox(extent.all));
}

TEST_CASE("the spacing of points stands up to outliers, copies and uneven density") {
    const int side = GENERATE(3, 40, 450);
    PointList points = square_lattice(side, 0.25);
    SECTION("outliers") {
        points.insert(points.end(), 2, Vec3(1e9, 0, 0));
    }
    SECTION("copies") {
        const PointList once = points;
        points.insert(points.end(), once.begin(), once.end());
        points.resize(3 * points.size(), Vec3::Zero());
    }
    SECTION("near copies") {
        for (const Vec3& p : square_lattice(side > 3 ? side : 0, 0.25)) points.push_back(p + Vec3(0, 0, 1e-6));
    }
    SECTION("a dense speck and a wide scatter") {
        for (const double pitch : {1e-5, 1e3}) {
            for (const Vec3& p : square_lattice(side / 2, pitch)) points.push_back(p + Vec3(0, 0, 50 + pitch));
        }
    }
    CHECK(point_spacing(points) == Approx(0.25));
}

TEST_CASE("the spacing of random points is as theory has it, on any number of threads") {
    Random random(5);
    PointList points(200'000);
    for (Vec3& p : points) p = scattered(random, 0.5);
    // Half of the balls of this radius around a point are empty.
    const double median = std::cbrt(std::log(2) / (4 * pi / 3) / 200'000);
    const double spacing = point_spacing(points);
    CHECK(spacing == Approx(median).epsilon(0.08));
    const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
    CHECK(point_spacing(points) == spacing);
    CHECK(point_spacing(PointList(9, Vec3(1, 2, 3))) == 0);
}

TEST_CASE("tubes keep a line's passes apart") {
    for (const int turns : {20, 2000}) {
        DataSet helix = helix_data(turns, 0.6 / turns);
        helix.positions.emplace_back(1e6, 0, 0);
        CHECK(line_clearance(helix.positions, chain_lines(helix), cloud_extent(helix.positions).core) ==
              Approx(0.6 / turns).epsilon(0.02));
    }
    const auto radius_of = [](const DataSet& data) {
        return tube_radius(data.positions, chain_lines(data), Box(Vec3(-1, -1, 0), Vec3(1, 1, 1)));
    };
    CHECK(radius_of(helix_data(20, 0.03)) == Approx(0.35 * 0.03).epsilon(0.02));
    // An orbit that retraces itself is one stroke.
    CHECK(radius_of(helix_data(20, 1e-6)) == Approx(3.0 / 250));
    // The passes of a flat spiral crowd together, but it is short enough to be drawn some two pixels wide.
    DataSet spiral = helix_data(30, 0);
    for (std::size_t i = 0; i < spiral.positions.size(); ++i)
        spiral.positions[i] *= 1 - 5e-5 * static_cast<double>(i);
    CHECK(radius_of(spiral) == Approx(3.0 / 800));
    CHECK(radius_of(helix_data(2000, 0.0005)) == Approx(3.0 / 1500));
    CHECK(radius_of(data_at({{0, 0, 0}, {1, 0, 0}})) == Approx(3.0 / 120));
    const DataSet circle = helix_data(1, 0);
    CHECK(line_clearance(circle.positions, chain_lines(circle, true), cloud_extent(circle.positions).core) ==
          infinity);
}

TEST_CASE("rows are chained between their breaks") {
    DataSet data = data_at(
        {{0, 0, 0}, {3, 0, 0}, {3, 0, 0}, {3, 4, 0}, {9, 9, 9}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 0, 1}});
    data.breaks = {4, 5};
    const Polylines open = chain_lines(data);
    CHECK(open.rows == RowList{0, 1, 3, 4, 5, 6, 7, 8});
    CHECK(open.pieces == 3);
    CHECK(open.segments == 6);
    CHECK(open.length == Approx(9 + std::sqrt(2)));
    REQUIRE(open.chains.size() == 3);
    CHECK_FALSE(open.chains[0].closed);
    CHECK(open.chains[1].count == 1);
    CHECK(open.chains[2].closed);
    const Polylines closed = chain_lines(data, true);
    CHECK(closed.rows == RowList{0, 1, 3, 0, 4, 5, 6, 7, 8});
    CHECK(closed.length == Approx(open.length + 5));
}

TEST_CASE("edges are chained in any order, through forks and around loops") {
    DataSet data = data_at(square_lattice(4, 1));
    // A square, a fork of three arms, and a row that no edge uses.
    EdgeList edges{{0, 1}, {1, 5}, {5, 4}, {4, 0}, {1, 0}, {8, 9}, {9, 10}, {10, 11}, {10, 14}, {3, 3}};
    Random random(GENERATE(1, 2, 3));
    for (std::size_t k = 0; k < edges.size(); ++k) {
        std::swap(edges[k], edges[random.below(k + 1)]);
        std::ranges::reverse(edges[random.below(k + 1)]);
    }
    data.edges = edges;
    const Polylines lines = chain_lines(data, true);
    CHECK(lines.rows == RowList{8, 9, 10, 10, 11, 10, 14, 0, 1, 5, 4, 0});
    CHECK(lines.chains.back().closed);
    CHECK(lines.points == 9);
    CHECK(lines.segments == 8);
    CHECK(lines.pieces == 2);
    CHECK(lines.length == 8);
    CHECK(chain_lines(ReadData("v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\n")).segments == 5);
}

TEST_CASE("a mesh is welded and cut into triangles") {
    const DataSet can = can_data(false);
    const DataMesh mesh = weld_mesh(can);
    CHECK(mesh.rows.size() == 48);
    CHECK(mesh.triangles.triangles.size() == 92);
    CHECK(mesh.triangles.normals.empty());
    for (std::size_t v = 0; v < mesh.rows.size(); ++v)
        CHECK((mesh.triangles.space.to_world(mesh.triangles.vertices[v].centre()) - can.positions[mesh.rows[v]])
                  .norm() < 1e-6);

    const DataMesh dart =
        weld_mesh(ReadData("v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 3 0\nv 0 0 0\nf 1 5 2\nf 1 2 3 4\n"));
    CHECK(dart.collapsed == 1);
    REQUIRE(dart.triangles.labels == RowList{1, 1});
    CHECK(twice_area(dart.triangles, 0).norm() + twice_area(dart.triangles, 1).norm() == Approx(8));

    const std::string red = "v 0 0 0 1 0 0\nv 1 0 0 1 0 0\nv 1 1 0 1 0 0\nf 1 2 3\n";
    CHECK(weld_mesh(ReadData(red + "v 0 0 0 0 0 1\nv 1 1 0 0 0 1\nv 0 1 0 0 0 1\nf 4 5 6\n")).rows.size() == 6);
    CHECK(weld_mesh(ReadData("v 0 0 0\nf 1 1 1\n")).triangles.triangles.empty());
}

TEST_CASE("cracks that rounding left in a mesh are closed") {
    DataSet can = can_data(false);
    Random random(6);
    for (Vec3& p : can.positions) p += scattered(random, 5e-7);
    CHECK(weld_mesh(can).rows.size() == 48);
    CHECK(weld_mesh(can, {.mend_cracks = false}).rows.size() == can.size());
}

TEST_CASE("smooth normals keep sharp edges, whatever the winding") {
    const bool mixed = GENERATE(false, true);
    const DataSet can = can_data(mixed);
    const DataMesh mesh = weld_mesh(can, {.smooth = true});
    const TriangleSet& set = mesh.triangles;
    if (!mixed) CHECK(set.vertices.size() == 96);
    for (std::size_t t = 0; t < set.triangles.size(); ++t) {
        for (const std::uint32_t v : set.triangles[t]) {
            const Vec3& p = can.positions[mesh.rows[v]];
            const Vec3 expected = set.labels[t] < 24 ? Vec3(p.x(), p.y(), 0) : Vec3::UnitZ();
            CHECK(set.normals[v].unpack().cross(expected).norm() < 2e-4);
            CHECK(set.normals[v].unpack().dot(twice_area(set, t)) > 0);
        }
    }
}

}  // namespace filigree::test
