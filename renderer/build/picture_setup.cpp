#include "renderer/build/picture_setup.hpp"

#include "renderer/animation/camera_path.hpp"
#include "renderer/animation/timeline.hpp"
#include "renderer/build/annotating.hpp"
#include "renderer/build/color_scales.hpp"
#include "renderer/build/instances.hpp"
#include "renderer/studio/studio.hpp"

namespace filigree {
namespace {

/// The height of the highest floor below the camera, or -infinity if there is none.
double ground_under(const View& view, const std::vector<Instance>& instances) {
    double ground = -infinity;
    for (const Instance& instance : instances) {
        const Box& box = instance.bounds();
        if (!box.sizes().allFinite() && box.max().z() < view.position.z())
            ground = std::max(ground, box.max().z());
    }
    // The result is raised a little, so that rays that start there are just clear of the floor.
    return ground + 1e-9 * (view.half_height + std::abs(view.position.z()));
}

/// Whether the centre of any cell of `extent` is in the picture. If none is, the picture shows only a shadow,
/// for compositing, and that shadow must not be faded out at the edges.
bool is_in_view(const Extent& extent, const View& view) {
    return std::ranges::any_of(extent.cells, [&](const Box& cell) {
        const Vec3 offset = cell.center() - view.position;
        const double depth = offset.dot(view.forward), pixel = view.pixel_size(depth);
        return depth > 0 && 2 * std::abs(offset.dot(view.right)) < pixel * view.size[0] &&
               2 * std::abs(offset.dot(view.up)) < pixel * view.size[1];
    });
}

/// Whether to add the studio's floor. It is left out where it would only muddy the picture: under a flat
/// figure, or in the alpha of a transparent image.
bool has_studio_floor(const Description& scene, const std::vector<PlacedObject>& all_placed,
                      const Extent& extent, bool is_seen_from_above, const Warn& warn) {
    if (!scene.studio.floor || scene.image.transparent) return false;
    const bool has_own = std::ranges::any_of(
        all_placed, [](const PlacedObject& placed) { return placed.geometry().is_endless(); });
    const char* obstacle = has_own                                  ? "the scene has a floor of its own"
                           : plane_through(extent.flatness_samples) ? "the scene is flat"
                                                                    : nullptr;
    if (obstacle != nullptr && scene.studio.origin.is_user_set("floor"))
        warn(scene.studio.origin.idle("floor", obstacle));
    return obstacle == nullptr && is_seen_from_above;
}

Motion motion_of(const Description& scene, const BuildOptions& options) {
    const auto is_keyed = [&](const std::string& key) {
        return scene.series && scene.series->timeline->changes(key);
    };
    const int followed = scene.axes ? scene.axes->object.value_or(0) : 0;
    const bool turns =
        options.turning || scene.camera_path || is_keyed(fmt::format("object.{}.rotate", followed));
    return {true,
            turns || options.sweeps_view || is_keyed("camera") || is_keyed("axes.limits") ||
                is_keyed("axes.aspect"),
            turns};
}

/// Adds the appearances of a RenderScene's objects in order, with the materials and emitters that they share.
class AppearanceList {
public:
    explicit AppearanceList(RenderScene& built) : built_(built) {}

    Appearance& add(const MaterialSettings& material, Paint paint, bool shadow_only, const Instance& instance) {
        const auto object = static_cast<int>(built_.appearances.size());
        const auto [known, added] = materials_.try_emplace(
            {material.type, material.roughness, material.ior, shadow_only ? object : no_object},
            built_.materials.size());
        if (added) built_.materials.push_back(make_material(material));
        built_.dielectrics.add(material, paint, instance);
        Appearance& appearance = built_.appearances.emplace_back(
            Appearance{.material = known->second, .paint = std::move(paint), .shadow_only = shadow_only});
        if (material.type == MaterialType::emissive)
            appearance.emission = static_cast<float>(material.strength);
        const EmitterSurface* surface = instance.shape()->emitter();
        if (appearance.emission > 0 && surface != nullptr && surface->part_count() > 0) {
            std::shared_ptr<const EmitterSampler>& sampler = samplers_[instance.shape().get()];
            if (!sampler) sampler = std::make_shared<const EmitterSampler>(instance.shape());
            appearance.emitter = emitters_.size();
            emitters_.push_back({sampler, instance.placement(), instance.bounds(), object, appearance.emission,
                                 appearance.paint.base().mean()});
        }
        return appearance;
    }

