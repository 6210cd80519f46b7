// Expands a parametric, conditional or stochastic grammar.
#pragma once

#include <functional>
#include "primitives/curve/grammar.hpp"

namespace filigree {

/// Takes a symbol, and its first argument if it has any.
using Obey = std::function<void(const Command&, std::optional<double>)>;

/// Passes on the symbols after `order` rewritings, and returns how many it has visited. It stops soon after
/// `most`. A rule's choice depends on the seed and on the symbol's ancestry, so each order grows out of the one
/// before. Throws an InputError without a Location if a formula has no finite value.
double expand(const ParametricRules& rules, int order, double most, const Obey& obey);

}  // namespace filigree
