// Figures that follow from measurements, and text in each format.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "bench/raster/measure/analysis.hpp"
#include "bench/raster/report/findings.hpp"
#include "bench/raster/report/plot.hpp"
#include "bench/raster/report/tables.hpp"
#include "bench/raster/report/text.hpp"
#include "primitives/text/words.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::bench {
namespace {

/// A frame time of 0 stands for one that was stopped.
Step step_of(double primitives, double drawn, double traced, double upload = 0, double build = 0) {
    const auto trial = [](Technique technique, double before, double frame) {
        return frame > 0 ? Trial{technique, Outcome::measured, {}, {{before}}, {{frame, frame}}}
                         : Trial{technique, Outcome::stopped};
    };
    return {0,
            primitives,
            {1, 1},
            {trial(Technique::meshes, upload, drawn), trial(Technique::impostors, upload, drawn),
             trial(Technique::direct, build, traced)}};
}

Trial& trial_of(Step& step, Technique technique) {
    return step.trials.at(static_cast<std::size_t>(technique));
}

/// With a time for each raster method.
Step race_of(double primitives, double meshes, double impostors, double traced) {
    Step step = step_of(primitives, impostors, traced);
    step.trials[0] = step_of(primitives, meshes, traced).trials[0];
    return step;
}

Results sweep_of(const std::vector<Step>& steps) {
    Results results;
    results.depth_name = "iteration";
    results.own_depth = -1;
    results.samples = 4;
    results.size = {64, 48};
    results.rules.budget = 100;
    results.by_depth = steps;
    return results;
}

std::string findings_text(const Results& results) {
    return fmt::to_string(fmt::join(findings(results), "\n"));
}

}  // namespace

TEST_CASE("A timing's median ignores an outlier") {
    CHECK(Timing{{3, 100, 1}}.median() == 3);
    CHECK(Timing{{4, 100, 1, 2}}.median() == 3);
    CHECK(Timing{{4, 100, 1, 2}}.quantile(1) == 100);
}

TEST_CASE("Crossovers are interpolated on log-log axes, in both directions") {
    const auto found =
        crossovers({step_of(100, 1, 10), step_of(1e4, 100, 10), step_of(1e5, 200, 0)}, Technique::impostors);
    REQUIRE(found.size() == 2);
    CHECK(found[0].primitives == Approx(1000));
    CHECK(found[0].tracing_wins_above);
    CHECK(found[1].primitives == Approx(1e5));
    CHECK_FALSE(found[1].tracing_wins_above);
    CHECK(
        crossovers({step_of(100, 1, 10), step_of(1e4, 2, 10), step_of(1e5, 0, 0)}, Technique::meshes).empty());
}

TEST_CASE("A verdict needs a clear lead over the fastest rasterizer") {
    CHECK(verdict_of(race_of(1, 1, 9, 3), 100) == Verdict::rasterization);
    CHECK(verdict_of(race_of(1, 9, 1, 3), 100) == Verdict::rasterization);
    CHECK(verdict_of(race_of(1, 0, 9, 3), 100) == Verdict::tracing);
    CHECK(verdict_of(race_of(1, 9, 3.2, 3), 100) == Verdict::too_close);
    CHECK(verdict_of(race_of(1, 0, 0, 3), 100) == Verdict::tracing);
    CHECK(verdict_of(race_of(1, 0, 0, 99), 100) == Verdict::too_close);
    CHECK(verdict_of(race_of(1, 0, 0, 0), 100) == Verdict::unknown);

    Step noisy = race_of(1, 9, 2, 3);
    trial_of(noisy, Technique::impostors).frame = {{2, 2, 4}};
    CHECK(verdict_of(noisy, 100) == Verdict::too_close);
    Step untried = race_of(10, 0, 0, 3);
    for (const Technique raster : raster_techniques) trial_of(untried, raster).outcome = Outcome::skipped;
    CHECK(verdict_of(untried, 100) == Verdict::unknown);
    CHECK(findings(sweep_of({untried}))[0] ==
          "At 64×48 and 10 primitives, there is no verdict, since no rasterizer was timed.");
}

TEST_CASE("A verdict needs a lead that is wider than the spread, and gives that") {
    Step step = race_of(10, 90, 2, 3);
    const auto finding = [&](const std::vector<double>& drawn) {
        trial_of(step, Technique::impostors).frame = {drawn};
        return findings(sweep_of({step}))[0];
    };
    CHECK_HAS(finding({2, 2, 2.5}), "is 1.5 times as fast as tracing; one side's runs differ by up to 25%.");
    // These do not overlap the other side's either.
    CHECK_HAS(finding({1.25, 2, 2.5}), "too close to call; one side's runs differ by up to 100%.");
    CHECK(verdict_of(step, 100) == Verdict::too_close);
    CHECK_HAS(finding({4, 5, 12}), "too close to call; one side's runs differ by up to 200%.");
    CHECK_HAS(finding({1}), "too close to call, since a single run shows no spread.");
}

