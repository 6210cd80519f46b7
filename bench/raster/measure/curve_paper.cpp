#include "bench/raster/measure/curve_paper.hpp"

#include <fmt/format.h>

#include "bench/raster/measure/trials.hpp"
#include "primitives/curve/fill_rate.hpp"
#include "renderer/api/scene.hpp"

namespace filigree::bench {
namespace {

constexpr std::array widths{0.02, 0.04};

Subject pattern(const std::string& curve, const std::array<int, 2>& orders, const std::string& surface,
                double width, int samples) {
    const std::string text = fmt::format(
        "[image]\nsize = [{}, {}]\nsamples = {}\n"
        "[[object]]\ntype = \"curves\"\ncurve = \"{}\"\norders = [{}, {}]\nsurface = \"{}\"\nradius = {}\n",
        paper_size[0], paper_size[1], samples, curve, orders[0], orders[1], surface, width / 2);
    return {Scene(TextFile("pattern", text), {}).describe(), [](const std::string&) {}};
}

double fill_rate_of(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves, double width) {
    return fill_rate(curve_length(charts, curves), width / 2, surface_area(charts));
}

void measure_series(Device& device, const Rules& rules, int samples, int last_order, CurveSeries& series) {
    const std::vector<Chart> plane = surface_charts("plane");
    Sweep sweep(device, rules, Technique::direct);
    for (int order = 1; order <= last_order; ++order) {
        const int first = series.superimposed ? 1 : order;
        const std::vector<PlaneCurve> curves = superimposed_curves(series.curve, first, order);
        series.fill_rates.push_back(fill_rate_of(plane, curves, series.width));
        if (series.superimposed && series.width == widths[0])
            series.coverages.push_back(coverage(plane, curves, series.width / 2));
        series.steps.push_back(
            sweep.measure(pattern(series.curve, {first, order}, "plane", series.width, samples)));
    }
}

}  // namespace

std::vector<CurveSeries> measure_curves(Device& device, const Rules& rules, int samples, int last_order,
                                        const Warn& note) {
    std::vector<CurveSeries> all;
    for (const std::string& curve : curve_names()) {
        note(fmt::format("the curve paper: {} by order", curve));
        for (const double width : widths) {
            for (const bool superimposed : {true, false})
                measure_series(device, rules, samples, last_order,
                               all.emplace_back(CurveSeries{curve, superimposed, width}));
        }
    }
    return all;
}

std::vector<SurfaceStep> measure_surfaces(Device& device, const Rules& rules, int samples, const Warn& note) {
    std::vector<SurfaceStep> all;
    for (const std::string& curve : curve_names()) {
        note(fmt::format("the curve paper: {} on each surface", curve));
        const std::vector<PlaneCurve> curves = superimposed_curves(curve, 1, surface_order);
        for (const char* surface : {"plane", "riemann-sphere", "cylinder", "cone", "cube", "torus"}) {
            const Subject subject = pattern(curve, {1, surface_order}, surface, widths[0], samples);
            all.push_back({curve, surface, widths[0], fill_rate_of(surface_charts(surface), curves, widths[0]),
                           Sweep(device, rules, Technique::direct).measure(subject)});
        }
    }
    return all;
}

}  // namespace filigree::bench
