#include "renderer/build/scene_builder.hpp"

#include <utility>
#include "primitives/base/random.hpp"
#include "renderer/animation/timeline.hpp"
#include "renderer/build/annotating.hpp"
#include "renderer/build/color_scales.hpp"
#include "renderer/build/cut_warnings.hpp"
#include "renderer/build/legends.hpp"
#include "renderer/build/memory_estimate.hpp"
#include "renderer/film/blank_checks.hpp"
#include "renderer/film/densities.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/overlay/overlay.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/record/record.hpp"

namespace filigree {
namespace {

Session without_warnings(Session session) {
    session.warn = [](const std::string&) {};
    return session;
}

std::vector<PlacedObject> prepared(GeometryCache& cache, const Description& scene, double other_bytes,
                                   Session& session, std::size_t total_objects = 0) {
    try {
        return cache.prepare(scene, other_bytes, session, total_objects);
    } catch (const InputError& error) {
        if (!scene.series) throw;
        fail_at_moment(error, scene.series->moment);
    }
}

void warn_of_missed_windows(const Description& scene, const std::vector<PlacedObject>& all_placed,
                            const Warn& warn) {
    for (std::size_t i = 0; i < all_placed.size(); ++i) {
        const Object& object = scene.objects[i];
        if (const auto& range = all_placed[i].prototype->model.reveal_range; object.misses(range))
            warn(object.origin.keys.at("reveal").warning(fmt::format(
                "{}.reveal shows nothing: the values of reveal_by run from {:.10g} to {:.10g}{}",
                object.origin.name, (*range)[0], (*range)[1],
                object.is_orbit() && !object.origin.has("skip") ? "; with skip = 0, t begins at 0" : "")));
    }
}

/// Counts the densities, and gives them their true legends.
void finish_densities(BuiltScene& built, const Description& scene, const std::vector<PlacedObject>& all_placed,
                      const DensityScales& held, double other_bytes, Session& session) {
    if (built.densities.empty()) return;
    const std::array<int, 2>& size = scene.image.size;
    const Location where = scene.image.origin.of("size");
    if (1.0 * size[0] * size[1] > max_counted_pixels)
        throw InputError(where, fmt::format("a picture with a density may have at most {} pixels",
                                            count_text(max_counted_pixels)));
    check_memory(other_bytes + counting_bytes(size) *
                                   static_cast<double>(built.densities.size() * (1 + built.insets.size())),
                 where, "counting the points of the whole picture", "lower its size");
    const Stopwatch timing(session.stats, "generate");
    count_densities(built, session, false);
    for (Density& density : built.densities) {
        if (held.contains(density.object) && !density.color_range &&
            held.at(density.object)->kind() == density.color_scale)
            density.scale = held.at(density.object);
    }
    if (scene.legend)
        built.annotations.legends = legends_of(scene, all_placed, built.densities, [](const std::string&) {});
}

}  // namespace

std::vector<PlacedObject> SceneBuilder::place_objects(const Description& scene, double other_bytes) {
    lights_.load(scene, session_);
    return prepared(geometry_, scene, other_bytes + lights_.bytes(), session_);
}

void BuiltScene::annotate(const Warn& warn) {
    if (!overlay_plan.empty())
        annotations.overlay = draw_overlay(std::exchange(overlay_plan, {}), *this, annotations, warn);
}

std::optional<Box> SceneBuilder::aspect_basis(int count, const SceneAt& scene_at, double other_bytes) {
    // The data is loaded again once it is stretched, and gives its warnings then.
    Session quiet = without_warnings(session_);
    GeometryCache outlines = geometry_.for_outlines();
    std::optional<Box> basis;
    constexpr int most_measured = 64;
    for (int k = 0, steps = std::min(count, most_measured); k < steps; ++k) {
        const Description scene = scene_at(k * (count - 1) / std::max(steps - 1, 1));
        if (!scene.has_aspect() && !scene.may_stretch()) break;
        basis = basis.value_or(Box()).merged(
            scene_extent(scene, prepared(outlines, scene, other_bytes, quiet), false).rows_box);
        if (k + 1 == steps && steps > 1 && scene.has_file_series()) basis = steady_box(*basis);
    }
    return basis;
}

Description SceneBuilder::arrange(const Description& scene) {
    return arranged(scene, aspect_basis(
                               1, [&](int) { return scene; }, 0));
}

SceneExtent SceneBuilder::measure(const Description& scene, double other_bytes) {
    SceneExtent extent = measure_with(scene, std::nullopt, false, other_bytes);
    extent.settle();
    return extent;
}

SceneExtent SceneBuilder::measure_together(const std::vector<Description>& scenes, double other_bytes) {
    const auto basis = aspect_basis(
        static_cast<int>(scenes.size()), [&](int i) { return scenes[i]; }, other_bytes);
    SceneExtent extent;
    // The first scene comes last, so that its geometry stays cached.
    for (auto scene = scenes.rbegin(); scene != scenes.rend(); ++scene)
        extent.add(measure_with(*scene, basis, scenes.size() > 1, other_bytes));
    extent.held.choose_moments(static_cast<int>(scenes.size()), [&](int i) { return scenes[i]; });
    extent.settle();
    return extent;
}

SceneExtent SceneBuilder::measure_with(const Description& scene, const std::optional<Box>& basis,
                                       bool one_of_many, double other_bytes) {
    if (!scene.series) {
        const bool needs_basis = !basis && (scene.has_aspect() || scene.may_stretch());
        return measure_alone(scene,
                             needs_basis ? aspect_basis(
                                               1, [&](int) { return scene; }, other_bytes)
                                         : basis,
                             one_of_many, other_bytes);
    }
    for (const std::string& warning : scene.warnings) session_.warn(warning);
    const Series& series = *scene.series;
    if (animation_.first != series.timeline) {
        const std::vector<double> moments = series.timeline->moments_to_frame();
        animation_ = {series.timeline,
                      measure_series_with(
                          static_cast<int>(moments.size()), [&](int i) { return series.scene_at(moments[i]); },
                          basis, other_bytes)};
    }
    return animation_.second;
}

SceneExtent SceneBuilder::measure_alone(const Description& given, const std::optional<Box>& basis,
                                        bool one_of_many, double other_bytes) {
    for (const std::string& warning : given.warnings) session_.warn(warning);
    const Description scene = arranged(given, basis);
    const std::vector<PlacedObject> all = place_objects(scene, other_bytes);
    if (!scene.series || !scene.series->timeline->moves()) check_limits(scene, all);
    warn_of_idle_cuts(scene, all, session_.warn);
    SceneExtent extent = scene_extent(scene, all, one_of_many);
    extent.aspect_basis = basis;
    return extent;
}

SceneExtent SceneBuilder::measure_series(int count, const std::function<Description(int)>& scene_at,
                                         double other_bytes) {
    SceneExtent extent = measure_series_with(count, scene_at, std::nullopt, other_bytes);
    extent.settle();
    return extent;
}

SceneExtent SceneBuilder::measure_series_with(int count, const SceneAt& scene_at, std::optional<Box> basis,
                                              double other_bytes) {
    if (!basis) basis = aspect_basis(count, scene_at, other_bytes);
    measured_.clear();
    std::set<std::string> seen;
    const auto is_seen = [&](const Object& object) {
        return !seen.insert(*measured_.insert(geometry_record(object)).first +
                            toml_text(Value::List{object.radius_scale(), Value::list_of(object.rotate),
                                                  Value::list_of(object.translate)}))
                    .second;
    };
    const Description first = scene_at(0);
    SceneExtent extent = measure_alone(first, basis, count > 1 || !first.has_file_series(), other_bytes);
    std::ranges::for_each(first.objects, is_seen);
    GeometryCache outlines = geometry_.for_outlines();
    // A longer series is sampled at jittered steps, so that they cannot coincide with a period of its motion.
    // But any file may hold the extremes. Each gives its warnings with its own picture.
    const int most_measured = first.has_file_series() ? count : 2048;
    Session quiet = without_warnings(session_);
    Session& loading = first.has_file_series() ? quiet : session_;
    Random random(0);
    for (int k = 0; k < std::min(count - 1, most_measured); ++k) {
        session_.cancel.throw_if_requested();
        const double step = std::max((count - 1.0) / most_measured, 1.0);
        Description scene =
            scene_at(count - 1 - static_cast<int>(step * (k == 0 || step == 1 ? k : k + random.uniform())));
        // Objects that were already measured are dropped, unless there are cuts or axes, which depend on the
        // whole list.
        const bool as_whole = !scene.cuts.empty() || scene.axes;
        if (!as_whole) std::erase_if(scene.objects, is_seen);
        if (scene.objects.empty() || (as_whole && !seen.insert(scene_record(scene)).second)) continue;
        scene = arranged(std::move(scene), basis);
        extent.add(
            scene_extent(scene, prepared(outlines, scene, other_bytes, loading, first.objects.size()), true));
    }
    extent.held.choose_moments(count, scene_at);
    return extent;
}

void SceneBuilder::check_geometry(int count, const std::function<Description(int)>& scene_at,
                                  double other_bytes) {
    GeometryCache outlines = geometry_.for_outlines();
    for (int i = 0; i < count; ++i) {
        session_.cancel.throw_if_requested();
        Description scene = scene_at(i);
        for (const std::string& warning : scene.warnings) session_.warn(warning);
        scene.cuts.clear();
        std::erase_if(scene.objects,
                      [&](const Object& object) { return !measured_.insert(geometry_record(object)).second; });
        if (!scene.objects.empty()) prepared(outlines, scene, other_bytes, session_, max_objects);
    }
}

AnimationLook SceneBuilder::survey(int count, const std::function<Description(int)>& scene_at,
                                   double other_bytes) {
    const Description first = scene_at(0);
    AnimationSurvey survey(count, scene_at);
    // Warnings from loading are kept in each Prototype, and are reported with the frames instead of here.
    Session quiet = without_warnings(session_);
    other_bytes += sky_bytes(first);
    survey.add(first, prepared(geometry_, first, other_bytes, quiet));
    session_.stats = quiet.stats;
    GeometryCache outlines = geometry_.for_outlines();
    for (const int frame : survey.further_frames()) {
        session_.cancel.throw_if_requested();
        const Description scene = scene_at(frame);
        survey.add(scene, prepared(outlines, AnimationSurvey::for_loading(scene, first), other_bytes, quiet));
    }
    return survey.look();
}

SceneBuilder::Staged SceneBuilder::stage(const Description& given, const SceneExtent& extent,
                                         const BuildOptions& options, double other_bytes, const Warn& warn) {
    Description scene = arranged(given, extent);
    std::vector<PlacedObject> all = place_objects(scene, other_bytes);
    if (drop_idle_limits(scene, all)) all = place_objects(scene, other_bytes);
    // A draft shows no legend, and needs it only for the room that it takes.
    if (options.draft && !scene.image.width) scene.legend.reset();
    Annotations annotations = legend_annotations(scene, all, warn);
    scene.legend = given.legend;
    annotations.slots = options.legend_slots;
    scene.image.size = picture_size(scene, annotations);
    return {std::move(scene), std::move(all), std::move(annotations)};
}

ChosenView SceneBuilder::choose_view(const Description& scene, const SceneExtent& extent) {
    Session quiet = without_warnings(session_);
    const BuildOptions options{.draft = true};
    const Staged staged = stage(scene, extent, options, 0, quiet.warn);
    const PictureSetup setup(staged.scene, staged.placed, extent, options, lights_, quiet);
    return {setup.view(), setup.pivot(), setup.overlay_plan().frame};
}

DensityScales SceneBuilder::held_density_scales(const Description& given, const SceneExtent& extent,
                                                const BuildOptions& options, double other_bytes) {
    const auto is_automatic = [](const Object& object) { return object.is_density && !object.color_range; };
    if (options.draft || (!extent.held.moments && !options.in_animation) ||
        std::ranges::none_of(given.objects, is_automatic))
        return {};
    if (density_scales_ && density_scales_->first == extent.held.moments) return density_scales_->second;
    DensityScales scales;
    Session quiet = without_warnings(session_);
    // The pictures are not turned, so that they are the same whichever frame asks first.
    const BuildOptions plain{.turning = options.turning,
                             .in_animation = options.in_animation,
                             .in_sheet = options.in_sheet,
                             .legend_slots = options.legend_slots,
                             .sweeps_view = options.sweeps_view};
    for (const Description& moment : extent.held.moments ? *extent.held.moments : std::vector{given}) {
        const Staged staged = stage(moment, extent, plain, other_bytes, quiet.warn);
        RenderScene built =
            PictureSetup(staged.scene, staged.placed, extent, plain, lights_, quiet).render_scene();
        for (Density& density : built.densities) density.color_range.reset();
        count_densities(built, quiet, false);
        // The picture with the most ink decides, and never one in which the orbit is on a cycle.
        for (const Density& density : built.densities) {
            std::shared_ptr<const DensityScale>& best = scales[density.object];
            if (!best || density.scale->inked_pixels() > best->inked_pixels()) best = density.scale;
        }
    }
    return density_scales_.emplace(extent.held.moments, std::move(scales)).second;
}

BuiltScene SceneBuilder::build(const Description& given, const SceneExtent& extent, const BuildOptions& options,
                               double other_bytes) {
    const Warn warn = options.draft ? without_warnings(session_).warn : session_.warn;
    const DensityScales held = held_density_scales(given, extent, options, other_bytes);
    const auto [scene, all, annotations] = stage(given, extent, options, other_bytes, warn);
    const PictureSetup setup(scene, all, extent, options, lights_, session_);
    BuiltScene built{setup.render_scene(), annotations, {}, setup.overlay_plan()};
    plan_for_view(built.overlay_plan, scene, all, built.camera.view(), setup.pivot(), warn);
    if (options.draft) return built;
    if (options.in_animation || options.in_sheet) {
        // Each frame or panel repeats every warning that applies to it, even if its geometry was made and
        // measured for another.
        for (const PlacedObject& placed : all) std::ranges::for_each(placed.prototype->warnings, session_.warn);
        warn_of_idle_cuts(scene, all, session_.warn);
    }
    warn_of_missed_windows(scene, all, session_.warn);
    if (!built.may_be_blank) warn_if_nothing_visible(built, session_.warn);
    if (!options.in_animation) warn_of_unseen_cuts(scene, all, built.camera.view(), session_.warn);
    built.annotations.insets = place_insets(scene, built, options.in_animation || scene.series);
    built.corrections =
        extent.series_digest.empty() ? corrections_of(scene, all) : held_corrections(extent.series_digest);
    for (const InsetPlace& inset : built.annotations.insets) {
        RenderScene& close = built.insets.emplace_back(setup.render_scene(inset));
        close.image.crop = inset.pixels;
        if (!close.may_be_blank && sees_nothing(close))
            session_.warn(scene.insets[built.insets.size() - 1].origin.table.warning(
                "this inset shows no object; move its 'at', which is in shares of the picture from the top "
                "left"));
    }
    finish_densities(built, scene, all, held, other_bytes, session_);
    return built;
}

}  // namespace filigree
