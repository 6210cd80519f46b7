#include "bench/raster/report/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "bench/raster/measure/analysis.hpp"
#include "primitives/base/error.hpp"

namespace filigree::bench {
namespace {

std::string quoted_by(char quote, std::string_view text) {
    std::string result(1, quote);
    for (const char c : text) result.append(c == quote ? 2 : 1, c);
    return result + quote;
}

bool is_control(char c) {
    return static_cast<unsigned char>(c) < ' ';
}

std::string crossover_finding(const std::vector<Step>& steps, Technique raster) {
    const std::vector<Crossover> found = crossovers(steps, raster);
    std::vector<double> decided;
    for (const Step& step : steps) {
        if (tracing_wins(step, raster)) decided.push_back(step.primitives);
    }
    if (decided.empty()) return "neither finished a frame within the budget";
    const char* first = *tracing_wins(steps.front(), raster) ? "tracing" : "rasterization";
    if (decided.size() == 1) return fmt::format("{} is faster at {} primitives", first, count_text(decided[0]));
    if (found.empty()) {
        return fmt::format("{} is faster throughout, from {} to {} primitives", first,
                           count_text(decided.front()), count_text(decided.back()));
    }
    std::string text = fmt::format("{} is faster at first", first);
    for (const Crossover& crossover : found) {
        const double unit = std::pow(10, std::max(std::floor(std::log10(crossover.primitives)) - 1, 0.0));
        text += fmt::format(", then {} from about {} primitives (between the steps at {} and {})",
                            crossover.tracing_wins_above ? "tracing" : "rasterization",
                            count_text(std::round(crossover.primitives / unit) * unit),
                            count_text(crossover.below), count_text(crossover.above));
    }
    return text;
}

std::string step_finding(const Step& step, const std::string& depth_name) {
    const Trial& traced = step.of(Technique::direct);
    const Trial& drawn = step.of(Technique::impostors);
    const auto time = [](const Trial& trial) {
        return trial.measured() ? rounded_text(1000 * trial.frame.median()) + " ms" : "more than the budget";
    };
    std::string text =
        fmt::format("At {} {} ({} primitives), a frame takes {} with impostors and {} traced.", depth_name,
                    step.depth, count_text(step.primitives), time(drawn), time(traced));
    if (!traced.measured() || !drawn.measured()) return text;
    const std::optional<double> frames = frames_to_repay(step, Technique::impostors);
    return text + fmt::format(" The tracer's build of {} ms is {}.", rounded_text(1000 * traced.build.median()),
                              !frames        ? "never repaid"
                              : *frames == 1 ? "repaid by the first frame"
                                             : fmt::format("repaid after {} frames", count_text(*frames)));
}

}  // namespace

std::string html_text(std::string_view text) {
    std::string result;
    for (const char c : text) {
        if (std::string_view("&<>\"'").find(c) != std::string_view::npos) {
            result += fmt::format("&#{};", static_cast<int>(c));
        } else {
            result += is_control(c) ? ' ' : c;
        }
    }
    return result;
}

std::string csv_text(std::string_view text) {
    const std::size_t first = text.find_first_not_of(' ');
    const bool formula =
        first != std::string_view::npos &&
        (std::string_view("=+-@").find(text[first]) != std::string_view::npos || is_control(text[first]));
    const std::string field = (formula ? "'" : "") + std::string(text);
    return field.find_first_of(",;\"\t\r\n") == std::string::npos ? field : quoted_by('"', field);
}

std::string gnuplot_text(std::string_view text) {
    std::string line(text);
    std::ranges::replace_if(line, is_control, ' ');
    return quoted_by('\'', line);
}

std::string base64(std::string_view bytes) {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    for (std::size_t i = 0; i < bytes.size(); i += 3) {
        const std::size_t count = std::min<std::size_t>(bytes.size() - i, 3);
        unsigned group = 0;
        for (std::size_t k = 0; k < 3; ++k)
            group = group << 8U | (k < count ? static_cast<unsigned char>(bytes[i + k]) : 0U);
        for (std::size_t k = 0; k < 4; ++k) text += k <= count ? digits[group >> (18 - 6 * k) & 63U] : '=';
    }
    return text;
}

std::string rounded_text(double value, int digits) {
    const int magnitude = value == 0 ? 0 : static_cast<int>(std::floor(std::log10(std::abs(value))));
    return fmt::format("{:.{}f}", value, std::clamp(digits - 1 - magnitude, 0, 3));
}

std::string proper_name(std::string name) {
    if (name == "sierpinski") return "Sierpiński";
    std::ranges::replace(name, '-', ' ');
    if (!name.empty()) name[0] = static_cast<char>(std::toupper(name[0]));
    return name;
}

std::string device_caveat(const Machine& machine) {
    return machine.software
               ? fmt::format("OpenGL ran on the CPU, through {}, so these figures say nothing about a GPU.",
                             machine.gl_renderer)
               : fmt::format("OpenGL ran on {}, and Filigree on {} threads of the CPU.", machine.gl_renderer,
                             machine.threads);
}

std::vector<std::string> findings(const Results& results) {
    std::vector<std::string> lines{
        fmt::format("Against impostors at equal work, {}.",
                    crossover_finding(results.by_depth, Technique::impostors)),
        fmt::format("Against tessellated solids, {}.", crossover_finding(results.by_depth, Technique::meshes))};
    for (const Step& step : results.by_depth) {
        if (step.depth == results.own_depth) lines.push_back(step_finding(step, results.depth_name));
    }
    std::vector<std::string> sizes;
    for (const Step& step : results.by_size) {
        if (tracing_wins(step, Technique::impostors) == false)
            sizes.push_back(fmt::format("{}×{}", step.size[0], step.size[1]));
    }
    if (!results.by_size.empty()) {
        lines.push_back(fmt::format(
            "At {} {}, the sizes at which impostors beat tracing: {}.", results.depth_name, results.own_depth,
            sizes.empty() ? "none in the sweep" : fmt::to_string(fmt::join(sizes, ", "))));
    }
    lines.push_back(device_caveat(results.machine));
    return lines;
}

}  // namespace filigree::bench
