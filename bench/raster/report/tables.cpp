#include "bench/raster/report/tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "bench/raster/measure/analysis.hpp"
#include "bench/raster/report/text.hpp"
#include "primitives/base/error.hpp"

namespace filigree::bench {
namespace {

/// Cells are HTML already.
using Row = std::vector<std::string>;
constexpr const char* dash = "–";

std::string table(const std::string& caption, const Row& head, const std::vector<Row>& rows,
                  const char* kind = "figures") {
    std::string html = fmt::format("<div class=scroll><table class={}><caption>{}</caption>\n", kind, caption);
    if (!head.empty()) html += fmt::format("<thead><tr><th>{}</thead>\n", fmt::join(head, "<th>"));
    for (const Row& row : rows) html += fmt::format("<tr><td>{}\n", fmt::join(row, "<td>"));
    return html + "</table></div>\n";
}

std::string time_cell(const Timing& timing) {
    if (timing.median() == 0) return dash;
    return fmt::format("{} <small>±{:.0f}%</small>", rounded_text(1000 * timing.median()),
                       50 * (timing.quantile(1) - timing.quantile(0)) / timing.median());
}

/// Each technique's frame, with the winner at equal work in bold, and then the fastest rasterizer.
void add_frames(Row& row, const Step& step, double budget) {
    const std::optional<Technique> fastest = fastest_rasterizer(step);
    const Verdict verdict = verdict_of(step, budget);
    for (const Trial& trial : step.trials) {
        const bool wins = verdict == Verdict::tracing
                              ? trial.technique == Technique::direct
                              : verdict == Verdict::rasterization && trial.technique == fastest;
        row.push_back(trial.outcome == Outcome::stopped ? "<i>stopped</i>"
                      : wins                            ? "<b>" + time_cell(trial.frame) + "</b>"
                                                        : time_cell(trial.frame));
    }
    row.emplace_back(!fastest ? dash : *fastest == Technique::meshes ? "tessellated" : "impostors");
}

Row with_techniques(Row head, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
        std::string label = techniques[i].label;
        head.push_back(label.replace(label.find(", "), 2, "<br>"));
    }
    return head;
}

Row with_frames(Row head, std::size_t count) {
    head = with_techniques(std::move(head), count);
    head.emplace_back("Fastest<br>rasterizer");
    return head;
}

std::string size_text(const std::array<int, 2>& size) {
    return fmt::format("{}×{}", size[0], size[1]);
}

std::string series_name(const CurveSeries& series) {
    return fmt::format("{}, {}, {}", proper_name(series.curve),
                       series.superimposed ? "1 to <i>n</i>" : "<i>n</i>", series.width);
}

std::string exponent_cell(const std::optional<Exponential>& fit) {
    return fit ? fmt::format("{:.2f}", fit->exponent) : dash;
}

}  // namespace

std::string frame_table(const Results& results, bool by_size) {
    std::vector<Row> rows;
    for (const Step& step : by_size ? results.by_size : results.by_depth) {
        add_frames(rows.emplace_back(Row{by_size ? size_text(step.size) : std::to_string(step.depth),
                                         count_text(step.primitives)}),
                   step, results.rules.budget);
    }
    return table(
        "Milliseconds a frame: the median, ± half the range. The winner at equal work is bold, unless it is "
        "too close to call.",
        with_frames({by_size ? "Size" : proper_name(results.depth_name), "Primitives"}, techniques.size()),
        rows);
}

std::string preparation_table(const Results& results) {
    std::vector<Row> rows;
    for (const Step& step : results.by_depth) {
        const Trial& traced = step.of(Technique::direct);
        Row& row =
            rows.emplace_back(Row{count_text(step.primitives), dash,
                                  time_cell(step.of(Technique::impostors).build), time_cell(traced.build)});
        for (const Trial& trial : step.trials) {
            if (trial.measured()) row[1] = time_cell(trial.generate);
        }
        for (const Technique raster : raster_techniques) {
            const std::optional<double> frames = frames_to_repay(step, raster);
            row.push_back(frames                                            ? count_text(*frames)
                          : traced.measured() && step.of(raster).measured() ? "never"
                                                                            : dash);
        }
        for (const Technique technique : {Technique::meshes, Technique::impostors, Technique::direct}) {
            const std::optional<double> bytes = step.of(technique).peak_bytes;
            row.push_back(bytes ? fmt::format("{:.1f}", *bytes / 1e6) : dash);
        }
    }
    return table(
        "Work before the first frame, the frames after which tracing has repaid its build, and peak memory.",
        {"Primitives", "Generate<br>(ms)", "Upload<br>(ms)", "Build<br>(ms)", "Frames to repay,<br>tessellated",
         "Frames to repay,<br>impostors", "Tessellated<br>(MB)", "Impostors<br>(MB)", "Filigree<br>(MB)"},
        rows);
}

