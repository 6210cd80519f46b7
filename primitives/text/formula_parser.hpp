// Parses arithmetic as people type it, such as "2x^2 - sqrt(y)", into a list of operations.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>
#include "primitives/base/error.hpp"

namespace filigree {

inline constexpr std::size_t max_formula_length = 2000;

enum class Operation {
    // These take no operand.
    number,
    name,
    // These take one.
    negate,
    sin,
    cos,
    tan,
    asin,
    acos,
    atan,
    sinh,
    cosh,
    tanh,
    sqrt,
    cbrt,
    exp,
    log,
    log2,
    log10,
    abs,
    ceil,
    floor,
    sign,
    // These take two. A comparison gives 1 or 0.
    add,
    subtract,
    multiply,
    divide,
    power,
    atan2,
    min,
    max,
    mod,
    less,
    less_or_equal,
    greater,
    greater_or_equal,
    equal,
    unequal,
    // a ? b : c
    choose,
};

inline int operand_count(Operation operation) {
    return operation == Operation::choose   ? 3
           : operation >= Operation::add    ? 2
           : operation >= Operation::negate ? 1
                                            : 0;
}

struct FormulaStep {
    Operation operation;
    double number = 0;
    std::size_t name = 0;  ///< An index into FormulaNames::names.
};

/// A formula in postfix order: each operation follows its operands.
using ParsedFormula = std::vector<FormulaStep>;

/// The names that a formula may use beside `pi`, `e`, `deg` and the functions, which they hide.
struct FormulaNames {
    std::vector<std::string> names = {};
    /// How many of the first names a user declared. Those keep their letter case. The rest are in lower case,
    /// and may be typed in any.
    std::size_t declared = 0;
    /// How many of the first names are the variables of a system, which may also be typed as x(t), x(n), x[n]
    /// or x_n.
    std::size_t variables = 0;

    std::optional<std::size_t> find(std::string_view name) const;
};

/// A mistake in a formula. It has no location, but knows the byte of the formula at which it lies.
class FormulaError : public InputError {
public:
    FormulaError(std::size_t at, const std::string& cause) : InputError(cause), offset(at) {}

    std::size_t offset;
};

/// Powers bind tightest, and from the right: -2^2 is -4, and 2^3^2 is 512. Then come * and /, + and -, the
/// comparisons, and a ? b : c. A number may stand directly before what it multiplies, as in 2x, unless it
/// divides or is an exponent. Throws a FormulaError.
ParsedFormula parse_formula(std::string_view text, const FormulaNames& names);

/// Runs a formula on values of any type. `apply(step, operands)` gives each step's result.
template <class T, class Apply>
T run_formula(const ParsedFormula& formula, std::vector<T>& stack, const Apply& apply) {
    stack.clear();
    for (const FormulaStep& step : formula) {
        const std::size_t first = stack.size() - operand_count(step.operation);
        const T result = apply(step, stack.data() + first);
        stack.erase(stack.begin() + static_cast<std::ptrdiff_t>(first), stack.end());
        stack.push_back(result);
    }
    return stack.back();
}

}  // namespace filigree
