#include "bench/raster/report/page.hpp"

#include <fmt/format.h>

#include "bench/raster/measure/analysis.hpp"
#include "bench/raster/measure/curve_paper.hpp"
#include "bench/raster/report/findings.hpp"
#include "bench/raster/report/tables.hpp"
#include "bench/raster/report/text.hpp"
#include "primitives/text/text_file.hpp"
#include "primitives/text/words.hpp"

namespace filigree::bench {
namespace {

constexpr const char* head = R"(<!DOCTYPE html>
<html lang=en>
<meta charset=utf-8>
<meta name=viewport content="width=device-width, initial-scale=1">
<meta http-equiv=Content-Security-Policy content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.5 Helvetica, Arial, sans-serif; color: #1c1c1c; background: white; max-width: 68rem;
       margin: 2.5rem auto; padding: 0 1.25rem; }
h1 { font-size: 1.7rem; line-height: 1.2; margin-bottom: .3rem; overflow-wrap: anywhere; }
h2 { font-size: 1.2rem; margin-top: 2.6rem; padding-bottom: .25rem; border-bottom: 1px solid #ccc; }
p, ul { max-width: 50rem; }
li { margin: .3rem 0; }
small, figcaption, caption, .setting { color: #5c5c5c; }
small, b small { font-weight: normal; }
td small { display: inline-block; min-width: 2.7em; text-align: left; }
.plots, .pictures { display: grid; gap: 1.4rem 1.2rem; margin: 1.2rem 0; }
.plots { grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)); }
.pictures { grid-template-columns: repeat(auto-fill, minmax(min(18rem, 100%), 1fr)); }
figure { margin: 0; break-inside: avoid; }
img { display: block; width: 100%; }
.pictures img { outline: 1px solid #ddd; }
figcaption, caption { font-size: .87rem; margin-top: .35rem; text-align: left; }
figcaption b { color: #1c1c1c; }
.scroll { overflow-x: auto; margin: 1.4rem 0; }
table { border-collapse: collapse; width: 100%; font-size: .88rem; font-variant-numeric: tabular-nums;
        border-top: 1.5px solid; border-bottom: 1.5px solid; }
caption { margin-bottom: .35rem; }
th, td { padding: .2rem .5rem; text-align: left; }
th { border-bottom: 1px solid; vertical-align: bottom; }
.figures :is(th, td) { white-space: nowrap; }
.figures :is(th, td):not(:first-child) { text-align: center; }
tbody tr:nth-child(even) { background: #f5f5f5; }
code { overflow-wrap: anywhere; }
</style>
)";

constexpr const char* method = R"(<ul>
<li><b>Equal work</b> is visibility and direct light without shadows, with every material matt, one camera and the
same number of samples in each pixel. The lens, the denoiser and adaptive sampling are off.
<li><b>Tessellated</b> is the curve paper's method: a cylinder for each segment, or a sphere for each point. Here they
are instances of one mesh with the fewest sides that keep its outline within an eighth of a pixel.
<li><b>Impostors</b> are flat proxies whose shader finds the true surface and depth: point sprites, instanced quads or
pulled quads.
<li><b>Forms.</b> At each step every form of a raster method is tried, and the fastest is timed. It is multisampled or
supersampled. A <i>deferred</i> form lights each sample once, however many primitives cover it. A <i>culled</i> form
draws clusters from front to back and leaves out those that are hidden; its upload includes making the clusters.
<li><b>A frame</b> runs from the clear until <code>glFinish</code> returns on the averaged picture, culling included.
Compiling shaders and reading the picture back are not counted. No method has levels of detail, or uses an earlier
frame.
<li><b>Peak memory</b> is the growth of the process's resident memory through generation, build and frames. It leaves
out a graphics card's own.
</ul>
)";

std::string figure(const char* type, std::string_view bytes, const std::string& title,
                   const std::string& caption) {
    return fmt::format(
        "<figure><img alt=\"{0}\" src=\"data:image/{1};base64,{2}\">\n"
        "<figcaption><b>{0}.</b> {3}</figcaption></figure>\n",
        html_text(title), type, base64(bytes), html_text(caption));
}

struct Captioned {
    std::string name, title, caption;
};

std::string plots(const Figures& figures, const std::vector<Captioned>& wanted) {
    std::string html = "<div class=plots>\n";
    for (const auto& [name, title, caption] : wanted) {
        if (figures.contains(name)) html += figure("svg+xml", figures.at(name), title, caption);
    }
    return html + "</div>\n";
}

std::string list(const std::vector<std::string>& lines) {
    std::string html;
    for (const std::string& line : lines) html += "<li>" + html_text(line) + "\n";
    return lines.empty() ? "" : "<ul>\n" + html + "</ul>\n";
}

/// Rounded down, so that 100 means all.
double percent(double share) {
    return std::floor(10000 * share) / 100;
}

std::string picture_section(const Results& results, const std::filesystem::path& folder) {
    if (results.pictures.empty()) return "";
    std::string pictures, differences;
    for (const Picture& picture : results.pictures) {
        const std::string label = info(picture.technique).label;
        pictures += figure("png", read_bytes(folder / picture.file, max_model_bytes), label,
                           fmt::format("{} {}{}, {} samples.", proper_name(results.depth_name), picture.depth,
                                       picture.depth < results.own_depth ? " (the deepest that it drew)" : "",
                                       picture.samples));
        if (!picture.agreement) continue;
        const Agreement& agreement = *picture.agreement;
        differences += figure(
            "png", read_bytes(folder / picture.difference_file, max_model_bytes), label + ", against Filigree",
            fmt::format("Coverage agrees on {:.2f}% of pixels. Of the {} where both hit, floors aside, depth "
                        "agrees on {:.2f}% and shading on {:.2f}%.",
                        percent(agreement.coverage), count_text(static_cast<double>(agreement.shared_pixels)),
                        percent(agreement.depth), percent(agreement.shading)));
    }
    return fmt::format(
        "<h2>Pictures</h2>\n<div class=pictures>\n{}{}</div>\n"
        "<p>Differences are taken at pixel centres, so that the renderers' sample patterns play no part. White "
        "is "
        "agreement, grey is the difference in colour times four, and red is a different object. Depths agree "
        "within {} of a pixel's width, and colours within {}%.</p>\n",
        pictures, differences, depth_tolerance, 100 * shading_tolerance);
}

std::string paper_section(const Results& results, const Figures& figures) {
    if (results.curves.empty()) return "";
    const auto for_each_curve = [&](const std::vector<Captioned>& kinds) {
        std::vector<Captioned> wanted;
        for (const auto& [suffix, title, caption] : kinds) {
            for (const CurveSeries& series : results.curves) {
                if (wanted.empty() || wanted.back().name != series.curve + suffix)
                    wanted.push_back({series.curve + suffix, proper_name(series.curve) + title, caption});
            }
        }
        return plots(figures, wanted);
    };
    const double width = results.curves.front().width;
    return fmt::format(
               "<h2>The curve paper's experiments</h2>\n<p>After Sun and Kugizaki, <i>Constructing a 3D "
               "Fractal Model "
               "with Two Typical Space Filling Curves</i>, at {}×{} whatever the scene. Each order has four "
               "times the "
               "segments, so a time in proportion to them has the exponent ln 4 = 1.39; a fixed cost a frame "
               "lowers "
               "the fit. The paper timed a GeForce GTX 1060.</p>\n",
               paper_size[0], paper_size[1]) +
           for_each_curve({{"-fill", ": fill rate", "Length × width ÷ area, on the plane."}}) +
           fill_table(results) +
           for_each_curve(
               {{"-time", ": time by the paper's method", "Tessellated cylinders, on the plane."},
                {"-methods", ": time by each method", fmt::format("Orders 1 to n, width {}.", width)}}) +
           exponent_table(results) +
           for_each_curve({{"-surfaces", ": time on each surface",
                            fmt::format("Orders 1 to {}, width {}.", surface_order, width)}}) +
           surface_table(results);
}

}  // namespace

std::string report_page(const Results& results, const Figures& figures, const std::filesystem::path& folder) {
    std::string html =
        head + fmt::format(
                   "<title>{0}: ray tracing and rasterization</title>\n"
                   "<h1>{0}: ray tracing and rasterization</h1>\n"
                   "<p class=setting>{1}×{2} pixels, {3} samples a pixel. {4}, {5} threads.</p>\n",
                   html_text(results.scene), results.size[0], results.size[1], results.samples,
                   html_text(results.machine.processor), results.machine.threads);
    html += list(findings(results)) + "<h2>Time a frame</h2>\n";
    html += plots(
        figures,
        {{"frame-by-depth", "By depth",
          "Solid lines do equal work. Bars span the repeats, a cross is a frame that was stopped, "
          "and a dotted rule is a clear crossover with the fastest rasterizer."},
         {"frame-by-size", "By image size", fmt::format("At {} {}.", results.depth_name, results.own_depth)}});
    html += frame_table(results, false) + (results.by_size.empty() ? "" : frame_table(results, true)) +
            list(results.notes);
    html += "<h2>Before the first frame</h2>\n";
    html +=
        plots(figures,
              {{"preparation", "Generation, upload and build", "Each is paid once for any number of frames."},
               {"memory", "Peak memory", "Geometry, buffers or hierarchy, and the picture."}});
    html += preparation_table(results) + picture_section(results, folder) + paper_section(results, figures);
    html += fmt::format(
        "<h2>Method</h2>\n<p>Each time is the median of up to {} runs after a warm-up. Where one side leads, "
        "the two take turns for the later half of those. A method whose frame "
        "takes more than {} s is stopped, and left out of the rest of that sweep. A side wins a step if the "
        "other's median is at least {} times its own times the spread, which is the wider ratio of a side's "
        "slowest run to its quickest, and their runs do not overlap. {}</p>\n{}",
        results.rules.repeats, results.rules.budget, least_lead, html_text(device_caveat(results.machine)),
        method);
    return html + form_table(results) + machine_table(results) + "</html>\n";
}

}  // namespace filigree::bench
