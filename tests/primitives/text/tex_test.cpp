#include "primitives/text/tex.hpp"
#include "primitives/base/random.hpp"
#include "tests/fuzz/parsers.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {
namespace {

/// The first line's runs, each marked with / if it is italic, and with ^ or _ if it is off the baseline.
std::string marked_runs(std::string_view text) {
    const std::vector<TextLine> lines = parse_tex(text);
    std::string marked;
    for (const TextRun& run : lines.at(0)) {
        marked += run.rise > 0 ? "[^" : run.rise < 0 ? "[_" : "[";
        marked += (run.italic ? "/" : "") + run.text + "]";
    }
    return marked;
}

}  // namespace

TEST_CASE("TeX sets letters in italics, and digits, units and functions upright") {
    CHECK(marked_runs("$z$ / km") == "[/z][ / km]");
    CHECK(marked_runs("$C^+$") == "[/C][^+]");
    CHECK(marked_runs("$10^{-3}$") == "[10][^−3]");
    CHECK(marked_runs(R"($\alpha\Omega$)") == "[/α][Ω]");
    CHECK(marked_runs(R"($v_\mathrm{max}$)") == "[/v][_max]");
    CHECK(marked_runs(R"($\sin x$)") == "[sin][/x]");
    CHECK(marked_runs(R"($\dot{x}$)") == "[/x\u0307]");
    CHECK(marked_runs(R"($90^\circ$)") == "[90°]");
    CHECK(marked_runs(R"(\$5 & <b>_x)") == "[$5 & <b>_x]");
    CHECK(marked_runs("$\theta\rho$") == "[/θρ]");
    CHECK(parse_tex("$x_1^2$").at(0).at(2).stacked_on == 1);
    CHECK(parse_tex("one\n$2$").size() == 2);
}

TEST_CASE("TeX that cannot be set is refused by name") {
    CHECK_HAS(refusal([] { parse_tex(R"($\frac{a}{b}$)"); }), R"(\frac is not supported)");
    CHECK_HAS(refusal([] { parse_tex(R"($\alhpa$)"); }), R"(\alhpa)");
    CHECK_HAS(refusal([] { parse_tex("costs $5"); }), "a $ is not closed");
    CHECK_HAS(refusal([] { parse_tex("$x^2^3$"); }), "used twice");
    CHECK_HAS(refusal([] { parse_tex("$x^$"); }), "nothing after it");
    CHECK_HAS(refusal([] { parse_tex("$" + std::string(100000, '{') + "$"); }), "nested too deeply");
}

TEST_CASE("any jumble of TeX is set or refused") {
    const std::vector<std::string> parts{
        "x",     "2",      "^",   "_",      "{",      "}",        " ",       "+", "α", "\\",    "\\hat ",
        "\\rm ", "\\sin ", "\\,", "\\text", "\\left", "\\mathbb", "\\circ ", "R", "$", "\u0307"};
    Random random(5);
    int accepted = 0;
    for (int trial = 0; trial < 20000; ++trial) {
        std::string text = "$";
        for (int k = 0; k <= trial % 9; ++k)
            text += parts[static_cast<std::size_t>(random.uniform(0, static_cast<double>(parts.size())))];
        accepted += try_parser("tex", text + "$") ? 1 : 0;
    }
    CHECK(accepted > 2000);
    CHECK(accepted < 18000);
}

}  // namespace filigree::test
