#include "primitives/equations/equation_head.hpp"

#include <fmt/format.h>
#include "primitives/text/formula_parser.hpp"
#include "primitives/text/formula_tokens.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

/// The left side with no blanks, and with one spelling for each of its signs.
std::string plain_head(std::string_view typed) {
    std::string head;
    for (std::string_view word = take_word(typed); !word.empty(); word = take_word(typed)) head += word;
    for (const auto& [from, to] : {std::pair("\u2032", "'"),
                                   {"\u2019", "'"},
                                   {"\u2033", "''"},
                                   {"²", "^2"},
                                   {"³", "^3"},
                                   {"ẋ", "x\u0307"},
                                   {"ẏ", "y\u0307"},
                                   {"ż", "z\u0307"},
                                   {"ẇ", "w\u0307"},
                                   {"ẍ", "x\u0308"},
                                   {"ÿ", "y\u0308"},
                                   {"(t)", ""}})
        head = replace_all(head, from, to);
    return head;
}

}  // namespace

std::optional<std::size_t> find_equals(std::string_view equation) {
    for (std::size_t at = 0; at < equation.size(); ++at) {
        const std::string_view pair = equation.substr(at, 2);
        if (pair == "==" || pair == "<=" || pair == ">=" || pair == "!=") {
            ++at;
        } else if (equation[at] == '=') {
            return at;
        }
    }
    return std::nullopt;
}

EquationHead read_equation_head(std::string_view equation) {
    using enum EquationHead::Form;
    std::optional<std::size_t> end = find_equals(equation);
    std::string_view arrow;
    for (const std::string_view each : {"->", "→", "↦"}) {
        if (!end && equation.find(each) != std::string_view::npos) end = equation.find(arrow = each);
    }
    if (!end) throw FormulaError(0, "an equation needs a variable and an equals sign, as in x' = 1 - x");
    const std::string head = plain_head(equation.substr(0, *end));
    const std::size_t body = *end + std::max<std::size_t>(arrow.size(), 1);
    const auto name_between = [&](std::string_view start, std::string_view stop) {
        const bool fits =
            head.size() > start.size() + stop.size() && head.starts_with(start) && head.ends_with(stop);
        const std::string name =
            fits ? head.substr(start.size(), head.size() - start.size() - stop.size()) : "";
        return name_length(name) == name.size() ? name : "";
    };
    struct Pattern {
        std::string_view start, stop;
        EquationHead::Form form;
        int order = 1;
    };
    for (const Pattern& pattern : {Pattern{"", "'", primed},
                                   {"", "''", primed, 2},
                                   {"", "'''", primed, 3},
                                   {"", "''''", primed, 4},
                                   {"d", "/dt", derivative},
                                   {"d/dt", "", derivative},
                                   {"d^2", "/dt^2", derivative, 2},
                                   {"d2", "/dt2", derivative, 2},
                                   {"d^3", "/dt^3", derivative, 3},
                                   {"", "\u0307", derivative},
                                   {"", "\u0308", derivative, 2},
                                   {"", "_dot", derivative},
                                   {"", "_ddot", derivative, 2},
                                   {"", "dot", derivative},
                                   {"", "_next", next},
                                   {"", "_new", next},
                                   {"", "(n+1)", next},
                                   {"", "[n+1]", next},
                                   {"", "_{n+1}", next},
                                   {"", "_n+1", next},
                                   {"", "(t+1)", next},
                                   {"", "[t+1]", next},
                                   {"", "", arrow.empty() ? plain : next, arrow.empty() ? 0 : 1}}) {
        if (std::string name = name_between(pattern.start, pattern.stop); !name.empty())
            return {std::move(name), pattern.form, pattern.order, body};
    }
    throw FormulaError(
        0, fmt::format("an equation begins with one variable, as in x', dx/dt or x_next, and not with {}",
                       in_quotes(strip_blanks(equation.substr(0, *end)))));
}

}  // namespace filigree
