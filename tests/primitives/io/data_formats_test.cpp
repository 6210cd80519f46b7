#include "primitives/cloud/polylines.hpp"
#include "primitives/io/write/ply_writer.hpp"
#include "primitives/io/write/stl_writer.hpp"
#include "primitives/mesh/data_mesh.hpp"
#include "primitives/text/words.hpp"
#include "tests/primitives/io/data_support.hpp"

namespace filigree::test {
namespace {

const PointList unit_square{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
const std::string square_rows = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n";

std::string square_ply(const std::string& elements, const std::string& records) {
    return "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n" +
           elements + "end_header\n" + square_rows + records;
}

std::string binary_square_stl(const std::string& title, std::uint32_t count) {
    return fmt::format("{:<80}", title) + packed({count}) +
           packed<float>({0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 1, 0}) + "  " +
           packed<float>({0, 0, 1, -0.0F, 0, 0, 1, 1, 0, 0, 1, 0}) + "  ";
}

}  // namespace

TEST_CASE("binary PLY is read in either byte order, with any line ends and further elements") {
    const bool big = GENERATE(false, true);
    const std::string header = fmt::format(
        "ply\nformat binary_{}_endian 1.0\ncomment caf\xE9\nobj_info made\nelement camera 1\nproperty short "
        "k\nelement vertex 2\n"
        "property double x\nproperty float32 y\nproperty int z\nproperty uchar r\nproperty uchar g\nproperty "
        "uchar b\n"
        "property ushort intensity\nelement face 0\nproperty list uchar int vertex_indices\nend_header\n",
        big ? "big" : "little");
    const std::string vertex = packed({5648349.895035}, big) + packed({0.5F}, big) + packed({-7}, big) +
                               "\x0A\x0D\xFF" + packed<std::uint16_t>({300}, big);
    const std::string bytes =
        replace_all(header, "\n", GENERATE("\n", "\r\n", "\r")) + "\n\n" + vertex + vertex;
    const ReadData data(bytes);
    CHECK(data.positions == PointList(2, Vec3(5648349.895035, 0.5, -7)));
    CHECK(data.colors[1] == Srgb8{10, 13, 255});
    CHECK(data.fields[3].store == DataField::Store::color);
    CHECK(data.value(data.find_field("intensity"), 1) == 300);
    CHECK(data.warnings.empty());
    CHECK(data_kind("a", bytes) == DataKind::points);
    CHECK_HAS(data_refusal(bytes.substr(0, bytes.size() - 1)), "data:7: the file is cut short");
}

TEST_CASE("PLY has faces, strips and edges") {
    const std::string faces = square_ply(
        "element face 1\nproperty list uchar float texcoord\nproperty list uchar int vertex_index\n"
        "property uchar red\nproperty uchar green\nproperty uchar blue\n",
        "2 0.5 0.5 4 0 1 2 3 9 8 7\n");
    for (const std::string& saved :
         {faces, as_utf16(faces), "\xEF\xBB\xBF" + replace_all(faces, "\n", "\r\n\r\n")}) {
        const ReadData data(saved);
        CHECK(data.positions == unit_square);
        CHECK(data.corners == RowList{0, 1, 2, 3});
        CHECK(data.face_colors == ColorList{{9, 8, 7}});
        CHECK(data_kind("a", saved) == DataKind::faces);
    }
    CHECK(ReadData(square_ply("element tristrips 1\nproperty list int int vertex_indices\n",
                              "8 0 1 3 2\n-1 1 2 3\n"))
              .corners == RowList{0, 1, 3, 3, 1, 2, 1, 2, 3});
    for (const std::string& lines :
         {square_ply("element edge 2\nproperty int vertex1\nproperty int vertex2\n", "3 1\n1 0\n"),
          square_ply("element edge 1\nproperty list uchar int vertex_indices\n", "3 3 1 0\n")}) {
        CHECK(ReadData(lines).edges == EdgeList{{3, 1}, {1, 0}});
        CHECK(data_kind("a", lines) == DataKind::edges);
    }
}

TEST_CASE("a Gaussian splat has colours, but no normals") {
    std::string text = "ply\nformat ascii 1.0\nelement vertex 1\n";
    for (const char* name : {"x", "y", "z", "nx", "ny", "nz", "f_dc_0", "f_dc_1", "f_dc_2"})
        text += fmt::format("property float {}\n", name);
    const ReadData data(text + "end_header\n1 2 3 0 0 0 -9 0.886 9\n");
    CHECK(data.colors == ColorList{{0, 191, 255}});
    CHECK_FALSE(data.normal_fields);
}

TEST_CASE("damaged PLY is refused with its cause") {
    const std::string face = "element face 1\nproperty list uchar int vertex_indices\n";
    CHECK_HAS(data_refusal(square_ply(face, "3 0 1 4\n")), "data:14: there is no vertex 4");
    CHECK_HAS(data_refusal(square_ply(face, "3 0 1")), "data:14: the line is cut short");
    CHECK_HAS(data_refusal(replace_all(square_ply("", ""), "vertex 4", "vertex 4000000000000")),
              "data:3: the file is cut short, or its count is wrong");
    CHECK_HAS(data_refusal(replace_all(square_ply("", ""), "float y", "flaot y")),
              "data:5: 'flaot' is no PLY type");
    CHECK_HAS(data_refusal("ply\nformat ascii 1.0\nelement vertex 1\n"), "no end_header");
    CHECK_HAS(ReadData(square_ply("", "5 5 5\n")).warnings, "are ignored");
    const std::string binary =
        "ply\nformat binary_little_endian 1.0\nelement vertex 3\nproperty uchar x\nproperty uchar y\n" + face +
        "end_header\n\1\1\1\2\2\1\3" + packed({0, 1, 2});
    CHECK(ReadData(binary).corners == RowList{0, 1, 2});
    CHECK_HAS(data_refusal(binary.substr(0, binary.size() - 2)), "'face' 1 of 1: the file is cut short");
}

TEST_CASE("a vertex without a position takes its faces and edges with it") {
    const ReadData data("v nan nan nan\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nf 2 3 4\nl 1 2 4\n");
    CHECK(data.corners == RowList{0, 1, 2});
    CHECK(data.edges == EdgeList{{0, 2}});
    CHECK_HAS(data.warnings, "with 2 of the edges and faces");
}

TEST_CASE("OBJ has colours, lines, points and faces") {
    const std::string vertices =
        "# scan\nmtllib a.mtl\nv 0 0 0 1 0.5 0\nv 1 0 0 0 0 0\nv 1,0 1 0 0 0 1\nv 0 1 \\\n 0\n";
    const ReadData mesh(vertices + "vn 0 0 1\nf 1/1/1 2//1 -2 \\\r\n -1 # a quad\nl 1 3 -1\np 1\n");
    CHECK(mesh.positions == unit_square);
    CHECK(mesh.colors[0] == Srgb8{255, 128, 0});
    CHECK(mesh.corners == RowList{0, 1, 2, 3});
    CHECK(mesh.edges == EdgeList{{0, 2}, {2, 3}});
    CHECK(ReadData("vn 0 2 0\nv 1 2 3\n").normal(0) == Vec3(0, 1, 0));
    CHECK(data_kind("a", vertices + "p 1 2\n") == DataKind::points);
    CHECK(data_kind("a", vertices + "l 1 2\n") == DataKind::edges);
    CHECK(data_kind("a", vertices + "l 1 2\nf 1 2 3\n") == DataKind::faces);
    CHECK_HAS(data_refusal(vertices + "l 1 5\n"), "data:8: there is no vertex '5'");
    CHECK_HAS(data_refusal(vertices + "f 0 1 2\n"), "they count from 1");
    CHECK_HAS(data_refusal(vertices + "v 1 2"), "data:8: the line is cut short");
    CHECK_HAS(data_refusal(vertices + "f 1 2"), "data:8: the file is cut short");
}

TEST_CASE("STL is welded, whether it is text or binary") {
    const std::string text =
        "solid vertex part\r\n facet normal 0 0 1\r\n outer loop\r\n vertex 0 0 0\r\n vertex 1.0e+000 0 0\r\n "
        "vertex 1 1 0\r\n endloop\r\n"
        "endfacet\r\nendsolid\r\nSOLID\nFACET NORMAL 0 0 1 OUTER LOOP VERTEX 0 0 0 VERTEX 1 1 0 VERTEX 0 1 0 "
        "ENDLOOP ENDFACET\nENDSOLID b";
    for (const std::string& bytes :
         {text, as_utf16(text), binary_square_stl("solid part", 2), binary_square_stl("", 2),
          binary_square_stl("solid", 0), binary_square_stl("solid", 2) + "\n"}) {
        const ReadData data(bytes);
        CHECK(data.positions == unit_square);
        CHECK(data.corners == RowList{0, 1, 2, 0, 2, 3});
        CHECK(data_kind("a", bytes) == DataKind::faces);
    }
    CHECK_HAS(data_refusal(binary_square_stl("", 4'000'000'000), {}, "a.STL"),
              "announces 4,000,000,000 triangles, but has room for 2");
    CHECK_HAS(data_refusal(std::string(80, '\0') + packed({7}), {}, "a.stl"), "announces 7 triangles");
    CHECK_HAS(data_refusal(text.substr(0, text.find(" endloop"))), "data:6: the file is cut short");
    CHECK_HAS(data_refusal(text.substr(0, text.find("endsolid"))), "without endsolid");
}

TEST_CASE("OFF is read in its several forms") {
    for (const char* start :
         {"OFF\n# a square\n\n4 1 0\n", "OFF 4 1 4\n", "OFF4 1 0\n", "4 1 0\n", "nOFF\n3\n4 1 0\n"}) {
        const std::string text = start + square_rows + "4 0 1 2 3 1.0 0.5 0.0\n";
        const ReadData data(text, {}, "a.off");
        CHECK(data.positions == unit_square);
        CHECK(data.corners == RowList{0, 1, 2, 3});
        CHECK(data.face_colors == ColorList{{255, 128, 0}});
        CHECK(data_kind("a.off", text) == DataKind::faces);
    }
    const ReadData cloud("CNOFF\n1 0 0\n1 2 3 0 1 0 200 100 50 255\n");
    CHECK(cloud.normal(0) == Vec3(0, 1, 0));
    CHECK(cloud.colors == ColorList{{200, 100, 50}});
    CHECK(ReadData("4OFF\n1 0 0\n2 4 6 2\n").positions[0] == Vec3(1, 2, 3));
    CHECK_HAS(data_refusal("OFF\n4 1 0\n" + square_rows), "ends before all its faces");
    CHECK_HAS(data_refusal("OFF\n4000000000 1 0\n" + square_rows), "data:2: the file is cut short");
    CHECK_HAS(data_refusal("OFF\n4 1 0\n" + square_rows + "3 1 2 4\n"), "data:7: there is no vertex 4");
}

TEST_CASE("NumPy's arrays are read in any type and order") {
    for (const std::string& bytes :
         {npy_of("'<f8'", "(2, 3)", packed<double>({1, 2, 3, 4, 5, -6})),
          npy_of("'>f4'", "(2L, 3L)", packed<float>({1, 4, 2, 5, 3, -6}, true), true),
          npy_of("'<i8'", "(1, 2, 3)", packed<std::int64_t>({1, 2, 3, 4, 5, -6})),
          npy_of("'|i1'", "(2, 1, 3)", "\1\2\3\4\5\xFA"),
          npy_of("'<f2'", "(2, 3)", packed<std::uint16_t>({0x3C00, 0x4000, 0x4200, 0x4400, 0x4500, 0xC600}))}) {
        const ReadData data(bytes);
        CHECK(data.positions == PointList{{1, 2, 3}, {4, 5, -6}});
        CHECK(data.breaks.empty());
        CHECK_HAS(data_refusal(bytes.substr(0, bytes.size() - 1)), "cut short");
    }
    const std::string extended = packed<std::uint64_t>({0xCULL << 60U, 0x4000, 1ULL << 63U, 0xBFFF});
    CHECK(ReadData(npy_of("'<f16'", "(1, 2)", extended)).positions[0] == Vec3(3, -1, 0));
    CHECK(ReadData(npy_of("'<c8'", "(2,)", packed<float>({1, 2, 3, 4}))).positions ==
          PointList{{1, 2, 0}, {3, 4, 0}});
    CHECK_HAS(data_refusal(npy_of("'|O'", "(2, 3)", "pickle")), "pickle");
    CHECK_HAS(data_refusal(npy_of("'<U1'", "(1, 2)", "12345678")), "not one of numbers");
    CHECK_HAS(data_refusal(npy_of("'|u1'", "(5,)", "12345")), "shape is (5)");
    CHECK_HAS(data_refusal(npy_of("'<f8'", "(0, 3)", "")), "empty");
    CHECK_HAS(data_refusal(npy_of("'<f8'", "(4294967296, 4294967296, 3)", "")), "cut short");
}

TEST_CASE("an array's axes are strands, rows and columns") {
    std::string items;
    for (char k = 0; k < 72; ++k) items += k;
    const auto read = [&](const char* shape, bool fortran) {
        return ReadData(npy_of("'|u1'", shape, items, fortran));
    };
    CHECK(read("(2, 12, 3)", false).breaks == RowList{12});
    CHECK(read("(2, 12, 3)", false).positions[13] == Vec3(39, 40, 41));
    CHECK(read("(2, 12, 3)", true).positions[13] == Vec3(3, 27, 51));
    CHECK(read("(2, 3, 12)", false).positions[13] == Vec3(37, 49, 61));
    CHECK(read("(3, 24)", false).positions[13] == Vec3(13, 37, 61));
}

TEST_CASE("a structured array has named fields, and faces may come in another array") {
    const std::string type =
        "[('tag', '|S2'), ('pos', '<f4', (3,)), ('', '|V1'), ('red', '|u1'), ('green', '|u1'), ('blue', "
        "'|u1'), "
        "('radius', '>f8'), ('value', '<i2')]";
    const auto item = [](float x) {
        return "ab" + packed<float>({x, 2, 3}) + "?\1\2\3" + packed({0.1}, true) + packed<std::int16_t>({-5});
    };
    const std::string points = npy_of(type, "(4,)", item(NAN) + item(1) + item(2) + item(3));
    const ReadData data(points);
    CHECK(data.positions[2] == Vec3(3, 2, 3));
    CHECK(data.colors[2] == Srgb8{1, 2, 3});
    CHECK(data.value(data.radius_field.value(), 0) == 0.1);
    CHECK(data.value(data.find_field("value"), 0) == -5);
}

TEST_CASE("what Filigree exports as PLY or STL, it reads back") {
    const Workspace workspace;
    Yarn yarn;
    yarn.vertices = {{0, 0, 0, 0.5}, {1, 0, 0, 0.5},  {1, 1, 0, 0.5},
                     {0, 0, 0, 0.5}, {5, 0, 0, 0.25}, {5, 0, 2, 0.25}};
    yarn.strands = {{.first = 0, .count = 4, .closed = true}, {.first = 4, .count = 2, .chart = 1}};
    OutputFile ply("yarn.ply");
    ExportPart part = export_part(yarn, &Strand::chart);
    part.color = [](std::uint32_t label, const Vec3& /*position*/) {
        return Srgb8{1, 2, static_cast<std::uint8_t>(label)};
    };
    write_ply(ply, {part}, true);
    ply.commit();
    const ReadData data(bytes_of("yarn.ply"));
    const Polylines lines = chain_lines(data);
    CHECK(lines.pieces == 2);
    CHECK(lines.segments == yarn.segment_count());
    CHECK(lines.length == Approx(4 + std::sqrt(2)));
    CHECK(data.value(data.radius_field.value(), 4) == 0.25);
    CHECK(data.colors[4] == Srgb8{1, 2, 1});

    // Two corners are closer than cracks are wide, but the shell is closed, so they stay apart.
    TriangleSet shell;
    shell.vertices = {{0, 0, 0, 0}, {5e-7F, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}};
    shell.triangles = {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {0, 3, 2}};
    OutputFile stl("shell.stl");
    write_stl(stl, {shell}, std::nullopt);
    stl.commit();
    const DataMesh mesh = weld_mesh(ReadData(bytes_of("shell.stl")));
    CHECK(mesh.triangles.triangles.size() == 4);
    CHECK(mesh.rows.size() == 4);
}

}  // namespace filigree::test
