// Evaluates one formula at a time, with the system's own functions.
#pragma once

#include <span>
#include "primitives/text/formula_parser.hpp"

namespace filigree {

/// A parsed expression, such as "sqrt(2) - 1". Angles are in radians, and `deg` is pi / 180. Letter case and
/// the locale play no part.
class Formula {
public:
    /// Parses `text`, or throws a FormulaError. The names in `variables` must be in lower case.
    explicit Formula(std::string_view text, const std::vector<std::string>& variables = {})
        : steps_(parse_formula(text, {variables})), variable_count_(variables.size()) {}

    Formula(ParsedFormula steps, std::size_t variables)
        : steps_(std::move(steps)), variable_count_(variables) {}

    /// Evaluates the formula, given a value for each variable. The result may be NaN or infinite. Each thread
    /// needs its own Formula.
    double operator()(std::span<const double> values = {});

private:
    ParsedFormula steps_;
    std::size_t variable_count_;
    std::vector<double> stack_;
};

}  // namespace filigree
