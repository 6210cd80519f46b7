#include "renderer/objects/curves/knitting.hpp"

#include "primitives/curve/fill_rate.hpp"
#include "primitives/curve/joined_curve.hpp"
#include "primitives/curve/rounding.hpp"
#include "primitives/curve/strands.hpp"
#include "primitives/mesh/ear_clipping.hpp"
#include "primitives/surface/chart_mesh.hpp"
#include "renderer/objects/curves/weaving.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {

namespace {

/// The limit on how many segments of yarn may overlap, since a ray is tested against all that overlap where it
/// hits.
constexpr double max_overlapping_segments = 5000;

using Curves = std::vector<PlaneCurve>;

double area_of(const Knitting& knitting) {
    return knitting.rough ? area_by_grid(knitting.charts[0]) : surface_area(knitting.charts);
}

double checked_area(const Knitting& knitting, const LoadOptions& loading) {
    const double area = area_of(knitting);
    if (area > 0) return area;
    throw InputError(loading.origin.of(knitting.patches ? "file" : "surface"),
                     "the surface has no area to draw curves on; if it is tiny or far from the origin, "
                     "change its scale or translate");
}

/// Estimates the cost from the number of steps, without generating the curves. Throws an InputError if there
/// are too many.
Cost count_steps(const Knitting& knitting, const LoadOptions& loading) {
    double steps = 0;
    for (int order = knitting.orders[0]; order <= knitting.orders[1]; ++order) {
        const GrammarSize size = knitting.grammar ? grammar_size(*knitting.grammar, order)
                                                  : GrammarSize{curve_steps(knitting.name, order)};
        if (knitting.grammar && size.symbols > knitting.grammar->most_symbols()) {
            const std::string reached = knitting.grammar->parametric
                                            ? "outgrows the limit of"
                                            : fmt::format("grows to {} symbols and {} steps, and the limit is",
                                                          count_text(size.symbols), count_text(size.steps));
            throw InputError(loading.origin.of(loading.origin.has("orders") ? "orders" : "curve"),
                             fmt::format("at order {}, this grammar {} {} symbols; lower the last of 'orders'",
                                         order, reached, count_text(knitting.grammar->most_symbols())));
        }
        steps += size.steps * static_cast<double>(knitting.charts.size());
    }
    Cost cost{Primitive::segments, steps, steps * bytes_per_segment, "orders", "lower the last of 'orders'"};
    cost.check_count(loading.origin);
    check_memory(cost.bytes, loading.origin.of("orders"), cost.in_words(), cost.remedy);
    return cost;
}

Facts count_facts(const Curves& curves, std::size_t charts, std::size_t segments) {
    std::size_t steps = 0, pieces = 0;
    for (const PlaneCurve& curve : curves) {
        steps += curve.steps() * curve.copies(charts);
        pieces += curve.pieces * curve.copies(charts);
    }
    return {count_fact("segments", static_cast<double>(segments)),
            count_fact("strands", static_cast<double>(pieces)),
            count_fact("steps", static_cast<double>(steps))};
}

Facts measure_yarn(const Knitting& knitting, const Geometry& geometry, double effort) {
    const std::vector<Chart>& charts = knitting.charts;
    const double area = area_of(knitting), samples = effort * full_coverage_samples;
    const Curves laid = knitting.laid_curves(area);
    YarnCover cover;
    if (knitting.weave) {
        geometry.visit_stored({.yarn = [&](const Yarn& yarn, StrandLabel /*label*/) {
            cover = woven_cover(knitting, yarn, area, samples);
        }});
    } else {
        double weighted = 0;
        for (const PlaneCurve& curve : laid) {
            const double length = curve_length(charts, {curve});
            cover.length += length;
            weighted += length * curve.thickness;
        }
        cover.fill_rate = fill_rate(weighted, *knitting.radius, area);
        cover.coverage = coverage(charts, laid, *knitting.radius, samples);
    }
    Facts facts = count_facts(knitting.curves(), charts.size(), geometry.measure_revealed().segments);
    facts.insert(facts.end(), {{"length", cover.length, Fact::Unit::length},
                               {"area", area, Fact::Unit::area},
                               {"fill_rate", cover.fill_rate},
                               {"coverage", cover.coverage}});
    return facts;
}

Fact radius_fact(const Knitting& knitting, double radius) {
    Value::List radii;
    for (const double share : knitting.thicknesses) radii.emplace_back(share * radius);
    return {"radius", radii.empty() ? Value(radius) : Value(std::move(radii)), Fact::Unit::length};
}

/// How the yarn is labelled for colouring. Labels come from `strand_label`, or from the distance along the yarn
/// if the traits' `label_kind` is `share`.
struct YarnLabels {
    GeometryTraits traits;
    StrandLabel strand_label = &Strand::chart;
};

YarnLabels yarn_labels(const Knitting& knitting, const Curves& curves, ColorBy by) {
    if (by == ColorBy::along) return {{.label_kind = LabelKind::share}};
    if (by == ColorBy::order) return {{.label_count = curves.size()}, &Strand::order};
    if (by != ColorBy::file) return {{.label_count = knitting.charts.size()}};
    std::uint32_t highest = 0;
    for (const PlaneCurve& curve : curves) {
        for (const Strand& strand : curve.strands) highest = std::max(highest, strand.tint);
    }
    return {{.label_count = highest + std::size_t{1}}, &Strand::tint};
}

Geometry yarn_geometry(const YarnLabels& labels, Yarn yarn) {
    if (labels.strand_label != &Strand::chart) yarn.labels = {};
    if (labels.traits.label_kind == LabelKind::share) yarn.labels = labels_along(yarn);
    return Geometry(YarnGeometry{std::move(yarn), labels.strand_label}, labels.traits);
}

const PlaneCurve& finest_of(const Curves& curves) {
    return *std::ranges::max_element(curves, {}, &PlaneCurve::steps);
}

/// The mean length of the curve's steps, in its own square or cube, before it is mapped on to a surface.
double mean_step(const PlaneCurve& curve) {
    return yarn_length(space_yarn({curve}, Affine::Identity(), 0)) / static_cast<double>(curve.steps());
}

/// For a curve whose branches differ in width: a radius at which the twigs show and the trunk is not too stout.
std::optional<double> branch_radius(const Curves& curves) {
    std::vector<float> widths = finest_of(curves).widths;
    if (widths.empty()) return std::nullopt;
    std::ranges::sort(widths);
    return std::clamp(0.0018 / widths[widths.size() / 4], 0.012 / widths.back(), 0.06 / widths.back());
}

bool leaves_plane(const PlaneCurve& curve) {
    return !curve.heights.empty();
}

Model space_model(const Knitting& knitting, const Curves& curves, Cost cost, const LoadOptions& loading) {
    if (knitting.weave)
        throw InputError(loading.origin.of("weave"),
                         "this curve leaves the plane, and so lies on no surface to be woven on");
    for (const char* key : {"surface", "file", "backing"}) {
        if (loading.origin.has(key) && loading.origin.rank(key) >= loading.origin.rank("curve"))
            throw InputError(loading.origin.of(key),
                             fmt::format("this curve leaves the plane, and so takes no '{}'", key));
    }
    const double radius = knitting.radius.value_or(
        loading.radius_scale *
        branch_radius(curves).value_or(
            std::clamp((curves.size() > 1 ? 0.12 : 0.2) * mean_step(finest_of(curves)), 0.003, 0.06)));
    Yarn yarn = space_yarn(curves, loading.transform, radius);
    if (knitting.round > 0) yarn = rounded(yarn, LabelKind::index, knitting.round);
    cost.count = static_cast<double>(yarn.segment_count());
    cost.bytes = cost.count * bytes_per_segment;
    Facts facts = count_facts(curves, 1, yarn.segment_count());
    facts.insert(facts.end(),
                 {{"length", yarn_length(yarn), Fact::Unit::length}, radius_fact(knitting, radius)});
    return {std::move(cost), facts,
            generator_of(yarn_geometry(yarn_labels(knitting, curves, loading.labels), std::move(yarn)))};
}

double pleasing_radius(const Knitting& knitting, const Curves& curves, double area, double length) {
    constexpr double pleasing_fill_rate = 0.5;
    const double side = std::sqrt(area / static_cast<double>(knitting.charts.size()));
    if (const std::optional<double> radius = branch_radius(curves)) return *radius * side / 2;
    const double filling = pleasing_fill_rate * area / (2 * length);
    const double thickest = (knitting.bold ? 0.12 : 0.02) * side;
    if (!knitting.grammar || knitting.joined) return std::min(thickest, filling);
    // The yarn of a curve that does not fill its square must be thin enough to show its finest steps. Curves
    // that branch or retrace themselves, as tilings do, are line drawings, and get thinner yarn still.
    const PlaneCurve& finest = finest_of(curves);
    const bool is_drawing = !finest.joints.empty() || finest.fresh_share < 0.9;
    return std::min({thickest, filling / finest.fresh_share,
                     side * std::max((is_drawing ? 0.035 : 0.11) * mean_step(finest), 1.0 / 600)});
}

/// Refuses rounded curves that would not fit in memory, before they are made.
void check_rounding(const Cost& sharp, const LoadOptions& loading) {
    constexpr double least_segments_at_corner = 3;
    check_memory(least_segments_at_corner * sharp.bytes, loading.origin.of("round"),
                 fmt::format("rounding {} steps", count_text(sharp.count)), sharp.remedy);
}

}  // namespace

