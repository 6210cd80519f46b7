// Data in the forms that people hold it in: compressed, in archives, with MTL files, and with values on faces.
#include <nlohmann/json.hpp>

#include "primitives/base/random.hpp"
#include "primitives/io/write/output_file.hpp"
#include "renderer/api/geometry_arrays.hpp"
#include "renderer/jobs/info.hpp"
#include "renderer/jobs/save.hpp"
#include "tests/support/meshes.hpp"

namespace filigree::test {
namespace {

std::string fault_file(const std::string& name) {
    return source_file("tests/data/faults/" + name).string();
}

Scene one_object(const std::string& type, const std::string& file, Value::Table keys = {}) {
    Scene scene;
    keys.emplace_back("file", file);
    scene.add(type, std::move(keys));
    return scene;
}

struct Informed {
    nlohmann::json facts;
    std::string warnings;

    explicit Informed(const Scene& scene) {
        Session session;
        session.warn = [&](const std::string& text) { warnings += text + "\n"; };
        facts = nlohmann::json::parse(describe_scene(scene, true, session))["objects"][0];
    }
};

/// Of the unit square's two triangles, in the files that have those: below the diagonal, and above it.
std::array<int, 2> reds_of_square(const Scene& scene) {
    const PlanView view(scene);
    return {static_cast<int>(std::lround(255 * view.red(0.8, 0.2))),
            static_cast<int>(std::lround(255 * view.red(0.2, 0.8)))};
}

int red_of_clay() {
    return static_cast<int>(std::lround(255 * srgb_encode(0.62F)));
}

}  // namespace

TEST_CASE("vertices in one place keep their own values") {
    const PlanView view(
        one_object("mesh", fault_file("split-values.ply"),
                   {{"field", "stress"}, {"scale", 4}, {"palette", "grays"}, {"normals", "surface"}}));
    CHECK(view.red(1.8, 1.8) == Approx(0).margin(0.01));
    CHECK(view.red(2.2, 2.2) == Approx(1).margin(0.01));
}

TEST_CASE("a keyhole polygon keeps its hole, as a mesh and as a cage") {
    CHECK(PlanView(one_object("mesh", fault_file("keyhole.obj"))).area() == Approx(12).epsilon(0.01));
    CHECK(PlanView(one_object("mesh", fault_file("keyhole.obj"), {{"normals", "surface"}})).area() ==
          Approx(12).epsilon(0.01));
    const PlanView cage(one_object("subdivision", fault_file("keyhole.obj"), {{"iterations", 3}}));
    CHECK(cage.at(2, 2, "A") == 0);
    for (const auto& [x, y] : {std::pair{0.6, 2.0}, {2, 0.6}, {3.4, 2}, {2, 3.4}})
        CHECK(cage.at(x, y, "A") > 0.9);
}

TEST_CASE("strand_by parts interleaved rows, and is suggested where the line jumps") {
    const Informed tangled(one_object("lines", fault_file("tracks.csv")));
    CHECK(tangled.facts["strands"] == 1);
    CHECK_HAS(tangled.warnings, "strand_by = \"particle\"");
    const Informed parted(one_object("lines", fault_file("tracks.csv"), {{"strand_by", "particle"}}));
    CHECK(parted.facts["strands"] == 3);
    CHECK(parted.warnings.empty());
    CHECK(Informed(one_object("lines", fault_file("tracks.csv"), {{"strand_by", false}})).warnings.empty());

    const Workspace workspace;
    write_file("named.csv", "who,x,y\nb,0,0\na,0,5\nb,3,4\n,9,9\na,1,5\nb,3,0\n");
    const Informed named(one_object("lines", "named.csv", {{"strand_by", "who"}, {"closed", true}}));
    CHECK(named.facts["length"].get<double>() == Approx(1 + 5 + 4 + 3));
    CHECK_HAS(named.warnings, "1 of the rows have no value in 'who'");
    CHECK_HAS(refusal([] {
                  Informed(one_object("lines", "named.csv", {{"strand_by", "whom"}}));
              }),
              "did you mean 'who'");
    // A label that changes along one smooth line names no strands.
    std::string lobes = "x,y,z,lobe\n";
    for (int k = 0; k < 500; ++k)
        lobes += fmt::format("{},{},{},{}\n", std::sin(0.1 * k), std::cos(0.13 * k), 0.002 * k,
                             std::sin(0.1 * k) > 0 ? 1 : 0);
    write_file("lobes.csv", lobes);
    CHECK(Informed(one_object("lines", "lobes.csv")).warnings.empty());
}

TEST_CASE("an OBJ mesh takes the colours of its MTL file, unless it has its own") {
    const std::string painted = fault_file("painted.obj");
    CHECK(reds_of_square(one_object("mesh", painted)) == std::array{204, 13});
    CHECK(reds_of_square(one_object("mesh", painted, {{"material", "clay"}})) ==
          std::array{red_of_clay(), red_of_clay()});
    CHECK(reds_of_square(one_object("mesh", painted, {{"color", "#400000"}})) == std::array{64, 64});
    CHECK(reds_of_square(one_object("mesh", painted, {{"material", "clay"}, {"color_by", "file"}})) ==
          std::array{204, 13});

    const Workspace workspace;
    write_file("a.obj",
               "mtllib C:\\models\\my colours.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nusemtl "
               "Material #25\nf 1 3 4\n");
    CHECK_HAS(Informed(one_object("mesh", "a.obj")).warnings, "my colours.mtl' is missing");
    write_file("my colours.mtl", "newmtl Material #25\r\n\tKd 0.2\r\nnewmtl Material #26\r\nKd 1 1 1\r\n");
    const Scene scene = one_object("mesh", "a.obj");
    CHECK(reds_of_square(scene) == std::array{red_of_clay(), 51});
    fs::remove("my colours.mtl");
    Session session;
    save_scene(scene, "saved/scene.toml", session);
    CHECK(reds_of_square(scene_of("saved/scene.toml")) == std::array{red_of_clay(), 51});
}

TEST_CASE("the colours of faces have the scale of their format, and only a face without one is plain") {
    CHECK(reds_of_square(one_object("mesh", fault_file("dark-face.off"))) == std::array{200, 1});
    CHECK(reds_of_square(one_object("mesh", fault_file("one-plain-face.off"))) ==
          std::array{200, red_of_clay()});
    Session session;
    const GeometryArrays deep = geometry_arrays(one_object("mesh", fault_file("ushort-faces.ply")), 0, session);
    CHECK(std::vector(deep.colors.begin(), deep.colors.begin() + 3) == std::vector<std::uint8_t>{255, 128, 16});
}

TEST_CASE("a value on each face colours that face alone") {
    const Workspace workspace;
    write_file("a.ply",
               "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nelement face 2\n"
               "property float strain\nproperty list uchar int vertex_indices\nend_header\n0 0\n1 0\n1 1\n0 "
               "1\n7 3 0 1 2\n5 3 0 2 3\n");
    CHECK(reds_of_square(one_object("mesh", "a.ply", {{"field", "strain"}, {"palette", "grays"}})) ==
          std::array{255, 0});
    CHECK(reds_of_square(one_object("mesh", "a.ply", {{"color_by", "data"}, {"palette", "grays_r"}})) ==
          std::array{0, 255});
    CHECK_HAS(refusal([] {
                  Informed(one_object("points", "a.ply", {{"field", "strain"}}));
              }),
              "the faces have strain");
}

TEST_CASE("a compressed file is read as what it holds, within the limits") {
    const Workspace workspace;
    for (const char* name : {"hill.csv", "painted.obj", "painted.mtl", "split-values.ply"}) {
        fs::copy_file(fault_file(name), name);
        REQUIRE(run({"gzip", name}).status == 0);
    }
    for (const std::string name : {"hill.csv", "split-values.ply"})
        CHECK(Informed(scene_of(name + ".gz")).facts == Informed(scene_of(fault_file(name))).facts);
    CHECK(reds_of_square(one_object("mesh", "painted.obj.gz")) == std::array{204, 13});
    const std::string packed_bytes = bytes_of("hill.csv.gz");
    write_file("twice.gz", packed_bytes + packed_bytes);
    CHECK(read_input("twice.gz")->bytes == bytes_of(fault_file("hill.csv")) + bytes_of(fault_file("hill.csv")));
    write_file("short.gz", packed_bytes.substr(0, packed_bytes.size() - 3));
    CHECK_HAS(refusal([] { read_input("short.gz"); }), "short.gz: the compressed file is cut short");
    std::string damaged = packed_bytes;
    damaged[damaged.size() - 6] ^= 1;
    write_file("damaged.gz", damaged);
    CHECK_HAS(refusal([] { read_input("damaged.gz"); }), "is damaged");
    write_file("large.toml", std::string(max_scene_bytes + 1, ' '));
    REQUIRE(run({"gzip", "large.toml"}).status == 0);
    CHECK_HAS(refusal([] { read_input("large.toml.gz"); }), "unpacked, it holds more than");
}

TEST_CASE("the few places of a cloud whose points nearly all coincide are seen") {
    const Workspace workspace;
    Random random(5);
    const auto noise = [&](double size) {
        return Vec3(size * Vec3(random.uniform(), random.uniform(), random.uniform()));
    };
    const std::vector<std::function<Vec3(int)>> clouds{
        [&](int k) -> Vec3 { return Vec3::Unit(k % 3) + noise(1e-7); },
        [&](int k) -> Vec3 { return k < 3 ? Vec3(Vec3::Unit(k)) : Vec3::Ones() + noise(1e-13); },
        [&](int k) -> Vec3 { return k < 30    ? Vec3::Ones()
                                    : k == 30 ? noise(1e-9)
                                              : Vec3::Zero(); },
        [&](int k) -> Vec3 { return Vec3::Ones() + std::pow(0.7, k) * Vec3(1, 0.5, 1); },
        [&](int k) -> Vec3 { return std::pow(0.9, k) * Vec3(std::cos(k), std::sin(k), 1); },
        [&](int) -> Vec3 { return Vec3::Ones() + noise(1e-15); }};
    for (std::size_t c = 0; c < clouds.size(); ++c) {
        INFO("cloud " << c);
        std::string table;
        for (int k = 0; k < 3000; ++k) table += fmt::format("{}\n", fmt::join(clouds[c](k), " "));
        write_file("cloud.txt", table);
        CHECK(Informed(scene_of("cloud.txt")).facts["radius"].get<double>() > 0.004);
        CHECK(mean_of(render("cloud.txt", {"image.size=120x120", "image.samples=1", "image.transparent=true"}),
                      3) > 2e-4);
    }
}

}  // namespace filigree::test