    void finish() {
        built_.dielectrics.link();
        if (!emitters_.empty()) built_.lighting.lights.emplace_back(EmissiveLight(std::move(emitters_)));
    }

private:
    RenderScene& built_;
    std::map<std::tuple<MaterialType, double, double, int>, std::uint32_t> materials_;
    std::map<const Shape*, std::shared_ptr<const EmitterSampler>> samplers_;
    std::vector<Emitter> emitters_;
};

}  // namespace

bool is_orbited(const Description& scene) {
    return scene.series && scene.series->timeline->changes("camera.azimuth");
}

PictureSetup::PictureSetup(const Description& scene, const std::vector<PlacedObject>& all_placed,
                           SceneExtent extent, const BuildOptions& options, const LightCache& lights,
                           Session& session)
    : scene_(scene),
      all_placed_(all_placed),
      extent_(std::move(extent)),
      options_(options),
      lights_(lights),
      session_(session) {
    const Stopwatch timing(session.stats, "build");
    const bool turning = options.turning || is_orbited(scene);
    add_axes_box(scene, extent_);
    const Motion motion = motion_of(scene, options);
    const bool is_frame = options.in_animation || (scene.series && !options.in_sheet);
    overlay_ = plan_overlay(scene, all_placed, extent_, is_frame ? motion : Motion());
    pivot_ = view_target(scene.camera, extent_, turning);
    CameraSettings camera = camera_with_heading(scene, pivot_);
    if (scene.is_portrait()) aim_at_broad_side(camera, extent_);
    whole_ = frame_with_axes(scene, camera, extent_, overlay_, turning, motion.camera_moves);
    floor_level_ = floor_level_of(extent_);
    has_studio_floor_ =
        has_studio_floor(scene, all_placed, extent_, whole_.position.z() > floor_level_, session.warn);
    warn_of_hidden_colors(scene, all_placed, session.warn);
    const std::vector<ShownField> fields = shown_fields(scene, all_placed);
    for (std::size_t i = 0; i < all_placed.size(); ++i)
        paints_.emplace_back(paint_of(scene, i, all_placed[i], fields[i])).cut_colors = cut_colors(scene.cuts);
}

std::vector<Detail> PictureSetup::details_for(const View& still, const View& turned) const {
    const ImageSettings& image = scene_.image;
    std::vector<Detail> details;
    details.reserve(all_placed_.size());
    for (const PlacedObject& placed : all_placed_) {
        details.push_back({.role = scene_.shape_role(details.size()),
                           .reveal = scene_.objects[details.size()].window(),
                           .see_through = scene_.objects[details.size()].is_see_through(),
                           .opacity = scene_.objects[details.size()].opacity,
                           .placement = placed.placement,
                           .camera = local_camera(turned, placed.placement),
                           .pixel_size = pixel_size_at(placed.extent, still),
                           .floor_level = floor_level_,
                           .image_size = image.size,
                           .samples = 1.0 * image.size[0] * image.size[1] * image.samples,
                           .view = turned,
                           .cuts = placed.planes,
                           .is_glass = scene_.materials.at(scene_.objects[details.size()].material).type ==
                                       MaterialType::glass});
    }
    return details;
}

void PictureSetup::add_appearances(RenderScene& built, const std::vector<Instance>& instances) const {
    AppearanceList list(built);
    for (std::size_t i = 0; i < all_placed_.size(); ++i) {
        const Object& object = scene_.objects[i];
        Appearance& appearance = list.add(scene_.materials.at(object.material), paints_[i],
                                          all_placed_[i].geometry().is_shadow_catcher(), instances[i]);
        appearance.id = static_cast<int>(object.owner.value_or(i)) + 1;
        appearance.fades = appearance.shadow_only && scene_.image.transparent && is_in_view(extent_, whole_);
    }
    if (has_studio_floor_) {
        const StudioFloor floor = studio_floor(scene_);
        Appearance& appearance =
            list.add(floor.material, Paint(floor.material.color), floor.shadow_only, instances.back());
        appearance.fades = floor.shadow_only;
        appearance.reflected_colors = floor.reflected_colors;
        built.floor_reflections = floor.reflections;
    }
    list.finish();
}

RenderScene PictureSetup::render_scene(const std::optional<InsetPlace>& inset) const {
    const Stopwatch timing(session_.stats, "build");
    const View still = inset ? inset_view(whole_, *inset) : whole_;
    // On a turntable the model stays where it is, and the camera and the lights go round it the other way.
    const Affine turn(Eigen::Translation3d(pivot_) *
                      Eigen::AngleAxisd(radians(-options_.degrees), Vec3::UnitZ()) *
                      Eigen::Translation3d(-pivot_));
    View view = still.moved(turn);

    const BvhBuilder builder(session_.cancel);
    std::vector<Instance> instances =
        instances_of(all_placed_, details_for(still, view), options_.draft, builder, session_);
    if (has_studio_floor_) instances.emplace_back(make_floor(floor_level_, ShapeRole::surface));
    if (view.orthographic) view.ground = ground_under(view, instances);

    const bool varies_detail =
        std::ranges::any_of(instances, [](const Instance& each) { return each.shape()->traits().uses_detail; });
    RenderScene built{scene_.image, Camera(view, scene_.image.filter, varies_detail),        {}, {},
                      {},           lights_.lighting(scene_, still, turn, -options_.degrees)};
    if (scene_.camera.headlight > 0)
        built.lighting.lights.emplace_back(
            Headlight(view.position, (pivot_ - still.position).norm(), scene_.camera.headlight));
    add_appearances(built, instances);
    for (std::size_t i = 0; i < all_placed_.size(); ++i) {
        const Object& object = scene_.objects[i];
        const PlacedObject& placed = all_placed_[i];
        const Similarity& at = placed.placement;
        if (const auto points = placed.density())
            built.densities.push_back({i, points,
                                       Eigen::Translation3d(at.translation) * Affine(at.scale * at.rotation),
                                       placed.planes, density_paint(scene_, object), object.color_scale,
                                       object.color_range, static_cast<float>(object.opacity)});
    }
    built.world = World(builder, std::move(instances));

    built.has_see_through = std::ranges::any_of(scene_.objects, &Object::is_see_through);
    built.spin = turn.linear().transpose();
    built.cells = extent_.series_digest.empty() ? extent_.cells : extent_of(all_placed_).cells;
    built.as_inset = inset;
    // Against a dark floor, the few dim paths that survive Russian roulette would show as specks.
    if (scene_.studio.look != Look::paper)
        built.roulette_threshold = scene_.studio.look == Look::dark ? 0.01F : 0.1F;
    built.ao_distance = scene_.image.ao_distance.value_or(infinity);
    built.limits_bounces = scene_.image.origin.has("bounces");
    bool is_faint = false;
    for (std::size_t i = 0; i < all_placed_.size(); ++i) {
        const Object& object = scene_.objects[i];
        is_faint = is_faint || object.opacity < 0.1 ||
                   object.revealed_share(all_placed_[i].prototype->model.reveal_range) < 0.1;
    }
    built.may_be_blank =
        options_.draft || (options_.in_animation && (scene_.series || options_.sweeps_reveal) && is_faint);
    return built;
}

}  // namespace filigree
