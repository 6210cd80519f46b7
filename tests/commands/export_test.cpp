#include <cstring>
#include <regex>

#include "primitives/base/arrays.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

struct Ply {
    std::string header, body;

    explicit Ply(const Words& scene) {
        succeed(Words{"export", "-o", "out.ply"} + scene);
        const std::string bytes = bytes_of("out.ply");
        header = bytes.substr(0, bytes.find("end_header\n") + 11);
        body = bytes.substr(header.size());
    }
    template <class T>
    T at(std::size_t offset) const {
        T value{};
        std::memcpy(&value, body.data() + offset, sizeof value);
        return value;
    }
};

/// An STL file's facets that have no area, and its edges that are not in just one facet in each direction.
int stl_faults(const std::string& bytes) {
    using Point = std::array<float, 3>;
    std::vector<std::pair<Point, Point>> edges;
    int faults = 0;
    for (std::size_t at = 84; at < bytes.size(); at += 50) {
        std::array<Point, 3> corners{};
        std::memcpy(corners.data(), bytes.data() + at + 12, sizeof corners);
        const auto corner = [&](int k) { return Vec3(corners[k][0], corners[k][1], corners[k][2]); };
        faults += (corner(1) - corner(0)).cross(corner(2) - corner(0)).norm() > 0 ? 0 : 1;
        for (int k = 0; k < 3; ++k) edges.emplace_back(corners[k], corners[(k + 1) % 3]);
    }
    REQUIRE(edges.size() > 1000);
    std::ranges::sort(edges);
    for (std::size_t i = 0; i < edges.size(); ++i) {
        const bool repeated = i > 0 && edges[i] == edges[i - 1];
        faults +=
            repeated || !std::ranges::binary_search(edges, std::pair(edges[i].second, edges[i].first)) ? 1 : 0;
    }
    return faults;
}

}  // namespace

TEST_CASE("PLY holds world-space vertices, edges and colours") {
    const Workspace workspace;
    const Ply loop(
        {"sierpinski", "--set",
         "object.0={type=\"curves\", curve=\"sierpinski\", orders=1, radius=0.1, scale=2, translate=[0,0,5]}"});
    CHECK_HAS(loop.header, "format binary_little_endian 1.0\n");
    CHECK_HAS(loop.header,
              "element vertex 16\nproperty float x\nproperty float y\nproperty float z\nproperty float "
              "radius\nelement edge 16\n");
    REQUIRE(loop.body.size() == 16 * 16 + 16 * 8);
    CHECK(loop.at<Ball>(0).centre() == Vec3(-1, 1.5, 5));
    CHECK(loop.at<Ball>(0).radius == 0.2F);
    CHECK(loop.at<std::array<int, 2>>(loop.body.size() - 8) == std::array{15, 0});

    const Ply colored({"hilbert"});
    CHECK_HAS(colored.header, "property uchar red");
    CHECK(colored.at<std::array<std::uint8_t, 3>>(16) == std::array<std::uint8_t, 3>{0xc2, 0x30, 0x1c});
    CHECK_HAS(Ply({"patch"}).header, "element face 64");
    CHECK_HAS(Ply({"letter-t", "--set", "object.0.draw=cage"}).header, "element edge 28");
    CHECK(Ply({teapot_reference}).body.size() == 524288 * 16);
}

TEST_CASE("exported maps and patches read back and give the same points") {
    const Workspace workspace;
    const Words sets{"--set", "object.0.iterations=3", "--set", "object.0.radius=0.01",
                     "--set", "object.0.color_by=none"};
    for (const auto& [scene, file] : {std::pair("teapot", "a.json"), std::pair("letter-t", "b.json"),
                                      std::pair("letter-t", "c.bpt"), std::pair("tetrahedron", "d.json")}) {
        const Words placed{scene, "--set", "object.0.rotate=[10,20,30]"};
        succeed(Words{"export", "-o", file} + placed);
        const Ply original(placed + sets);
        const Ply again(Words{file} + sets);
        REQUIRE(again.body.size() == original.body.size());
        double worst = 0;
        for (std::size_t at = 0; at < original.body.size(); at += 16)
            worst = std::max(worst, (again.at<Ball>(at).centre() - original.at<Ball>(at).centre()).norm());
        CHECK(worst < 1e-6);
    }
}

