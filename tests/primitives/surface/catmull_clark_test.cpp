#include <opensubdiv/bfr/refinerSurfaceFactory.h>
#include <opensubdiv/bfr/surface.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include "primitives/base/random.hpp"
#include "primitives/io/models/obj_file.hpp"
#include "primitives/surface/catmull_clark.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {
namespace {

const std::string cube_text =
    "v -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1\nv -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\n"
    "f 1 2 3 4\nf 8 7 6 5\nf 1 5 6 2\nf 2 6 7 3\nf 3 7 8 4\nf 4 8 5 1\n";

PolygonMesh cage_of(const std::string& text) {
    return read_obj(TextFile("cage.obj", text), ignore_warnings);
}

/// A bumpy grid of quads, open or closed into a torus.
PolygonMesh grid(int side, bool closed) {
    PolygonMesh mesh;
    Random random(4);
    for (int i = 0; i < side; ++i) {
        for (int j = 0; j < side; ++j) {
            const double ring = 3 + std::cos(2 * pi * j / side) + random.uniform(0, 0.3);
            mesh.vertices.emplace_back(ring * std::cos(2 * pi * i / side), ring * std::sin(2 * pi * i / side),
                                       std::sin(2 * pi * j / side));
            const int next_i = (i + 1) % side;
            const int next_j = (j + 1) % side;
            if (closed || (next_i > 0 && next_j > 0))
                mesh.add_face(
                    std::array{i * side + j, next_i * side + j, next_i * side + next_j, i * side + next_j});
        }
    }
    return mesh;
}

/// `count` quads around vertex 0: all the way round, or a fan that leaves it on the boundary.
PolygonMesh fan(int count, bool closed) {
    PolygonMesh mesh;
    Random random(count);
    mesh.vertices.emplace_back(0, 0, 0.4);
    for (int k = 0; k <= 2 * count; ++k) {
        const double angle = (closed ? pi : pi / 2) * k / count;
        mesh.vertices.emplace_back((1 + k % 2) * std::cos(angle), (1 + k % 2) * std::sin(angle),
                                   random.uniform(-0.3, 0.3));
    }
    for (int k = 0; k < count; ++k)
        mesh.add_face(std::array{0, 2 * k + 1, 2 * k + 2, closed && k + 1 == count ? 1 : 2 * k + 3});
    return mesh;
}

/// The largest distance from OpenSubdiv's limit surface at equal (u, v), over the diagonal of that surface's
/// box.
double error_from_limit(const PolygonMesh& cage) {
    using namespace OpenSubdiv;
    std::vector<int> sizes;
    sizes.reserve(cage.face_count());
    for (std::size_t f = 0; f < cage.face_count(); ++f) sizes.push_back(static_cast<int>(cage.face(f).size()));
    std::vector<int> ends;
    std::vector<float> weights;
    for (const auto& crease : cage.creases) {
        ends.insert(ends.end(), {crease.from, crease.to});
        weights.push_back(crease.sharpness);
    }
    Far::TopologyDescriptor topology;
    topology.numVertices = static_cast<int>(cage.vertices.size());
    topology.numFaces = static_cast<int>(sizes.size());
    topology.numVertsPerFace = sizes.data();
    topology.vertIndicesPerFace = cage.indices.data();
    topology.numCreases = static_cast<int>(weights.size());
    topology.creaseVertexIndexPairs = ends.data();
    topology.creaseWeights = weights.data();
    Sdc::Options rules;
    rules.SetVtxBoundaryInterpolation(Sdc::Options::VTX_BOUNDARY_EDGE_AND_CORNER);
    using Factory = Far::TopologyRefinerFactory<Far::TopologyDescriptor>;
    const std::unique_ptr<Far::TopologyRefiner> refiner(
        Factory::Create(topology, {Sdc::SCHEME_CATMARK, rules}));
    const Bfr::RefinerSurfaceFactory<> surfaces(
        *refiner, Bfr::SurfaceFactory::Options().SetApproxLevelSmooth(7).SetApproxLevelSharp(7));

    const int steps = plan_refinement(cage, 0).steps;
    const std::vector<Patch> patches = catmull_clark_patches(cage, 0, ignore_warnings);
    const std::array<Vec2, 4> corners{Vec2(0, 0), Vec2(1, 0), Vec2(1, 1), Vec2(0, 1)};
    double worst = 0;
    Box box;
    std::size_t next = 0;
    for (int face = 0; face < topology.numFaces; ++face) {
        Bfr::Surface<double> surface;
        surfaces.InitVertexSurface(face, &surface);
        std::vector<double> points(3 * surface.GetNumPatchPoints());
        surface.PreparePatchPoints(cage.vertices[0].data(), 3, points.data(), 3);
        REQUIRE((steps <= 1 || sizes[face] == 4));
        for (int child = 0; child < (sizes[face] << (2 * steps)) / 4; ++child, ++next) {
            for (int sample = 0; sample < 17 * 17; ++sample) {
                const Vec2 at = Vec2(sample % 17, (sample - sample % 17) / 17.0) / 16;
                Vec2 in_face = at;
                for (int step = 0; step < steps; ++step)
                    in_face = (corners[(child >> (2 * step)) % 4] + in_face) / 2;
                if (sizes[face] != 4)
                    surface.GetParameterization().ConvertNormalizedSubFaceToCoord(child, at.data(),
                                                                                  in_face.data());
                Vec3 limit;
                surface.Evaluate(in_face.data(), points.data(), 3, limit.data());
                box.extend(limit);
                worst = std::max(worst, (patches[next].net(at.x(), at.y()) - limit).norm());
            }
        }
    }
    return worst / box.diagonal().norm();
}

/// The widest angle between the normals that two patches give one point of an edge, and how many such points
/// there are.
std::pair<double, int> widest_kink(const std::vector<Patch>& patches) {
    std::vector<std::pair<Vec3, Vec3>> marks;
    for (const Patch& patch : patches) {
        for (const double t : {0.0, 0.125, 0.3, 0.5, 0.7, 0.875}) {
            for (const Vec2& at : {Vec2(t, 0), Vec2(1, t), Vec2(1 - t, 1), Vec2(0, 1 - t)})
                marks.emplace_back(patch.net(at.x(), at.y()), patch.normal(at.x(), at.y()));
        }
    }
    std::pair<double, int> result{0, 0};
    for (std::size_t a = 0; a < marks.size(); ++a) {
        for (std::size_t b = 0; b < a; ++b) {
            if ((marks[a].first - marks[b].first).norm() < 1e-9)
                result = {std::max(result.first, (marks[a].second - marks[b].second).norm()),
                          result.second + 1};
        }
    }
    return result;
}

}  // namespace

