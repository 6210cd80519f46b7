#include "renderer/build/scene_builder.hpp"

#include "primitives/base/random.hpp"
#include "renderer/animation/timeline.hpp"
#include "renderer/build/annotating.hpp"
#include "renderer/build/color_scales.hpp"
#include "renderer/build/cut_warnings.hpp"
#include "renderer/build/memory_estimate.hpp"
#include "renderer/film/blank_checks.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/record/record.hpp"

namespace filigree {
namespace {

std::vector<PlacedObject> prepared(GeometryCache& cache, const Description& scene, double other_bytes,
                                   Session& session, std::size_t total_objects = 0) {
    try {
        return cache.prepare(scene, other_bytes, session, total_objects);
    } catch (const InputError& error) {
        if (!scene.series) throw;
        fail_at_moment(error, scene.series->moment);
    }
}

}  // namespace

std::vector<PlacedObject> SceneBuilder::place_objects(const Description& scene, double other_bytes) {
    lights_.load(scene, session_);
    return prepared(geometry_, scene, other_bytes + lights_.bytes(), session_);
}

Extent SceneBuilder::measure(const Description& scene, double other_bytes) {
    if (!scene.series) return measure_alone(scene, other_bytes);
    for (const std::string& warning : scene.warnings) session_.warn(warning);
    const Series& series = *scene.series;
    if (animation_.first != series.timeline) {
        const std::vector<double> moments = series.timeline->moments_to_frame();
        animation_ = {series.timeline, measure_series(
                                           static_cast<int>(moments.size()),
                                           [&](int i) { return series.scene_at(moments[i]); }, other_bytes)};
    }
    return animation_.second;
}

Extent SceneBuilder::measure_alone(const Description& scene, double other_bytes) {
    for (const std::string& warning : scene.warnings) session_.warn(warning);
    const std::vector<PlacedObject> all = place_objects(scene, other_bytes);
    warn_of_idle_cuts(scene, all, session_.warn);
    return extent_of(all);
}

Extent SceneBuilder::measure_series(int count, const std::function<Description(int)>& scene_at,
                                    double other_bytes) {
    measured_.clear();
    std::set<std::string> seen;
    const auto is_seen = [&](const Object& object) {
        return !seen.insert(*measured_.insert(geometry_record(object)).first +
                            toml_text(Value::List{object.radius_scale(), Value::list_of(object.rotate),
                                                  Value::list_of(object.translate)}))
                    .second;
    };
    const Description first = scene_at(0);
    Extent extent = measure_alone(first, other_bytes);
    std::ranges::for_each(first.objects, is_seen);
    GeometryCache outlines = geometry_.for_outlines();
    // A longer series is sampled at jittered steps, so that they cannot coincide with a period of its motion.
    constexpr int most_measured = 2048;
    Random random(0);
    for (int k = 0; k < std::min(count - 1, most_measured); ++k) {
        session_.cancel.throw_if_requested();
        const double step = std::max((count - 1.0) / most_measured, 1.0);
        Description scene =
            scene_at(count - 1 - static_cast<int>(step * (k == 0 || step == 1 ? k : k + random.uniform())));
        // Objects that were already measured are dropped, unless there are cuts, which refer to objects by
        // index.
        if (scene.cuts.empty()) std::erase_if(scene.objects, is_seen);
        const bool is_new = scene.cuts.empty() || seen.insert(scene_record(scene)).second;
        if (!scene.objects.empty() && is_new)
            extent.add(extent_of(prepared(outlines, scene, other_bytes, session_, first.objects.size())));
    }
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
    Session quiet = session_;
    quiet.warn = [](const std::string&) {};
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

BuiltScene SceneBuilder::build(const Description& scene, const Extent& extent, const BuildOptions& options,
                               double other_bytes) {
    const std::vector<PlacedObject> all = place_objects(scene, other_bytes);
    const PictureSetup setup(scene, all, extent, options, lights_, session_);
    BuiltScene built{setup.render_scene()};
    if (options.draft) return built;
    if (options.in_animation || options.in_sheet) {
        // Each frame or panel repeats every warning that applies to it, even if its geometry was made and
        // measured for another.
        for (const PlacedObject& placed : all) std::ranges::for_each(placed.prototype->warnings, session_.warn);
        warn_of_idle_cuts(scene, all, session_.warn);
    }
    if (!built.may_be_blank) warn_if_nothing_visible(built, session_.warn);
    if (!options.in_animation) warn_of_unseen_cuts(scene, all, built.camera.view(), session_.warn);
    built.annotations = annotations_of(scene, all, built, options.in_animation || scene.series, session_.warn);
    built.annotations.slots = options.legend_slots;
    built.corrections = corrections_of(scene, all);
    for (const InsetPlace& inset : built.annotations.insets) {
        RenderScene& close = built.insets.emplace_back(setup.render_scene(inset));
        close.image.crop = inset.pixels;
        if (!close.may_be_blank && sees_nothing(close))
            session_.warn(scene.insets[built.insets.size() - 1].origin.table.warning(
                "this inset shows no object; move its 'at', which is in shares of the picture from the top "
                "left"));
    }
    return built;
}

}  // namespace filigree
