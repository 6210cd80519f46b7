#include "bench/raster/report/comparison.hpp"

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include "bench/raster/measure/curve_paper.hpp"
#include "bench/raster/measure/gallery.hpp"
#include "bench/raster/measure/machine.hpp"
#include "bench/raster/report/data_files.hpp"
#include "bench/raster/report/figures.hpp"
#include "bench/raster/report/page.hpp"
#include "primitives/io/write/output_file.hpp"
#include "renderer/api/scene.hpp"

namespace filigree::bench {
namespace {

std::vector<int> depths_of(const ComparisonJob& job, const Subject& subject) {
    if (!job.sweeps_depth) return {subject.depth()};
    if (!job.depths) return default_depths(subject);
    const auto [first, last] = *job.depths;
    const auto [least, greatest] = subject.depth_limits();
    if (first > last || first < least || last > greatest) {
        throw InputError(fmt::format("--depths {}:{} must rise, and for this scene lie within {}:{}", first,
                                     last, least, greatest));
    }
    std::vector<int> depths;
    for (int depth = first; depth <= last; ++depth) depths.push_back(depth);
    return depths;
}

std::vector<Subject> sizes_of(const Subject& subject, std::vector<double> scales) {
    const auto [width, height] = subject.scene().image.size;
    std::vector<Subject> subjects;
    subjects.reserve(scales.size());
    std::ranges::sort(scales);
    for (const double scale : scales) {
        const auto scaled = [&](int side) { return std::max(static_cast<int>(scale * side), 1); };
        subjects.push_back(subject.at_size({scaled(width), scaled(height)}));
    }
    return subjects;
}

std::string step_name(const Subject& subject) {
    const auto [width, height] = subject.scene().image.size;
    return fmt::format("{} {} at {}x{}", subject.depth_name(), subject.depth(), width, height);
}

/// Returns the depth sweep's step for the subject's depth and size, if every technique was measured in it, so
/// that the size sweep can reuse it. Otherwise returns null.
const Step* measured_before(const Results& results, const Subject& subject) {
    const auto known = std::ranges::find_if(results.by_depth, [&](const Step& step) {
        return step.depth == subject.depth() && step.size == subject.scene().image.size &&
               std::ranges::all_of(step.trials, &Trial::measured);
    });
    return known == results.by_depth.end() ? nullptr : &*known;
}

/// Measures each subject in turn. One that is too large for the memory or the device ends the sweep with a
/// warning, or throws if nothing has been measured yet.
std::vector<Step> run_sweep(Device& device, const std::vector<Subject>& subjects, Gallery* gallery,
                            Results& results, Session& session) {
    Sweep sweep(device, results.rules, Technique::path);
    std::vector<Step> steps;
    for (const Subject& subject : subjects) {
        if (sweep.all_stopped()) break;
        if (const Step* known = measured_before(results, subject)) {
            steps.push_back(*known);
            continue;
        }
        session.note(step_name(subject));
        try {
            steps.push_back(
                sweep.measure(subject, gallery != nullptr ? gallery->sink(subject.depth()) : FilmSink()));
        } catch (const InputError& error) {
            if (steps.empty() && results.by_depth.empty()) throw;
            session.warn(results.notes.emplace_back(
                fmt::format("The sweep ends before {}: {}", step_name(subject), error.what())));
            break;
        }
        for (const Trial& trial : steps.back().trials) {
            if (trial.outcome != Outcome::stopped) continue;
            session.note(results.notes.emplace_back(
                fmt::format("{} was stopped at {}: a frame took more than the budget of {} s.",
                            info(trial.technique).label, step_name(subject), results.rules.budget)));
        }
    }
    return steps;
}

}  // namespace

Results compare_with_rasterization(const ComparisonJob& job, Session& session) {
    const Clock::time_point start = Clock::now();
    const Description scene = Scene(job.scene).describe();
    const bool has_samples = std::ranges::any_of(
        job.scene.overrides, [](const Override& change) { return change.key == "image.samples"; });
    const Subject subject =
        Subject(scene, session.warn).with_samples(has_samples ? scene.image.samples : default_samples);
    std::vector<Subject> by_depth;
    for (const int depth : depths_of(job, subject)) by_depth.push_back(subject.at_depth(depth));
    const int threads = tbb::this_task_arena::max_concurrency();
    keep_freed_memory();
    Device device(threads);
    require_gnuplot();
    check_writable(job.folder / "report.html");

    Results results;
    results.scene = scene.name;
    results.command = job.command;
    results.depth_name = subject.depth_name();
    results.own_depth = subject.depth();
    results.samples = subject.scene().image.samples;
    results.size = scene.image.size;
    results.rules = job.rules;
    results.machine = describe_machine(threads);
    session.note(fmt::format("OpenGL on {}", results.machine.gl_renderer));

    // A tiny run is made and discarded, because threads and libraries allocate memory on first use, which must
    // not be charged to any technique.
    Sweep(device, {.repeats = 1, .budget = job.rules.budget}, Technique::direct)
        .measure(by_depth.front().at_size({16, 16}));
    Gallery gallery(subject);
    results.by_depth = run_sweep(device, by_depth, &gallery, results, session);
    if (job.sweeps_size)
        results.by_size = run_sweep(device, sizes_of(subject, job.scales), nullptr, results, session);
    if (job.remakes_paper) {
        results.curves = measure_curves(device, job.rules, results.samples, job.paper_orders, session.note);
        results.surfaces = measure_surfaces(device, job.rules, results.samples, session.note);
    }
    results.pictures = gallery.write(device, job.folder, scene.image.samples, job.rules.budget);
    results.seconds = seconds_since(start);

    write_file(job.folder / "results.json", results_json(results));
    write_file(job.folder / "results.csv", results_csv(results));
    write_file(job.folder / "report.html",
               report_page(results, write_figures(results, job.folder), job.folder));
    return results;
}

}  // namespace filigree::bench
