#include "primitives/text/formula.hpp"

#include <cmath>

namespace filigree {
namespace {

double value_of_step(const FormulaStep& step, const double* x, std::span<const double> variables) {
    switch (step.operation) {
        case Operation::number:
            return step.number;
        case Operation::name:
            return variables[step.name];
        case Operation::negate:
            return -x[0];
        case Operation::sin:
            return std::sin(x[0]);
        case Operation::cos:
            return std::cos(x[0]);
        case Operation::tan:
            return std::tan(x[0]);
        case Operation::asin:
            return std::asin(x[0]);
        case Operation::acos:
            return std::acos(x[0]);
        case Operation::atan:
            return std::atan(x[0]);
        case Operation::sinh:
            return std::sinh(x[0]);
        case Operation::cosh:
            return std::cosh(x[0]);
        case Operation::tanh:
            return std::tanh(x[0]);
        case Operation::sqrt:
            return std::sqrt(x[0]);
        case Operation::cbrt:
            return std::cbrt(x[0]);
        case Operation::exp:
            return std::exp(x[0]);
        case Operation::log:
            return std::log(x[0]);
        case Operation::log2:
            return std::log2(x[0]);
        case Operation::log10:
            return std::log10(x[0]);
        case Operation::abs:
            return std::abs(x[0]);
        case Operation::ceil:
            return std::ceil(x[0]);
        case Operation::floor:
            return std::floor(x[0]);
        case Operation::sign:
            return x[0] > 0 ? 1 : x[0] < 0 ? -1 : x[0];
        case Operation::add:
            return x[0] + x[1];
        case Operation::subtract:
            return x[0] - x[1];
        case Operation::multiply:
            return x[0] * x[1];
        case Operation::divide:
            return x[0] / x[1];
        case Operation::power:
            return std::pow(x[0], x[1]);
        case Operation::atan2:
            return std::atan2(x[0], x[1]);
        case Operation::min:
            return std::fmin(x[0], x[1]);
        case Operation::max:
            return std::fmax(x[0], x[1]);
        case Operation::mod:
            return x[0] - x[1] * std::floor(x[0] / x[1]);
        case Operation::less:
            return x[0] < x[1] ? 1 : 0;
        case Operation::less_or_equal:
            return x[0] <= x[1] ? 1 : 0;
        case Operation::greater:
            return x[0] > x[1] ? 1 : 0;
        case Operation::greater_or_equal:
            return x[0] >= x[1] ? 1 : 0;
        case Operation::equal:
            return x[0] == x[1] ? 1 : 0;
        case Operation::unequal:
            return x[0] != x[1] ? 1 : 0;
        case Operation::choose:
            return x[0] != 0 ? x[1] : x[2];
    }
    throw std::logic_error("a formula has an unknown operation");
}

}  // namespace

double Formula::operator()(std::span<const double> values) {
    if (values.size() != variable_count_) throw std::logic_error("a formula needs a value for each variable");
    return run_formula(steps_, stack_, [&](const FormulaStep& step, const double* operands) {
        return value_of_step(step, operands, values);
    });
}

}  // namespace filigree
