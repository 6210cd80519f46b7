#include "primitives/bytecode/lowering.hpp"

#include "primitives/base/algebra.hpp"

namespace filigree {
namespace {

Expression whole_power(Expression base, int exponent) {
    if (exponent < 0) return 1 / whole_power(base, -exponent);
    if (exponent == 0) return base.with(1);
    const Expression half = whole_power(base, exponent / 2);
    return exponent % 2 == 0 ? half * half : half * half * base;
}

Expression general_power(Expression base, Expression exponent) {
    if (const std::optional<double> fixed = exponent.constant()) {
        if (std::abs(*fixed) <= 64 && *fixed == std::floor(*fixed))
            return whole_power(base, static_cast<int>(*fixed));
        if (*fixed == 0.5) return sqrt_of(base);
    }
    const Expression size = exp_of(exponent * log_of(abs_of(base))), parity = modulo(exponent, base.with(2));
    const Expression of_negative =
        either(is_equal(parity, 0), size, either(is_equal(parity, 1), -size, base.with(std::nan(""))));
    const Expression of_zero = either(is_less(exponent, 0), base.with(infinity), is_equal(exponent, 0));
    return either(is_equal(base, 0), of_zero, either(is_less(base, 0), of_negative, size));
}

Expression angle_of(Expression y, Expression x) {
    // The smaller of the two is divided by the larger, so that the derivative is finite on both axes.
    const Expression side = either(is_less(y, 0), y.with(-pi), y.with(pi));
    const Expression low = atan_of(y / x) + either(is_less(x, 0), side, y.with(0));
    return either(is_less(abs_of(x), abs_of(y)), 0.5 * side - atan_of(x / y), either(is_equal(x, 0), y, low));
}

Expression hyperbolic_cosine(Expression x) {
    return 0.5 * (exp_of(x) + 1 / exp_of(x));
}

Expression hyperbolic_sine(Expression x) {
    // Near 0 the two exponentials would cancel, so Taylor's series is used.
    Expression series = x.with(1);
    for (int n = 13; n > 1; n -= 2) series = 1 + (1.0 / (n * (n - 1))) * (x * x * series);
    return either(is_less(abs_of(x), 0.5), x * series, 0.5 * (exp_of(x) - 1 / exp_of(x)));
}

Expression sign_of(Expression x) {
    // The sum is 0 for 0, and NaN for NaN.
    return either(is_less(0, x), x.with(1), either(is_less(x, 0), x.with(-1), x + -x));
}

Expression lowered_step(Operation operation, const Expression* x) {
    switch (operation) {
        case Operation::negate:
            return -x[0];
        case Operation::sin:
            return sin_of(x[0]);
        case Operation::cos:
            return cos_of(x[0]);
        case Operation::tan:
            return sin_of(x[0]) / cos_of(x[0]);
        case Operation::asin:
            return angle_of(x[0], sqrt_of((1 - x[0]) * (1 + x[0])));
        case Operation::acos:
            return angle_of(sqrt_of((1 - x[0]) * (1 + x[0])), x[0]);
        case Operation::atan:
            return atan_of(x[0]);
        case Operation::sinh:
            return hyperbolic_sine(x[0]);
        case Operation::cosh:
            return hyperbolic_cosine(x[0]);
        case Operation::tanh:
            return either(is_less(20, abs_of(x[0])), sign_of(x[0]),
                          hyperbolic_sine(x[0]) / hyperbolic_cosine(x[0]));
        case Operation::sqrt:
            return sqrt_of(x[0]);
        case Operation::cbrt:
            return sign_of(x[0]) * general_power(abs_of(x[0]), x[0].with(1.0 / 3));
        case Operation::exp:
            return exp_of(x[0]);
        case Operation::log:
            return log_of(x[0]);
        case Operation::log2:
            return log_of(x[0]) / std::numbers::ln2;
        case Operation::log10:
            return log_of(x[0]) / std::numbers::ln10;
        case Operation::abs:
            return abs_of(x[0]);
        case Operation::ceil:
            return -floor_of(-x[0]);
        case Operation::floor:
            return floor_of(x[0]);
        case Operation::sign:
            return sign_of(x[0]);
        case Operation::add:
            return x[0] + x[1];
        case Operation::subtract:
            return x[0] - x[1];
        case Operation::multiply:
            return x[0] * x[1];
        case Operation::divide:
            return x[0] / x[1];
        case Operation::power:
            return general_power(x[0], x[1]);
        case Operation::atan2:
            return angle_of(x[0], x[1]);
        case Operation::min:
            return min_of(x[0], x[1]);
        case Operation::max:
            return max_of(x[0], x[1]);
        case Operation::mod:
            return modulo(x[0], x[1]);
        case Operation::less:
            return is_less(x[0], x[1]);
        case Operation::less_or_equal:
            return is_at_most(x[0], x[1]);
        case Operation::greater:
            return is_less(x[1], x[0]);
        case Operation::greater_or_equal:
            return is_at_most(x[1], x[0]);
        case Operation::equal:
            return is_equal(x[0], x[1]);
        case Operation::unequal:
            return 1 - is_equal(x[0], x[1]);
        case Operation::choose:
            return either(x[0], x[1], x[2]);
        case Operation::number:
        case Operation::name:
            break;
    }
    throw std::logic_error("a step with no operands was taken for an operation");
}

}  // namespace

Expression expression_of(const ParsedFormula& formula, ExpressionGraph& graph, const Expressions& values) {
    Expressions stack;
    return run_formula(formula, stack, [&](const FormulaStep& step, const Expression* operands) {
        if (step.operation == Operation::number) return graph.constant(step.number);
        return step.operation == Operation::name ? values.at(step.name)
                                                 : lowered_step(step.operation, operands);
    });
}

}  // namespace filigree
