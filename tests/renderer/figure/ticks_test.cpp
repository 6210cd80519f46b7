#include "renderer/figure/ticks.hpp"
#include "primitives/base/random.hpp"
#include "tests/support/catch.hpp"

namespace filigree::test {
namespace {

/// Reads a number as a person would: "−2.5", "10⁻³" or "4.1×10⁶".
double number_as_read(std::string text) {
    const auto replace = [&](const std::string& from, const std::string& to) {
        for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from))
            text.replace(at, from.size(), to);
    };
    const std::array<std::string, 11> raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹", "⁻"};
    for (std::size_t i = 0; i < raised.size(); ++i) replace(raised[i], {'^', "0123456789-"[i]});
    replace("−", "-");
    replace("×10^", "e");
    if (text.find('e') == std::string::npos) replace("10^", "1e");
    replace("^", "");
    return std::stod(text);
}

}  // namespace

TEST_CASE("an axis's numbers, with their power of ten and offset, read as the ticks' values") {
    Random random(8);
    for (int trial = 0; trial < 3000; ++trial) {
        const double span = std::pow(10.0, random.uniform(-14, 14));
        const double low = span * random.uniform(-1, 1) * std::pow(10.0, random.uniform(0, 8));
        const AxisTicks axis = axis_ticks(low, low + span, 3 + trial % 5, false);
        INFO(low << " + " << span << ": " << axis.note);
        REQUIRE_FALSE(axis.ticks.empty());
        double factor = 1, offset = 0;
        std::string note = axis.note;
        if (note.starts_with("×")) {
            const std::size_t end = std::min(note.find(' '), note.size());
            factor = number_as_read("1" + note.substr(0, end));
            note.erase(0, end);
        }
        if (!note.empty()) offset = number_as_read(note);
        for (const auto& [value, text] : axis.ticks) {
            INFO(text);
            REQUIRE(std::abs(number_as_read(text) * factor + offset - value) < 1e-3 * span);
            REQUIRE(std::abs(value - low - span / 2) < 0.501 * span);
        }
    }
}

TEST_CASE("an axis has plain numbers where they are short") {
    const AxisTicks plain = axis_ticks(-21, 21, 5, false), survey = axis_ticks(5412003, 5412048, 5, false);
    CHECK(plain.note.empty());
    CHECK(plain.ticks.front().second == "−20");
    CHECK(survey.note == "+5412000");
    CHECK(survey.ticks.front().second == "10");
    CHECK(axis_ticks(0, 4.2e-9, 5, false).note == "×10⁻⁹");
}

}  // namespace filigree::test
