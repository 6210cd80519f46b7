// Finds the parameters of a parametric L-system, which the turtle does not take.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace filigree {

/// Why the text cannot be drawn, if round brackets in it hold a number, as in F(2) or +(a * 0.5). Brackets
/// around one of the `steps`, or after one of the symbols that `may_have_them`, are passed over.
std::optional<std::string> parameter_fault(std::string_view text, std::string_view steps,
                                           std::string_view may_have_them = "");

}  // namespace filigree