Curves Knitting::curves() const {
    Curves all = grammar || joined ? Curves() : superimposed_curves(name, orders[0], orders[1]);
    for (int order = orders[0]; (grammar || joined) && order <= orders[1]; ++order)
        all.push_back(joined ? joined_curve(charts, name, order) : grammar_curve(*grammar, order));
    for (std::size_t k = 0; k < thicknesses.size(); ++k) all[k].thickness = thicknesses[k];
    return all;
}

Curves Knitting::laid_curves(double area) const {
    Curves all = curves();
    const double half_side = std::sqrt(area / static_cast<double>(charts.size())) / 2;
    for (std::size_t k = 0; round > 0 && k < all.size(); ++k)
        all[k] = rounded(all[k], round, *radius / half_side);
    return all;
}

Model knitted_model(Knitting knitting, const LoadOptions& loading) {
    const std::vector<Chart>& charts = knitting.charts;
    Cost cost = count_steps(knitting, loading);
    const double steps = cost.count;
    if (knitting.round > 0) check_rounding(cost, loading);
    if (knitting.joined) checked_area(knitting, loading);
    const Curves curves = knitting.curves();
    if (std::ranges::all_of(curves, [](const PlaneCurve& curve) { return curve.steps() == 0; })) {
        throw InputError(
            loading.origin.of("curve"),
            fmt::format("this grammar draws nothing up to order {}: F draws, and so do the letters in 'draws'",
                        knitting.orders[1]));
    }
    if (std::ranges::any_of(curves, leaves_plane)) return space_model(knitting, curves, cost, loading);
    const double area = checked_area(knitting, loading);
    const double length = curve_length(charts, curves);
    const bool has_own_radius = knitting.radius.has_value();
    if (!has_own_radius) knitting.radius = pleasing_radius(knitting, curves, area, length);
    if (knitting.weave) fit_radius_to_weave(knitting, has_own_radius, loading);
    const double radius = *knitting.radius;
    if (const double fill = fill_rate(length, radius, area);
        finest_of(curves).widths.empty() && std::min(steps, square(fill)) > max_overlapping_segments) {
        throw InputError(
            loading.origin.of("radius"),
            fmt::format("the yarn would cover its surface {:.0f} times over, and take very long to trace; "
                        "lower 'radius', or the last of 'orders'",
                        fill));
    }
    cost.count = estimate_segments(charts, knitting.round > 0 ? knitting.laid_curves(area) : curves, radius);
    if (cost.count > 4 * steps && knitting.round == 0) cost.remedy += ", or raise 'radius'";

    const double patches = knitting.patches ? static_cast<double>(knitting.patches->size()) : 0;
    cost.bytes = cost.count * bytes_per_segment + patches * bytes_per_patch;
    cost.check_count(loading.origin);

    Facts facts{radius_fact(knitting, radius)};
    if (patches > 0) facts.insert(facts.begin(), count_fact("patches", patches));
    YarnLabels labels = yarn_labels(knitting, curves, loading.labels);
    if (knitting.weave) labels.traits.framing = woven_framing(knitting);
    const auto shared = std::make_shared<const Knitting>(std::move(knitting));
    const auto measure = [shared](const Geometry& geometry, double effort) {
        return measure_yarn(*shared, geometry, effort);
    };
    if (shared->weave) {
        WovenYarn woven = woven_yarn(*shared, area, has_own_radius, loading);
        cost.count = static_cast<double>(woven.yarn.segment_count());
        cost.bytes = cost.count * bytes_per_segment + patches * bytes_per_patch;
        facts.push_back(count_fact("crossings", static_cast<double>(woven.crossings)));
        return {cost, facts, generator_of(yarn_geometry(labels, std::move(woven.yarn))), measure};
    }
    const auto generate = [shared, labels, area] {
        Yarn yarn = knit(shared->charts, shared->laid_curves(area), *shared->radius);
        if (shared->round > 0) mark_arcs(yarn);
        return yarn_geometry(labels, std::move(yarn));
    };
    return {cost, facts, generate, measure};
}

