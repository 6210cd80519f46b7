#include "renderer/objects/knitting.hpp"

#include "primitives/curve/fill_rate.hpp"
#include "primitives/curve/strands.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {
namespace {

/// A ray is tested against every segment of yarn that overlaps the one it meets.
constexpr double max_overlapping_segments = 5000;

Facts measure_yarn(const Knitting& knitting, const Yarn& yarn, double effort) {
    const std::vector<Chart>& charts = knitting.charts;
    const std::vector<PlaneCurve> curves =
        superimposed_curves(knitting.curve, knitting.orders[0], knitting.orders[1]);
    std::size_t steps = 0;
    for (const PlaneCurve& curve : curves) steps += curve.steps() * charts.size();
    const double length = curve_length(charts, curves);
    const double area = surface_area(charts);
    return {count_fact("segments", static_cast<double>(yarn.segment_count())),
            count_fact("strands", static_cast<double>(yarn.strands.size())),
            count_fact("steps", static_cast<double>(steps)),
            {"length", length, Fact::Unit::length},
            {"area", area, Fact::Unit::area},
            {"fill_rate", fill_rate(length, *knitting.radius, area)},
            {"coverage", coverage(charts, curves, *knitting.radius, effort * full_coverage_samples)}};
}

}  // namespace

Model knitted_model(Knitting knitting, const Loading& loading) {
    const std::vector<Chart>& charts = knitting.charts;
    const auto [first, last] = knitting.orders;
    double steps = 0;
    for (int order = first; order <= last; ++order)
        steps += curve_steps(knitting.curve, order) * static_cast<double>(charts.size());
    Cost cost{Primitive::segments, steps, steps * bytes_per_segment, "orders", "lower the last of 'orders'"};
    cost.check_count(loading.origin);
    check_memory(cost.bytes, loading.origin.of("orders"), cost.in_words(), cost.remedy);

    const std::vector<PlaneCurve> curves = superimposed_curves(knitting.curve, first, last);
    const double area = surface_area(charts);
    if (!(area > 0)) {
        throw InputError(
            "the surface has no area to draw curves on; if it is tiny or far from the origin, change its scale "
            "or translate");
    }
    const double length = curve_length(charts, curves);
    constexpr double pleasing_fill_rate = 0.5;
    const double widest = 0.02 * std::sqrt(area / static_cast<double>(charts.size()));
    const double radius = knitting.radius.value_or(std::min(widest, pleasing_fill_rate * area / (2 * length)));
    knitting.radius = radius;
    if (const double fill = fill_rate(length, radius, area);
        std::min(steps, square(fill)) > max_overlapping_segments) {
        throw InputError(
            loading.origin.of("radius"),
            fmt::format("the yarn would cover its surface {:.0f} times over, and take very long to trace; "
                        "lower 'radius', or the last of 'orders'",
                        fill));
    }
    cost.count = estimate_segments(charts, curves, radius);
    if (cost.count > 4 * steps) cost.remedy += ", or raise 'radius'";

    const double patches = knitting.patches ? static_cast<double>(knitting.patches->size()) : 0;
    cost.bytes = cost.count * bytes_per_segment + patches * bytes_per_patch;
    cost.check_count(loading.origin);

    Facts facts{{"radius", radius, Fact::Unit::length}};
    if (patches > 0) facts.insert(facts.begin(), count_fact("patches", patches));
    const bool by_order = loading.labels == ColorBy::order;
    const Style style{.label_count = by_order ? static_cast<std::size_t>(last - first + 1) : charts.size(),
                      .label_by_order = by_order,
                      .label_kind = loading.labels == ColorBy::along ? LabelKind::share : LabelKind::index};
    const auto shared = std::make_shared<const Knitting>(std::move(knitting));
    return {cost, facts,
            [shared, style] {
                Yarn yarn = knit(shared->charts,
                                 superimposed_curves(shared->curve, shared->orders[0], shared->orders[1]),
                                 *shared->radius);
                if (style.label_kind == LabelKind::share) yarn.labels = labels_along(yarn);
                return Body{style, std::move(yarn)};
            },
            [shared](const Body& body, double effort) {
                return measure_yarn(*shared, std::get<Yarn>(body.geometry), effort);
            }};
}

}  // namespace filigree
