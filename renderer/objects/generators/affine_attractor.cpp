#include "renderer/objects/generators/affine_attractor.hpp"

#include <fmt/ranges.h>

#include "primitives/attractor/affine_cut.hpp"
#include "primitives/attractor/affine_points.hpp"
#include "renderer/objects/generators/map_keys.hpp"

namespace filigree {
namespace {

/// How far the system's dimension may exceed that of its space (3, or 2 in a plane) for descent to be
/// practical. Far above that, the pieces overlap so much that a ray must open nearly all of them.
constexpr double max_excess_dimension = 0.6;

/// The measured memory of a descended attractor: its top-level pieces, their BVH and the outline.
constexpr double bytes_of_affine_descent = 4e6;

/// A system with what is known of its attractor.
struct SurveyedSystem {
    AffineSystem system;
    OrbitSurvey orbit;
    AttractorBounds bounds = {};
    std::optional<Vec3> plane = {};
};

struct AffinePlan : AttractorPlan {
    /// Set when no `iterations` is given: where to stop subdividing when the attractor must be a finite set of
    /// pieces, as in an export.
    std::optional<PieceCut> cut = {};
    /// Whether tracing by descending the maps for each ray would be fast enough.
    bool descendable = true;
};

std::shared_ptr<const SurveyedSystem> surveyed(const AffineSystem& system, bool with_bounds, LruCache& cache) {
    const std::string key =
        fmt::format("survey {} {} {}", with_bounds, fmt::join(system.probabilities, " "), system_key(system));
    return cache.get(key, [&] {
        SurveyedSystem model{system, survey_orbit(system)};
        if (model.orbit.fate == OrbitSurvey::Fate::diverges) return model;
        if (with_bounds) model.bounds = attractor_bounds(system);
        model.plane = plane_through(model.orbit.sample);
        return model;
    });
}

/// Whether the system contracts, and its pieces are more than points.
bool has_sized_pieces(const SurveyedSystem& model) {
    return model.bounds.contracts && model.bounds.greatest_norm(1) > 0 &&
           model.bounds.radius > 1e-12 * model.bounds.box.center().norm();
}

/// Whether descent would open so many pieces that covering the attractor with a grid's cells is better.
bool is_crowded(const SurveyedSystem& model) {
    constexpr double most_around = 400;
    return pieces_around(model.system, model.bounds, model.orbit.sample, most_around) >= most_around;
}

/// How much the attractor needs a wider stroke to be seen: from 0 if it covers an area to 1 for a thread or a
/// dust.
double boldness_of(const SurveyedSystem& model) {
    constexpr double sparse = 0.015;
    constexpr double dense = 0.05;
    // For a dust, the count of occupied grid cells jumps in steps, so an estimate from its dimension caps it.
    const double inked = std::min(inked_share(model.orbit), 2 * std::pow(1024, model.bounds.dimension - 2));
    return std::clamp((dense - inked) / (dense - sparse), 0.0, 1.0);
}

/// The points of an affine attractor that lie farthest towards the faces, edges and corners of a cube, in the
/// maps' space.
std::vector<Vec3> outermost_points(const SurveyedSystem& model) {
    const Affine to_maps = model.system.placement.inverse();
    std::vector<Vec3> candidates;
    for (std::size_t i = 0; i < model.orbit.sample.size(); i += 16)
        candidates.push_back(to_maps * model.orbit.sample[i]);
    for (const Affine& map : model.system.maps) candidates.push_back(starting_point({{map}, {}}));
    std::vector<Vec3> points;
    for (int k = 0; k < 27; ++k) {
        const Vec3 direction = Eigen::Vector3i(k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1).cast<double>();
        const Vec3 farthest = std::ranges::max(candidates, {}, [&](const Vec3& p) { return p.dot(direction); });
        if (std::ranges::find(points, farthest) == points.end()) points.push_back(farthest);
    }
    return points;
}

void check_descent(const AttractorKeys& keys, const SurveyedSystem& model, const AffinePlan& plan,
                   const LoadOptions& loading) {
    if (plan.descendable) return;
    const Location where = loading.origin.of("iterations");
    const AttractorBounds& bounds = model.bounds;
    const std::string refusal = fmt::format("{} cannot be stored, and this system cannot be descended",
                                            plan.cost(keys, loading).in_words());
    const char* remedy = "use the chaos game (method = \"chaos\") or fewer iterations";
    if (!bounds.contracts)
        throw InputError(where, fmt::format("{}, because its maps do not all contract; {}", refusal, remedy));
    // If even the largest piece is too small to see, this iteration looks the same as the limit, and can be
    // drawn as the grid cells that cover the attractor.
    constexpr double invisible_share = 2e-3;
    const bool converged = plan.iterations == limit_iterations ||
                           (!keys.radius && bounds.greatest_norm(plan.iterations) < invisible_share);
    if (converged && keys.storage == Storage::automatic) return;
    throw InputError(
        where, fmt::format("{}, because its pieces overlap too much (their dimension adds up to {:.1f}); {}",
                           refusal, bounds.dimension, remedy));
}

/// With no `iterations`, subdivision stops when the pieces are small enough, rather than at a fixed depth.
void plan_by_size(const AttractorKeys& keys, const SurveyedSystem& model, AffinePlan& plan) {
    if (common_ratio(model.system)) {
        plan.cut = {.depth = plan.iterations};
    } else {
        const auto [cut, count] = finest_cut(model.system, model.bounds, default_point_count);
        plan.cut = cut;
        plan.iterations = count.deepest;
        plan.count = count.pieces;
    }
    plan.remedy = "give it a low number of 'iterations'";
    plan.form = keys.storage == Storage::descended || (!keys.radius && keys.storage == Storage::automatic)
                    ? AttractorPlan::Form::descended
                    : AttractorPlan::Form::points;
}

/// Only the chaos game finds the attractor of a system that contracts merely on average.
bool needs_chaos_game(const AttractorKeys& keys, const SurveyedSystem& model, const Origin& origin) {
    return !model.bounds.contracts && !origin.has("method") &&
           keys.iterations.value_or(limit_iterations) == limit_iterations && keys.start == Start::point &&
           keys.storage != Storage::descended;
}

AffinePlan plan_affine(const AttractorKeys& keys, const SurveyedSystem& model, const LoadOptions& loading) {
    if (keys.method == Method::chaos) return {plan_chaos_game(keys, loading)};
    if (needs_chaos_game(keys, model, loading.origin)) {
        if (keys.iterations)
            loading.warn("these maps do not all contract, so the chaos game stands in for their limit");
        return {plan_chaos_game(keys, loading)};
    }
    AffinePlan plan{plan_deterministic(keys, loading, [&](int n) { return model.system.pieces_at(n); })};
    if (plan.form == AttractorPlan::Form::triangles) return plan;
    plan.descendable =
        model.bounds.contracts && model.bounds.dimension <= (model.plane ? 2 : 3) + max_excess_dimension;
    if (!keys.iterations && has_sized_pieces(model)) plan_by_size(keys, model, plan);
    if (plan.form == AttractorPlan::Form::descended && (!plan.cut || keys.storage == Storage::descended))
        check_descent(keys, model, plan, loading);
    return plan;
}

/// Describes the attractor for descent: its maps, and the depth to which the plan has rays follow them.
UnstoredAffine unstored_attractor(const AttractorKeys& keys, const SurveyedSystem& model,
                                  const AffinePlan& plan) {
    UnstoredAffine attractor{model.system, model.bounds, plan.cut ? limit_iterations : plan.iterations,
                             plan.radius};
    if (attractor.iterations == limit_iterations) {
        attractor.radius.reset();
    } else if (!attractor.radius && !has_sized_pieces(model)) {
        attractor.radius = common_radius(model.system, model.bounds, model.orbit, plan.iterations);
    }
    // If the scene sets `storage`, and the points are few enough to store, they must not depend on the view, so
    // that stored and descended points look the same.
    attractor.by_view =
        !attractor.radius && (keys.storage == Storage::automatic || attractor.iterations == limit_iterations ||
                              plan.count > most_points_stored_by_default);
    return attractor;
}

/// The settings for adapting the attractor's detail to the view; or nothing, if the scene's keys fix the
/// detail.
std::optional<AffineGeometry::Adaptive> adaptive_of(const AttractorKeys& keys, const SurveyedSystem& model,
                                                    const AffinePlan& plan) {
    if (keys.storage != Storage::automatic || !has_sized_pieces(model) || (plan.radius && !plan.is_limit()))
        return std::nullopt;
    return {{.open_ended = plan.cut.has_value(),
             .descendable = plan.descendable,
             .crowded = plan.form == AttractorPlan::Form::descended && (!plan.descendable || is_crowded(model)),
             .boldness = plan.cut ? boldness_of(model) : 0}};
}

GeometryKind deterministic_geometry(const AttractorKeys& keys, const SurveyedSystem& model,
                                    const AffinePlan& plan, const BeadStyle& style,
                                    const PointOptions& options) {
    if (plan.form == AttractorPlan::Form::triangles)
        return TrianglesGeometry(affine_triangles(model.system, model.orbit, plan.iterations, options), false);
    const std::optional<AffineGeometry::Adaptive> adaptive = adaptive_of(keys, model, plan);
    if (plan.form == AttractorPlan::Form::descended)
        return AffineGeometry{{},       unstored_attractor(keys, model, plan),
                              style,    options.labelling,
                              adaptive, outermost_points(model)};
    PointsGeometry points(
        plan.cut && plan.cut->radius > 0
            ? cut_points(model.system, model.bounds, *plan.cut, options)
            : affine_points(model.system, model.bounds, model.orbit, plan.iterations, options),
        style);
    if (!adaptive) return points;
    return AffineGeometry{
        {std::move(points)}, unstored_attractor(keys, model, plan), style, options.labelling, adaptive};
}

Geometry affine_geometry(const AttractorKeys& keys, const SurveyedSystem& model, const AffinePlan& plan,
                         const PointOptions& options) {
    BeadStyle style = plan.style(keys);
    style.plane = model.plane;
    const OrbitSurvey& orbit = model.orbit;
    GeometryTraits traits{.label_count = model.system.label_count()};
    // Flatness is judged from samples of the limit, because the few points of an early iteration may be
    // coplanar when the attractor is not, or the reverse.
    for (std::size_t i = 0; i < orbit.sample.size(); i += orbit.sample.size() / 256)
        traits.framing.limit_points.push_back(orbit.sample[i]);
    if (plan.method == Method::deterministic)
        return Geometry(deterministic_geometry(keys, model, plan, style, options), std::move(traits));
    PointSet set = affine_chaos_game(model.system, orbit, keys.points, keys.seed.value_or(0), options);
    traits.framing.subject = padded(orbit.core, 0.05 * orbit.core.sizes().maxCoeff() + 1e-3 / set.space.scale);
    return Geometry(PointsGeometry(std::move(set), style), std::move(traits));
}

}  // namespace

Model affine_attractor(const AttractorKeys& keys, const AffineSystem& system,
                       const std::function<Location()>& where, const LoadOptions& loading) {
    const std::shared_ptr<const SurveyedSystem> model =
        surveyed(system, keys.method == Method::deterministic, loading.cache);
    if (model->orbit.fate == OrbitSurvey::Fate::diverges)
        throw InputError(where(), "this system diverges: its maps expand on average, so it has no attractor");
    if (model->orbit.fate == OrbitSurvey::Fate::wanders) {
        loading.warn(InputError({where().file},
                                "this system does not contract, even on average: what is drawn is a random "
                                "walk, not an attractor")
                         .what());
    }
    AffinePlan plan = plan_affine(keys, *model, loading);
    loading.warn_if(
        keys.normals == Normals::surface && (!model->plane || plan.form == AttractorPlan::Form::triangles),
        "normals", "only the points of a flat system lie in a surface");
    plan.adapt_to(loading.purpose, plan.descendable);
    Cost cost = plan.cost(keys, loading);
    if (!cost.stored) cost.bytes = bytes_of_affine_descent;
    if (!cost.stored && (plan.cut || !plan.descendable))
        cost.reserve = AffineGeometry::most_pieces_for_a_view * bytes_per_point;
    const PointOptions options = plan.options(keys, loading);
    return {cost, plan.facts(system.maps.size()),
            [keys, model, plan, options] { return affine_geometry(keys, *model, plan, options); }};
}

}  // namespace filigree
