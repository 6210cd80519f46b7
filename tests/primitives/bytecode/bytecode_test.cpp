#include <bit>
#include <cmath>
#include <limits>

#include "primitives/base/random.hpp"
#include "primitives/bytecode/lowering.hpp"
#include "primitives/bytecode/program.hpp"
#include "primitives/text/formula.hpp"
#include "tests/support/kernel_test.hpp"

namespace filigree::test {
namespace {

using Numbers = std::vector<double>;

constexpr double endless = std::numeric_limits<double>::infinity();

/// Its results are the formula in x and y, and its derivatives by each.
Program program_in_x_and_y(const std::string& text) {
    ExpressionGraph graph;
    const Expressions inputs = graph.inputs(2);
    const Expression value = expression_of(parse_formula(text, {{"x", "y"}}), graph, inputs);
    return Program({value, derivatives({value}, inputs[0])[0], derivatives({value}, inputs[1])[0]});
}

Numbers lane_results(const Program& program, const Numbers& xs, const Numbers& ys, std::size_t output = 0) {
    Machine machine(program, xs.size());
    std::ranges::copy(xs, machine.input(0));
    std::ranges::copy(ys, machine.input(1));
    machine.run(xs.size());
    return {machine.output(output), machine.output(output) + xs.size()};
}

/// A NaN's sign and payload differ between processors.
bool same_number(double a, double b) {
    return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) ||
           (std::isnan(a) && std::isnan(b));
}

/// In a shape, each # is a smaller formula, and each @ is one more that is the same wherever it stands.
std::string random_formula(Random& random, int depth, std::span<const char* const> shapes) {
    static constexpr std::array leaves{"x", "y", "x", "y", "x", "y", "0", "1", "2", "0.37", "(-1.5)"};
    if (depth == 0 || random.below(8) == 0) return leaves[random.below(leaves.size())];
    const std::string shared = random_formula(random, depth - 1, shapes);
    std::string text = "(";
    for (const char c : std::string_view(shapes[random.below(shapes.size())]))
        text += c == '#' ? random_formula(random, depth - 1, shapes) : c == '@' ? shared : std::string(1, c);
    return text + ")";
}

/// These round as plain C++ does, and are finite.
constexpr std::array exact_shapes{"#+#",      "#-#",     "#*#",     "#*#+#",        "#+2*#",
                                  "@*#+@",    "@*@-@",   "-#",      "#/(1+abs(#))", "sqrt(abs(#))",
                                  "floor(#)", "ceil(#)", "sign(#)", "min(#,#)",     "max(#,#)",
                                  "#<#",      "#<=#",    "#>#",     "#>=#",         "#==#",
                                  "#!=#",     "#<#?#:#", "#?@:@",   "0<#<1",        "mod(#,1+abs(#))"};
/// These are finite and continuous, and never very steep.
constexpr std::array continuous_shapes{"#+#",
                                       "#-#",
                                       "#*#",
                                       "@*#+@",
                                       "-#",
                                       "#/(2+sin(#))",
                                       "sin(#)",
                                       "cos(#)",
                                       "tan(sin(#))",
                                       "asin(sin(#)/2)",
                                       "acos(cos(#)/2)",
                                       "atan(#)",
                                       "sinh(sin(#))",
                                       "cosh(sin(#))",
                                       "tanh(#)",
                                       "sqrt(1+#^2)",
                                       "cbrt(sin(#)-2)",
                                       "exp(cos(#))",
                                       "ln(1+#^2)",
                                       "log2(2+sin(#))",
                                       "log10(1+#^2)",
                                       "sin(#)^3",
                                       "(2+sin(#))^-2",
                                       "(2+sin(#))^cos(#)",
                                       "atan2(2+sin(#),#)",
                                       "abs(#)",
                                       "min(#,#)",
                                       "max(#,#)",
                                       "@<0?@/2:sin(@)"};

Numbers random_numbers(Random& random, std::size_t count, double low, double high) {
    Numbers all(count);
    for (double& each : all) each = random.uniform(low, high);
    return all;
}

/// The greatest difference from plain evaluation, relative to the value or to 1.
double worst_of_random_formulas(std::span<const char* const> shapes, std::string& worst_text) {
    Random random(1);
    double worst = 0;
    for (int round = 0; round < 1500; ++round) {
        const std::string text = random_formula(random, 3, shapes);
        const Numbers xs = random_numbers(random, 19, -2, 2), ys = random_numbers(random, 19, -2, 2);
        const Numbers found = lane_results(program_in_x_and_y(text), xs, ys);
        Formula plain(text, {"x", "y"});
        for (std::size_t i = 0; i < xs.size(); ++i) {
            const double wanted = plain(std::array{xs[i], ys[i]});
            const double error = std::abs(found[i] - wanted) / std::max(std::abs(wanted), 1.0);
            if (error <= worst) continue;
            worst = std::isnan(error) ? endless : error;
            worst_text = text;
        }
    }
    return worst;
}

const Numbers& awkward_numbers() {
    static const Numbers all{0,    -0.0,  1,      -1,     0.5,          -0.5,    2,        -2,          3,
                             -3,   2.5,   -2.5,   1e-300, -1e-300,      5e-324,  700,      -700,        800,
                             -800, 1e300, -1e300, 0x1p52, 0.5 - 0x1p52, endless, -endless, std::nan("")};
    return all;
}

}  // namespace

