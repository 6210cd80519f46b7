// Plane curves on a surface as yarn: their radius, cost and facts.
#pragma once

#include "primitives/surface/chart.hpp"
#include "renderer/objects/kind.hpp"

namespace filigree {

struct Knitting {
    std::string curve;
    std::array<int, 2> orders;
    std::optional<double> radius;
    std::vector<Chart> charts;
    std::shared_ptr<const std::vector<Patch>> patches;  ///< That the charts refer to, if any.
};

Model knitted_model(Knitting knitting, const Loading& loading);

}  // namespace filigree
