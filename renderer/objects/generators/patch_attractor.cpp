#include "renderer/objects/generators/patch_attractor.hpp"

#include "primitives/attractor/patch_chaos.hpp"
#include "primitives/attractor/patch_grid.hpp"
#include "primitives/surface/closure.hpp"

namespace filigree {
namespace {

/// Past this, patch points would be closer together than double precision can tell apart.
constexpr int max_patch_iterations = 36;
/// The measured memory of descended patches: the top-level pieces and their BVH.
constexpr double bytes_of_patch_descent = 32e6;
/// From this iteration on, the points have the same silhouette as the surface.
constexpr int least_smooth_iteration = 4;

bool stands_for_surface(const AttractorKeys& keys, const AttractorPlan& plan) {
    return plan.form != AttractorPlan::Form::triangles && !plan.is_limit() &&
           keys.normals == Normals::surface && !keys.radius &&
           keys.iterations.value_or(least_smooth_iteration) >= least_smooth_iteration;
}

GeometryKind patch_geometry(const AttractorKeys& keys, const std::vector<Patch>& patches,
                            const AttractorPlan& plan, const PointOptions& options) {
    if (plan.form == AttractorPlan::Form::triangles)
        return TrianglesGeometry(patch_triangles(patches, plan.iterations, options), false);
    const BeadStyle style = plan.style(keys);
    const bool is_surface = stands_for_surface(keys, plan),
               is_solid = is_surface && closure_of(patches) != Closure::open;
    std::optional<PointsGeometry> stored;
    if (plan.form == AttractorPlan::Form::points) {
        stored.emplace(plan.method == Method::deterministic
                           ? patch_points(patches, plan.iterations, options)
                           : patch_chaos_game(patches, keys.points, keys.seed.value_or(0), options),
                       style);
        if (!is_surface) return std::move(*stored);
    }
    return PatchGeometry{{std::move(stored)},
                         {patches, plan.iterations, plan.radius},
                         style,
                         options.labelling,
                         is_surface,
                         is_solid};
}

/// A bead at each vertex that a face uses, labelled with the first such face.
Model control_points_model(const PolygonMesh& cage, double radius, std::size_t patches) {
    PointSet set{LocalSpace::around(padded(cage.bounds(), radius)), {}, {}, {}};
    std::vector<bool> drawn(cage.vertices.size());
    for (std::uint32_t face = 0; face < cage.face_count(); ++face) {
        for (const int vertex : cage.face(face)) {
            if (drawn[vertex]) continue;
            drawn[vertex] = true;
            set.points.push_back(set.space.ball(cage.vertices[vertex], radius));
            set.labels.push_back(face);
        }
    }
    const auto count = static_cast<double>(set.points.size());
    return {{Primitive::points, count, count * bytes_per_point, "file", "use a coarser cage"},
            {count_fact("patches", static_cast<double>(patches)),
             count_fact("points", count),
             {"radius", radius, Fact::Unit::length}},
            generator_of(Geometry(PointsGeometry(std::move(set)), {.label_count = cage.face_count()}))};
}

}  // namespace

Model patch_attractor(const AttractorKeys& keys, std::vector<Patch> patches, const LoadOptions& loading) {
    const auto count = static_cast<double>(patches.size());
    AttractorPlan plan = keys.method == Method::chaos
                             ? plan_chaos_game(keys, loading)
                             : plan_deterministic(keys, loading, [&](int n) { return count * std::pow(4, n); });
    if (plan.form == AttractorPlan::Form::descended && plan.iterations > max_patch_iterations) {
        throw InputError(
            loading.origin.of("iterations"),
            fmt::format("patches take at most {} iterations; beyond that, use iterations = \"limit\"",
                        max_patch_iterations));
    }
    loading.warn_if(plan.is_limit(), "shape", "the limit of patches is their surface, which has no points");
    loading.warn_if(plan.is_limit() && keys.normals == Normals::shape, "normals",
                    "the limit of patches is their smooth surface");
    plan.adapt_to(loading.purpose, true);
    Cost cost = plan.cost(keys, loading);
    cost.bytes += cost.stored ? count * bytes_per_patch : 3 * count * bytes_per_patch + bytes_of_patch_descent;
    Facts facts = plan.facts(4 * patches.size());
    facts.insert(facts.begin(), count_fact("patches", count));
    const PointOptions options = plan.options(keys, loading);
    return {cost, facts, [keys, plan, options, patches = std::move(patches)] {
                return Geometry(patch_geometry(keys, patches, plan, options),
                                {.label_count = options.labelling == Labelling::map ? 4 : patches.size()});
            }};
}

Model cage_model(const AttractorKeys& keys, PolygonMesh cage, std::size_t patches, const LoadOptions& loading) {
    const auto corners = static_cast<double>(cage.indices.size());
    // The automatic radius is about two pixels of a default picture, and less if the cage has so many edges
    // that they would merge. Control points are larger, so that they stand out on such a cage.
    const bool as_points = keys.draw == Draw::control_points;
    const double radius = loading.scaled(keys.radius)
                              .value_or((as_points ? 3 : 1) * cage.bounds().diagonal().norm() *
                                        std::min(0.004, 0.08 / std::sqrt(corners)));
    if (as_points) return control_points_model(cage, radius, patches);
    const Cost cost{Primitive::segments, corners,
                    corners * bytes_per_segment + static_cast<double>(patches) * bytes_per_patch, "refine",
                    "use a coarser cage"};
    return {cost,
            {count_fact("patches", static_cast<double>(patches)), {"radius", radius, Fact::Unit::length}},
            [radius, cage = std::move(cage)] {
                return Geometry(YarnGeometry{edge_yarn(cage, radius)}, {.label_count = cage.face_count()});
            },
            [](const Geometry& geometry, double /*effort*/) {
                return Facts{count_fact("segments", static_cast<double>(geometry.measure_revealed().segments))};
            }};
}

}  // namespace filigree
