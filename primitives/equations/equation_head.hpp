// Reads the left side of an equation, such as x', dx/dt or x(n+1).
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace filigree {

struct EquationHead {
    enum class Form {
        plain,       ///< x = …
        primed,      ///< x' = …, which is a derivative in a flow and a next value in a map.
        derivative,  ///< dx/dt = …, ẋ = … or x_dot = …
        next,        ///< x_next = …, x(n+1) = … or x -> …
    };

    std::string name;
    Form form;
    int order;         ///< Of the derivative. It is 1 for a next value, and 0 for a plain name.
    std::size_t body;  ///< The byte of the equation at which its right side begins.
};

/// The place of the `=` that parts an equation's two sides, which is never part of a comparison.
std::optional<std::size_t> find_equals(std::string_view equation);

/// Throws a FormulaError if the equation has no left side of a known form.
EquationHead read_equation_head(std::string_view equation);

}  // namespace filigree
