#include "bench/raster/report/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "bench/raster/measure/analysis.hpp"
#include "bench/raster/report/text.hpp"
#include "primitives/base/error.hpp"

namespace filigree::bench {
namespace {

std::string pixels_of(const Step& step) {
    return fmt::format("{}×{}", step.size[0], step.size[1]);
}

std::string count_of(const Step& step) {
    return count_text(step.primitives);
}

/// Returns the range of the winner's speed-up, such as "2.1 to 8.0". Both sides must have been timed at every
/// step.
std::string leads_text(std::span<const Step> steps) {
    std::vector<double> leads;
    for (const Step& step : steps) {
        const double ratio =
            step.of(*fastest_rasterizer(step)).frame.median() / step.of(Technique::direct).frame.median();
        leads.push_back(std::max(ratio, 1 / ratio));
    }
    const std::string least = rounded_text(std::ranges::min(leads), 2);
    const std::string most = rounded_text(std::ranges::max(leads), 2);
    return least == most ? least : least + " to " + most;
}

/// Returns the closing clause of a verdict, which gives the widest spread among the runs behind it.
std::string spread_text(std::span<const Step> steps) {
    double widest = 1;
    for (const Step& step : steps) {
        const std::optional<double> spread = spread_of(step);
        if (!spread) return ", since a single run shows no spread";
        widest = std::max(widest, *spread);
    }
    return widest == 1
               ? ""
               : fmt::format("; one side's runs differ by up to {:.0f}%", std::ceil(100 * (widest - 1)));
}

/// Puts a verdict into words. The steps must share their verdict, their fastest rasterizer, and whether the
/// tracer finished.
std::string verdict_text(std::span<const Step> steps, double budget) {
    const std::optional<Technique> raster = fastest_rasterizer(steps.front());
    const bool traced = steps.front().of(Technique::direct).measured();
    const std::string drawn =
        raster ? fmt::format("rasterization ({})", rasterizer_name(*raster)) : "rasterization";
    const Verdict verdict = verdict_of(steps.front(), budget);
    if (verdict == Verdict::too_close)
        return fmt::format("{} and tracing are too close to call{}", drawn, spread_text(steps));
    if (verdict == Verdict::unknown) {
        return fmt::format("there is no verdict, since {} timed", raster   ? "tracing was not"
                                                                  : traced ? "no rasterizer was"
                                                                           : "neither side was");
    }
    const std::string winner = verdict == Verdict::tracing ? "tracing" : drawn;
    const std::string loser = verdict == Verdict::tracing ? drawn : "tracing";
    return (raster && traced ? fmt::format("{} is {} times as fast as {}", winner, leads_text(steps), loser)
                             : fmt::format("{} is faster than {}, which passed the budget", winner, loser)) +
           spread_text(steps);
}

/// A sentence for each stretch of a sweep over which the outcome stays the same.
void add_verdicts(std::vector<std::string>& lines, const std::vector<Step>& steps, double budget,
                  const std::string& setting, std::string (*place)(const Step&), const char* unit) {
    const auto outcome = [&](const Step& step) {
        return std::tuple(verdict_of(step, budget), fastest_rasterizer(step),
                          step.of(Technique::direct).measured());
    };
    for (auto first = steps.begin(); first != steps.end();) {
        const auto end = std::find_if(first, steps.end(),
                                      [&](const Step& step) { return outcome(step) != outcome(*first); });
        const std::string from = place(*first);
        const std::string to = place(*(end - 1));
        lines.push_back(fmt::format("At {} and {} {}, {}.", setting,
                                    from == to ? from : fmt::format("{} to {}", from, to), unit,
                                    verdict_text({first, end}, budget)));
        first = end;
    }
}

std::string crossover_text(const Crossover& crossover) {
    const double unit = std::pow(10, std::max(std::floor(std::log10(crossover.primitives)) - 1, 0.0));
    return fmt::format(
        "{} takes the lead at about {} primitives, by interpolation between the steps at {} and {}.",
        crossover.tracing_wins_above ? "Tracing" : "Rasterization",
        count_text(std::round(crossover.primitives / unit) * unit), count_text(crossover.below),
        count_text(crossover.above));
}

/// Describes the frame times at the scene's own depth, and when the tracer's build is repaid. Both sides must
/// have been timed at `step`.
std::string step_text(const Step& step, Technique raster, const Results& results) {
    const Trial& traced = step.of(Technique::direct);
    const Trial& drawn = step.of(raster);
    const auto time = [](const Timing& timing) { return rounded_text(1000 * timing.median()) + " ms"; };
    std::string text = fmt::format(
        "At the scene's own {} {} ({} primitives), a frame takes {} traced, and {} by the fastest rasterizer: "
        "{} ({}).",
        results.depth_name, step.depth, count_of(step), time(traced.frame), time(drawn.frame),
        rasterizer_name(raster), drawn.form);
    if (verdict_of(step, results.rules.budget) == Verdict::too_close) return text;
    const std::optional<double> frames = frames_to_repay(step, raster);
    return text + fmt::format(" The tracer's build of {} is {}.", time(traced.build),
                              !frames        ? "never repaid"
                              : *frames == 1 ? "repaid by the first frame"
                                             : fmt::format("repaid after {} frames", count_text(*frames)));
}

}  // namespace

const char* rasterizer_name(Technique technique) {
    return technique == Technique::meshes ? "tessellated solids" : "impostors";
}

std::string device_caveat(const Machine& machine) {
    return machine.software
               ? fmt::format("OpenGL ran on the CPU: {} is not a GPU, so these figures say nothing about one.",
                             machine.gl_renderer)
               : fmt::format("OpenGL ran on {}, and Filigree on {} threads of the CPU.", machine.gl_renderer,
                             machine.threads);
}

std::vector<std::string> findings(const Results& results) {
    const double budget = results.rules.budget;
    std::vector<std::string> lines;
    add_verdicts(lines, results.by_depth, budget, fmt::format("{}×{}", results.size[0], results.size[1]),
                 count_of, "primitives");
    if (const auto crossover = clear_crossover(results.by_depth, budget))
        lines.push_back(crossover_text(*crossover));
    for (const Step& step : results.by_depth) {
        const std::optional<Technique> raster = fastest_rasterizer(step);
        if (step.depth == results.own_depth && raster && step.of(Technique::direct).measured())
            lines.push_back(step_text(step, *raster, results));
    }
    add_verdicts(lines, results.by_size, budget, fmt::format("{} {}", results.depth_name, results.own_depth),
                 pixels_of, "pixels");
    lines.push_back(
        fmt::format("These findings are for this scene alone, at {} sample{} a pixel and at equal work: direct "
                    "light without shadows.",
                    results.samples, results.samples == 1 ? "" : "s"));
    lines.push_back(device_caveat(results.machine));
    return lines;
}

}  // namespace filigree::bench
