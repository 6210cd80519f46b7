#include <nlohmann/json.hpp>

#include "primitives/base/random.hpp"
#include "primitives/io/write/output_file.hpp"
#include "renderer/build/scene_builder.hpp"
#include "tests/support/meshes.hpp"

namespace filigree::test {
namespace {

const std::string solid_ifs = "[[object]]\ntype = \"ifs\"\nstart = \"hull\"\n";
const std::string carpet =
    solid_ifs + R"(maps = [{scale = "1/3", translate = [-2, -2]}, {scale = "1/3", translate = [0, -2]},
    {scale = "1/3", translate = [2, -2]}, {scale = "1/3", translate = [-2, 0]}, {scale = "1/3", translate = [2, 0]},
    {scale = "1/3", translate = [-2, 2]}, {scale = "1/3", translate = [0, 2]}, {scale = "1/3", translate = [2, 2]}]
)";

std::string iterations_of(int count) {
    return fmt::format("object.0.iterations={}", count);
}

/// Eight half-size maps, some turned or mirrored, whose attractor is the cube [-2, 2]³.
std::string cube_of_eight(const std::string& half = "0.5") {
    std::string text = solid_ifs + "maps = [";
    for (int k = 0; k < 8; ++k) {
        text += fmt::format(
            "{{scale = [{1}{0}, {0}, {0}], rotate = [{2}, 0, 0], translate = [{3}, {4}, {5}]}},", half,
            k % 3 == 0 ? "-" : "", k % 2 * 90, k % 2 * 2 - 1, k / 2 % 2 * 2 - 1, k / 4 * 2 - 1);
    }
    return text + "]\n";
}

RenderScene built_for(const Description& scene) {
    Session session;
    SceneBuilder scene_builder(session);
    return scene_builder.build(scene, scene_builder.measure(scene, 0), {}, 0);
}

/// The share of random rays on which two scenes disagree, in distance or normal.
double disagreement(const Description& first, const Description& second) {
    const RenderScene a = built_for(first), b = built_for(second);
    const Box box = b.world.instance(0).bounds();
    Random random(1);
    const auto any_point = [&] {
        return Vec3(box.min() +
                    box.sizes().cwiseProduct(Vec3(random.uniform(), random.uniform(), random.uniform())));
    };
    int hits = 0, differing = 0;
    for (int k = 0; k < 8000; ++k) {
        const Vec3 target = any_point(), direction = (any_point() - any_point()).normalized();
        const Ray ray{target - 2 * box.diagonal().norm() * direction, direction};
        const Hit one = first_hit(a.world.instance(0), ray), other = first_hit(b.world.instance(0), ray);
        if (one.object == no_object && other.object == no_object) continue;
        ++hits;
        const bool alike = std::abs(one.distance - other.distance) < 1e-4 * box.diagonal().norm() &&
                           a.world.instance(0).surface(ray, one).geometric.dot(
                               b.world.instance(0).surface(ray, other).geometric) > 0.999;
        differing += alike ? 0 : 1;
    }
    REQUIRE(hits > 30);
    return 1.0 * differing / hits;
}

std::string mesh_scene(const std::string& file) {
    return fmt::format("[[object]]\ntype = \"mesh\"\nfile = \"{}\"\n", fs::absolute(file).string());
}

const std::string ell_obj =
    "v 0 0 0\nv 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 1\nv 2 0 1\nv 2 1 1\nv 1 1 1\nv 1 2 1\nv 0 2 "
    "1\n"
    "f 6 5 4 3 2 1\nf 7 8 9 10 11 12\nf 1 2 8 7\nf 2 3 9 8\nf 3 4 10 9\nf 4 5 11 10\nf 5 6 12 11\nf 6 1 7 12\n";

}  // namespace

