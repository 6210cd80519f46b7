// Decides how an object will be made and what that costs, before anything large is allocated.
#pragma once

#include "primitives/attractor/affine_cut.hpp"
#include "renderer/objects/model.hpp"

namespace filigree {

enum class Form { floor, points, triangles, descended, curves, cage, mesh };

struct Plan {
    Form form = Form::floor;
    int iterations = 0;                 ///< Of the deterministic method, or limit_iterations.
    double count = 0;                   ///< Points, triangles or segments. Infinite at the limit.
    std::optional<double> radius;       ///< In the world. Without it, the generator closes the gaps.
    double bytes = 0;                   ///< At the peak of the build.
    std::string remedy;                 ///< What to change for less.
    std::size_t patches = 0, maps = 0;  ///< Of the model.
    Method method = Method::deterministic;
    /// For an affine system with no `iterations`: the pieces that stand for it where it must be finite, as in
    /// an export.
    std::optional<PieceCut> cut = {};
    bool descendable = true;  ///< Whether a ray could descend the maps at all.
};

/// Throws an InputError if the object passes a limit, or cannot be made in the way that it asks for.
Plan plan_object(const ObjectSettings& object, const Model& model, const Warn& warn);

/// What the object needs beyond Plan::bytes, if rays can enter it or it is sampled as a light.
double material_bytes(const Plan& plan, const MaterialSettings& material);

/// "524,288 points".
std::string count_in_words(const Plan& plan);

}  // namespace filigree
