// Curves on a surface, or in space, as yarn: their radius, cost and facts.
#pragma once

#include "primitives/curve/grammar.hpp"
#include "primitives/surface/chart.hpp"
#include "renderer/objects/common/kind.hpp"

namespace filigree {

struct Knitting {
    std::string name;  ///< Of the curve, if it has no grammar.
    std::optional<Grammar> grammar;
    std::array<int, 2> orders;
    std::optional<double> radius;
    std::vector<Chart> charts = {};
    std::shared_ptr<const std::vector<Patch>> patches = {};  ///< That the charts refer to, if any.
    bool rough = false;  ///< Whether the one chart may have kinks or fine waves.
    bool joined = false;
    bool bold = false;  ///< Whether the radius is to suit patches that are too many and small to be seen alone.
};

Model knitted_model(Knitting knitting, const Loading& loading);

/// The surface itself.
Model backing_model(Knitting knitting);

/// The order at which a grammar's drawing is rich, but its steps can still be seen.
int telling_order(const Grammar& grammar);

}  // namespace filigree