TEST_CASE("exported sponges and tetrahedra are closed, with their known volumes and areas", "[slow]") {
    const Workspace workspace;
    for (int n = 0; n <= 3; ++n) {
        for (const char* output : {"out.stl", "out.obj", "out.ply"}) {
            INFO(n << " " << output);
            const MeasuredMesh sponge = exported("sponge", {iterations_of(n), "object.0.scale=1/6"}, output);
            CHECK(sponge.volume == Approx(std::pow(20.0 / 27, n)).epsilon(1e-5));
            CHECK(sponge.area == Approx(2 * std::pow(20.0 / 9, n) + 4 * std::pow(8.0 / 9, n)).epsilon(1e-5));
            CHECK(sponge.open_edges == 0);
        }
        const MeasuredMesh tetrahedron =
            exported("tetrahedron", {iterations_of(n), "object.0.start=hull", "object.0.scale=[-1,1,1]"});
        CHECK(tetrahedron.volume == Approx(std::sqrt(2) / 12 / std::pow(2, n)).epsilon(1e-5));
        CHECK(tetrahedron.area == Approx(std::sqrt(3)).epsilon(1e-5));
    }
    CHECK(exported(cube_of_eight(), {iterations_of(2)}).area == Approx(96));
    CHECK(exported(cube_of_eight("0.49998"), {iterations_of(2)}).area == Approx(96).epsilon(1e-3));
    CHECK(exported(carpet, {iterations_of(2), "object.0.thickness=0.5"}).volume ==
          Approx(18 * square(8.0 / 9)));
    CHECK(exported("tetrahedron", {iterations_of(2), "object.0.start=hull", "object.0.grow=1.5"}).area ==
          Approx(2.25 * std::sqrt(3)));
    CHECK(exported("tetrahedron", {iterations_of(0), "object.0.start=ball"}, "out.stl", 100).volume ==
          Approx(pi * std::sqrt(6) / 8).epsilon(5e-3));
    const std::string cantor =
        solid_ifs + "maps = [{scale = \"1/3\"}, {scale = \"1/3\", translate = [2, 2]}]\nthickness = 0.1\n";
    CHECK(exported(cantor, {iterations_of(3)}).volume == Approx(0.01 * std::sqrt(18) * 8 / 27).epsilon(1e-4));
}

TEST_CASE("stored, descended and exported solids are met alike, under maps that shear and mirror", "[slow]") {
    const Workspace workspace;
    write_file("ell.obj", ell_obj);
    Random random(11);
    for (int trial = 0; trial < 16; ++trial) {
        const int size = trial % 4 == 3 ? 2 : 3;
        std::string text = solid_ifs + "iterations = 3\nscale = [1, -2, 1.5]\nrotate = [10, 20, 30]\nmaps = [";
        for (int map = 0; map < 4; ++map) {
            text += "[";
            for (int k = 0; k < size * size; ++k)
                text +=
                    fmt::format("{}, ", random.uniform(-0.15, 0.15) +
                                            (k % (size + 1) == 0 ? (random.below(3) == 0 ? -0.45 : 0.45) : 0));
            for (int k = 0; k < size; ++k) text += fmt::format("{}, ", random.uniform(-1, 1));
            text += "],";
        }
        text += "]\n";
        const std::string start = std::array{"hull", "box", "mesh", "ball"}[trial / 4];
        Words sets{"object.0.start=" + start, trial % 2 == 0 ? "object.0.grow=1" : "object.0.grow=1.3"};
        if (start == "mesh") sets.push_back("object.0.start_file=" + fs::absolute("ell.obj").string());
        if (trial % 3 == 0) sets.emplace_back("cut.0.normal=[1,2,-1]");
        INFO(text << start << " " << trial);
        const Description stored = describe(text, sets + Words{"object.0.storage=stored"});
        CHECK(disagreement(stored, describe(text, sets + Words{"object.0.storage=descended"})) == 0);
        if (start == "ball") continue;
        const MeasuredMesh mesh = exported(text, sets, "out.ply");
        CHECK(mesh.volume > 0);
        CHECK(disagreement(stored, describe(mesh_scene("out.ply"))) < 0.01);
    }
}