std::string form_table(const Results& results) {
    std::vector<Row> rows;
    for (const std::vector<Step>* steps : {&results.by_depth, &results.by_size}) {
        for (const Step& step : *steps) {
            Row& row = rows.emplace_back(Row{count_text(step.primitives), size_text(step.size)});
            for (const Technique raster : raster_techniques) {
                const Trial& trial = step.of(raster);
                row.push_back(!trial.measured() ? dash
                              : trial.sides > 0 ? fmt::format("{}, {} sides", trial.form, trial.sides)
                                                : trial.form);
            }
        }
    }
    return table("The form that measured fastest at each step.",
                 {"Primitives", "Size", "Tessellated", "Impostors"}, rows, "words");
}

std::string fill_table(const Results& results) {
    Row head{"Curve, orders, width"};
    for (const Step& step : results.curves.front().steps)
        head.push_back(fmt::format("<i>n</i> = {}", step.depth));
    head.insert(head.end(), {"Exponent", "Paper"});
    std::vector<Row> rows;
    for (const CurveSeries& series : results.curves) {
        Row& row = rows.emplace_back(Row{series_name(series)});
        for (std::size_t i = 0; i < series.steps.size(); ++i) {
            row.push_back(fmt::format("{:.2f}", 100 * series.fill_rates[i]));
            if (!series.coverages.empty())
                row.back() += fmt::format(" <small>({:.1f})</small>", 100 * series.coverages[i]);
        }
        const std::optional<Published> published = published_exponents(series);
        row.push_back(exponent_cell(fit_exponential(series.fill_rates)));
        row.push_back(published ? fmt::format("{:.2f}", published->fill_rate) : dash);
    }
    return table(
        "Fill rate in percent, which counts overlaps twice; and in brackets, the share of the square that is "
        "covered.",
        head, rows);
}

std::string exponent_table(const Results& results) {
    std::vector<Row> rows;
    for (const CurveSeries& series : results.curves) {
        const std::optional<Published> published = published_exponents(series);
        Row& row = rows.emplace_back(
            Row{series_name(series), published ? fmt::format("<b>{:.2f}</b>", published->time) : dash});
        for (const Trial& trial : series.steps.front().trials) {
            const Growth growth = growth_of(series, trial.technique);
            row.push_back(fmt::format("<b>{}</b> / {} / {}", exponent_cell(growth.frame),
                                      exponent_cell(growth.first_picture), exponent_cell(growth.last_step)));
        }
    }
    return table(
        "The exponent <i>b</i> of time = <i>a</i> e<sup><i>bn</i></sup>: <b>of a frame</b> / of generation, "
        "build and "
        "one frame together / of a frame over the last two orders. Only finished orders count.",
        with_techniques({"Curve, orders, width", "Paper"}, results.curves.front().steps.front().trials.size()),
        rows);
}

std::string surface_table(const Results& results) {
    std::vector<Row> rows;
    for (const SurfaceStep& each : results.surfaces) {
        add_frames(rows.emplace_back(Row{proper_name(each.curve) + ", " + proper_name(each.surface),
                                         count_text(each.step.primitives),
                                         fmt::format("{:.1f}", 100 * each.fill_rate)}),
                   each.step, results.rules.budget);
    }
    return table("Milliseconds a frame on each surface. Curved surfaces split the steps into more segments.",
                 with_frames({"Curve, surface", "Segments", "Fill rate (%)"},
                             results.surfaces.front().step.trials.size()),
                 rows);
}

std::string machine_table(const Results& results) {
    const Machine& machine = results.machine;
    return table("Hardware and software.", {},
                 {{"Processor", html_text(fmt::format("{}, {} threads", machine.processor, machine.threads))},
                  {"Memory and system", html_text(bytes_text(machine.memory_bytes) + ", " + machine.system)},
                  {"OpenGL renderer", html_text(machine.gl_renderer + ", " + machine.gl_vendor)},
                  {"OpenGL version", html_text(machine.gl_version)},
                  {"Filigree", FILIGREE_VERSION},
                  {"Command", "<code>" + html_text(results.command) + "</code>"},
                  {"Duration", fmt::format("{:.0f} s", results.seconds)}},
                 "words");
}

}  // namespace filigree::bench