TEST_CASE("the cube's top patch has Loop and Schaefer's control points") {
    const BezierNet top = catmull_clark_patches(cage_of(cube_text), 0, ignore_warnings)[0].net;
    CHECK(top.at(0, 0).isApprox(Vec3(-0.5, -0.5, 0.5)));
    CHECK(top.at(3, 1).isApprox(Vec3(0.625, -0.25, 0.625)));
    CHECK(top.at(2, 3).isApprox(Vec3(0.25, 0.625, 0.625)));
    CHECK(top.at(1, 2).isApprox(Vec3(-0.25, 0.25, 1)));
    CHECK(error_from_limit(cage_of(cube_text)) == Approx(0.0095).margin(0.00005));
}

TEST_CASE("on regular meshes the patches are the limit surface, at boundaries and creases too") {
    CHECK(error_from_limit(grid(6, true)) < 1e-12);
    CHECK(error_from_limit(grid(6, false)) < 1e-12);
    for (const float sharpness : {fully_sharp, 0.5F}) {
        PolygonMesh creased = grid(6, true);
        for (int j = 0; j < 6; ++j) creased.creases.push_back({j, (j + 1) % 6, sharpness});
        CHECK(error_from_limit(creased) < 1e-7);
    }
    for (const Patch& patch : catmull_clark_patches(grid(5, false), 0, ignore_warnings)) {
        REQUIRE((patch.normal(0.1, 0.8) - Patch(patch.net).normal(0.1, 0.8)).norm() < 1e-12);
    }
}

