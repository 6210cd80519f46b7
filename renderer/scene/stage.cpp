#include "renderer/scene/stage.hpp"

#include "renderer/film/sight.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/scene/annotating.hpp"
#include "renderer/scene/camera_path.hpp"
#include "renderer/scene/color_scales.hpp"
#include "renderer/scene/cut_warnings.hpp"
#include "renderer/scene/instances.hpp"
#include "renderer/scene/record.hpp"
#include "renderer/scene/studio.hpp"
#include "renderer/scene/timeline.hpp"

namespace filigree {
namespace {

/// The highest floor that the camera is above.
double ground_under(const View& view, const std::vector<Instance>& instances) {
    double ground = -infinity;
    for (const Instance& instance : instances) {
        const Box& box = instance.bounds();
        if (!box.sizes().allFinite() && box.max().z() < view.position.z())
            ground = std::max(ground, box.max().z());
    }
    // Rays are put just clear of it.
    return ground + 1e-9 * (view.half_height + std::abs(view.position.z()));
}

/// A picture of nothing but a shadow is for compositing, and wants all of that.
bool is_in_view(const Extent& extent, const View& view) {
    return std::ranges::any_of(extent.cells, [&](const Box& cell) {
        const Vec3 offset = cell.center() - view.position;
        const double depth = offset.dot(view.forward), pixel = view.pixel_size(depth);
        return depth > 0 && 2 * std::abs(offset.dot(view.right)) < pixel * view.size[0] &&
               2 * std::abs(offset.dot(view.up)) < pixel * view.size[1];
    });
}

/// The studio's floor would only muddy a flat figure, or the alpha of a transparent one.
bool has_studio_floor(const Description& scene, const std::vector<Prop>& props, const Extent& extent,
                      const View& view, const Warn& warn) {
    if (!scene.studio.floor || scene.image.transparent) return false;
    const bool has_own =
        std::ranges::any_of(props, [](const Prop& prop) { return prop.body().ground() != nullptr; });
    const char* obstacle = has_own                           ? "the scene has a floor of its own"
                           : plane_through(extent.witnesses) ? "the scene is flat"
                                                             : nullptr;
    if (obstacle != nullptr && scene.studio.origin.is_meant("floor"))
        warn(scene.studio.origin.idle("floor", obstacle));
    return obstacle == nullptr && view.position.z() > floor_height({}, {}, extent);
}

std::vector<Prop> prepared(Props& props, const Description& scene, double other_bytes, Session& session,
                           std::size_t among = 0) {
    try {
        return props.prepare(scene, other_bytes, session, among);
    } catch (const InputError& error) {
        if (!scene.series) throw;
        fail_at_moment(error, scene.series->moment);
    }
}

/// Gives a Shot's objects their appearances, one after another.
class Dresser {
public:
    explicit Dresser(Shot& shot) : shot_(shot) {}

    Appearance& add(const MaterialSettings& material, Paint paint, bool shadow_only, const Instance& instance) {
        const auto object = static_cast<int>(shot_.appearances.size());
        const auto [known, added] = materials_.try_emplace(
            {material.type, material.roughness, material.ior, shadow_only ? object : no_object},
            shot_.materials.size());
        if (added) shot_.materials.push_back(make_material(material));
        shot_.media.add(material, paint, instance);
        Appearance& appearance = shot_.appearances.emplace_back(
            Appearance{.material = known->second, .paint = std::move(paint), .shadow_only = shadow_only});
        if (material.type == MaterialType::emissive) appearance.glow = static_cast<float>(material.strength);
        if (appearance.glow > 0 && instance.shape()->part_count() > 0) {
            std::shared_ptr<const GlowSampler>& sampler = samplers_[instance.shape().get()];
            if (!sampler) sampler = std::make_shared<const GlowSampler>(instance.shape());
            appearance.lamp = lamps_.size();
            lamps_.push_back({sampler, instance.placement(), instance.bounds(), object, appearance.glow,
                              appearance.paint.base().mean()});
        }
        return appearance;
    }

