// Evaluates arithmetic as people type it, such as "sqrt(2) - 1", with no comparisons, conditionals or
// assignments.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace filigree {

/// A parsed expression. It may use + - * / ^, brackets, the usual functions (with angles in radians), `pi`,
/// `e`, and `deg`, which is pi / 180. Powers bind tightest, and from the right: -2^2 is -4, and 2^3^2 is 512.
/// Letter case and the locale play no part.
class Formula {
public:
    /// Parses `text`, or throws an InputError that has no location. The names in `variables` must be in lower
    /// case.
    explicit Formula(std::string_view text, const std::vector<std::string>& variables = {});
    Formula(Formula&&) noexcept;
    Formula& operator=(Formula&&) noexcept;
    ~Formula();

    /// Evaluates the formula, given a value for each variable. The result may be NaN or infinite. Each thread
    /// needs its own Formula.
    double operator()(std::span<const double> values = {});

private:
    struct Compiled;
    std::unique_ptr<Compiled> compiled_;
};

}  // namespace filigree