TEST_CASE("a crease that ends inside the mesh is as near the limit surface as a smooth cage is") {
    const PolygonMesh lone = read_obj(read_text(source_file("tests/data/faults/cage.obj")), ignore_warnings);
    double reach = 0;
    for (const Patch& patch : catmull_clark_patches(lone, 0, ignore_warnings)) {
        for (int i = 0; i <= 16; ++i) {
            for (int j = 0; j <= 16; ++j)
                reach = std::max(reach, patch.net(i / 16.0, j / 16.0).dot(Vec3(0, -1, 1).normalized()));
        }
    }
    // One step takes the crease's ends to 5/9 and leaves its middle at 1, whose limit is (5/9 + 4 + 5/9) / 6.
    CHECK(reach == Approx(std::sqrt(2) * 23 / 27));
    CHECK(error_from_limit(lone) < 0.0095);
    CHECK(error_from_limit(cage_of(cube_text + "t crease 3/1/0 0 1 2 10\n")) < 0.0095);
    for (const bool closed : {true, false}) {
        // Across the open grid, it runs from the boundary to the middle.
        PolygonMesh creased = grid(6, closed);
        creased.creases = {{12, 13, fully_sharp}, {13, 14, fully_sharp}};
        CHECK(error_from_limit(creased) < 0.004);
    }
    PolygonMesh across = grid(6, false);
    for (int j = 12; j < 17; ++j) across.creases.push_back({j, j + 1, fully_sharp});
    CHECK(plan_refinement(across, 0).steps == 0);
}

TEST_CASE("a crease tag holds pairs of vertices, unless it can only be a chain") {
    using Creases = std::vector<std::array<float, 3>>;
    for (const auto& [tag, wanted, warned] : std::vector<std::tuple<std::string, Creases, bool>>{
             {"4/1/0 0 1 2 3 10", {{0, 1, 10}, {2, 3, 10}}, true},
             {"4/1/0 0 1 1 2 10", {{0, 1, 10}, {1, 2, 10}}, false},
             {"4/2/0 0 1 2 3 5 6", {{0, 1, 5}, {2, 3, 6}}, false},
             {"6/3/0 0 1 2 3 4 5 5 6 7", {{0, 1, 5}, {2, 3, 6}, {4, 5, 7}}, false},
             {"4/4/0 0 1 2 3 5 5 6 6", {{0, 1, 5}, {2, 3, 6}}, false},
             {"3/1/0 0 1 2 10", {{0, 1, 10}, {1, 2, 10}}, false},
             {"4/3/0 0 1 2 3 5 6 7", {{0, 1, 5}, {1, 2, 6}, {2, 3, 7}}, false},
             {"2/1/0 0 1 10", {{0, 1, 10}}, false}}) {
        bool heard = false;
        const TextFile file("cage.obj", std::string(cube_text).append("t crease ").append(tag));
        Creases found;
        for (const auto& crease : read_obj(file, [&](const std::string&) { heard = true; }).creases)
            found.push_back({static_cast<float>(crease.from), static_cast<float>(crease.to), crease.sharpness});
        INFO(tag);
        CHECK(found == wanted);
        CHECK(heard == warned);
    }
}