Model backing_model(Knitting knitting) {
    const double count = chart_mesh_triangles(knitting.charts.size());
    return {{Primitive::triangles, count, count * bytes_per_triangle, "backing", "leave the backing out"},
            {},
            [knitting = std::move(knitting)] {
                return Geometry(TrianglesGeometry(chart_mesh(knitting.charts), true));
            }};
}

Model leaves_model(const Knitting& knitting, const LoadOptions& loading) {
    count_steps(knitting, loading);
    const Curves curves = knitting.curves();
    const bool is_in_space = std::ranges::any_of(curves, leaves_plane);
    std::vector<Vec3> corners;
    TriangleSet mesh;
    const auto fill = [&](const std::vector<Vec3>& outline, std::size_t chart) {
        std::vector<int> ring;
        const auto is_new = [&](const Vec3& p) {
            return ring.empty() || ((p - outline[0]).norm() > 1e-7 && (&p)[-1] != p);
        };
        for (const Vec3& p : outline) {
            if (!is_new(p)) continue;
            ring.push_back(static_cast<int>(corners.size()));
            corners.push_back(is_in_space ? loading.transform * p : knitting.charts[chart](p.head<2>()));
        }
        if (ring.size() < 3) return;
        cut_polygon(corners, ring, [&](int a, int b, int c) {
            mesh.triangles.push_back(
                {static_cast<std::uint32_t>(a), static_cast<std::uint32_t>(b), static_cast<std::uint32_t>(c)});
        });
    };
    for (const PlaneCurve& curve : curves) {
        for (std::size_t chart = 0; chart < (is_in_space ? 1 : knitting.charts.size()); ++chart) {
            for (const std::vector<Vec3>& outline : curve.leaves) fill(outline, chart);
        }
    }
    if (mesh.triangles.empty()) {
        loading.warn(
            loading.origin.idle("leaves", "no outline between { and } has three corners at these orders"));
        // The mesh has no faces, but still needs a place in the scene.
        const PlaneCurve& curve = finest_of(curves);
        for (std::size_t i = 0; i < std::min<std::size_t>(curve.points.size(), 2); ++i)
            corners.push_back(is_in_space ? loading.transform * Vec3(curve.points[i].x(), curve.points[i].y(),
                                                                     leaves_plane(curve) ? curve.heights[i] : 0)
                                          : knitting.charts[0](curve.points[i]));
    }
    Box box;
    for (const Vec3& corner : corners) box.extend(corner);
    if (!corners.empty()) mesh.space = LocalSpace::around(box);
    for (const Vec3& corner : corners) mesh.vertices.push_back(mesh.space.ball(corner, 0));
    const auto count = static_cast<double>(mesh.triangles.size());
    return {{Primitive::triangles, count, count * bytes_per_triangle, "orders", "lower the last of 'orders'"},
            {count_fact("triangles", count)},
            generator_of(Geometry(TrianglesGeometry(std::move(mesh), false)))};
}

int default_order(const Grammar& grammar) {
    constexpr double most_steps = 8000, shortest_step = 1.0 / 150;
    constexpr int highest = 24;
    int chosen = 0;
    double chosen_steps = 0;
    for (int order = 0; order <= highest; ++order) {
        const GrammarSize size = grammar_size(grammar, order);
        if (size.symbols > (chosen_steps > 0 ? 1e7 : max_grammar_symbols) ||
            (size.steps > most_steps && chosen_steps >= 100))
            break;
        if (size.steps > 100 * most_steps) return chosen_steps > 0 ? chosen : order;
        const PlaneCurve curve = grammar_curve(grammar, order);
        if (curve.steps() == 0) continue;
        const bool is_dust = 2 * curve.pieces > curve.steps();
        if (chosen_steps >= (is_dust ? 16 : 200) && mean_step(curve) < (is_dust ? 2 : 1) * shortest_step) break;
        if (size.steps >= chosen_steps) std::tie(chosen, chosen_steps) = std::pair(order, size.steps);
    }
    return chosen;
}

}  // namespace filigree
