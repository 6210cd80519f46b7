// Figures that follow from measurements, and text in each format.
#include "bench/raster/measure/analysis.hpp"

#include "bench/raster/report/plot.hpp"
#include "bench/raster/report/text.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::bench {
namespace {

/// A frame time of 0 stands for one that was stopped.
Step step_of(double primitives, double drawn, double traced, double upload = 0, double build = 0) {
    const auto trial = [](Technique technique, double before, double frame) {
        return frame > 0 ? Trial{technique, Outcome::measured, {}, {{before}}, {{frame}}}
                         : Trial{technique, Outcome::stopped};
    };
    return {0,
            primitives,
            {1, 1},
            {trial(Technique::meshes, upload, drawn), trial(Technique::impostors, upload, drawn),
             trial(Technique::direct, build, traced)}};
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
