#include "renderer/objects/curves/weaving.hpp"

#include <fmt/ranges.h>

#include "primitives/base/random.hpp"
#include "primitives/curve/fill_rate.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {

namespace {

/// Measured peak memory for each node, with its contacts.
constexpr double bytes_per_thread_node = 350;

Crowding crowding_of(const Knitting& knitting) {
    return {knitting.charts, knitting.curves(), knitting.name != "sierpinski"};
}

/// Writes a radius with three digits, rounded down, so that it can be typed.
std::string radius_below(double radius) {
    const double unit = std::pow(10.0, std::floor(std::log10(radius)) - 2);
    return fmt::format("{:.3g}", std::floor(radius / unit) * unit);
}

}  // namespace

void fit_radius_to_weave(Knitting& knitting, bool has_own_radius, const LoadOptions& loading) {
    const double largest = crowding_of(knitting).largest_radius();
    if (!(largest > 0))
        throw InputError(loading.origin.of("weave"),
                         "most of this surface has no width, and no room to weave on");
    if (!has_own_radius) knitting.radius = std::min(*knitting.radius, 0.85 * largest);
    if (*knitting.radius <= largest) return;
    std::vector<std::string> radii;
    radii.reserve(knitting.thicknesses.size());
    for (const double share : knitting.thicknesses)
        radii.push_back(radius_below(share * largest / loading.radius_scale));
    throw InputError(
        loading.origin.of("radius"),
        fmt::format("the yarn is too thick to weave at these orders; the largest radius that would do is {}",
                    radii.empty() ? radius_below(largest / loading.radius_scale)
                                  : fmt::format("[{}]", fmt::join(radii, ", "))));
}

WovenYarn woven_yarn(const Knitting& knitting, double area, bool has_own_radius, const LoadOptions& loading) {
    const Crowding crowding = crowding_of(knitting);
    const std::vector<PlaneCurve> laid = knitting.laid_curves(area);
    Cost cost{Primitive::segments, 0, 0, "orders", "lower the last of 'orders'"};
    for (const PlaneCurve& curve : laid)
        cost.count += estimate_nodes(curve_length(knitting.charts, {curve}), curve.thickness * *knitting.radius,
                                     crowding);
    cost.bytes = cost.count * bytes_per_thread_node;
    cost.check_count(loading.origin);
    check_memory(cost.bytes, loading.origin.of("weave"), "weaving this yarn", cost.remedy);

    const Threads threads = threads_of(knitting.charts, laid, *knitting.radius, crowding);
    loading.cancel.throw_if_requested();
    WovenYarn woven = weave(threads, knitting.has_backing);
    const Source& source = loading.origin.keys.at("weave");
    if (has_own_radius && threads.thinned_share > 0.005)
        loading.warn(source.warning(fmt::format(
            "{:.0f}% of the yarn is made thinner than its radius, where the surface is too narrow to weave it",
            100 * threads.thinned_share)));
    if (woven.unparted > 0)
        loading.warn(
            source.warning(fmt::format("strands pass through each other at {} of the places where they meet; "
                                       "lower 'radius', unless the curve runs along itself there",
                                       count_text(static_cast<double>(woven.unparted)))));
    return woven;
}

FramingHints woven_framing(const Knitting& knitting) {
    constexpr std::size_t samples = 256;
    Random random(0);
    std::vector<Vec3> points;
    points.reserve(samples);
    for (std::size_t k = 0; k < samples; ++k)
        points.push_back(knitting.charts[k * knitting.charts.size() / samples](
            {random.uniform(-1, 1), random.uniform(-1, 1)}));
    if (!plane_through(points)) return {};
    return {.limit_points = std::move(points), .points_decide = true};
}

YarnCover woven_cover(const Knitting& knitting, const Yarn& yarn, double area, double samples) {
    YarnCover cover;
    for (const Strand& strand : yarn.strands) {
        for (std::uint32_t i = strand.first; i + 1 < strand.first + strand.count; ++i) {
            const double length =
                (yarn.vertices[i + 1].centre() - yarn.vertices[i].centre()).norm() / yarn.space.scale;
            cover.length += length;
            cover.fill_rate += fill_rate(length, yarn.vertices[i].radius / yarn.space.scale, area);
        }
    }
    const Threads threads =
        threads_of(knitting.charts, knitting.laid_curves(area), *knitting.radius, crowding_of(knitting));
    cover.coverage = coverage(knitting.charts, unlifted(threads), samples);
    return cover;
}

}  // namespace filigree
