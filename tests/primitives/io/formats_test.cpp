#include <fmt/format.h>

#include "primitives/base/random.hpp"
#include "primitives/io/models/fractint_file.hpp"
#include "primitives/io/models/maps_file.hpp"
#include "primitives/io/models/obj_file.hpp"
#include "primitives/io/models/patch_file.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {
namespace {

using namespace std::string_literals;

std::vector<Patch> patches_of(const std::string& text) {
    return read_patches(TextFile("m.bpt", text), ignore_warnings);
}
PolygonMesh mesh_of(const std::string& text) {
    return read_obj(TextFile("m.obj", text), ignore_warnings);
}

AffineSystem system_of(const std::string& text, const std::string& name = "",
                       const Warn& warn = ignore_warnings) {
    const TextFile file("m.ifs", text);
    const auto entries = fractint_entries(file);
    return read_entry(file, find_entry(file, entries, name), warn);
}

/// Points (k, k / 2, -k), `per_line` to a line.
std::string points(int count, int per_line, const char* between = " ") {
    std::string text;
    for (int k = 0; k < count; ++k)
        text += fmt::format("{1}{0}{2}{0}{3}{4}", between, k, k / 2.0, -k,
                            k % per_line == per_line - 1 ? "\n" : "\t");
    return text;
}

const std::string newell_text = "1\n1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16\n17\n" + points(17, 1, ",");

}  // namespace

TEST_CASE("text reads the same however it was saved") {
    const std::string plain = "1 # caf\u00e9\n2\n";
    for (const std::string& saved :
         {"\xEF\xBB\xBF" + plain, "1 # caf\xE9\r\n2\r\n"s, "1 # caf\u00e9\r2\n\x1Arubbish"s, plain + '\0',
          "\xFF\xFE"
          "1\0 \0#\0 \0c\0a\0f\0\xE9\0\r\0\n\0"
          "2\0\n\0"s,
          "\0"
          "1\0 \0#\0 \0c\0a\0f\0\xE9\0\n\0"
          "2\0\n"s}) {
        CHECK(TextFile("f", saved).text() == plain);
    }
    CHECK_HAS(refusal([] { const TextFile file("f", "abc\nde\0fg"s); }), "f:2: this is not a text file");
}

TEST_CASE("the three patch formats are told apart by content") {
    const auto expected = patches_of("1\n3 3\n" + points(16, 1))[0].net.points;
    REQUIRE(expected[5] == Vec3(5, 2.5, -5));
    for (const std::string& text : {"# 32 patches\n1\n\n 3\t3\n" + points(16, 1), "1\n4 4\n" + points(16, 4),
                                    "1\n" + points(16, 4), newell_text}) {
        CHECK(patches_of(text)[0].net.points == expected);
    }
    CHECK(patches_of("1\n4 4\n" + points(25, 1))[0].net.degree_u == 4);
    CHECK(patches_of("1\n1 2\n" + points(5, 1) + ".5 +1.07E-4 1D2")[0].net.at(1, 2) == Vec3(0.5, 1.07e-4, 100));
}

TEST_CASE("faulty patch files name the line and the cause") {
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"2\n3 3\n" + points(16, 1) + "3 3\n" + points(5, 1), "m.bpt:24: the file ends in patch 2 of 2"},
             {"1\n3 3\n0 0 0\n1 x 0\n", "m.bpt:4: expected a number, but found 'x'"},
             {"1\n3 3\n0 nan 0\n", "m.bpt:3: 'nan' is not a finite number"},
             {"1\n3 3\n1,5 0 2,4\n", "m.bpt:3: '1,5' has a decimal comma"},
             {"1\n99 3\n0 0 0\n", "m.bpt:2: expected a degree from 1 to 30"},
             {"1\n31 31\n" + points(32 * 32, 1), "m.bpt:2: expected a degree from 1 to 30, which is the limit"},
             {"2\n3 31\n" + points(128, 1) + "1 1\n" + points(4, 1), "m.bpt:2: expected a degree from 1 to 30"},
             {"1\n3 3\n" + points(15, 1), "m.bpt:17: the file ends in patch 1 of 1"},
             {"1\n3 3\n" + points(17, 1), "m.bpt:19: 3 more numbers"},
             {"1\n1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,18\n17\n" + points(17, 1, ","),
              "m.bpt:2: expected a vertex number from 1 to 17"},
             {"0\n", "m.bpt:1: the model is empty"}}) {
        CHECK_HAS(refusal([&, &input = text] { patches_of(input); }), message);
    }
}

