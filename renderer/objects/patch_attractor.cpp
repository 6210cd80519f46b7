#include "renderer/objects/patch_attractor.hpp"

#include "primitives/attractor/patch_chaos.hpp"
#include "primitives/attractor/patch_grid.hpp"
#include "primitives/surface/closure.hpp"

namespace filigree {
namespace {

/// Past this, patch points would be closer together than double precision can tell apart.
constexpr int max_patch_iterations = 36;
/// Measured: the top pieces and their hierarchy.
constexpr double bytes_of_patch_descent = 32e6;
/// From this iteration on, the points' outline is the surface's.
constexpr int least_smooth_iteration = 4;

Geometry patch_geometry(const AttractorKeys& keys, const std::vector<Patch>& patches, const AttractorPlan& plan,
                        const PointOptions& options) {
    if (plan.form == AttractorPlan::Form::triangles) return patch_triangles(patches, plan.iterations, options);
    if (plan.form == AttractorPlan::Form::descended) return DeepPatches{patches, plan.iterations, plan.radius};
    if (plan.method == Method::deterministic) return patch_points(patches, plan.iterations, options);
    return patch_chaos_game(patches, keys.points, keys.seed.value_or(0), options);
}

bool stands_for_solid(const AttractorKeys& keys, const std::vector<Patch>& patches, const AttractorPlan& plan) {
    return plan.form != AttractorPlan::Form::triangles && !plan.is_limit() &&
           keys.normals == Normals::surface && !keys.radius &&
           keys.iterations.value_or(least_smooth_iteration) >= least_smooth_iteration &&
           closure_of(patches) != Closure::open;
}

}  // namespace

Model patch_attractor(const AttractorKeys& keys, std::vector<Patch> patches, const Loading& loading) {
    const auto count = static_cast<double>(patches.size());
    AttractorPlan plan = keys.method == Method::chaos ? plan_chaos_game(keys, loading)
                                                      : plan_deterministic(keys, loading, count, 4);
    if (plan.form == AttractorPlan::Form::descended && plan.iterations > max_patch_iterations) {
        throw InputError(
            loading.origin.of("iterations"),
            fmt::format("patches take at most {} iterations; beyond that, use iterations = \"limit\"",
                        max_patch_iterations));
    }
    loading.warn_if(plan.is_limit(), "shape", "the limit of patches is their surface, which has no points");
    loading.warn_if(plan.is_limit() && keys.normals == Normals::shape, "normals",
                    "the limit of patches is their smooth surface");
    plan.suit(loading.purpose, true);
    Cost cost = plan.cost(keys, loading);
    cost.bytes += cost.stored ? count * bytes_per_patch : 3 * count * bytes_per_patch + bytes_of_patch_descent;
    Facts facts = plan.facts(4 * patches.size());
    facts.insert(facts.begin(), count_fact("patches", count));
    Style style = plan.style(keys, loading);
    style.label_count = style.labelling == Labelling::map ? 4 : patches.size();
    return {cost, facts, [keys, plan, style, patches = std::move(patches)] {
                Body body{style, patch_geometry(keys, patches, plan, plan.options(style))};
                if (stands_for_solid(keys, patches, plan))
                    body.solid = DeepPatches{patches, limit_iterations, {}};
                return body;
            }};
}

Model cage_model(const AttractorKeys& keys, PolygonMesh cage, std::size_t patches, const Loading& loading) {
    const auto corners = static_cast<double>(cage.indices.size());
    // About two pixels of a default picture, and thinner where the cage has so many edges that they would
    // merge.
    const double radius =
        loading.scaled(keys.radius)
            .value_or(cage.bounds().diagonal().norm() * std::min(0.004, 0.08 / std::sqrt(corners)));
    const Cost cost{Primitive::segments, corners,
                    corners * bytes_per_segment + static_cast<double>(patches) * bytes_per_patch, "refine",
                    "use a coarser cage"};
    return {cost,
            {count_fact("patches", static_cast<double>(patches)), {"radius", radius, Fact::Unit::length}},
            [radius, cage = std::move(cage)] {
                return Body{{.label_count = cage.face_count()}, edge_yarn(cage, radius)};
            },
            [](const Body& body, double /*effort*/) {
                return Facts{
                    count_fact("segments", static_cast<double>(std::get<Yarn>(body.geometry).segment_count()))};
            }};
}

}  // namespace filigree