TEST_CASE("a hull holds its attractor, and little more") {
    const std::string twin_dragon =
        solid_ifs +
        "thickness = 1\niterations = 0\nmaps = [[0.5, -0.5, 0.5, 0.5, 0, 0], [0.5, -0.5, 0.5, 0.5, 1, 0]]\n";
    const Workspace workspace;
    // Benedek and Panzone's octagon has 5/3 of the twin dragon's area, which here is 2.
    CHECK(exported(twin_dragon, {}).volume == Approx(10.0 / 3).epsilon(1e-5));
    const Words whole{"object.0.scale=0.9", "object.0.translate=[0,-4.5,0]"};
    const PlanView points("fern", whole + Words{"object.0.points=20000", "object.0.radius=0.01"});
    const PlanView hull("fern", whole + Words{"object.0.start=hull", iterations_of(0)});
    const PlanView limit("fern", whole + Words{"object.0.start=hull", "object.0.iterations=limit"});
    for (std::size_t i = 3; i < points.image.values.size(); i += points.image.header.channels.size()) {
        if (points.image.values[i] > 0.3) CHECK(std::min(hull.image.values[i], limit.image.values[i]) > 0);
    }
    CHECK(hull.area() < 0.75 * 0.81 * 4.84 * 10);
    CHECK(limit.area() < 0.8 * hull.area());
}

TEST_CASE("a solid sponge covers what it should face on, at any depth, and a tetrahedron fills a square") {
    for (const int n : {1, 3, 8}) {
        const PlanView view("sponge", {iterations_of(n), "object.0.rotate=[0,0,13]"});
        CHECK(view.area() == Approx(36 * std::pow(8.0 / 9, n)).epsilon(0.015));
        CHECK(view.warnings.empty());
    }
    const std::string tetrahedron =
        solid_ifs + R"(maps = [{scale = 0.5, translate = [2, 2, 2]}, {scale = 0.5, translate = [2, -2, -2]},
        {scale = 0.5, translate = [-2, 2, -2]}, {scale = 0.5, translate = [-2, -2, 2]}])";
    for (const char* depth : {"object.0.iterations=4", "object.0.iterations=15", "object.0.iterations=limit"}) {
        const PlanView view(tetrahedron, {depth});
        for (int k = 0; k < 79 * 79; ++k)
            REQUIRE(view.at(k % 79 * 0.1 - 3.9, std::floor(k / 79.0) * 0.1 - 3.9, "A") == 1);
    }
}

TEST_CASE("in glass, pieces that touch are one body", "[slow]") {
    const Words glass{"object.0.material=glass", "materials.glass.color=[0.9,0.6,0.3]", "image.size=[48,36]",
                      "image.samples=128", "image.background=false"};
    const Image whole = render(cube_of_eight(), glass + Words{iterations_of(0)});
    check_matches(render(cube_of_eight(), glass + Words{iterations_of(2)}), whole);
    check_matches(
        render(cube_of_eight("0.49998"), glass + Words{iterations_of(3), "object.0.storage=descended"}), whole);
    const Words halved =
        glass + Words{"cut.0.normal=[0,0,1]", "camera.position=[5,-12,7]", "camera.look_at=[0,0,-1]"};
    check_matches(render(cube_of_eight(), halved + Words{iterations_of(2)}),
                  render(cube_of_eight(), halved + Words{iterations_of(0), "cut=[]", "object.0.scale=[1,1,0.5]",
                                                         "object.0.translate=[0,0,-1]"}));
}

