#include <tbb/global_control.h>

#include "primitives/base/random.hpp"
#include "primitives/text/words.hpp"
#include "tests/primitives/io/data_support.hpp"

namespace filigree::test {
namespace {

const PointList three_points{{1.5, 2, -3}, {-4, 0.25, 6}, {0.5, -8, 9.75}};

/// Four rows, each with its own text before and after the position.
std::string four_rows(const Words& before, const Words& after = {"", "", "", ""}) {
    const Words rows{"1.5 2.5 -3.5", "-4.5 0.25 6.5", "0.5 -8.5 9.75", "0.1 0.2 0.3"};
    std::string text;
    for (std::size_t r = 0; r < 4; ++r) text += fmt::format("{} {} {}\n", before[r], rows[r], after[r]);
    return text;
}

std::string rows_ending(const Words& after) {
    return four_rows({"", "", "", ""}, after);
}

/// The rows in a style that the generator chooses.
std::string saved_somehow(const PointList& points, const RowList& breaks, Random& random) {
    const auto one_of = [&](const Words& choices) { return choices[random.below(choices.size())]; };
    const std::string separator = one_of({",", ", ", " , ", ";", "; ", "\t", " ", "    ", "|"});
    const std::string quote = one_of({"", "", "\""});
    const bool comma = (separator.find(',') == std::string::npos || !quote.empty()) && random.below(2) == 0;
    const std::string end = one_of({"", "", separator}) + one_of({"\n", "\r\n", "\r", "\n\n", "\r\r\n"});
    const std::string blank = end.ends_with("\n\n") ? "\n\n" : end.substr(end.find_first_of("\r\n"));
    const std::string number = one_of({"{}", "{:.17e}", "{:+}", "{:.17E}"});
    std::string text =
        one_of({"", "Lorenz attractor, run 7 of 12" + blank, "# made in 2024; a = 1, b = 2" + blank + blank});
    if (random.below(2) == 0)
        text += one_of({"", "# ", "//"}) + fmt::format("{1}x{1}{0}{1}y{1}{0}{1}z{1}{2}", separator, quote, end);
    for (std::uint32_t row = 0; row < points.size(); ++row) {
        if (std::ranges::count(breaks, row) > 0)
            text += one_of({blank, fmt::format("NaN{0}nan{0}NA{1}", separator, end)});
        for (int axis = 0; axis < 3; ++axis) {
            const std::string spelled = fmt::format(fmt::runtime(number), points[row][axis]);
            text += fmt::format("{0}{1}{0}{2}", quote, comma ? replace_all(spelled, ".", ",") : spelled,
                                axis < 2 ? separator : end);
        }
    }
    if (random.below(3) == 0) text.erase(text.find_last_not_of("\r\n") + 1);
    return one_of({text, text, "\xEF\xBB\xBF" + text, as_utf16(text), text + "\x1A"});
}

}  // namespace

TEST_CASE("a table gives the same points however it was saved") {
    for (std::uint64_t seed = 0; seed < 1000; ++seed) {
        Random random(seed);
        PointList points(6 + random.below(20));
        const double grain = std::pow(10.0, static_cast<double>(random.below(7)));
        for (Vec3& p : points) {
            for (double& x : p) x = std::round(random.uniform(-50, 50) * grain) / grain;
        }
        const RowList breaks = random.below(2) == 0 ? RowList{} : RowList{2, 5};
        const std::string text = saved_somehow(points, breaks, random);
        INFO("seed " << seed << "\n" << TextFile("", text).text());
        const ReadData data(text);
        REQUIRE(data.positions == points);
        REQUIRE(data.breaks == breaks);
        REQUIRE(data.field_names() == Words{"x", "y", "z"});
        REQUIRE(data.warnings.empty());
    }
}

TEST_CASE("tables are read as other programs write them, without a warning") {
    const std::string text = GENERATE(
        ",x,y,z\n0,1.5,2,-3\n1,-4,0.25,6\n2,0.5,-8,9.75\n", ",0,1,2\n0,1.5,2,-3\n1,-4,0.25,6\n2,0.5,-8,9.75\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,2,-3\n\"2\",-4,0.25,6\n\"3\",0.5,-8,9.75\n",
        "\"a\" \"b\" \"c\"\n\"1\" 1.5 2 -3\n\"2\" -4 0.25 6\n\"3\" 0.5 -8 9.75\n",
        "sep=;\nMy scan;;\n;;\nX (mm);Y (mm);Z (mm)\n1,5;2;-3\n-4;0,25;6\n0,5;-8;9,75\n;;\n",
        "   1.5000000e+00   2.0000000e+00  -3.0000000e+00\n  -4.0D0 .25 6.\n 5E-001 \u22128 9.75",
        "# t x y z\n0,1.5,2,-3\n0.1,-4,0.25,6\n0.2,0.5,-8,9.75\n",
        "# z [m] x [m] y [m]\n-3 1.5 2\n6 -4 0.25\n9.75 0.5 -8\n",
        "time,u,v,w\ns,m,m,m\n0,1.5,2,-3\n0.1,-4,0.25,6\n0.2,0.5,-8,9.75\n",
        "id,vx,vy,vz,pos_x,pos_y,pos_z\n1,0,0,0,1.5,2,-3\n2,0,0,0,-4,0.25,6\n3,0,0,0,0.5,-8,9.75\n",
        "\"T\",\"Points:0\",\"Points:1\",\"Points:2\"\n7,1.5,2,-3\n7,-4,0.25,6\n7,0.5,-8,9.75\n",
        "Northing,Easting,Elevation\n2,1.5,-3\n0.25,-4,6\n-8,0.5,9.75\n",
        "2024-01-01 12:00:00,1.5,2,-3\n2024-01-01 12:00:01,-4,0.25,6\n2024-01-01 12:00:02,0.5,-8,9.75\n",
        "name,x,y,z\n\"Smith, J \"\"1\"\"\",1.5,2,-3\nPoint 2,-4,0.25,6\n,0.5,-8,9.75\n",
        "3\n0 1 2 3\nC 1.5 2 -3\nNa -4 0.25 6\nH 0.5 -8 9.75\n",
        "3\n\nNa 1.5 2 -3\nNa -4 0.25 6\nNa 0.5 -8 9.75\n", "3\n1.5 2 -3\n-4 0.25 6\n0.5 -8 9.75\n",
        "1.5\t\t2\t-3\n-4\t0.25\t6\n0.5\t-8\t\t9.75\n", "1.5 2\t-3\n-4 0.25\t6\n0.5 -8\t9.75\n",
        "x y z,note\n1.5 2 -3.0,ok\n-4 0.25 6.0,ok\n0.5 -8 9.75,ok\n",
        "x y z,\n1.5 2 -3,\n-4 0.25 6,\n0.5 -8 9.75,\n",
        "```csv\nx,y,z\n-,-,-\n１．５,2,－３\n-4,0.25,6\n0.5,-8,9.75\n```\n",
        "FIELDS x y z w\nRANGE 0 0 1\nDATA ascii\n1.5 2 -3 7\n-4 0.25 6 7\n0.5 -8 9.75 7\n",
        "1.5 2 -3 # start\n% a remark\n-4 0.25 6\n0.5 -8 9.75 // end\n",
        "1.5,2,-3 # start\n-4,0.25,6\n0.5,-8,9.75\n",
        "[[ 1.5  2.  -3. ]\n [-4.  0.25  6. ]\n [ 0.5  -8.  9.75]]\n", "1.5,2,(3)\n(4),0.25,6\n0.5,8-,9.75\n",
        "1.5 2 (3)\n(4) 0.25 6\n0.5 (8) 9.75\n", "(1.5, 2, -3)\n(-4, 0.25, 6)\n(0.5, -8, 9.75)\n",
        "[\n[1.5,2,-3],\n[-4,0.25,6],\n[0.5,-8,9.75]\n]\n",
        "1,5, 2,0, -3,0\n-4,0, 0,25, 6,0\n0,5, -8,0, 9,75\n",
        "| x | y | z |\n|---|---|---|\n| 1.5 | 2 | -3 |\n| -4 | 0.25 | 6 |\n| 0.5 | -8 | 9.75 |\n",
        "# Curve 0 of 1, 3 points\n# x y z type\n1.5 2 -3 i\n-4 0.25 6 i\n0.5 -8 9.75 o\n\n\n",
        "VERSION .7\nFIELDS x y z\nSIZE 4 4 4\nCOUNT 1 1 1\nDATA ascii\n1.5 2 -3\n-4 0.25 6\n0.5 -8 9.75\n");
    INFO(text);
    const ReadData data(text);
    CHECK(data.positions == three_points);
    CHECK(data.breaks.empty());
    CHECK(data.warnings.empty());
}

TEST_CASE("grouped digits are told from decimals") {
    for (const char* text :
         {"1,234.5\t2,000\t0.5\n", "1.234,5;2.000;0,5\n", "\"1,234.5\",\"2,000\",0.5\n", "1 234,5;2 000;0,5\n"})
        CHECK(ReadData(text).positions[0] == Vec3(1234.5, 2000, 0.5));
    CHECK(ReadData("1,234;2,000;3,500\n").positions[0] == Vec3(1.234, 2, 3.5));
    CHECK(ReadData("665187.522077 5648349.895035 241.767693").positions[0].y() == 5648349.895035);
}

TEST_CASE("a table's columns are fields, by name or by number") {
    const ReadData data("label,x,y,z,Speed (m/s),count,radius\na,1,2,3,0.1,4,2\nb,5,6,7,NA,8,3\n");
    CHECK(data.field_names() == Words{"label", "x", "y", "z", "Speed (m/s)", "count", "radius"});
    CHECK(data.value(data.find_field("speed"), 0) == 0.1);
    CHECK(std::isnan(data.value(data.find_field(4), 1)));
    CHECK(data.value(data.find_field("2"), 1) == 6);
    CHECK(data.fields[2].store == DataField::Store::position);
    CHECK(data.fields[5].store == DataField::Store::floats);
    CHECK(data.radius_field == 6U);
    CHECK_HAS(refusal([&] { data.find_field("cuont"); }), "did you mean 'count'");
    CHECK_HAS(refusal([&] { data.find_field(7); }), "has 7 columns, counted from 0");
    CHECK(data.fields[data.find_field(0)].is_text());
}

TEST_CASE("columns chooses the position, and a warning names it where another reading is likely") {
    const std::string timed = four_rows({"0", "0.1", "0.2", "0.3"});
    CHECK(ReadData(timed).positions[1] == Vec3(0.1, -4.5, 0.25));
    CHECK_HAS(ReadData(timed).warnings, "rises like a time or an index; if it is one, set columns = [1, 2, 3]");
    const ReadData chosen(timed, {1, 2, 3});
    CHECK(chosen.positions[1] == Vec3(-4.5, 0.25, 6.5));
    CHECK(chosen.field_names() == Words{"column0", "x", "y", "z"});
    CHECK(chosen.warnings.empty());

    const ReadData counted(four_rows({"1", "2", "3", "4"}));
    CHECK(counted.positions == chosen.positions);
    CHECK_HAS(counted.warnings, "columns = [0, 1, 2] to use it");
    CHECK_HAS(ReadData(four_rows({"6", "1", "1", "8"})).warnings, "like a label");
    CHECK_HAS(ReadData("x,y,mass\n1,2,3\n").warnings, "columns = [0, 1] for a flat figure");
    CHECK(ReadData("t,x,y\n1,2,3\n").positions[0] == Vec3(2, 3, 0));
    CHECK(ReadData("a,b,c\n1,2,3\n", {"C", 0}).positions[0] == Vec3(3, 1, 0));

    CHECK_HAS(data_refusal(timed, {1}), "data: columns must list two or three");
    CHECK_HAS(data_refusal(timed, {1, 1}), "twice");
    CHECK_HAS(data_refusal(timed, {1, 4}), "there is no column 4");
    CHECK_HAS(data_refusal("C 1 2 3\n", {0, 1, 2}), "holds text");
}

TEST_CASE("pandas' numbered header is no point") {
    const ReadData data("0,1,2\n1.5,2.0,-3.0\n-4.0,0.25,6.0\n0.5,-8.0,9.75\n");
    CHECK(data.positions == three_points);
    CHECK_HAS(data.warnings, "the columns' numbers");
    CHECK(ReadData("0,1,2\n3,4,5\n").size() == 2);
}

TEST_CASE("a table of three long rows has a point in each column") {
    const std::size_t count = GENERATE(11, 5000);
    std::string text;
    for (int axis = 1; axis <= 3; ++axis) {
        for (std::size_t i = 0; i < count; ++i)
            text += fmt::format("{}.5{}", axis * i, i + 1 < count ? " " : "\n");
    }
    const ReadData data(text);
    REQUIRE(data.size() == count);
    CHECK(data.positions[10] == Vec3(10.5, 20.5, 30.5));
    CHECK_HAS(ReadData("1 2 3 4 5\n5 4 3 2 1\n0 1 0 1 0\n").warnings, "transposed");
}

TEST_CASE("the columns after the position are colours, normals or neither") {
    const auto first_color = [](const Words& after, const std::string& name = "data") {
        const ReadData data(rows_ending(after), {}, name);
        CHECK(data.warnings.empty());
        return data.colors.empty() ? Srgb8{} : data.colors[0];
    };
    const Srgb8 orange{255, 128, 0};
    CHECK(first_color({"255 128 0", "1 2 3", "4 5 6", "7 8 9"}) == orange);
    CHECK(first_color({"1 0.5 0", "0.1 0.2 0.3", "0 0 0", "1 1 1"}) == orange);
    CHECK(first_color({"255 128 0 255", "1 2 3 255", "4 5 6 255", "7 8 90 255"}) == orange);
    CHECK(first_color({"-900 255 128 0", "-5 1 2 3", "6 4 5 6", "0 7 8 9"}) == orange);
    const Words unclear{"90 255 128 0", "5 1 2 30", "6 4 5 6", "0 7 8 90"};
    CHECK(first_color(unclear, "scan.PTS") == orange);
    CHECK(first_color({"0 0 -1 255 128 0", "0 1 0 1 2 3", "1 0 0 4 5 6", "0.6 0.8 0 7 8 9"}) == orange);
    CHECK(first_color({"-3 2 1", "4 5 6", "7 8 9", "1 1 1"}) == Srgb8{});

    CHECK(ReadData(rows_ending(unclear)).colors.empty());
    CHECK_HAS(ReadData(rows_ending(unclear)).warnings, "so one colour is drawn");
    const ReadData normals(rows_ending({"0 0 -1", "0 1 0", "1 0 0", "0.6 0.8 0"}));
    CHECK(normals.colors.empty());
    CHECK(normals.normal(3).isApprox(Vec3(0.6, 0.8, 0)));
    CHECK(normals.field_names() == Words{"x", "y", "z", "nx", "ny", "nz"});
    CHECK(ReadData("//X,Y,Z,R,G,B\n1\n1,2,3,255,128,0\n").colors == ColorList{orange});
    CHECK(ReadData("x y z Red Green Blue\n1 2 3 65535 32896 0\n").colors == ColorList{orange});
    CHECK_HAS(ReadData("x y z r g b\n1 2 3 -7 0 0\n").warnings, "neither to 1 nor to 255");
}

TEST_CASE("blank rows and rows of NaN break strands, and other rows without a position are dropped") {
    CHECK(ReadData("\n1 1\n2 2\n\n\n3 3\n# remark\n4 4\nNaN\n5 5\n\n").breaks == RowList{2, 4});
    CHECK(ReadData("1 1\n\n2 2\n\n\n\n3 3\n\n4 4\n").breaks == RowList{2});
    CHECK(ReadData("x,y\n1,1\n2,2\nx,y\n3,3\n").breaks == RowList{2});
    CHECK(ReadData("2\n1 1 1\n2 2 2\n1\n3 3 3\n").warnings.empty());
    const ReadData data("t,x,y,z\n0,1,1,1\n1,,,\n2,2,2,2\n3,inf,0,0\n4,#N/A,0,0\n5,3,3,3\n");
    CHECK(data.positions == PointList{{1, 1, 1}, {2, 2, 2}, {3, 3, 3}});
    CHECK(data.breaks == RowList{1});
    CHECK(data.nan_rows == 1);
    CHECK(data.value(0, 2) == 5);
    CHECK_HAS(data.warnings, "2 rows are dropped");
}

TEST_CASE("what is amiss in a table is named by its line") {
    CHECK_HAS(ReadData("l,2,3\n4,5,6\n").warnings, "line 1 is taken for a title");
    CHECK_HAS(ReadData("1,2,3\n4,5x,6\n7,8,9\n").warnings, "line 2: '5x' is not a number");
    CHECK_HAS(ReadData("1 2 3\n4 5\n7 8 9\n").warnings, "line 2: '4 5' does not have the table's 3 columns");
    CHECK_HAS(ReadData("1 2 3\n4 5 6 1 2 3\n7 8 9\n").warnings, "line 2");
    CHECK_HAS(ReadData("1 2 3\r\n4 5 6\r\nEnd of data").warnings, "line 3: 'End of data' is no row");
    CHECK(ReadData("name,x,y\na,1,2\nb,3,4\nTotal,4,6\n").size() == 2);
    const ReadData frames("1\nfirst\nC 1 2 3\n1\nsecond\nC 4 5 6\n");
    CHECK(frames.size() == 1);
    CHECK_HAS(frames.warnings, "only the first");

    CHECK_HAS(data_refusal("1 2 3\n4 5 6\n7 8"), "data:3: the file is cut short");
    CHECK_HAS(data_refusal("1 2 3\n4 5 6\n7"), "data:3: the file is cut short");
    CHECK_HAS(data_refusal("1 2 3\n4 5 6\n7 -"), "data:3: the file is cut short");
    CHECK_HAS(data_refusal("1,2,3\n4,5,6\n7,8,1e"), "data:3: the file is cut short");
    CHECK_HAS(data_refusal("4000000000\n1 2 3\n"),
              "data:1: the file is cut short: it announces 4,000,000,000 rows, but holds 1");
    CHECK_HAS(data_refusal("3\nwater\nO 0 0 0\nH 1 0 0\n"), "announces 3 rows, but holds 2");
    CHECK_HAS(data_refusal(""), "empty");
    CHECK_HAS(data_refusal("1.5\n2.5\n"), "two or more numbers");
    CHECK_HAS(data_refusal("inf inf\n"), "no row has a finite position");
    CHECK_HAS(data_refusal("PK\x03\x04rest"), ".npz");
}

TEST_CASE("a traced neuron has its parents for edges") {
    const std::string swc = "# traced\n1 1 0 0 0 2 -1\n2 3 1 0 0 0.5 1\n3 3 1 1 0 0.5 2\n4 3 1 0 1 0.5 2\n";
    const ReadData data(swc);
    CHECK(data.edges == EdgeList{{0, 1}, {1, 2}, {1, 3}});
    CHECK(data.positions[3] == Vec3(1, 0, 1));
    CHECK(data.radius_field == 5U);
    CHECK(data_kind("n.swc", swc) == DataKind::edges);
}

TEST_CASE("a table of many chunks reads the same on any number of threads") {
    Random random(1);
    PointList points(40'000);
    RowList breaks;
    std::string text = "x,y,z\n";
    for (std::uint32_t row = 0; row < points.size(); ++row) {
        if (row % 7 == 3) breaks.push_back(row);
        points[row] = {random.uniform(), random.uniform(), random.uniform()};
        text += fmt::format("{}{},{},{}\n", row % 7 == 3 ? "# next\n,,\n" : "", points[row].x(),
                            points[row].y(), points[row].z());
    }
    const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, GENERATE(1, 4));
    const ReadData data(text);
    CHECK((data.positions == points));
    CHECK((data.breaks == breaks));
    CHECK_HAS(ReadData(text + "1,oops,3\n").warnings,
              fmt::format("line {}:", 2 + points.size() + 2 * breaks.size()));
}

TEST_CASE("patches in a text file are told from a table") {
    std::string net;
    for (int k = 0; k < 16; ++k) net += fmt::format("{},0.5,1\n", k);
    CHECK(holds_patches("1\n1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16\n16\n" + net));
    CHECK(holds_patches("# a sheet\n1\n3 3\n" + net));
    CHECK(holds_patches(as_utf16("1\n" + net)));
    CHECK_FALSE(holds_patches("16\n" + net));
    CHECK_FALSE(holds_patches(net));
    CHECK_FALSE(holds_patches("3\n1 2\n3 4\n5 6\n"));
}

}  // namespace filigree::test
