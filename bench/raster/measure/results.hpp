// Defines the comparison's measurements as plain data.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace filigree::bench {

/// Two raster methods, followed by four settings of the tracer. `direct` is the tracer "at equal work" with the
/// raster methods: visibility and direct light, with matt materials and no shadows.
enum class Technique { meshes, impostors, direct, shadows, occlusion, path };

struct TechniqueInfo {
    Technique technique;
    const char* key;  ///< In JSON, CSV and file names.
    const char* label;
    const char* color;
};

inline constexpr std::array<TechniqueInfo, 6> techniques{{
    {Technique::meshes, "gl-meshes", "OpenGL, tessellated", "#e69f00"},
    {Technique::impostors, "gl-impostors", "OpenGL, impostors", "#c8401a"},
    {Technique::direct, "trace-direct", "Filigree, equal work", "#0060a8"},
    {Technique::shadows, "trace-shadows", "Filigree, shadows", "#56b4e9"},
    {Technique::occlusion, "trace-ao", "Filigree, ambient occlusion", "#009e73"},
    {Technique::path, "trace-path", "Filigree, path tracing", "#444444"},
}};

inline const TechniqueInfo& info(Technique technique) {
    return techniques[static_cast<std::size_t>(technique)];
}

inline constexpr std::array raster_techniques{Technique::meshes, Technique::impostors};

struct Rules {
    int repeats = 5;
    int least_repeats = 3;  ///< The number of repeats after which slow work may stop.
    double budget = 1;      ///< The seconds that one frame may take.
};

/// The seconds of each repeat, without the warm-up. With no repeats, every quantile is 0.
struct Timing {
    std::vector<double> seconds;

    double quantile(double share) const;
    double median() const { return quantile(0.5); }
    /// How many times as long the slowest repeat took as the quickest.
    double spread() const { return quantile(0) > 0 ? quantile(1) / quantile(0) : 1; }
};

enum class Outcome {
    measured,
    stopped,  ///< A frame took longer than the budget.
    skipped,  ///< It was stopped earlier in the sweep.
};

struct FormTime {
    std::string form;
    /// Unset if the frame was cut short, for being slower than another form's or over the budget.
    std::optional<double> seconds;
};

/// One technique on one scene.
struct Trial {
    Technique technique = Technique::direct;
    Outcome outcome = Outcome::skipped;
    Timing generate = {}, build = {}, frame = {};  ///< For OpenGL, `build` is the upload.
    /// Peak resident memory, above what the process held before the trial.
    std::optional<double> peak_bytes = {};
    std::string form = {};
    std::vector<FormTime> forms = {};
    int sides = 0;

    bool measured() const { return outcome == Outcome::measured; }
    double first_picture() const { return generate.median() + build.median() + frame.median(); }
};

/// One scene of a sweep.
struct Step {
    int depth = 0;
    double primitives = 0;
    std::array<int, 2> size{};
    std::vector<Trial> trials;  ///< In the order of `techniques`, from the first.

    const Trial& of(Technique technique) const { return trials.at(static_cast<std::size_t>(technique)); }
};

/// How well a raster method agrees with the tracer, at the centres of the pixels.
struct Agreement {
    double coverage = 1;  ///< The share of all pixels where both see the same object, or both none.
    /// The number of pixels where both see the same object, other than a floor. The next two are shares of
    /// these pixels.
    std::size_t shared_pixels = 0;
    double depth = 1;    ///< The share whose depths are within depth_tolerance.
    double shading = 1;  ///< The share whose colours are within shading_tolerance.
};

/// The greatest difference between depths that agree, in widths of a pixel at that depth.
inline constexpr double depth_tolerance = 0.25;
/// The greatest difference between colours that agree, as a fraction of the brightest channel of the tracer's
/// colour.
inline constexpr double shading_tolerance = 0.02;

struct Picture {
    Technique technique;
    int depth, samples;
    std::string file;
    std::optional<Agreement> agreement = {};
    std::string difference_file = {};
};

/// One of Sun and Kugizaki's patterns (see curve_paper.hpp) on the plane, from order 1 up.
struct CurveSeries {
    std::string curve;
    bool superimposed;
    double width;
    std::vector<double> fill_rates = {};
    std::vector<double> coverages = {};  ///< Measured only for superimposed curves at the narrower width.
    std::vector<Step> steps = {};
};

struct SurfaceStep {
    std::string curve, surface;
    double width, fill_rate;
    Step step;
};

struct Machine {
    std::string processor, system, gl_vendor, gl_renderer, gl_version;
    int threads = 0;
    double memory_bytes = 0;
    bool software = false;  ///< Whether OpenGL runs on the processor.
};

struct Results {
    std::string scene, command;
    std::string depth_name;  ///< What a step's depth counts.
    int own_depth = 0;       ///< The depth of the scene as it was given.
    int samples = 0;
    std::array<int, 2> size{};
    Rules rules;
    Machine machine;
    std::vector<Step> by_depth, by_size;
    std::vector<Picture> pictures;
    std::vector<CurveSeries> curves;
    std::vector<SurfaceStep> surfaces;
    std::vector<std::string> notes;  ///< What was left out, and why.
    double seconds = 0;
};

}  // namespace filigree::bench
