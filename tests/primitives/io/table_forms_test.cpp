// Tables as pandas, R, Polars, NumPy, spreadsheets and Fortran write them.
#include <fmt/ranges.h>
#include <tbb/global_control.h>

#include "primitives/base/random.hpp"
#include "primitives/text/words.hpp"
#include "tests/primitives/io/table_support.hpp"

namespace filigree::test {
namespace {

using ColumnValues = std::vector<double>;

ReadData read_fault(const std::string& name) {
    return ReadData(bytes_of(source_file("tests/data/faults/" + name)));
}

/// The table under each kind of line end, and under a title.
Words in_each_dress(const std::string& text) {
    return {text, replace_all(text, "\n", "\r\n"), "Run 7 of 12\n\n" + text};
}

const PointList printed_points{{10.5, 20.5, 30.5}, {11.5, 21.5, 31.5}, {-12.5, 25.5, 39.5}};

}  // namespace

TEST_CASE("the index of a printed frame is no coordinate") {
    const ReadData fault = read_fault("printed.txt");
    CHECK(fault.positions == PointList{{10.5, 20.5, 30.5}, {11.5, 21.5, 31.5}, {12.5, 25.5, 39.5}});
    CHECK(fault.field_names() == Words{"column0", "x", "y", "z"});
    CHECK(fault.warnings.empty());

    const auto [frame, names] = GENERATE(table<std::string, std::string>({
        {"       a     b     c\n17  10.5  20.5  30.5\n4   11.5  21.5  31.5\n9  -12.5  25.5  39.5\n",
         "column0|a|b|c"},
        {"        a     b     c\n0.5  10.5  20.5  30.5\n1.5  11.5  21.5  31.5\n2.5 -12.5  25.5  39.5\n\n"
         "[3 rows x 3 columns]\n",
         "column0|a|b|c"},
        {"            a     b     c\ndepth m                  \n0.5      10.5  20.5  30.5\n1.5      11.5  21.5 "
         " 31.5\n"
         "2.5     -12.5  25.5  39.5\n",
         "depth m|a|b|c"},
        {"axis      a     b     c\ndepth\n0.5    10.5  20.5  30.5\n1.5    11.5  21.5  31.5\n2.5   -12.5  25.5  "
         "39.5\n",
         "depth|a|b|c"},
        {"                        x     y     z\n2024-01-01 00:00:00  10.5  20.5  30.5\n"
         "2024-01-01 01:00:00  11.5  21.5  31.5\n2024-01-01 02:00:00 -12.5  25.5  39.5\n",
         "column0|x|y|z"},
        {"             x     y     z\nRoute 66  10.5  20.5  30.5\nKöln      11.5  21.5  31.5\n"
         "a b c    -12.5  25.5  39.5\n",
         "column0|x|y|z"},
        {"        a     b     c\nk n                  \n7 1  10.5  20.5  30.5\n  2  11.5  21.5  31.5\n"
         "8 1 -12.5  25.5  39.5\n",
         "k|n|a|b|c"},
        {"  the name     x  Temp K     y     z\n0      a b  10.5       1  20.5  30.5\n"
         "1           11.5       2  21.5  31.5\n2        c -12.5       3  25.5  39.5\n",
         "column0|the name|x|Temp K|y|z"},
        {" Temp K     x    y    z\n      1  10.5 20.5 30.5\n      2  11.5 21.5 31.5\n      3 -12.5 25.5 39.5\n",
         "Temp K|x|y|z"},
        {"      0     1     2\n5  10.5  20.5  30.5\n3  11.5  21.5  31.5\n8 -12.5  25.5  39.5\n",
         "column0|x|y|z"},
        {"      x     y     z\n      m     m     m\n5  10.5  20.5  30.5\n3  11.5  21.5  31.5\n8 -12.5  25.5  "
         "39.5\n",
         "column0|x|y|z"},
        {"      [,1] [,2] [,3]\n[1,]  10.5 20.5 30.5\n[2,]  11.5 21.5 31.5\n[3,] -12.5 25.5 39.5\n",
         "column0|x|y|z"},
        {"# A tibble: 3 × 3\n      a     b     c\n  <dbl> <dbl> <dbl>\n1  10.5  20.5  30.5\n2  11.5  21.5  "
         "31.5\n"
         "3 -12.5  25.5  39.5\n",
         "column0|a|b|c"},
        {"x y z\n0 10.5 20.5 30.5\n1 11.5 21.5 31.5\n2 -12.5 25.5 39.5\n", "column0|x|y|z"},
        {"x y z\nt\n0.5 10.5 20.5 30.5\n1.5 11.5 21.5 31.5\n2.5 -12.5 25.5 39.5\n", "t|x|y|z"},
        {"\"a\",\"b\",\"c\"\n\"0.5\",10.5,20.5,30.5\n\"9\",11.5,21.5,31.5\n\"4\",-12.5,25.5,39.5\n",
         "column0|a|b|c"},
        {"shape: (3, 3)\n┌───────┬──────┬──────┐\n│ a     ┆ b b  ┆ c    │\n│ ---   ┆ ---  ┆ ---  │\n"
         "│ f64   ┆ f32  ┆ i64  │\n╞═══════╪══════╪══════╡\n│ 10.5  ┆ 20.5 ┆ 30.5 │\n│ 11.5  ┆ 21.5 ┆ 31.5 │\n"
         "│ -12.5 ┆ 25.5 ┆ 39.5 │\n└───────┴──────┴──────┘\n",
         "column0|a|b b|c"},
        {"array([[ 10.5,  20.5,\n         30.5],\n       [ 11.5,  21.5,\n         31.5],\n       [-12.5,  "
         "25.5,\n"
         "         39.5]], dtype=float32)\n",
         "x|y|z"},
    }));
    for (const std::string& text : in_each_dress(frame)) {
        INFO(text);
        const ReadData data(text);
        CHECK(data.positions == printed_points);
        CHECK(fmt::format("{}", fmt::join(data.field_names(), "|")) == names);
        CHECK(data.breaks.empty());
        CHECK(data.warnings.empty());
    }
}

TEST_CASE("the cells of a printed frame may be blank or have several words") {
    const ReadTable table("       x  y name\nk n\na 1  1.5  2  b c\n  2  3.5  4     \nb 1  5.5  6    d\n");
    CHECK(table.texts(0) == Words{"a", "a", "b"});
    CHECK(table.numbers(1) == ColumnValues{1, 2, 1});
    CHECK(table.texts(4) == Words{"b c", "(none)", "d"});
    const ReadTable plain(
        "   kind   x   y   w\nred ash 1.5 2.5 3.5\n    oak 4.5     6.5\n    elm 7.5 8.5 9.5\n");
    CHECK(plain.texts(0) == Words{"red ash", "oak", "elm"});
    CHECK(plain.numbers(3) == ColumnValues{3.5, 6.5, 9.5});
    CHECK(plain.warnings.empty());
}

TEST_CASE("names that fit the columns are taken as they stand") {
    CHECK(ReadTable("pos x\tpos y\tw\n1\t2\t3\n").names() == Words{"pos x", "pos y", "w"});
    CHECK(ReadTable("Plot of x y z\na,b,c\n1,2,3\n").names() == Words{"a", "b", "c"});
    CHECK(ReadTable("  a b\n7 7 1.5 2\n4 4 4.5 5\n").names() == Words{"", "", "a", "b"});
    CHECK(ReadTable("x;kind;y\n0.5;1;oak;2\n").names() == Words{"", "x", "kind", "y"});
    CHECK(ReadTable("a,b,c\n0.5,1,2,3\n0.75,1,2,3\n1,1,2,3\n").names() == Words{"", "a", "b", "c"});
}

TEST_CASE("a header that is short of names says which columns it is taken to name") {
    const ReadData last("x y z\n1.5 2 3 9\n4.5 5 6 9\n");
    CHECK(last.positions[1] == Vec3(4.5, 5, 6));
    CHECK_HAS(last.warnings, "line 1: the header has 3 names for 4 columns, so the last is taken to have none");
    const ReadData first("x,y,z\n7,1.5,2,3\n4,4.5,5,6\n");
    CHECK(first.positions[1] == Vec3(4.5, 5, 6));
    CHECK_HAS(first.warnings, "so the first, as an index, is taken to have none");
    CHECK_HAS(ReadData("a,b,c\n1.5,2,3,9\n").warnings, "3 names for 4 columns");
    CHECK_HAS(ReadData("x y z\n0 0 0 5\n1 0 0 6\n").warnings, "as an index");
    CHECK_HAS(ReadData("x y z\n7 7 1.5 2 3\n4 4 4.5 5 6\n").warnings, "3 names for 5 columns");
    CHECK(ReadData("x y z\n0 1.5 2 3\n1 1.5 2 3\n2 1.5 2 3\n0 2.5 2 3\n").positions[3] == Vec3(0, 2.5, 2));
    CHECK(ReadData("x,y,z\n0,1.5,2,3\n,,,\n1,4.5,5,6\n").positions[1] == Vec3(4.5, 5, 6));
    CHECK(ReadTable("<u> <v> date\n1 2 3\n").names() == Words{"<u>", "<v>", "date"});
    CHECK(ReadData("# x y z\n1.5 2 3 9\n4.5 5 6 9\n").warnings.empty());
    CHECK(ReadData("x,y,2020,2021\n1.5,2,3,9\n", {0, 1}).field_names() == Words{"x", "y", "2020", "2021"});
}

TEST_CASE("a print that leaves out rows or columns says so, and a wrapped one is refused") {
    const ReadData cut(
        "       x    y    z\n0    1.5  2.5  3.5\n..   ...  ...  ...\n98   4.5  5.5  6.5\n99   7.5  8.5  "
        "9.5\n\n[100 rows x 3 columns]\n");
    CHECK(cut.positions == PointList{{1.5, 2.5, 3.5}, {4.5, 5.5, 6.5}, {7.5, 8.5, 9.5}});
    CHECK(cut.breaks == RowList{1});
    CHECK_HAS(cut.warnings, "line 3: the print leaves rows out, so only 3 of 100 are read");
    CHECK(std::ranges::count(cut.warnings, '\n') == 1);
    for (const char* text : {"[[1.5 2.5]\n ...\n [3.5 4.5]]\n", "│ 1.5 ┆ 2.5 │\n│ …   ┆ …   │\n│ 3.5 ┆ 4.5 │\n",
                             "1.5 2.5\n3.5 4.5\n# ℹ 90 more rows\n"})
        CHECK_HAS(ReadData(text).warnings, "leaves rows out, so only 2 are read");
    const ReadData narrow(
        "     x    y  ...    z\n0  1.5  2.5  ...  3.5\n1  4.5  5.5  ...  6.5\n\n[2 rows x 30 columns]\n");
    CHECK(narrow.positions == PointList{{1.5, 2.5, 3.5}, {4.5, 5.5, 6.5}});
    CHECK_HAS(narrow.warnings, "leaves columns out at column 3");

    CHECK_HAS(data_refusal("     x    y  \\\n0  1.5  2.5   \n\n     z    w\n0  3.5  4.5\n"),
              "data:1: this print is wrapped");
    CHECK_HAS(data_refusal("    x   y\n1 1.5 2.5\n2 1.5 2.5\n    z   w\n1 3.5 4.5\n2 3.5 4.5\n"),
              "data:4: this print is wrapped");
}

TEST_CASE("each column settles whether its marks group thousands") {
    const ReadData fault = read_fault("thousands.csv");
    CHECK(fault.positions == PointList{{999, 1, 2}, {1234, 2, 3}, {2500, 3, 5}});
    CHECK(fault.warnings.empty());

    const auto [text, x, y] = GENERATE(table<std::string, double, double>({
        {"1,234\t1\n1,234,567\t2\n", 1234, 1},
        {"1,234\t1\n12.5\t2\n", 1234, 1},
        {"1,234\t1\n0,5\t2\n", 1.234, 1},
        {"1,234\t1\n1234,567\t2\n", 1.234, 1},
        {"1,234\t5,678\n1,234.5\t0,25\n", 1234, 5.678},
        {"1,234\t0,5\n999\t2\n", 1.234, 0.5},
        {"\"1,234\",5.678\n\"2,345\",6.789\n", 1234, 5.678},
        {"\"-1,230\",\"5,678\"\n12,\"6,789\"\n", -1230, 5678},
        {"\"(1,234)\",1\n\"1,000,000\",2\n", -1234, 1},
        {"1.234;0,5\n999;2\n", 1234, 0.5},
        {"1.234;5.678\n1.234.567;0.5\n", 1234, 5.678},
        {"1.234,1\n999,2\n2.500,3\n", 1.234, 1},
        {"1,234\t1\n1,234.0\t2\n", 1234, 1},
        {"-0,123456789012345678;1,5e3\n", -0.123456789012345678, 1500},
        {"1,234\t1\n1,2340\t2\n", 1.234, 1},
    }));
    INFO(text);
    const ReadData data(text);
    CHECK(data.positions[0] == Vec3(x, y, 0));
    CHECK(data.warnings.empty());
}

TEST_CASE("a mark that nothing settles is named with both its readings") {
    const std::string message = data_refusal("x,y\n1,7\n2,\"1,234\"\n");
    CHECK_HAS(message,
              "data:3: in the column 'y', '1,234' may be 1234, with a thousands mark, or 1.234, with a "
              "decimal comma; to choose for the whole column, write it as '1,234.0' for the first or as "
              "'1,2340' for the second");
    for (const char* text : {"1,234\t1\n2,500\t2\n", "1,234\t1\n0,5\t2\n1,234,567\t3\n", "999;0,5\n2,500;1\n",
                             "999;1\n2.500;2\n", "1,234\t5.678\n2,345\t6.789\n"})
        CHECK_HAS(data_refusal(text), "in column 0, counted from 0, '");

    const ReadData hundreds("999,1\n\"1,234\",2\n");
    CHECK(hundreds.positions[1].x() == 1234);
    CHECK_HAS(hundreds.warnings, "line 2: in column 0, counted from 0, '1,234' may be 1234");
    CHECK_HAS(ReadData("1,234;2,000;3,500\n").warnings, "and is taken for 1.234");
    CHECK(ReadData("name,x,y\na,600,1\nb,634,2\nTotal,\"1,234\",3\n").warnings.find("may be") ==
          std::string::npos);
}

TEST_CASE("a mark is settled by any row of a long table") {
    const auto with_rows = [](const char* usual, const char* odd) {
        std::string text;
        for (int row = 0; row < 60'000; ++row) text += fmt::format("{}\t1\n", row == 41'234 ? odd : usual);
        return text;
    };
    CHECK(ReadTable(with_rows("1,234", "1,234,567")).numbers(0)[0] == 1234);
    CHECK(ReadTable(with_rows("1,234", "0,5")).numbers(0)[0] == 1.234);
    CHECK(ReadTable(with_rows("999", "2,500")).numbers(0)[41'234] == 2500);
    CHECK_HAS(data_refusal(with_rows("7", "1,234")), "data:41235: in column 0");
}

TEST_CASE("numbers that fill their fields are told apart") {
    const ReadData fault = read_fault("fortran.dat");
    CHECK(fault.positions == PointList{{15, -25, 3}, {-15, -25, -3}, {1, 2, 3}, {2, 2, 4}, {3, 1, 4}});
    CHECK(fault.warnings.empty());

    const auto [rows, first] = GENERATE(table<std::string, Vec3>({
        {"-0.1500D+01-0.2500D-01-0.3000D+01\n-0.1000D+01-0.1000D+01-0.1000D+01\n", {-1.5, -0.025, -3}},
        {" 0.1500E+01-0.2500-109-0.3000-121\n 0.1000E+01 0.1000E+01 0.1000E+01\n",
         {1.5, -0.25e-109, -0.3e-121}},
        {"1.5000E+002.5000E+003.5000E+00\n1.0000E+001.0000E+001.0000E+00\n", {1.5, 2.5, 3.5}},
        {"1234.5001234.250-123.125\n1234.5001234.250   1.000\n", {1234.5, 1234.25, -123.125}},
        {"  12.51234.250-1.25\n   1.0   1.000 1.00\n", {12.5, 1234.25, -1.25}},
        {"1000-2003000\n   1   2   3\n", {1000, -200, 3000}},
        {"  10012.500-0.250\n    1 1.000 1.000\n    2 1.000 1.000\n", {100, 12.5, -0.25}},
        {"C   -1.500-2.500-3.500\nNa   1.000 1.000 1.000\n", {-1.5, -2.5, -3.5}},
        {"x y z\n 45.125-122.250 7.0\n 45.000-122.000 8.0\n", {45.125, -122.25, 7}},
        {"\"1.5E+00-2.5E+00 3.5E+00\"\n\"1.0E+00 1.0E+00 1.0E+00\"\n", {1.5, -2.5, 3.5}},
        {"-1.5-2.5-3.5,ok\n 1.0 1.0 1.0,ok\n", {-1.5, -2.5, -3.5}},
        {"1.5-2.5 3.5\n10.25 1 1\n", {1.5, -2.5, 3.5}},
    }));
    for (const std::string& text : in_each_dress(rows)) {
        INFO(text);
        const ReadData data(text);
        CHECK(data.size() >= 2);
        CHECK(data.positions[0] == first);
        CHECK(data.warnings.empty());
    }
}

TEST_CASE("fields that cannot be told apart are named") {
    const ReadTable stars("   1.000********  -3.000\n****************   6.000\n   7.000   8.000   9.000\n");
    CHECK(stars.numbers(2) == ColumnValues{-3, 6, 9});
    CHECK(std::isnan(stars.numbers(1)[0]));
    CHECK_HAS(stars.warnings, "line 1: '********' stands for a number that was too wide for its field");
    CHECK_HAS(stars.warnings, "and 2 more");
    CHECK_HAS(data_refusal(" 1 2  1234.51234.250\n 3 4  1234.51234.250\n"),
              "data:1: '1234.51234.250' is numbers that touch");
    CHECK_HAS(ReadData("1 2 3\n4 5 1.5-109\n").warnings, "line 2: '1.5-109' is taken for one number");
    CHECK_HAS(ReadData("0.5-1.5 1 2\n1.5-2.5 3 4\n").warnings,
              "line 1: '0.5-1.5' is taken for numbers that touch");

    CHECK(ReadTable("bin x y\n0.5-1.5 1 2\n1.5-2.5 3 4\n").texts(0) == Words{"0.5-1.5", "1.5-2.5"});
    CHECK(ReadTable("2024-11-12 1 2\n2024-11-13 3 4\n").texts(0) == Words{"2024-11-12", "2024-11-13"});
    CHECK(ReadTable("12.11.2024 1 2\n13.11.2024 3 4\n").texts(0) == Words{"12.11.2024", "13.11.2024"});
    CHECK(ReadTable("12345 678\n12345 678\n12345 678\n12 45 678\n").numbers(0)[0] == 12345);
}

TEST_CASE("no row of numbers is passed over in silence") {
    for (const char* first : {"1.51234.250 3.5", "1 2x", "1;2;3", "1 2", "10-20 30"}) {
        INFO(first);
        CHECK_HAS(ReadData(fmt::format("{}\n1 2 3\n4 5 6\n7 8 9\n1 1 1\n", first)).warnings, "line 1");
    }
    CHECK_HAS(ReadData("l,2,3\nx,y,z\n4,5,6\n7,8,9\n").warnings, "line 1 is taken for a title");
    CHECK(ReadTable("n,x,y,z\na,1,oops,3\nb,4,5,6\nc,7,8,9\n").texts(0) == Words{"a", "b", "c"});
    CHECK_HAS(ReadData("n,x,y\n#1,1,2\nb,3,4\n").warnings, "line 2");
    CHECK_HAS(ReadData("n,x,y\na,1,2\n@b,3,4\n").warnings, "line 3: '@b,3,4' is passed over as a comment");
    CHECK_HAS(ReadData("1,2,a\n3,4,\"\n5,6,\"\n").warnings, "line 2: a quote opens a cell that ends on line 3");
}

TEST_CASE("a quoted name or cell may hold line breaks") {
    const ReadData fault = read_fault("wrapped.csv");
    CHECK(fault.field_names() == Words{"id", "Temp (K)", "x", "y", "z"});
    CHECK(fault.positions == PointList{{0, 0, 0}, {1, 2, 3}, {4, 1, 2}});
    CHECK(fault.warnings.empty());

    for (const char* separator : {",", ";", "\t", " "}) {
        for (const std::string& text :
             in_each_dress(replace_all("\"the \n\nnote\"~x~\"y\n[m]\"\n\"a\n# b "
                                       "\"\"c\"\"\n\"~1~2\n5\"~3~4\n\"d\n\ne\"~5~oops\nf~7~8\n",
                                       "~", separator))) {
            INFO(text);
            const ReadTable table(text);
            CHECK(table.names() == Words{"the note", "x", "y [m]"});
            CHECK(table.texts(0) == Words{"a\n# b \"c\"", "5\"", "d\n\ne", "f"});
            CHECK(table.numbers(1) == ColumnValues{1, 3, 5, 7});
            CHECK(table.breaks.empty());
            CHECK_HAS(table.warnings, text.starts_with("Run") ? "line 13: 'oops'" : "line 11: 'oops'");
        }
    }
    CHECK(ReadData("A \"big pipe\n# \"so\n\"x\",\"y\"\n1,2\n").field_names() == Words{"x", "y"});
}

TEST_CASE("quoted line breaks may lie across the chunks that threads read") {
    std::string text = "x,note,y\r\n";
    const std::string long_note(300'000, '\n');
    ColumnValues wanted;
    for (int row = 0; row < 30'000; ++row) {
        text += fmt::format("{},\"a\r\n{}b, c\r\nd\",1\r\n", row, row == 9000 ? long_note : "");
        wanted.push_back(row);
    }
    const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, GENERATE(1, 4));
    const ReadTable table(text);
    CHECK((table.numbers(0) == wanted));
    CHECK(table.columns[1].labels.size() == 2);
    CHECK(table.breaks.empty());
    CHECK(table.warnings.empty());
}

namespace {

/// Columns of eighths, whose sizes differ, so that three decimals spell them exactly.
std::vector<ColumnValues> random_columns(Random& random) {
    std::vector<ColumnValues> columns(3 + random.below(3), ColumnValues(2 + random.below(12)));
    for (ColumnValues& column : columns) {
        const double size = std::pow(10.0, static_cast<double>(1 + random.below(4))) - 1;
        const double grain = random.below(3) == 0 ? 1 : 8;
        for (double& value : column) value = std::round(random.uniform(-size / 11, size) * grain) / grain + 0.0;
    }
    if (random.below(2) == 0) columns[0][0] = 0.5;
    return columns;
}

std::string with_marks(double value, char thousands, char decimal) {
    std::string number = replace_all(fmt::format("{}", value), ".", {&decimal, 1});
    if (std::abs(value) >= 1000 && thousands != '\0')
        number.insert(std::min(number.find(decimal), number.size()) - 3, 1, thousands);
    return number;
}

/// The columns, which are named x, y, z, u and v, as a printed frame, as Fortran's fields or from a
/// spreadsheet.
std::string written_somehow(const std::vector<ColumnValues>& columns, Random& random) {
    const auto one_of = [&](const Words& choices) { return choices[random.below(choices.size())]; };
    const std::size_t style = random.below(3);
    const std::string separator = style == 2 ? one_of({",", ";", "\t"}) : "";
    const std::string field = style == 0 ? "{:>10.3f}" : one_of({"{:8.3f}", "{:13.6E}", "{:9.3f}"});
    const std::string index = style == 0 ? one_of({"{:<8}", "{:<8.1f}", "No. {:<4}"}) : "";
    // A point is decimal unless the table shows a decimal comma.
    const std::string marks = one_of({",.", columns[0][0] == 0.5 ? ".," : ",.", std::string("\0,", 2)});
    std::string text = one_of({"", "Run 7 of 12\n", "# made in 2024\n\n"}) + (style == 0 ? "        " : "");
    for (std::size_t c = 0; c < columns.size(); ++c)
        text += style == 2 ? fmt::format("{}\"{}\n\"", c > 0 ? separator : "", "xyzuv"[c])
                           : fmt::format("{:>10}", "xyzuv"[c]);
    for (std::size_t row = 0; row < columns[0].size(); ++row) {
        text += "\n" + fmt::format(fmt::runtime(index), static_cast<double>(random.below(1000)));
        for (std::size_t c = 0; c < columns.size(); ++c) {
            text += style == 2 ? fmt::format("{}\"{}\"", c > 0 ? separator : "",
                                             with_marks(columns[c][row], marks[0], marks[1]))
                               : fmt::format(fmt::runtime(field), columns[c][row]);
        }
    }
    text = replace_all(text + "\n", "\n", one_of({"\n", "\r\n"}));
    return one_of({text, text, as_utf16(text)});
}

}  // namespace

TEST_CASE("a table is read rightly however it was written, or else both readings are named") {
    int silent = 0;
    for (std::uint64_t seed = 0; seed < 1500; ++seed) {
        Random random(seed);
        const std::vector<ColumnValues> columns = random_columns(random);
        const std::string text = written_somehow(columns, random);
        INFO("seed " << seed << "\n" << TextFile("", text).text());
        std::optional<ReadTable> table;
        std::string said = refusal([&] { table.emplace(text); });
        if (table) said = table->warnings;
        if (said.find("with a thousands mark, or") != std::string::npos) continue;
        INFO(said);
        REQUIRE((table && table->warnings.empty()));
        REQUIRE(table->columns.size() >= columns.size());
        const std::size_t index = table->columns.size() - columns.size();
        for (std::size_t c = 0; c < columns.size(); ++c) {
            REQUIRE(table->columns[index + c].name == std::string(1, "xyzuv"[c]));
            REQUIRE(table->numbers(index + c) == columns[c]);
        }
        ++silent;
    }
    CHECK(silent > 1400);
}

}  // namespace filigree::test