TEST_CASE("admesh finds nothing to mend in the torus") {
    const Workspace workspace;
    succeed({"export", "torus", "-o", "torus.stl", "--mm", "80", "--sides", "10"});
    const std::string report = run({"admesh", "torus.stl"}).output;
    INFO(report);
    for (const std::string count :
         {"Total disconnected facets", "Degenerate facets", "Edges fixed", "Facets removed", "Facets added",
          "Facets reversed", "Backwards edges", "Normals fixed"}) {
        CHECK(std::regex_search(report, std::regex(count + " *: *0\\s")));
    }
    CHECK(std::regex_search(report, std::regex("Number of parts *: *3\\s")));
    CHECK(std::regex_search(report, std::regex("Max [XY] = *(80\\.000|79\\.9999)")));
}

TEST_CASE("every edge of an STL file is in two triangles, and thin strands get a warning") {
    const Workspace workspace;
    for (const auto& [arguments, warning] : std::vector<std::pair<Words, std::string>>{
             {{"knitted-teapot", "--mm", "80"}, "0.35 mm thick are too thin to print"},
             {{"torus", "--mm", "0.001"}, "too thin to print"},
             {{"torus", "--mm", "80"}, ""},
             {{"hilbert", "--set", "object.0.radius=1e-9", "--mm", "1e6"}, "too thin to print"},
             {{"torus", "--set", "object.0.translate=[1e6,1e6,1e6]"}, "single precision"},
             {{"ring", "--set", "object.0.draw=cage", "--sides", "4"}, ""}}) {
        const std::string errors = succeed(Words{"export", "--quiet", "-o", "a.stl"} + arguments).errors;
        CHECK_HAS(errors, warning);
        CHECK(errors.empty() == warning.empty());
        CHECK(stl_faults(bytes_of("a.stl")) == 0);
    }
}

TEST_CASE("admesh finds a solid sponge closed, in one part, with its volume") {
    const Workspace workspace;
    succeed({"export", "sponge", "--set", "object.0.iterations=3", "--mm", "27", "-o", "a.stl"});
    const std::string report = run({"admesh", "a.stl"}).output;
    for (const char* line :
         {R"(Total disconnected facets +: +0 +0\s)", R"(Number of parts +: +1 +Volume +: +(8000\.|7999\.))",
          R"(Backwards edges +: +0\s)", R"(Facets reversed +: +0\s)"}) {
        INFO(line << report);
        CHECK(std::regex_search(report, std::regex(line)));
    }
}

TEST_CASE("an export that is too large, or that a format cannot hold, is refused") {
    const Workspace workspace;
    const Process::Result large =
        filigree({"export", "teapot", "--set", "object.0.iterations=16", "-o", "a.ply"});
    CHECK(large.status == 2);
    CHECK_HAS(large.errors, "2.2 TB");
    CHECK_HAS(filigree({"export", "menger", "-o", "a.ply"}).errors, "infinitely many");
    CHECK_HAS(filigree({"export", "teapot", "--sides", "256", "-o", "a.stl"}).errors, "lower --sides");
    CHECK_HAS(filigree({"export", "sponge", "--set", "object.0.iterations=8", "-o", "a.glb"}).errors,
              "the limit is");
    CHECK(names_in(".").empty());
}

TEST_CASE("the maps of an affine system are exported with a word on the objects that are left out") {
    const Workspace workspace;
    CHECK(succeed({"export", "tetrahedron", "-o", "alone.json"}).errors.find("left out") == std::string::npos);
    CHECK_HAS(
        succeed({"export", "tetrahedron", "--set", "object.1={type=\"curves\"}", "-o", "maps.json"}).errors,
        "1 other objects are left out");
    CHECK(bytes_of("maps.json") == bytes_of("alone.json"));
}

}  // namespace filigree::test