TEST_CASE("compiled arithmetic is exactly what plain evaluation gives") {
    std::string text;
    const double worst = worst_of_random_formulas(exact_shapes, text);
    INFO(text);
    CHECK(worst == 0);
}

TEST_CASE("compiled functions agree with the system's own") {
    std::string text;
    const double worst = worst_of_random_formulas(continuous_shapes, text);
    INFO(text);
    CHECK(worst < 1e-13);
}

TEST_CASE("the elementary functions are right to a few units in the last place") {
    struct Range {
        const char* formula;
        long double (*exact)(long double);
        double low, high;
        bool in_octaves = false;
    };
    Random random(2);
    for (const Range& range : {Range{"sin(x)", sinl, -7, 7},
                               {"sin(x)", sinl, -1e6, 1e6},
                               {"sin(x)", sinl, -1000, 0, true},
                               {"cos(x)", cosl, -7, 7},
                               {"cos(x)", cosl, -1e6, 1e6},
                               {"exp(x)", expl, -1, 1},
                               {"exp(x)", expl, -745, 709.7},
                               {"log(x)", logl, 0.5, 2},
                               {"log(x)", logl, 0.9999, 1.0001},
                               {"log(x)", logl, -1074, 1023, true},
                               {"atan(x)", atanl, -4, 4},
                               {"atan(x)", atanl, -80, 80, true}}) {
        Numbers xs = random_numbers(random, 20'000, range.low, range.high);
        for (double& x : xs) x = range.in_octaves ? std::exp2(x) : x;
        const Numbers found = lane_results(program_in_x_and_y(range.formula), xs, xs);
        std::size_t wrong = 0;
        for (std::size_t i = 0; i < xs.size(); ++i) {
            const long double exact = range.exact(xs[i]);
            const auto size = static_cast<double>(std::abs(exact));
            wrong += std::abs(found[i] - exact) <= 3.0L * (std::nextafter(size, endless) - size) ? 0 : 1;
        }
        INFO(range.formula << " from " << range.low);
        CHECK(wrong == 0);
    }
}

TEST_CASE("compiled functions have the usual values at zero, at infinity and outside their domains") {
    const Numbers& xs = awkward_numbers();
    for (const char* text :
         {"exp(x)",    "log(x)",    "atan(x)",      "asin(x)",  "acos(x)",     "sinh(x)",         "cosh(x)",
          "tanh(x)",   "sqrt(x)",   "cbrt(x)",      "floor(x)", "ceil(x)",     "sign(x)",         "x^0",
          "x^-3",      "x^y",       "(-2)^atan(x)", "y^x",      "atan2(x, y)", "atan2(y, x - 1)", "min(x, y)",
          "min(y, x)", "max(x, y)", "max(y, x)",    "x != x",   "x ? 1 : 2"}) {
        const Numbers found = lane_results(program_in_x_and_y(text), xs, Numbers(xs.size(), 3));
        for (std::size_t i = 0; i < xs.size(); ++i) {
            const double wanted = Formula(text, {"x", "y"})(std::array{xs[i], 3.0});
            INFO(text << " at " << xs[i] << " is " << found[i] << ", and should be " << wanted);
            CHECK((same_number(found[i], wanted) ||
                   (std::isfinite(wanted) && std::abs(found[i] - wanted) <= 1e-12 * std::abs(wanted))));
        }
    }
    const Numbers sines = lane_results(program_in_x_and_y("sin(x)"), xs, xs);
    for (std::size_t i = 0; i < xs.size(); ++i)
        CHECK((std::isfinite(xs[i]) ? std::abs(sines[i]) <= 1 : std::isnan(sines[i])));
}

TEST_CASE("derivatives agree with central differences") {
    Random random(3);
    constexpr double step = 1e-6;
    int compared = 0;
    for (int round = 0; round < 2500; ++round) {
        const std::string text = random_formula(random, 3, continuous_shapes);
        const double x = random.uniform(-2, 2), y = random.uniform(-2, 2);
        const std::size_t by = random.below(2);
        Formula plain(text, {"x", "y"});
        const auto at = [&](double shift) {
            return plain(by == 0 ? std::array{x + shift, y} : std::array{x, y + shift});
        };
        const double wanted = (at(step) - at(-step)) / (2 * step);
        compared += wanted != 0 ? 1 : 0;
        INFO(text << " at " << x << ", " << y);
        CHECK(lane_results(program_in_x_and_y(text), {x}, {y}, 1 + by)[0] ==
              Approx(wanted).epsilon(1e-7).margin(1e-7));
    }
    CHECK(compared > 700);
}

TEST_CASE("derivatives pass over jumps, and are finite where only their parts are not") {
    struct Slope {
        const char* formula;
        double x, slope;
    };
    for (const auto& [formula, x, slope] : {Slope{"mod(3x, 1)", 1.0 / 3, 3},
                                            {"mod(5, x)", 2, -2},
                                            {"floor(x) + sign(x) + (x < 0)", 0, 0},
                                            {"x > 0 ? log(x) : 2x", 0, 2},
                                            {"x * sqrt(x^2)", 0, 0},
                                            {"abs(x)^1.5", 0, 0},
                                            {"x^y", -2, 12},
                                            {"atan2(y, x)", 0, -1.0 / 3},
                                            {"atan2(x, -y)", 0, -1.0 / 3},
                                            {"tanh(x)", 1000, 0}}) {
        INFO(formula);
        CHECK(lane_results(program_in_x_and_y(formula), {x}, {3}, 1)[0] == Approx(slope).epsilon(1e-14));
    }
}

TEST_CASE("a program shares equal parts, works out constant ones, and keeps its inputs") {
    ExpressionGraph graph;
    const Expression x = graph.input();
    const Expression sum = expression_of(parse_formula("sin(x) * (2^3 - 7) + sin(x)", {{"x"}}), graph, {x});
    CHECK(Program({sum}).code.size() == 2);
    const Program program({sum, x, sum, graph.constant(7), sum * sum});
    Machine machine(program, 1);
    *machine.input(0) = 0.5;
    machine.run();
    machine.run();
    const double wanted = 2 * std::sin(0.5);
    const Numbers all{wanted, 0.5, wanted, 7, wanted * wanted};
    for (std::size_t k = 0; k < all.size(); ++k) CHECK(*machine.output(k) == Approx(all[k]).epsilon(1e-15));
}

KERNEL_TEST(bytecode_same_bits, "every lane has the bits that the plain kernel gives a single one") {
    std::vector<const char*> shapes{"#/#", "#^#", "log(#)", "exp(#)", "sqrt(#)", "tan(#)", "atan2(#,#)"};
    shapes.insert(shapes.end(), exact_shapes.begin(), exact_shapes.end());
    shapes.insert(shapes.end(), continuous_shapes.begin(), continuous_shapes.end());
    Random random(4);
    for (int round = 0; round < 400; ++round) {
        const std::string text = random_formula(random, 1 + round % 3, shapes);
        const Program program = program_in_x_and_y(text);
        const std::size_t count = 1 + random.below(70), output = random.below(3);
        Numbers xs = random_numbers(random, count, -9, 9), ys = random_numbers(random, count, -9, 9);
        for (std::size_t i = 0; i < count; ++i) {
            if (random.below(2) == 0) xs[i] = awkward_numbers()[random.below(awkward_numbers().size())];
            if (random.below(2) == 0) ys[i] = awkward_numbers()[random.below(awkward_numbers().size())];
        }
        const Numbers found = lane_results(program, xs, ys, output);
        const ForcedInstructionSet plain(InstructionSet::plain);
        const Program plain_program = program_in_x_and_y(text);
        Numbers wanted(count);
        for (std::size_t i = 0; i < count; ++i)
            wanted[i] = lane_results(plain_program, {xs[i]}, {ys[i]}, output)[0];
        INFO(text);
        CHECK(std::ranges::equal(found, wanted, same_number));
    }
}

}  // namespace filigree::test
