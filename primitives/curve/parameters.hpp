// Finds the parameters of a parametric L-system, which the turtle does not take.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace filigree {

/// Returns an error message if round brackets in the text hold a number, as in F(2) or +(a * 0.5). Brackets are
/// ignored if they enclose one of the symbols in `steps`, or follow one of those in `may_have_them`.
std::optional<std::string> parameter_fault(std::string_view text, std::string_view steps,
                                           std::string_view may_have_them = "");

}  // namespace filigree
