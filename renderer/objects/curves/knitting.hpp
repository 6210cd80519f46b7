// Makes the Model of curves drawn as yarn, on a surface or in space: their radius, cost and facts.
#pragma once

#include "primitives/curve/grammar.hpp"
#include "primitives/surface/chart.hpp"
#include "renderer/objects/common/kind.hpp"

namespace filigree {

struct Knitting {
    std::string name;  ///< The curve's name, which is used if it has no grammar.
    std::optional<Grammar> grammar;
    std::array<int, 2> orders;
    std::optional<double> radius;
    std::vector<Chart> charts = {};
    /// The patches that `charts` refer to, if the surface is made of patches.
    std::shared_ptr<const std::vector<Patch>> patches = {};
    bool rough = false;  ///< Whether the surface, a single chart, may have kinks or fine waves.
    bool joined = false;
    /// Whether the automatic radius may be thicker, for patches that are too many and too small to be seen
    /// singly.
    bool bold = false;
    /// For each order, its radius as a share of `radius`; or empty, if they all have that radius.
    std::vector<double> thicknesses = {};
    double round = 0;
    bool weave = false;
    bool has_backing = false;

    /// The curves of all the orders, with their sharp corners.
    std::vector<PlaneCurve> curves() const;
    /// The same as they are laid on a surface of this area, with their corners rounded. `radius` must be set.
    std::vector<PlaneCurve> laid_curves(double area) const;
};

Model knitted_model(Knitting knitting, const LoadOptions& loading);

/// The Model of the surface that the curves lie on, as a triangle mesh.
Model backing_model(Knitting knitting);

/// The Model of a grammar's outlines in braces, filled with triangles.
Model leaves_model(const Knitting& knitting, const LoadOptions& loading);

/// The order at which a grammar's drawing is rich, but its steps can still be seen.
int default_order(const Grammar& grammar);

}  // namespace filigree
