#include "primitives/text/formula.hpp"
#include "primitives/text/formula_tokens.hpp"
#include "tests/support/catch.hpp"

namespace filigree::test {
namespace {

/// The variables x and y, the parameters sigma, R, r and e, and then t.
FormulaNames names_of_a_system() {
    return {{"x", "y", "sigma", "R", "r", "e", "t"}, 6, 2};
}

/// The byte at which a formula is refused, and the cause.
std::pair<std::size_t, std::string> mistake_in(const std::string& text) {
    try {
        parse_formula(text, names_of_a_system());
    } catch (const FormulaError& error) {
        return {error.offset, error.what()};
    }
    return {std::string::npos, "(it was not refused)"};
}

bool parse_alike(const char* first, const char* second) {
    return std::ranges::equal(parse_formula(first, names_of_a_system()),
                              parse_formula(second, names_of_a_system()),
                              [](const FormulaStep& a, const FormulaStep& b) {
                                  return a.operation == b.operation && a.number == b.number && a.name == b.name;
                              });
}

}  // namespace

TEST_CASE("formulas have comparisons, choices, remainders, signs and bars") {
    for (const auto& [text, value] :
         std::initializer_list<std::pair<const char*, double>>{{"u < 3", 0},
                                                               {"u <= 3", 1},
                                                               {"u > 3", 0},
                                                               {"u ≥ 3", 1},
                                                               {"u == 3", 1},
                                                               {"u != 3", 0},
                                                               {"1 + 1 < u * 1", 1},
                                                               {"1 < u < 2", 0},
                                                               {"4 > u > 2", 1},
                                                               {"1 < 2 < u < 4", 1},
                                                               {"(4 > u) > 2", 0},
                                                               {"u < 1 ? 2 : 3", 3},
                                                               {"u ? 1 : 2 + 5", 1},
                                                               {"u < 1 ? 1 : u < 4 ? 2 : 3", 2},
                                                               {"u > 1 ? u > 4 ? 5 : 6 : 7", 6},
                                                               {"mod(7, u)", 1},
                                                               {"mod(-1, u)", 2},
                                                               {"mod(1, -u)", -2},
                                                               {"sign(-u) + 2sgn(u) + 4sign(0)", 1},
                                                               {"|1 - u|", 2},
                                                               {"2|1 - u|^2", 8},
                                                               {"||1 - u| - 5|", 3},
                                                               {"|u * (2|-1|)|", 6},
                                                               {"|-u| - |u - 4|", 2}}) {
        INFO(text);
        CHECK(Formula(text, {"u"})(std::array{3.0}) == value);
    }
}

TEST_CASE("a formula may be spelled as it is in print") {
    for (const auto& [typed, plain] : {std::pair("2x^2", "2 * (x ^ 2)"),
                                       {"-2x", "(-2) * x"},
                                       {"1 / y - 2x", "(1 / y) - (2 * x)"},
                                       {"2sin(x)", "2 * sin(x)"},
                                       {"2e-1x", "0.2 * x"},
                                       {"2e", "2 * e"},
                                       {"x**-y**2", "x ^ (-(y ^ 2))"},
                                       {"σ·(y − x³)", "sigma * (y - x^3)"},
                                       {"r * [1 - x]", "r * (1 - x)"},
                                       {"x(t) + x[n] + y(n) + y_n + x_{n}", "x + x + y + y + x"},
                                       {"SIN(PI * T)", "sin(pi * t)"}}) {
        INFO(typed);
        CHECK(parse_alike(typed, plain));
    }
    CHECK(latin_name("ω₀") == "omega0");
    CHECK(latin_name("Γ_1") == "Gamma_1");
}

TEST_CASE("declared names keep their letter case, and hide built-in ones") {
    CHECK_FALSE(parse_alike("R", "r"));
    CHECK(parse_formula("e", names_of_a_system())[0].operation == Operation::name);
    CHECK(parse_formula("E", names_of_a_system())[0].number == std::exp(1.0));
    const FormulaNames hiding{{"sin", "deg"}, 2};
    CHECK(parse_formula("sin * deg", hiding).size() == 3);
    CHECK_THROWS_AS(parse_formula("sin(1)", hiding), FormulaError);
    CHECK_THROWS_AS(parse_formula("(1) deg", hiding), FormulaError);
}

TEST_CASE("a mistake in a formula has its place and its cause") {
    struct Mistake {
        const char* text;
        std::size_t offset;
        const char* cause;
    };
    for (const auto& [text, offset, cause] :
         {Mistake{"1/2x", 3, "brackets would show whether it divides"},
          {"1/-2x", 4, "brackets would show whether it divides"},
          {"x^2y", 3, "an operator such as * is missing before 'y'"},
          {"r * x(1 - x)", 5, "an operator such as * is missing before '('"},
          {"x y", 2, "an operator such as * is missing"},
          {"1 + sigam * x", 4, "did you mean 'sigma'?"},
          {"1 + Sigma", 4, "did you mean 'sigma'?"},
          {"X", 0, "did you mean 'x'?"},
          {"2 * sqr(x)", 4, "did you mean 'sqrt'?"},
          {"1 - xy", 4, "did you mean 'x * y'?"},
          {"σ * (y - x", 5, "a bracket is not closed"},
          {"1 + |x", 4, "a bracket is not closed"},
          {"(x]", 0, "a bracket is not closed"},
          {"x + y)", 5, "never opened"},
          {"x + * y", 4, "a number is missing"},
          {"x +", 3, "a number is missing"},
          {"x < 0 ? 1", 9, "a ':' is missing"},
          {"x % 1", 2, "write mod(a, b)"},
          {"1 + mod(x)", 4, "mod is given the wrong number of values"},
          {"1 + sin x", 4, "a function takes brackets"},
          {"(1,5)", 2, "decimal point"},
          {"1.2.3", 3, "a point is out of place"},
          {"x + 1e999", 4, "too large or too small"},
          {"x + \xCE", 4, "is not arithmetic"}}) {
        INFO(text);
        const auto [found_offset, found_cause] = mistake_in(text);
        CHECK(found_offset == offset);
        CHECK_HAS(found_cause, cause);
    }
}

TEST_CASE("a formula may be as deep as its length allows, but its chains may not multiply it") {
    constexpr std::size_t half = max_formula_length / 2 - 1;
    CHECK(Formula(std::string(half, '(') + "12" + std::string(half, ')'))() == 12);
    CHECK(Formula(std::string(max_formula_length - 1, '-') + "1")() == -1);
    CHECK_HAS(mistake_in(std::string(max_formula_length, '(')).second, "a number is missing");
    CHECK_HAS(mistake_in(std::string(max_formula_length, '-') + "1").second, "at most 2000 characters");
    // The middle of a chain is used twice, so each level doubles the formula.
    std::string chain = "x";
    for (int level = 0; level < 60; ++level) chain.insert(0, "(0<").append("<1)");
    CHECK_HAS(mistake_in(chain).second, "nested too deeply");
}

}  // namespace filigree::test
