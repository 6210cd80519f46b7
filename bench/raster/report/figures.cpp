#include "bench/raster/report/figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "bench/raster/measure/analysis.hpp"
#include "bench/raster/report/text.hpp"
#include "primitives/io/write/output_file.hpp"

namespace filigree::bench {
namespace {

/// gnuplot's point type for each technique: filled triangle, square and circle for the three at equal work, and
/// open ones for the rest.
constexpr std::array markers{9, 5, 7, 6, 12, 10};
constexpr int cross_marker = 2;
constexpr const char* frame_label = "Time a frame (ms)";

using Place = std::function<double(const Step&)>;

PlotPoint in_milliseconds(double x, const Timing& timing) {
    return {x, 1000 * timing.median(), 1000 * timing.quantile(0), 1000 * timing.quantile(1)};
}

PlotLine line_for(Technique technique) {
    return {info(technique).label, info(technique).color, markers[static_cast<std::size_t>(technique)],
            technique > Technique::direct};
}

PlotLine timing_line(const std::vector<Step>& steps, Technique technique, Timing Trial::*stage,
                     const Place& x) {
    PlotLine line = line_for(technique);
    for (const Step& step : steps) {
        const Timing& timing = step.of(technique).*stage;
        if (timing.quantile(0) > 0) line.points.push_back(in_milliseconds(x(step), timing));
    }
    return line;
}

double primitives_of(const Step& step) {
    return std::max(step.primitives, 1.0);
}

/// A cross at the budget stands for a frame that was stopped.
Plot frame_plot(const std::vector<Step>& steps, const std::string& x_label, const Place& x, double budget) {
    Plot plot{x_label, frame_label};
    for (const TechniqueInfo& each : techniques) {
        plot.lines.push_back(timing_line(steps, each.technique, &Trial::frame, x));
        for (const Step& step : steps) {
            if (step.of(each.technique).outcome == Outcome::stopped)
                plot.lines.push_back({"", each.color, cross_marker, false, false, {{x(step), 1000 * budget}}});
        }
    }
    return plot;
}

Plot preparation_plot(const std::vector<Step>& steps) {
    Plot plot{"Primitives", "Time (ms)"};
    const auto add = [&](Technique technique, Timing Trial::*stage, const char* label) {
        plot.lines.push_back(timing_line(steps, technique, stage, primitives_of));
        plot.lines.back().label = label;
    };
    add(Technique::meshes, &Trial::build, "Upload, tessellated");
    add(Technique::impostors, &Trial::build, "Upload, impostors");
    add(Technique::direct, &Trial::build, "Build, Filigree");
    add(Technique::direct, &Trial::generate, "Generation, for all");
    plot.lines.back() = {plot.lines.back().label, "#777777", 6, true, true, plot.lines.back().points};
    return plot;
}

Plot memory_plot(const std::vector<Step>& steps) {
    Plot plot{"Primitives", "Peak memory (MB)"};
    for (const Technique technique : {Technique::meshes, Technique::impostors, Technique::direct}) {
        PlotLine& line = plot.lines.emplace_back(line_for(technique));
        for (const Step& step : steps) {
            const double bytes = step.of(technique).peak_bytes.value_or(0);
            if (bytes > 0) line.points.push_back({primitives_of(step), bytes / 1e6});
        }
    }
    return plot;
}

/// Returns the label and style for one series of a curve. The colour shows the width, and dashes mark a single
/// order.
PlotLine line_for(const CurveSeries& series, bool narrow) {
    return {fmt::format("{}, width {}", series.superimposed ? "Orders 1 to n" : "Order n", series.width),
            narrow ? "#6a3d9a" : "#1b8a5a", (narrow ? 6 : 4) + (series.superimposed ? 1 : 0),
            !series.superimposed};
}

void add_curve_plots(const Results& results, std::map<std::string, Plot>& plots) {
    const auto plot = [&](const std::string& name, const char* y_label) -> Plot& {
        return plots.try_emplace(name, Plot{"Order n", y_label, false}).first->second;
    };
    const Place order = [](const Step& step) { return step.depth; };
    for (const CurveSeries& series : results.curves) {
        const bool narrow = series.width == results.curves.front().width;
        PlotLine& fill =
            plot(series.curve + "-fill", "Fill rate (%)").lines.emplace_back(line_for(series, narrow));
        for (std::size_t i = 0; i < series.steps.size(); ++i)
            fill.points.push_back({order(series.steps[i]), 100 * series.fill_rates[i]});
        plot(series.curve + "-time", frame_label).lines.emplace_back(line_for(series, narrow)).points =
            timing_line(series.steps, Technique::meshes, &Trial::frame, order).points;
        if (!narrow || !series.superimposed) continue;
        for (const Trial& trial : series.steps.front().trials) {
            plot(series.curve + "-methods", frame_label)
                .lines.push_back(timing_line(series.steps, trial.technique, &Trial::frame, order));
        }
    }
}

void add_surface_plots(const Results& results, std::map<std::string, Plot>& plots) {
    for (const SurfaceStep& each : results.surfaces) {
        Plot& plot =
            plots.try_emplace(each.curve + "-surfaces", Plot{"Surface", frame_label, false}).first->second;
        const std::string name = proper_name(each.surface);
        plot.categories.push_back(name.substr(0, name.find(' ')));
        for (std::size_t i = 0; i < each.step.trials.size(); ++i) {
            const Trial& trial = each.step.trials[i];
            if (i == plot.lines.size()) plot.lines.emplace_back(line_for(trial.technique)).joined = false;
            const double x = static_cast<double>(plot.categories.size()) + 0.12 * (static_cast<double>(i) - 1);
            if (trial.measured()) plot.lines[i].points.push_back(in_milliseconds(x, trial.frame));
        }
    }
}

}  // namespace

Figures write_figures(const Results& results, const std::filesystem::path& folder) {
    const double budget = results.rules.budget;
    const Place pixels = [](const Step& step) { return 1.0 * step.size[0] * step.size[1]; };
    std::map<std::string, Plot> plots{
        {"frame-by-depth", frame_plot(results.by_depth, "Primitives", primitives_of, budget)},
        {"frame-by-size", frame_plot(results.by_size, "Pixels", pixels, budget)},
        {"preparation", preparation_plot(results.by_depth)},
        {"memory", memory_plot(results.by_depth)}};
    if (const std::optional<Crossover> crossover = clear_crossover(results.by_depth, budget))
        plots.at("frame-by-depth").marks.push_back(crossover->primitives);
    add_curve_plots(results, plots);
    add_surface_plots(results, plots);

    Figures figures;
    for (const auto& [name, plot] : plots) {
        if (std::ranges::all_of(plot.lines, [](const PlotLine& line) { return line.points.empty(); })) continue;
        const std::string script = gnuplot_script(plot);
        write_file(folder / "plots" / (name + ".gp"), script);
        write_file(folder / "plots" / (name + ".svg"), figures[name] = run_gnuplot(script));
    }
    return figures;
}

}  // namespace filigree::bench
