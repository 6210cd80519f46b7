#include "bench/raster/measure/trials.hpp"

#include <fmt/format.h>

#include "bench/raster/gl/quiet_session.hpp"
#include "bench/raster/gl/rasterizer.hpp"
#include "bench/raster/measure/analysis.hpp"
#include "bench/raster/measure/machine.hpp"
#include "renderer/build/scene_builder.hpp"
#include "renderer/film/render_loop.hpp"

namespace filigree::bench {
namespace {

/// Work counts as slow, and stops repeating early, once it has run Rules::least_repeats times and taken this
/// long in total.
constexpr double slow_seconds = 0.1;
/// When forms are compared, each draws frames until they add up to this time (or number trial_frames), so
/// that a quick form is not judged by a single frame.
constexpr double audition_seconds = 0.015;
constexpr int trial_frames = 3;
/// The time limit of a warm-up frame. By then the OpenGL driver has allocated its working memory.
constexpr double warm_up_seconds = 0.15;

template <class Work>
double seconds_of(const Work& work) {
    const Clock::time_point start = Clock::now();
    work();
    return seconds_since(start);
}

/// Times repeated calls of `once`, which returns its own duration in seconds.
Timing repeat(const Rules& rules, const std::function<double()>& once) {
    Timing timing;
    double total = 0;
    while (std::ssize(timing.seconds) < rules.repeats &&
           (std::ssize(timing.seconds) < rules.least_repeats || total < slow_seconds)) {
        signal_cancel().throw_if_requested();
        total += timing.seconds.emplace_back(once());
    }
    return timing;
}

Timing warm_up_and_repeat(const Rules& rules, const std::function<double()>& once) {
    once();
    return repeat(rules, once);
}

double primitive_count(const PlacedObject& placed) {
    const std::size_t segments = placed.geometry().measure_revealed().segments;
    return segments > 0 ? static_cast<double>(segments) : placed.prototype->model.cost.count;
}

/// Estimates a canvas's memory: colour and depth for each sample, and the picture both in OpenGL and once read
/// back.
double canvas_bytes(const ImageSettings& image) {
    return static_cast<double>(image.window().area()) * (12.0 * image.samples + 24) + film_bytes(image);
}

Scenery scenery_of(const Subject& subject, Technique raster) {
    const Description scene = subject.scene_for(raster);
    Session session = quiet_session();
    return {scene, subject.extent(), GeometryCache(true).prepare(scene, canvas_bytes(scene.image), session)};
}

/// Returns the seconds taken to allocate `film` and trace a frame into it. Tracing gives up after `limit`
/// seconds.
double traced_frame(const RenderScene& built, std::optional<Film>& film, Session& session, double limit) {
    return seconds_of([&] {
        RenderLoop(built, film.emplace(built.image), {}).run(session, session.progress, limit);
        signal_cancel().throw_if_requested();
    });
}

/// The least time of a few frames, or infinity if none keeps to `limit`.
double quickest_frame(Rasterizer& rasterizer, const Canvas& canvas, double limit) {
    double least = infinity;
    double total = 0;
    for (int i = 0; i < trial_frames && total < audition_seconds; ++i) {
        bool whole = false;
        const double seconds = seconds_of([&] { whole = rasterizer.draw(canvas, limit); });
        total += seconds;
        if (whole) least = std::min(least, seconds);
    }
    return least;
}

/// Returns the form whose frame is quickest, if any keeps to the budget. A frame is cut short once it is slower
/// than the best so far, so `favourite`, the likely winner, goes first.
std::optional<RasterForm> pick_fastest_form(Device& device, const Scenery& scenery, const RasterForm& favourite,
                                            double budget, Trial& trial) {
    std::optional<RasterForm> best;
    double best_seconds = infinity;
    for (const bool culled : {favourite.culled, !favourite.culled}) {
        Rasterizer rasterizer(device, scenery, trial.technique == Technique::meshes, culled);
        trial.sides = rasterizer.sides();
        std::vector<RasterForm> forms = rasterizer.forms();
        std::ranges::stable_partition(forms,
                                      [&](const RasterForm& form) { return form.name() == favourite.name(); });
        for (const RasterForm& form : forms) {
            const Canvas canvas = rasterizer.canvas(form);
            rasterizer.compile_shaders(canvas);
            if (trial.forms.empty()) rasterizer.draw(canvas, std::min(warm_up_seconds, budget));
            const double limit = std::min(budget, std::max(1.1 * best_seconds, audition_seconds));
            const double least = quickest_frame(rasterizer, canvas, limit);
            trial.forms.push_back({form.name(), least < infinity ? std::optional(least) : std::nullopt});
            if (least < best_seconds) best = form;
            best_seconds = std::min(best_seconds, least);
        }
    }
    return best;
}

}  // namespace

void Sweep::rasterize(const Subject& subject, Trial& trial, const FilmSink& sink) {
    const bool tessellated = trial.technique == Technique::meshes;
    const auto generate = [&] { return scenery_of(subject, trial.technique); };
    const std::optional<RasterForm> form =
        pick_fastest_form(device_, generate(), best_forms_[trial.technique], rules_.budget, trial);
    trial.outcome = form ? Outcome::measured : Outcome::stopped;
    if (!form) return;
    best_forms_[trial.technique] = *form;
    trial.form = form->name();

    const MemoryWatch memory;
    const Scenery scenery = generate();
    std::optional<Rasterizer> rasterizer(std::in_place, device_, scenery, tessellated, form->culled);
    const Canvas canvas = rasterizer->canvas(*form);
    rasterizer->draw(canvas, warm_up_seconds);
    trial.frame = repeat(rules_, [&] { return seconds_of([&] { rasterizer->draw(canvas, infinity); }); });
    trial.peak_bytes = memory.peak_bytes();
    if (sink) sink(trial.technique, rasterizer->film_of(canvas), form);
    trial.build = repeat(rules_, [&] {
        rasterizer.reset();
        return seconds_of([&] { rasterizer.emplace(device_, scenery, tessellated, form->culled); });
    });
}

/// The tracer's techniques share one acceleration structure, so each is given the same build time.
void Sweep::trace(const Subject& subject, Step& step, const FilmSink& sink) const {
    const std::span<Trial> trials = std::span(step.trials).subspan(static_cast<std::size_t>(Technique::direct));
    const auto is_stopped = [&](const Trial& trial) { return stopped_.contains(trial.technique); };
    if (std::ranges::all_of(trials, is_stopped)) return;
    const double bytes = film_bytes(subject.scene().image);
    Session session = quiet_session();
    {
        const MemoryWatch memory;
        SceneBuilder scene_builder(session);
        for (Trial& trial : trials) {
            if (is_stopped(trial)) continue;
            const RenderScene built =
                scene_builder.build(subject.scene_for(trial.technique), subject.extent(), {}, bytes);
            std::optional<Film> film;
            const auto frame = [&](double limit) { return traced_frame(built, film, session, limit); };
            trial.outcome = frame(rules_.budget) < rules_.budget ? Outcome::measured : Outcome::stopped;
            if (!trial.measured()) continue;
            trial.frame = repeat(rules_, [&] { return frame(infinity); });
            trial.peak_bytes = memory.peak_bytes();
            if (sink) sink(trial.technique, *film, std::nullopt);
        }
    }
    const Description scene = subject.scene_for(Technique::direct);
    const Timing build = repeat(rules_, [&] {
        SceneBuilder scene_builder(session);
        scene_builder.measure(scene, bytes);
        return seconds_of([&] { scene_builder.build(scene, subject.extent(), {}, bytes); });
    });
    for (Trial& trial : trials) {
        if (trial.measured()) trial.build = build;
    }
}

/// Each side's runs came one after another, so other work on the machine may have slowed all of one side's and
/// none of the other's. Before a verdict stands, the later half of the runs is made again with the two taking
/// turns, so that any such change shows in their spread.
void Sweep::retime_interleaved(const Subject& subject, Step& step) {
    const std::optional<Technique> raster = fastest_rasterizer(step);
    if (!raster || !step.of(Technique::direct).measured() ||
        verdict_of(step, rules_.budget) == Verdict::too_close)
        return;
    const RasterForm& form = best_forms_.at(*raster);
    const Scenery scenery = scenery_of(subject, *raster);
    Rasterizer rasterizer(device_, scenery, *raster == Technique::meshes, form.culled);
    const Canvas canvas = rasterizer.canvas(form);
    Session session = quiet_session();
    const RenderScene built = SceneBuilder(session).build(
        subject.scene_for(Technique::direct), subject.extent(), {}, canvas_bytes(subject.scene().image));
    std::optional<Film> film;
    const auto runs_of = [&](Technique side) -> auto& {
        return step.trials[static_cast<std::size_t>(side)].frame.seconds;
    };
    std::vector<double>&drawn = runs_of(*raster), &traced = runs_of(Technique::direct);
    // Each timed frame follows one of its own side, as the earlier ones did, and so finds its caches warm.
    for (std::size_t round = 1; round <= std::min(drawn.size(), traced.size()) / 2; ++round) {
        rasterizer.draw(canvas, warm_up_seconds);
        drawn[drawn.size() - round] = seconds_of([&] { rasterizer.draw(canvas, infinity); });
        traced_frame(built, film, session, warm_up_seconds);
        traced[traced.size() - round] = traced_frame(built, film, session, infinity);
    }
}

Step Sweep::measure(const Subject& subject, const FilmSink& sink) {
    const ImageSettings& image = subject.scene().image;
    if (!Canvas::offers(image.size, image.samples, Sampling::supersampled)) {
        throw InputError(
            fmt::format("{}x{} pixels with {} samples each are too many for this OpenGL device; "
                        "lower --size or --samples",
                        image.size[0], image.size[1], image.samples));
    }
    Step step{subject.depth(), 0, image.size, {}};
    const Timing generate = warm_up_and_repeat(rules_, [&] {
        Session session = quiet_session();
        step.primitives = 0;
        for (const PlacedObject& placed :
             GeometryCache(true).prepare(subject.scene(), canvas_bytes(image), session))
            step.primitives += primitive_count(placed);
        return session.stats.seconds.at("generate");
    });
    for (const TechniqueInfo& each : techniques) {
        if (each.technique > last_) break;
        Trial& trial = step.trials.emplace_back(Trial{each.technique});
        if (each.technique < Technique::direct && !stopped_.contains(each.technique))
            rasterize(subject, trial, sink);
    }
    trace(subject, step, sink);
    retime_interleaved(subject, step);
    for (Trial& trial : step.trials) {
        if (trial.measured()) trial.generate = generate;
        if (trial.outcome == Outcome::stopped) stopped_.insert(trial.technique);
    }
    return step;
}

}  // namespace filigree::bench
