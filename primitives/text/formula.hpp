// Arithmetic as people type it, such as "sqrt(2) - 1", and nothing else: no comparison, choice or assignment.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace filigree {

/// Knows + - * / ^, brackets, the usual functions (of radians), `pi`, `e`, and `deg`, which is pi / 180. Powers
/// bind tightest, and from the right: -2^2 is -4, and 2^3^2 is 512. Letter case and the locale play no part.
class Formula {
public:
    /// Throws an InputError with the cause but no place. The names of `variables` are in lower case.
    explicit Formula(std::string_view text, const std::vector<std::string>& variables = {});
    Formula(Formula&&) noexcept;
    Formula& operator=(Formula&&) noexcept;
    ~Formula();

    /// Takes a value for each variable. The result may be NaN or infinite. Each thread needs its own Formula.
    double operator()(std::span<const double> values = {});

private:
    struct Compiled;
    std::unique_ptr<Compiled> compiled_;
};

}  // namespace filigree
