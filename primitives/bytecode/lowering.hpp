// Turns a parsed formula into an Expression, with each function spelled out in the few that have instructions.
#pragma once

#include "primitives/bytecode/expression.hpp"
#include "primitives/text/formula_parser.hpp"

namespace filigree {

/// `values` has an expression for each of the names with which the formula was parsed.
Expression expression_of(const ParsedFormula& formula, ExpressionGraph& graph, const Expressions& values);

/// What is left of `a` after whole multiples of `b`. It has the sign of `b`.
inline Expression modulo(Expression a, Expression b) {
    return a - b * floor_of(a / b);
}

}  // namespace filigree