    void finish() {
        shot_.media.link();
        if (!lamps_.empty()) shot_.lighting.lights.emplace_back(GlowLight(std::move(lamps_)));
    }

private:
    Shot& shot_;
    std::map<std::tuple<MaterialType, double, double, int>, std::uint32_t> materials_;
    std::map<const Shape*, std::shared_ptr<const GlowSampler>> samplers_;
    std::vector<Lamp> lamps_;
};

}  // namespace

bool is_orbited(const Description& scene) {
    return scene.series && scene.series->timeline->changes("camera.azimuth");
}

std::vector<Prop> Stage::props(const Description& scene, double other_bytes) {
    lights_.load(scene, session_);
    return prepared(props_, scene, other_bytes + lights_.bytes(), session_);
}

Extent Stage::measure(const Description& scene, double other_bytes) {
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

Extent Stage::measure_alone(const Description& scene, double other_bytes) {
    for (const std::string& warning : scene.warnings) session_.warn(warning);
    const std::vector<Prop> all = props(scene, other_bytes);
    warn_of_idle_cuts(scene, all, session_.warn);
    return extent_of(all);
}

Extent Stage::measure_series(int count, const std::function<Description(int)>& scene_at, double other_bytes) {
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
    Props outlines = props_.for_outlines();
    // A longer series is sampled at uneven steps, which cannot fall in with a period of its own.
    constexpr int most_measured = 2048;
    Random random(0);
    for (int k = 0; k < std::min(count - 1, most_measured); ++k) {
        session_.cancel.throw_if_requested();
        const double step = std::max((count - 1.0) / most_measured, 1.0);
        Description scene =
            scene_at(count - 1 - static_cast<int>(step * (k == 0 || step == 1 ? k : k + random.uniform())));
        // Cuts know objects by their numbers, so those all stay.
        if (scene.cuts.empty()) std::erase_if(scene.objects, is_seen);
        const bool is_new = scene.cuts.empty() || seen.insert(scene_record(scene)).second;
        if (!scene.objects.empty() && is_new)
            extent.add(extent_of(prepared(outlines, scene, other_bytes, session_, first.objects.size())));
    }
    return extent;
}

void Stage::rehearse(int count, const std::function<Description(int)>& scene_at, double other_bytes) {
    Props outlines = props_.for_outlines();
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

FilmLook Stage::survey(int count, const std::function<Description(int)>& scene_at, double other_bytes) {
    const Description first = scene_at(0);
    FilmSurvey survey(count, scene_at);
    // What loading warns of is kept with the geometry, and told with the frames.
    Session quiet = session_;
    quiet.warn = [](const std::string&) {};
    survey.add(first, prepared(props_, first, other_bytes, quiet));
    session_.stats = quiet.stats;
    Props outlines = props_.for_outlines();
    for (const int frame : survey.further_frames()) {
        session_.cancel.throw_if_requested();
        const Description scene = scene_at(frame);
        survey.add(scene, prepared(outlines, FilmSurvey::for_loading(scene, first), other_bytes, quiet));
    }
    return survey.look();
}

Shot Stage::shoot(const Description& scene, const Extent& extent, const Pose& pose, double other_bytes) {
    const std::vector<Prop> all = props(scene, other_bytes);
    Shot shot = shoot_view(scene, all, extent, pose, {});
    if (pose.draft) return shot;
    if (pose.in_film || pose.in_sheet) {
        // Each of a series says all that holds of it, even if its geometry was made and measured for another.
        for (const Prop& prop : all) std::ranges::for_each(prop.build->warnings, session_.warn);
        warn_of_idle_cuts(scene, all, session_.warn);
    }
    if (!shot.may_be_blank) check_sight(shot, session_.warn);
    if (!pose.in_film) warn_of_unseen_cuts(scene, all, shot.camera.view(), session_.warn);
    shot.annotations = annotations_of(scene, all, shot, pose.in_film || scene.series, session_.warn);
    shot.annotations.slots = pose.legend_slots;
    shot.corrections = corrections_of(scene, all);
    for (const InsetPlace& inset : shot.annotations.insets) {
        Shot& close = shot.insets.emplace_back(shoot_view(scene, all, extent, pose, inset));
        close.image.crop = inset.pixels;
        if (!close.may_be_blank && sees_nothing(close))
            session_.warn(scene.insets[shot.insets.size() - 1].origin.table.warning(
                "this inset shows no object; move its 'at', which is in shares of the picture from the top "
                "left"));
    }
    return shot;
}

Shot Stage::shoot_view(const Description& scene, const std::vector<Prop>& all, const Extent& extent,
                       const Pose& pose, const std::optional<InsetPlace>& inset) {
    const Stopwatch timing(session_.stats, "build");
    const bool turning = pose.turning || is_orbited(scene);
    const Vec3 pivot = view_target(scene.camera, extent, turning);
    const View whole = frame_view(camera_with_heading(scene, pivot), extent, scene.image.size, turning);
    const View still = inset ? inset_view(whole, *inset) : whole;
    // The model stays, and all else goes round it the other way.
    const Affine turn(Eigen::Translation3d(pivot) * Eigen::AngleAxisd(radians(-pose.degrees), Vec3::UnitZ()) *
                      Eigen::Translation3d(-pivot));
    View view = still.moved(turn);

    std::vector<Use> uses;
    uses.reserve(all.size());
    for (std::size_t i = 0; i < all.size(); ++i) uses.push_back(use_of(scene, i));
    const Builder builder(session_.cancel);
    // Of the whole picture, so that a crop or a shard has the same shapes.
    const double samples = 1.0 * scene.image.size[0] * scene.image.size[1] * scene.image.samples;
    std::vector<Instance> instances =
        instances_of(all, uses, extent, still, view, samples, pose.draft, builder, session_);
    const bool studio_floor = has_studio_floor(scene, all, extent, still, session_.warn);
    if (studio_floor) instances.emplace_back(make_floor(floor_height({}, {}, extent), Use::opaque));
    if (view.orthographic) view.ground = ground_under(view, instances);

    const bool varies_detail =
        std::ranges::any_of(instances, [](const Instance& each) { return each.shape()->uses_detail(); });
    Shot shot{scene.image, Camera(view, scene.image.filter, varies_detail),    {}, {},
              {},          lights_.lighting(scene, still, turn, -pose.degrees)};
    if (scene.camera.headlight > 0)
        shot.lighting.lights.emplace_back(
            Headlight(view.position, (pivot - still.position).norm(), scene.camera.headlight));
    shot.spin = turn.linear().transpose();
    shot.cells = extent.cells;
    shot.as_inset = inset;
    // Against a dark floor, the few dim paths that survive would show as specks.
    if (scene.studio.look != Look::paper) shot.always_kept = scene.studio.look == Look::dark ? 0.01F : 0.1F;
    shot.ao_distance = scene.image.ao_distance.value_or(infinity);
    shot.limits_bounces = scene.image.origin.has("bounces");
    warn_of_hidden_colors(scene, all, session_.warn);
    const std::vector<ShownField> fields = shown_fields(scene, all);
    Dresser dresser(shot);
    for (std::size_t i = 0; i < all.size(); ++i) {
        const Object& object = scene.objects[i];
        const MaterialSettings& material = scene.materials.at(object.material);
        const Body& body = all[i].body();
        Paint paint = paint_of(scene, i, all[i], fields[i]);
        paint.cut_colors = cut_colors(scene.cuts);
        Appearance& appearance = dresser.add(
            material, std::move(paint), body.ground() != nullptr && body.ground()->shadow_only, instances[i]);
        appearance.id = static_cast<int>(object.owner.value_or(i)) + 1;
        appearance.fades = appearance.shadow_only && scene.image.transparent && is_in_view(extent, whole);
    }
    if (studio_floor) {
        const std::optional<MaterialSettings> own = studio_floor_material(scene);
        const MaterialSettings material = own.value_or(MaterialSettings());
        dresser.add(material, Paint(material.color), !own, instances.back()).fades = !own;
    }
    dresser.finish();
    shot.world = World(builder, std::move(instances));
    constexpr double barely = 0.1;
    shot.may_be_blank =
        pose.draft || (pose.in_film && scene.series &&
                       std::ranges::any_of(all, [](const Prop& prop) { return prop.reveal < barely; }));
    return shot;
}

}  // namespace filigree
