#include "primitives/text/formula.hpp"
#include "primitives/base/algebra.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {

TEST_CASE("formulas follow the usual order of operations") {
    for (const auto& [text, value] : std::vector<std::pair<std::string, double>>{
             {"-2^2", -4},         {"(-2)^2", 4},     {"2^3^2", 512},     {"2^-1*3", 1.5},
             {"-2^-2", -0.25},     {"1 - 2 - 3", -4}, {"8/4/2", 1},       {"1/-2*4", -2},
             {"2 - -3", 5},        {"+2*3^2", 18},    {"2(3 + 4)", 14},   {"3²", 9},
             {"1e3 + .5", 1000.5}, {"2pi", 2 * pi},   {"180 deg", pi},    {"360/2deg", pi},
             {"Max(1, 2)", 2},     {"log(e)", 1},     {"log10(1000)", 3}, {"atan2(1, 0)", pi / 2}}) {
        INFO(text);
        CHECK(Formula(text)() == Approx(value).epsilon(1e-15));
    }
    CHECK(std::isnan(Formula("sqrt(-1)")()));
    CHECK(Formula("1/0")() == infinity);
}

TEST_CASE("formulas take variables, and nothing but arithmetic") {
    Formula saddle("U^2 - 2v", {"u", "v"});
    CHECK(saddle(std::array{3.0, 1.0}) == 7);
    CHECK(saddle(std::array{0.0, -1.0}) == 2);
    for (const char* text : {"", "u = 1", "u < 1 ? 2", "1 && 1", "1, 2", "(1, 2)", "\"a\"", "_pi", "rnd()", "w",
                             "1 2", "1e", "1e999", "sin", "sin()", "sin(1, 2)", "()", "1)", "u u"}) {
        INFO(text);
        CHECK_THROWS_AS(Formula(text, {"u"}), InputError);
    }
    CHECK_HAS(refusal([] { const Formula deep(std::string(100000, '(')); }), "at most 2000 characters");
}

}  // namespace filigree::test