TEST_CASE("a hole's face is left out, and its neighbours keep their shape") {
    // A face that has collapsed still counts.
    const PolygonMesh holed = cage_of("f 1 1 2\n" + cube_text + "t hole 2/0/0 1 2\nt hole 1/0/0 1\n");
    for (const int refine : {0, 2}) {
        const auto whole = catmull_clark_patches(cage_of(cube_text), refine, ignore_warnings);
        const auto rest = catmull_clark_patches(holed, refine, ignore_warnings);
        REQUIRE(3 * rest.size() == 2 * whole.size());
        for (std::size_t i = 0; i < rest.size(); ++i)
            CHECK(rest[i].net.points == whole[whole.size() / 3 + i].net.points);
    }
    CHECK(triangulate(holed).triangles.size() == 8);
    CHECK_HAS(refusal([] { cage_of(cube_text + "t hole 6/0/0 0 1 2 3 4 5\n"); }),
              "cage.obj:15: the model is empty");
    std::string warning;
    read_obj(TextFile("cage.obj", cube_text + "t hole 1/0/0 6\n"),
             [&](const std::string& text) { warning = text; });
    CHECK_HAS(warning, "line 15: the hole '6' is ignored");
}

TEST_CASE("public cages are as near the limit surface as published") {
    const auto data = public_data();
    if (!data) return;
    const PolygonMesh spot = read_obj(read_text(*data / "cages/spot.obj"), ignore_warnings);
    CHECK(plan_refinement(spot, 0).patches == 732);
    CHECK(error_from_limit(spot) == Approx(0.0036).margin(0.00005));
    CHECK(error_from_limit(read_obj(read_text(*data / "cages/bob.obj"), ignore_warnings)) ==
          Approx(0.0029).margin(0.00005));
}

TEST_CASE("smooth normals are continuous at extraordinary and boundary vertices") {
    std::vector<PolygonMesh> cages{
        cage_of(cube_text), read_obj(read_text(source_file("scenes/models/letter-t.obj")), ignore_warnings)};
    for (const int valence : {3, 5, 6, 9}) cages.push_back(fan(valence, true));
    for (const int quads : {2, 3, 4, 5}) cages.push_back(fan(quads, false));
    for (const PolygonMesh& cage : cages) {
        const auto [kink, meetings] = widest_kink(catmull_clark_patches(cage, 0, ignore_warnings));
        CHECK(meetings >= 7);
        CHECK(kink < 1e-9);
    }
}

TEST_CASE("flipped faces, n-gons, valence 2 and non-manifold edges all give patches") {
    std::string flipped = cube_text;
    flipped.replace(flipped.find("f 1 5 6 2"), 9, "f 2 6 5 1");
    CHECK(widest_kink(catmull_clark_patches(cage_of(flipped), 0, ignore_warnings)).first < 1e-9);
    CHECK(catmull_clark_patches(cage_of(cube_text), 2, ignore_warnings).size() == 96);
    CHECK(catmull_clark_patches(cage_of("v 0 0 0\nv 2 0 0\nv 3 1 1\nv 1 2 0\nv 0 1 0\nf 1 2 3 4 5\n"), 0,
                                ignore_warnings)
              .size() == 5);
    const auto two = catmull_clark_patches(
        cage_of("v 0 0 0\nv 1 0 0\nv 0 1 0\nv -1 0 0\nv 0 -1 0\nf 1 2 3 4\nf 1 4 5 2\n"), 0, ignore_warnings);
    CHECK(two[0].normal(0, 0).isApprox(Vec3::UnitZ()));
    std::string warning;
    CHECK(catmull_clark_patches(cage_of(cube_text + "v 0 -3 3\nv -1 -3 3\nf 1 2 9 10\n"), 0,
                                [&](const std::string& text) { warning = text; })
              .size() == 7);
    CHECK_HAS(warning, "non-manifold");
}

TEST_CASE("a concave face keeps its outline when it becomes triangles") {
    const TriangleSet set = triangulate(
        cage_of("v 0 0 0\nv 3 0 0\nv 3 3 0\nv 2 3 0\nv 2 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nf 1 2 3 4 5 6 7 8\n"));
    double area = 0;
    for (const auto& [a, b, c] : set.triangles) {
        area += (set.vertices[b].centre() - set.vertices[a].centre())
                    .cross(set.vertices[c].centre() - set.vertices[a].centre())
                    .norm() /
                2;
    }
    CHECK(area / square(set.space.scale) == Approx(7));
}

}  // namespace filigree::test
