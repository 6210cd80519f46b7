// Keys whose values are formulas, which remember where they were typed.
#pragma once

#include "primitives/equations/system.hpp"
#include "renderer/keys/checker.hpp"
#include "renderer/keys/key.hpp"

namespace filigree {

/// A formula whose mistakes are reported at their column, in the scene's file if it is there, and otherwise in
/// its own text. `key` is its dotted key.
TypedFormula typed_formula(std::string text, const Source& source, std::string key);

Kind<TypedFormula> formula_kind();

/// A list of formulas, or one text in which any of `separators` parts them outside brackets.
Kind<std::vector<TypedFormula>> formula_list(std::size_t most, const std::string& separators);

/// A table of numbers and ranges, whose names keep their letter case.
Kind<std::vector<Parameter>> parameter_table();

Kind<std::vector<double>> number_list();

/// A named system's usual parameters, with the user's in their place. The user did not name them, and so their
/// letter case does not matter.
std::vector<Parameter> with_usual_parameters(const std::string& system, std::vector<Parameter> usual,
                                             const std::vector<Parameter>& given, const Checker& checks);

void warn_of_unused(const Parameter& parameter, Checker& checks);

}  // namespace filigree
