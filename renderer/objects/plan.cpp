#include "renderer/objects/plan.hpp"

#include <fmt/format.h>

#include "primitives/attractor/affine_points.hpp"
#include "primitives/curve/fill_rate.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/trace/affine_detail.hpp"
#include "renderer/trace/extent.hpp"

namespace filigree {
namespace {

// Measured peaks, of our arrays and Embree's hierarchy together.
constexpr double bytes_per_point = 64;
constexpr double bytes_per_disc = 88;
constexpr double bytes_per_triangle = 190;
constexpr double bytes_per_segment = 260;
constexpr double bytes_of_descent = 32e6;
constexpr double bytes_per_solid = 72;
constexpr double bytes_per_lamp = 24;

constexpr double default_point_count = 2.2e6;
/// Past this, patch points would be closer together than double precision can tell apart.
constexpr int max_patch_iterations = 36;
/// Pieces that fill space have dimension 3, or 2 in a plane. Far above that, they overlap so much that a ray
/// must open nearly all of them.
constexpr double max_excess_dimension = 0.6;

/// A ray is tested against every segment of yarn that overlaps the one it meets.
constexpr double max_overlapping_segments = 5000;

/// Whether rays could descend the maps in a bearable time.
bool is_descendable(const Model& model) {
    return model.bounds.contracts &&
           model.bounds.dimension <= (plane_through(model.orbit.sample) ? 2 : 3) + max_excess_dimension;
}

void check_descent(const ObjectSettings& object, const Model& model, const Plan& plan) {
    const Location& where = object.origin.of("iterations");
    if (object.type != ObjectType::ifs) {
        if (plan.iterations <= max_patch_iterations) return;
        throw InputError(
            where, fmt::format("patches take at most {} iterations; beyond that, use iterations = \"limit\"",
                               max_patch_iterations));
    }
    if (plan.descendable) return;
    const AttractorBounds& bounds = model.bounds;
    const std::string refusal =
        fmt::format("{} cannot be stored, and this system cannot be descended", count_in_words(plan));
    const char* remedy = "use the chaos game (method = \"chaos\") or fewer iterations";
    if (!bounds.contracts)
        throw InputError(where, fmt::format("{}, because its maps do not all contract; {}", refusal, remedy));
    // An iteration whose largest piece is too small to see is the attractor, which a grid's cells can cover.
    constexpr double invisible_share = 2e-3;
    const bool converged = plan.iterations == limit_iterations ||
                           (!object.radius && bounds.greatest_norm(plan.iterations) < invisible_share);
    if (converged && object.storage == Storage::automatic) return;
    throw InputError(
        where, fmt::format("{}, because its pieces overlap too much (their dimension adds up to {:.1f}); {}",
                           refusal, bounds.dimension, remedy));
}

/// With no `iterations`, an affine attractor is cut by the size of its pieces rather than by their depth.
void plan_by_size(const ObjectSettings& object, const Model& model, Plan& plan) {
    if (common_ratio(model.system)) {
        plan.cut = {.depth = plan.iterations};
    } else {
        const auto [cut, count] = finest_cut(model.system, model.bounds, default_point_count);
        plan.cut = cut;
        plan.iterations = count.deepest;
        plan.count = count.pieces;
    }
    plan.remedy = "give it a low number of 'iterations'";
    if (object.radius || object.storage == Storage::stored) return;
    plan.form = Form::descended;
    if (object.storage == Storage::descended) check_descent(object, model, plan);
}

void plan_deterministic(const ObjectSettings& object, const Model& model, Plan& plan) {
    const bool affine = object.type == ObjectType::ifs;
    const auto count_at = [&](int n) {
        return affine ? std::pow(static_cast<double>(model.system.maps.size()), n)
                      : std::ldexp(static_cast<double>(model.patches.size()), 2 * n);
    };
    int fitting = 1;
    while (fitting < 24 && count_at(fitting + 1) <= default_point_count) ++fitting;
    plan.iterations =
        object.iterations.value_or(object.start == Start::triangle ? std::min(fitting, 4) : fitting);
    const bool limit = plan.iterations == limit_iterations;
    plan.count = limit ? infinity : count_at(plan.iterations);
    plan.remedy = "lower 'iterations'";
    if (object.start == Start::triangle && !limit) {
        plan.form = Form::triangles;
        return;
    }
    plan.descendable = !affine || is_descendable(model);
    if (affine && !object.iterations && has_sized_pieces(model)) return plan_by_size(object, model, plan);
    const bool too_many = object.storage == Storage::automatic && plan.count > most_points_stored_by_default;
    if (limit || too_many || object.storage == Storage::descended) {
        plan.form = Form::descended;
        check_descent(object, model, plan);
    } else {
        plan.remedy += ", or set storage = \"descended\"";
    }
}

/// Only the chaos game finds the attractor of a system that contracts merely on average.
bool needs_chaos_game(const ObjectSettings& object, const Model& model) {
    return object.type == ObjectType::ifs && !model.bounds.contracts && !object.origin.has("method") &&
           object.iterations.value_or(limit_iterations) == limit_iterations && object.start == Start::point &&
           object.storage != Storage::descended;
}

void plan_attractor(const ObjectSettings& object, const Model& model, const Warn& warn, Plan& plan) {
    plan.form = Form::points;
    if (object.method == Method::deterministic && !needs_chaos_game(object, model)) {
        if (object.origin.has("points") && object.points != ObjectSettings().points)
            warn("'points' is for method = \"chaos\", and is not used here");
        plan_deterministic(object, model, plan);
        return;
    }
    if (object.iterations) {
        warn(object.method == Method::chaos
                 ? "'iterations' is for method = \"deterministic\", and is not used by the chaos game"
                 : "these maps do not all contract, so the chaos game stands in for their limit");
    }
    plan.method = Method::chaos;
    plan.count = static_cast<double>(object.points);
    plan.remedy = "lower 'points'";
}

void check_count(const ObjectSettings& object, const Plan& plan, double bytes_each) {
    if (plan.count <= max_stored_primitives) return;
    throw InputError(object.origin.of(plan.form == Form::curves ? "orders" : "iterations"),
                     fmt::format("{} would need about {} of memory, and the limit is {} in one object; {}",
                                 count_in_words(plan), bytes_text(plan.count * bytes_each),
                                 count_text(max_stored_primitives), plan.remedy));
}

void plan_curves(const ObjectSettings& object, const Model& model, Plan& plan) {
    plan.form = Form::curves;
    plan.remedy = "lower the last of 'orders'";
    const std::vector<Chart> charts = charts_of(object, model);
    const auto [first, last] = object.orders;
    for (int order = first; order <= last; ++order)
        plan.count += curve_steps(object.curve, order) * static_cast<double>(charts.size());
    check_count(object, plan, bytes_per_segment);
    check_memory(plan.count * bytes_per_segment, object.origin.of("orders"), count_in_words(plan), plan.remedy);

    const std::vector<PlaneCurve> curves = superimposed_curves(object.curve, first, last);
    const double area = surface_area(charts);
    if (!(area > 0)) {
        throw InputError(
            "the surface has no area to draw curves on; if it is tiny or far from the origin, change its scale "
            "or translate");
    }
    const double length = curve_length(charts, curves);
    constexpr double pleasing_fill_rate = 0.5;
    const double widest = 0.02 * std::sqrt(area / static_cast<double>(charts.size()));
    plan.radius = plan.radius.value_or(std::min(widest, pleasing_fill_rate * area / (2 * length)));
    const double steps = plan.count;
    if (const double fill = fill_rate(length, *plan.radius, area);
        std::min(steps, square(fill)) > max_overlapping_segments) {
        throw InputError(
            object.origin.of("radius"),
            fmt::format("the yarn would cover its surface {:.0f} times over, and take very long to trace; "
                        "lower 'radius', or the last of 'orders'",
                        fill));
    }
    plan.count = estimate_segments(charts, curves, *plan.radius);
    if (plan.count > 4 * steps) plan.remedy += ", or raise 'radius'";
}

double bytes_each(const ObjectSettings& object, Form form) {
    if (form == Form::curves || form == Form::cage) return bytes_per_segment;
    if (form != Form::points) return bytes_per_triangle;
    const double extras =
        (object.normals == Normals::surface ? 4 : 0) + (object.color_by != ColorBy::none ? 4 : 0);
    return extras + (object.shape == PointShape::disc ? bytes_per_disc : bytes_per_point);
}

}  // namespace

double material_bytes(const Plan& plan, const MaterialSettings& material) {
    if (plan.form == Form::descended) return 0;
    if (material.type == MaterialType::glass && plan.form != Form::triangles)
        return bytes_per_solid * plan.count;
    return material.type == MaterialType::emissive ? bytes_per_lamp * plan.count : 0;
}

std::string count_in_words(const Plan& plan) {
    if (plan.iterations == limit_iterations) return "the limit";
    const bool yarn = plan.form == Form::curves || plan.form == Form::cage;
    const bool triangles = plan.form == Form::triangles || plan.form == Form::mesh;
    return fmt::format("{} {}", count_text(plan.count), yarn ? "segments" : triangles ? "triangles" : "points");
}

Plan plan_object(const ObjectSettings& object, const Model& model, const Warn& warn) {
    Plan plan;
    if (object.type == ObjectType::floor) return plan;
    if (object.radius) plan.radius = *object.radius * object.radius_scale();
    const auto corners = static_cast<double>(model.mesh.indices.size());
    if (object.type == ObjectType::curves) {
        plan_curves(object, model, plan);
    } else if (object.type == ObjectType::mesh) {
        plan = {Form::mesh, 0, corners - 2 * static_cast<double>(model.mesh.face_count()),
                {},         0, "use a coarser mesh"};
    } else if (object.draw == Draw::cage) {
        const double size = model.mesh.bounds().diagonal().norm();
        plan = {Form::cage, 0,
                corners,    plan.radius.value_or(size * std::min(0.004, 0.08 / std::sqrt(corners))),
                0,          "use a coarser cage"};
    } else {
        plan_attractor(object, model, warn, plan);
    }
    plan.patches = model.patches.size();
    plan.maps = model.system.maps.size() + 4 * plan.patches;
    plan.bytes = static_cast<double>(plan.patches) * bytes_per_patch;
    if (plan.form == Form::descended) {
        plan.bytes = 3 * plan.bytes + bytes_of_descent;
        // What the view needs of such a system may be stored after all.
        if (plan.cut || !plan.descendable)
            plan.bytes += most_pieces_for_a_view * bytes_each(object, Form::points);
        return plan;
    }
    check_count(object, plan, bytes_each(object, plan.form));
    plan.bytes += plan.count * bytes_each(object, plan.form);
    return plan;
}

}  // namespace filigree