TEST_CASE("a cut ball shows a flat disc, whatever it is made of") {
    const Workspace workspace;
    write_file("one.csv", "x,y,z\n0,0,0\n");
    const std::string bead = fmt::format("[[object]]\ntype = \"points\"\nradius = 2\nfile = \"{}\"\n",
                                         fs::absolute("one.csv").string());
    exported(bead, {}, "ball.stl", 200);
    const std::string pair =
        "[[object]]\ntype = \"ifs\"\nmaps = [{scale = 0.5, translate = [0, 0, 0]}, {scale = 0.5, translate = "
        "[40, 0, 1]}]\niterations = 1\nradius = 2\nstorage = \"descended\"\n";
    const std::string solid =
        "[[object]]\ntype = \"ifs\"\nstart = \"ball\"\niterations = 0\nmaps = [{scale = 0.5, translate = [0, "
        "0, -1]}, {scale = 0.5, translate = [0, 0, 1]}]\n";
    for (const std::string& ball : {bead, mesh_scene("ball.stl"), pair, solid}) {
        INFO(ball);
        const Words placed{"object.0.scale=2", "object.0.rotate=[0,0,40]", "object.0.translate=[0.5,0,1]",
                           "object.0.color=#404040", "cut.0.normal=[0,0,3]"};
        const PlanView low(ball, placed + Words{"cut.0.point=[7,7,-1.4]"});
        CHECK(low.area() == Approx(pi * square(3.2)).epsilon(0.01));
        CHECK(low.height(2, 1) == Approx(-1.4).epsilon(1e-4));
        CHECK(low.normal(-1, 2).isApprox(Vec3::UnitZ(), 1e-5));
        CHECK(low.red(0, 0) == Approx(64 / 255.0).epsilon(1e-3));
        const PlanView high(ball, placed + Words{"cut.0.point=[0,0,3.4]", "cut.0.color=white"});
        CHECK(high.red(3.6, 0) == Approx(1));
        CHECK(high.red(3.9, 0) == Approx(64 / 255.0).epsilon(1e-3));
    }
    const MeasuredMesh cap = exported(bead, {"cut.0.normal=[1,1,0]", "cut.0.point=[-1,0,0]"}, "cap.stl", 200);
    CHECK(cap.volume == Approx(pi * square(2 - std::sqrt(0.5)) * (4 + std::sqrt(0.5)) / 3).epsilon(2e-3));
    CHECK(cap.open_edges == 0);
}

TEST_CASE("the sponge cut across its diagonal shows its stars") {
    // This turns (1, 1, 1) to Z.
    const Mat3 turn = (Eigen::AngleAxisd(-std::atan(std::sqrt(0.5)), Vec3::UnitY()) *
                       Eigen::AngleAxisd(pi / 4, Vec3::UnitX()))
                          .toRotationMatrix();
    const PlanView view(
        "sponge", {iterations_of(2), "object.0.rotate=[45,-35.264389682754654,0]", "cut.0.normal=[0,0,1]"});
    int faces = 0, wrong = 0;
    for (int k = 0; k < 101 * 101; ++k) {
        const double x = k % 101 * 0.1 - 5, y = std::floor(k / 101.0) * 0.1 - 5;
        Eigen::Array3d p = (turn.transpose() * Vec3(x, y, 0)).array() / 6 + 0.5;
        bool solid = (p > 0 && p < 1).all();
        for (int level = 0; level < 2; ++level, p = 3 * p - (3 * p).floor())
            solid = solid && ((3 * p).floor() == 1).count() < 2;
        faces += solid ? 1 : 0;
        wrong += solid == (std::abs(view.height(x, y)) < 1e-5) ? 0 : 1;
    }
    CHECK(faces > 2000);
    CHECK(wrong < 30);  // Pixel centres on an edge.
    const Workspace workspace;
    const MeasuredMesh half = exported("cut-sponge", {iterations_of(2)});
    CHECK(half.volume == Approx(108 * square(20.0 / 27)).epsilon(1e-5));
    CHECK(half.open_edges == 0);
}

