#include "bench/raster/report/plot.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "bench/raster/gl/quiet_session.hpp"
#include "bench/raster/report/text.hpp"
#include "primitives/base/algebra.hpp"
#include "primitives/base/error.hpp"
#include "renderer/platform/process.hpp"

namespace filigree::bench {
namespace {

constexpr const char* style = R"(set encoding utf8
set border 3 linewidth 0.8 linecolor rgb '#333333'
set tics nomirror out scale 0.6, 0.3
set grid xtics ytics linetype 1 linewidth 0.5 linecolor rgb '#e2e2e2'
set xtics offset 0, 0.3
set lmargin at screen 0.13
set rmargin at screen 0.97
set tmargin 1
set logscale y
set format y '%.10g'
)";

/// Returns the gnuplot commands for the axes' ranges and ticks. The y axis ends on round numbers, and a short
/// logarithmic axis also gets labels between its powers of ten.
std::string axis_ranges(const Plot& plot) {
    Eigen::AlignedBox2d box;
    for (const PlotLine& line : plot.lines) {
        for (const PlotPoint& point : line.points)
            box.extend(Vec2(point.x, point.low)).extend(Vec2(point.x, point.high));
    }
    std::vector<double> round;
    for (int power = -6; power <= 12; ++power) {
        for (const int digit : {1, 2, 5}) round.push_back(digit * std::pow(10.0, power));
    }
    const auto high = std::upper_bound(round.begin() + 1, round.end() - 1, 1.05 * box.max().y());
    const auto low = std::lower_bound(round.begin() + 1, high, box.min().y() / 1.05) - 1;
    std::string text = fmt::format("set yrange [{:g}:{:g}]\n", *low, *high);
    if (*high / *low < 600) text += fmt::format("set ytics ({:g})\n", fmt::join(low, high + 1, ", "));
    if (!plot.log_x)
        return text + fmt::format("set xrange [{}:{}]\nset xtics 1\n", std::round(box.min().x()) - 0.4,
                                  std::round(box.max().x()) + 0.4);
    if (box.max().x() < 100 * box.min().x()) {
        std::vector<std::string> tics;
        for (const double x : round) {
            if (x >= 1) tics.push_back(fmt::format("'{}' {:g}", count_text(x), x));
        }
        text += fmt::format("set xtics ({})\n", fmt::join(tics, ", "));
    }
    const double margin = box.max().x() > 10 * box.min().x() ? 1.5 : 4;
    return text + fmt::format("set logscale x\nset format x '10^{{%T}}'\nset xrange [{:g}:{:g}]\n",
                              box.min().x() / margin, box.max().x() * margin);
}

}  // namespace

void require_gnuplot() {
    if (is_on_path("gnuplot")) return;
    throw std::runtime_error("the plots need gnuplot; on Debian or Ubuntu: apt-get install gnuplot-nox");
}

std::string gnuplot_script(const Plot& plot) {
    const auto labelled = std::ranges::count_if(
        plot.lines, [](const PlotLine& line) { return !line.label.empty() && !line.points.empty(); });
    // The key takes two columns under the axis label. Sizes are in the SVG's units.
    const auto rows = std::max<std::ptrdiff_t>((labelled + 1) / 2, 1);
    const double below = 64 + 20 * static_cast<double>(rows);
    const double height = 310 + below;
    std::string script = fmt::format(
        "set terminal svg size 540,{} dynamic font 'Helvetica,13' background rgb 'white'\n{}"
        "set bmargin at screen {:.3f}\n"
        "set key at screen 0.54, 0.01 center bottom vertical maxrows {} Left reverse samplen 2 width -2\n"
        "set xlabel {} noenhanced offset 0, 0.8\nset ylabel {} noenhanced offset 1, 0\n{}",
        height, style, below / height, rows, gnuplot_text(plot.x_label), gnuplot_text(plot.y_label),
        axis_ranges(plot));
    for (std::size_t i = 0; i < plot.categories.size(); ++i)
        script += fmt::format("set xtics noenhanced add ({} {})\n", gnuplot_text(plot.categories[i]), i + 1);
    for (const double x : plot.marks) {
        script += fmt::format(
            "set arrow from {0:g}, graph 0 to {0:g}, graph 1 nohead dashtype 3 linecolor rgb '#333333'\n", x);
    }
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < plot.lines.size(); ++i) {
        const PlotLine& line = plot.lines[i];
        if (line.points.empty()) continue;
        script += fmt::format("$line{} << END\n", i);
        for (const PlotPoint& point : line.points)
            script += fmt::format("{:g} {:g} {:g} {:g}\n", point.x, point.y, point.low, point.high);
        script += "END\n";
        const std::string color = "linecolor rgb " + gnuplot_text(line.color);
        parts.push_back(
            fmt::format("$line{} using 1:3:(0):($4 - $3) with vectors nohead {} notitle", i, color));
        parts.push_back(fmt::format(
            "$line{} using 1:2 with {} pointtype {} pointsize 0.7 linewidth 1.5 {} title {} noenhanced", i,
            !line.joined  ? "points"
            : line.dashed ? "linespoints dashtype 2"
                          : "linespoints",
            line.marker, color, gnuplot_text(line.label)));
    }
    return script + fmt::format("plot {}\n", fmt::join(parts, ", \\\n     "));
}

std::string run_gnuplot(const std::string& script) {
    Process gnuplot({"gnuplot", "--default-settings"});
    gnuplot.write(script);
    Process::Result result = gnuplot.wait();
    signal_cancel().throw_if_requested();
    if (result.status != 0 || result.output.find("</svg>") == std::string::npos)
        throw std::runtime_error("gnuplot failed: " + result.errors);
    return std::move(result.output);
}

}  // namespace filigree::bench
