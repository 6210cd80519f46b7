#include "primitives/weave/crowding.hpp"

#include "primitives/base/random.hpp"
#include "primitives/curve/fill_rate.hpp"

namespace filigree {
namespace {

// These are the lengths of step that a strand needs, in its own widths. In a plain weave whose strands slope by
// 45°, crossings are 1.83 clearances apart, a clearance is 1.12 widths, and a step holds two crossings.
constexpr double widths_to_cross = 4.2, widths_to_touch = 2.2, widths_alone = 1.35;
/// However the steps lie, yarn beyond this fill rate leaves too few gaps to pass through.
constexpr double highest_fill_rate = 0.7;

/// The median of SurfaceFrame::narrowest, weighted by area.
double median_narrowest(const std::vector<Chart>& charts) {
    constexpr std::size_t trials = 4096;
    Random random(0);
    std::vector<std::pair<double, double>> samples;
    double total = 0;
    for (std::size_t k = 0; k < trials; ++k) {
        const Chart& chart = charts[k * charts.size() / trials];
        const Vec2 at{random.uniform(-0.99, 0.99), random.uniform(-0.99, 0.99)};
        total += samples.emplace_back(surface_frame(chart, at).narrowest, area_element(chart, at)).second;
    }
    std::ranges::sort(samples);
    double passed = 0;
    for (const auto& [narrowest, weight] : samples) {
        passed += weight;
        if (2 * passed >= total) return narrowest;
    }
    return samples.back().first;
}

/// The mean of a curve's factors on the radius, over its steps.
double mean_width(const PlaneCurve& curve) {
    double sum = 0, count = 0;
    for (const Strand& strand : curve.strands) {
        sum += curve.width_of(strand) * (strand.count - 1);
        count += strand.count - 1;
    }
    return sum / count;
}

}  // namespace

SurfaceFrame surface_frame(const Chart& chart, const Vec2& at) {
    // The differences step towards the square's centre, because a formula may be undefined beyond its edge.
    const Vec2 step(std::copysign(1.0 / 4096, -at.x()), std::copysign(1.0 / 4096, -at.y()));
    const Vec3 point = chart(at);
    const Vec3 u = (chart(at + Vec2(step.x(), 0)) - point) / step.x(),
               v = (chart(at + Vec2(0, step.y())) - point) / step.y();
    const Vec3 cross = u.cross(v);
    const double area = cross.norm(), sum = u.squaredNorm() + v.squaredNorm();
    if (!(area > 1e-9 * sum)) return {Vec3::Zero(), 0};
    // The squares of the two singular values add up to `sum`, and the values multiply to `area`.
    const double widest = (std::sqrt(sum + 2 * area) + std::sqrt(std::max(sum - 2 * area, 0.0))) / 2;
    return {cross / area, area / widest};
}

Crowding::Crowding(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves, bool cross)
    : is_even_(!curves[0].charts.empty()) {
    const std::vector<Chart> measured_on = is_even_ ? charts : surface_charts("plane");
    const double widths = curves.size() == 1 ? widths_alone : cross ? widths_to_cross : widths_to_touch;
    const double area = surface_area(measured_on);
    double fill = 0, thickest = 0;
    for (const PlaneCurve& curve : curves) {
        if (curve.steps() == 0) continue;
        const double length = curve_length(measured_on, {curve}), width = mean_width(curve);
        const double step = length / static_cast<double>(curve.steps());
        fill += fill_rate(length * curve.fresh_share, width, area);
        thickest = std::max(thickest, width);
        // A thick coarse order must also fit between the passes of this one.
        in_square_ = std::max({in_square_, 2 * width * widths / step,
                               (thickest + width) * std::min(widths, widths_to_touch) / step});
    }
    if (curves.size() > 1) in_square_ = std::max(in_square_, fill / highest_fill_rate);
    if (!is_even_) usual_narrowest_ = median_narrowest(charts);
}

}  // namespace filigree