TEST_CASE("cuts hold for every ray, for the objects that they name, and in exports") {
    const std::string roofed =
        carpet +
        "iterations = 0\ntranslate = [0, 0, 2]\n[[object]]\ntype = \"floor\"\nheight = 0\ncolor = "
        "1\n[[light]]\ntype = \"sun\"\nangle = 0\n[[cut]]\nnormal = [1, 0, 0]\n";
    const PlanView opened(roofed);
    CHECK(opened.at(1, 0, "R") == Approx(1 / pi));
    CHECK(opened.at(-1, 0, "id") == 1);
    CHECK(PlanView(roofed, {"cut.0.objects=1"}).at(4, 0, "A") == 0);
    CHECK(PlanView(roofed, {"cut.0.objects=1"}).at(1, 0, "id") == 1);
    CHECK(PlanView(roofed, {"cut.1.normal=[0,1,0]"}).at(-1, 1, "id") == 2);
    CHECK_HAS(PlanView(roofed + "point = [9, 0, 0]\n").warnings, "cut.0 has no effect");
    CHECK_HAS(PlanView(roofed, {"cut.0.point=[-9,0,0]"}).warnings, "object 0 is all cut away");
    CHECK_HAS(refusal([&] { describe(roofed, {"cut.0.objects=[2]"}); }), "there is no object 2");
    CHECK_HAS(refusal([&] { describe(roofed, {"cut.1.color=red"}); }), "needs a 'normal'");

    const Workspace workspace;
    const std::string ring =
        "[[object]]\ntype = \"curves\"\nsurface = \"torus\"\norders = 1\nradius = 1e-4\nbacking = "
        "\"clay\"\n[[cut]]\nnormal = [0, 0, 1]\npoint = [0, 0, 1e-3]\n";
    const MeasuredMesh annulus = exported(ring, {}, "out.obj");
    CHECK(annulus.volume == Approx(1.5 * pi * pi).epsilon(3e-3));
    CHECK(annulus.area == Approx(3 * pi * pi + 6 * pi).epsilon(3e-3));
    CHECK(annulus.open_edges == 0);
    const std::string yarn =
        "[[object]]\ntype = \"curves\"\norders = 1\nradius = 0.2\nscale = 4\ncolor_by = \"along\"\npalette = "
        "[\"black\", \"white\"]\n[[cut]]\nnormal = [0, 0, 1]\n";
    CHECK(PlanView(yarn).height(-2.4, 0) == Approx(0).margin(1e-4));
    CHECK(PlanView(yarn).share(-2.4, 0) == Approx(0.5).margin(0.01));
    Session session;
    export_scene({scene_of(yarn, {"cut.0.normal=[0,1,0]"}), {"half.ply"}}, session);
    CHECK(read_data("half.ply", bytes_of("half.ply"), {}, ignore_warnings).positions ==
          Buffer<Vec3>{{-2, 0, 0}, {-2, -2, 0}, {2, -2, 0}});
}

TEST_CASE("a GLB file holds the triangles, Y up, with linear colours") {
    const Workspace workspace;
    Session session;
    export_scene({scene_of("tetrahedron", {"object.0.start=hull", iterations_of(1),
                                           "object.0.palette=[[0.1,0.2,0.3],[1,0,0]]"}),
                  {"a.glb"}},
                 session);
    const std::string bytes = bytes_of("a.glb");
    std::array<std::uint32_t, 4> header{};
    std::memcpy(header.data(), bytes.data(), sizeof header);
    REQUIRE(header[2] == bytes.size());
    const auto json = nlohmann::json::parse(bytes.substr(20, header[3]));
    const auto& primitive = json["meshes"][0]["primitives"][0];
    const auto accessor = [&](const nlohmann::json& number) { return json["accessors"][number.get<int>()]; };
    CHECK(accessor(primitive["indices"])["count"] == 48);
    CHECK(accessor(primitive["attributes"]["POSITION"])["max"][1] == Approx(std::sqrt(2.0 / 3)));
    const auto& view =
        json["bufferViews"][accessor(primitive["attributes"]["COLOR_0"])["bufferView"].get<int>()];
    std::vector<std::array<float, 3>> colors(view["byteLength"].get<std::size_t>() / 12);
    std::memcpy(colors.data(), bytes.data() + 28 + header[3] + view["byteOffset"].get<std::size_t>(),
                12 * colors.size());
    // Each colour has two tetrahedra, which share a corner.
    CHECK(std::ranges::count(colors, std::array{0.1F, 0.2F, 0.3F}) == 7);
    CHECK(std::ranges::count(colors, std::array{1.0F, 0.0F, 0.0F}) == 7);
}

}  // namespace filigree::test