TEST_CASE("OBJ files are read with their quirks") {
    const PolygonMesh mesh = mesh_of(
        "mtllib missing.mtl\n  # a part\no a\nv 0 0 0\nv 1 0 0 1\nv 1 1 0\nv 0 1 0\nv 9 9 9\nvt 0 0\n"
        "f 1/1/1 2//1 \\\n 3/1 4\nf -5 -4 -3 -3\nl 1 2\nt crease 2/1/0 0 1 4.7\nt corner 1/1/0 2 10");
    CHECK(mesh.indices == std::vector{0, 1, 2, 3, 0, 1, 2});
    CHECK(mesh.bounds().max() == Vec3(1, 1, 0));
    REQUIRE(mesh.creases.size() == 1);
    CHECK(mesh.creases[0].sharpness == 4.7F);
    CHECK(mesh.corners.at(0).vertex == 2);
    CHECK_HAS(refusal([] { mesh_of("v 0 0 0\nv 1 0\n"); }), "m.obj:2: a vertex needs three coordinates");
    CHECK_HAS(refusal([] { mesh_of("v 0 0 0\nv 1 0 0\nv 1 1 0\nf 1 2 7\n\n"); }),
              "m.obj:4: there is no vertex '7'");
    CHECK_HAS(refusal([] { mesh_of("v 0 0 0\nf 0 1 1\n"); }), "m.obj:2: there is no vertex '0'");
    CHECK_HAS(refusal([] { mesh_of("v 0,5 0 0\n"); }), "decimal comma");
    CHECK_HAS(refusal([] { mesh_of("v 0 0 0\n"); }), "m.obj:1: the model is empty");
}

TEST_CASE("Fractint files are read as Fractint reads them") {
    const std::string text =
        "comment { 1 2 3\n words {\n}\nTwo-D { by someone ; note\n .5 .1 .2, .6\n 1 2 .7 .5 0 0 .5 0 0 .1 }\n"
        "3dThing (3D) { 1 2 3 4 5 6 7 8 9 10 11 12 1\n}\n\x1Ajunk {";
    CHECK(fractint_entries(TextFile("m.ifs", text)).size() == 2);
    const AffineSystem flat = system_of(text, "two-d");
    CHECK((flat.maps[0] * Vec3(1, 1, 0)).isApprox(Vec3(1.6, 2.8, 0)));
    CHECK(flat.probabilities[1] == Approx(0.3));
    CHECK(system_of(text, "3DTHING").maps[0] * Vec3(0, 1, 0) == Vec3(12, 16, 20));
    CHECK(system_of(".5 0 0 .5 0 0 .5\n.5 0 0 .5 1 0 .5").maps.size() == 2);

    std::string warning;
    const AffineSystem odd = system_of("a {\n0 0 0 0 0 0 .6\n0 0 0 0 0 0 -.2\n0 0 0 0 0 0 .3\n0 0 0 0 0 0 5\n}",
                                       "", [&](const std::string& w) { warning = w; });
    CHECK(odd.probabilities[1] == 0);
    CHECK(odd.probabilities[2] == Approx(0.1));
    CHECK(odd.probabilities[3] == Approx(0.3));
    CHECK_HAS(warning, "map 2 unused");
    CHECK_HAS(refusal([&] { system_of(text, "Tow-D"); }), "did you mean 'Two-D'");
    CHECK_HAS(refusal([] { system_of("a {\n1 2 3 4 5 6 7\n1 2 3\n}"); }), "m.ifs:3: entry 'a' has 10 numbers");
    CHECK_HAS(refusal([] { system_of("a {\n1 2 3 4 5 6 7\n"); }),
              "m.ifs:2: entry 'a' ends without its closing brace");
}

TEST_CASE("damaged models are read or refused, and nothing else") {
    const Workspace workspace;
    OutputFile maps("m.json");
    write_maps(maps, patches_of("1\n1 1\n" + points(4, 1)));
    maps.commit();
    const std::vector<std::pair<std::string, std::function<void(const std::string&)>>> readers{
        {newell_text, patches_of},
        {bytes_of(source_file("scenes/models/patch.bpt")), patches_of},
        {bytes_of(source_file("scenes/models/ring.obj")), mesh_of},
        {"a {\n.5 0 0 .5 0 0 .5\n.5 0 0 .5 1 0 .5\n}\n", [](const std::string& text) { system_of(text); }},
        {bytes_of("m.json"), [](const std::string& text) { read_maps(TextFile("m.json", text)); }}};
    Random random(6);
    for (const auto& [whole, read] : readers) {
        int refused = 0;
        for (int trial = 0; trial < 300; ++trial) {
            std::string text = whole;
            text[random.below(text.size())] = "09-.e,{}[]\n x\xFF"[random.below(14)];
            if (trial % 2 == 0) text.resize(random.below(text.size()));
            refused += refusal([&, &reader = read] { reader(text); }).starts_with("m.") ? 1 : 0;
        }
        CHECK(refused > 100);
    }
}

TEST_CASE("a file is replaced only when its successor is whole") {
    const Workspace workspace;
    write_file("deep/er/out.txt", "old");
    {
        OutputFile file("deep/er/out.txt");
        file.write(std::string(3 << 20, 'x'));
    }
    CHECK(bytes_of("deep/er/out.txt") == "old");
    CHECK(names_in("deep/er") == Words{"out.txt"});
    CHECK_HAS(refusal([] { check_writable("deep/er/out.txt/below"); }), "cannot write");
}

}  // namespace filigree::test
