#include "primitives/curve/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "primitives/base/error.hpp"

namespace filigree {

std::optional<std::string> parameter_fault(std::string_view text, std::string_view steps,
                                           std::string_view may_have_them) {
    constexpr std::size_t none = std::string_view::npos, longest_group = 200;
    for (std::size_t open = text.find('('); open != none;) {
        std::size_t end = open + 1;
        for (int depth = 1; depth > 0 && end < std::min(text.size(), open + longest_group); ++end)
            depth += (text[end] == '(' ? 1 : 0) - (text[end] == ')' ? 1 : 0);
        const std::string_view group = text.substr(open, end - open);
        const bool is_exempt = open > 0 && may_have_them.find(text[open - 1]) != none;
        // In brackets that hold steps, digits are ordinary symbols, but a nested pair may still hold a
        // parameter.
        const bool has_steps = group.find_first_of(steps) != none;
        if (!is_exempt && !has_steps && group.find_first_of("0123456789") != none) {
            return fmt::format(
                "the number in {} would be ignored, because symbols take no parameters; repeat "
                "a step to make it longer, and a turn to make it wider",
                in_quotes(group));
        }
        open = text.find('(', has_steps ? open + 1 : end);
    }
    return std::nullopt;
}

}  // namespace filigree