TEST_CASE("The findings name the fastest rasterizer for each stretch of a sweep") {
    Results results = sweep_of({race_of(10, 1, 2, 8), race_of(100, 4, 2, 8), race_of(1000, 9, 4, 8),
                                race_of(1e5, 0, 16, 8), race_of(1e6, 0, 0, 8)});
    results.own_depth = results.by_depth[0].depth = 7;
    results.by_depth[0].trials[0].form = "instanced meshes";
    results.by_size = {race_of(10, 0, 8.1, 8)};
    const std::vector<std::string> lines = findings(results);
    REQUIRE(lines.size() == 9);
    CHECK(lines[0] ==
          "At 64×48 and 10 primitives, rasterization (tessellated solids) is 8.0 times as fast as tracing.");
    CHECK(lines[1] ==
          "At 64×48 and 100 to 1,000 primitives, rasterization (impostors) is 2.0 to 4.0 times as fast as "
          "tracing.");
    CHECK_HAS(lines[2], "100,000 primitives, tracing is 2.0 times as fast as rasterization (impostors).");
    CHECK_HAS(lines[3], "1,000,000 primitives, tracing is faster than rasterization, which passed the budget.");
    CHECK_HAS(lines[4], "Tracing takes the lead at about 10,000 primitives");
    CHECK_HAS(lines[5], "1000 ms by the fastest rasterizer: tessellated solids (instanced meshes)");
    CHECK(lines[6] ==
          "At iteration 7 and 1×1 pixels, rasterization (impostors) and tracing are too close to call.");
    CHECK_HAS(lines[7], "this scene alone");
    CHECK_HAS(frame_table(results, false), "<td>tessellated\n");
    CHECK(frame_table(results, true).find("<b>") == std::string::npos);
}

TEST_CASE("The findings claim no crossover that the steps do not show") {
    const std::vector<Step> sweeps[] = {
        {step_of(10, 1, 8), step_of(100, 2, 8)},                       // One side always wins.
        {step_of(10, 1, 8), step_of(100, 8.1, 8)},                     // The other never does so clearly.
        {step_of(10, 1, 8), step_of(100, 0, 8)},                       // A stopped frame has no time.
        {step_of(10, 1, 8), step_of(100, 16, 8), step_of(1000, 1, 8)}  // The lead changes back.
    };
    for (const std::vector<Step>& steps : sweeps)
        CHECK(findings_text(sweep_of(steps)).find("takes the lead") == std::string::npos);
    CHECK_HAS(findings_text(sweep_of({step_of(10, 1, 8), step_of(100, 16, 8)})), "takes the lead");
}

TEST_CASE("The findings say that a software renderer is not a GPU, and only then") {
    Results results = sweep_of({step_of(10, 1, 8)});
    results.machine.gl_renderer = "GeForce";
    CHECK(findings_text(results).find("not a GPU") == std::string::npos);
    results.machine.gl_renderer = "llvmpipe";
    results.machine.software = true;
    CHECK_HAS(findings_text(results), "llvmpipe is not a GPU");
}

TEST_CASE("Any bytes become valid text in each format") {
    const std::pair<std::string, std::string> cases[] = {{"Sierpiński 🌿", "Sierpiński 🌿"},
                                                         {"B\xE9zier", "Bézier"},
                                                         {"\xFF\xFEx", "ÿþx"},
                                                         {"cut \xC5", "cut Å"},
                                                         {"\xC0\xAF \xED\xA0\xBD", "À¯ í\u00A0½"}};
    for (const auto& [bytes, text] : cases) {
        CHECK(html_text(bytes) == text);
        CHECK(csv_text(bytes) == text);
        CHECK_HAS(gnuplot_text(bytes), text);
    }
    CHECK(utf8_text("a\x1A\r\xE9") == "a\x1A\ré");
    CHECK(html_text("a\x7F\xC2\x85\xEF\xBF\xBFz") == "a   z");
    CHECK(csv_text("\xEF\xBB\xBF=1") == "'=1");
}

TEST_CASE("A build is repaid only by a faster frame") {
    CHECK(frames_to_repay(step_of(1, 5, 3, 1, 10), Technique::impostors) == 5.0);
    CHECK(frames_to_repay(step_of(1, 5, 3, 10, 1), Technique::impostors) == 1.0);
    CHECK_FALSE(frames_to_repay(step_of(1, 3, 5, 1, 10), Technique::impostors));
    CHECK_FALSE(frames_to_repay(step_of(1, 3, 0), Technique::impostors));
}

TEST_CASE("An exponential fit recovers the curve paper's equation") {
    std::vector<double> times;
    for (int n = 1; n <= 6; ++n) times.push_back(0.38 * std::exp(0.86 * n));
    CHECK(fit_exponential(times).value().factor == Approx(0.38));
    CHECK(fit_exponential(times).value().exponent == Approx(0.86));
    CHECK_FALSE(fit_exponential({1}));
    CHECK_FALSE(fit_exponential({1, 0}));
}

TEST_CASE("Text stays text in HTML and CSV") {
    CHECK(html_text("<b a=\"1\">&'") == "&#60;b a=&#34;1&#34;&#62;&#38;&#39;");
    for (const std::string start : {"=", "+", "-", "@", " ="})
        CHECK(csv_text(start + "1") == "'" + start + "1");
    CHECK(csv_text("\t=1") == "\"'\t=1\"");
    CHECK(csv_text("a,\"b\"") == "\"a,\"\"b\"\"\"");
    CHECK(csv_text("tea-pot") == "tea-pot");
    CHECK(base64("f") == "Zg==");
    CHECK(base64("fooba") == "Zm9vYmE=");
    CHECK(base64("\xff\xfe\xfd") == "//79");
}

TEST_CASE("Text stays text in a plot") {
    const test::Workspace workspace;
    const std::string label = "x_1 `touch made` '\n<b>";
    const std::string script =
        gnuplot_script({label, label, true, {{.label = label, .color = "#000000", .points = {{1, 2}}}}});
    CHECK_HAS(run_gnuplot(script), "x_1 `touch made` ' &lt;b");
    CHECK(test::names_in(".").empty());
}

}  // namespace filigree::bench
