#include "renderer/scene/stage.hpp"

#include <fmt/format.h>

#include <set>
#include "primitives/base/interrupt.hpp"
#include "renderer/film/sight.hpp"
#include "renderer/image/sky_file.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/scene/record.hpp"
#include "renderer/scene/studio.hpp"
#include "renderer/trace/affine_detail.hpp"

namespace filigree {
namespace {

void check_single_precision(const ObjectSettings& object, const Body& body) {
    if (body.plan.form == Form::floor) return;
    const Box& bounds = body.extent.bounds;
    const double size = bounds.diagonal().norm();
    if (size > 1e-13 * bounds.center().norm() && size > 1e-60 && size < 1e60) return;
    throw InputError(object.origin.table,
                     "the object is too small for its distance from the origin, or too large, to be drawn; "
                     "change its scale or translate");
}

/// Where an object is. Many points are not generated for that, if their maps can tell.
Extent outline_of(const ObjectSettings& object, double other_bytes, const Warn& warn) {
    constexpr double most_generated = 4e6;
    const Model model = load_model(object, warn);
    Plan plan = plan_object(object, model, warn);
    check_memory(other_bytes + plan.bytes, object.origin.table, count_in_words(plan), plan.remedy);
    if (plan.form == Form::points && plan.method == Method::deterministic && plan.descendable &&
        plan.count > most_generated)
        plan.form = Form::descended;
    return generate_body(object, model, plan).extent;
}

Use use_of(const MaterialSettings& material) {
    if (material.type == MaterialType::glass) return Use::glass;
    return material.type == MaterialType::emissive ? Use::glowing : Use::opaque;
}

/// The highest floor that the camera is above.
double ground_under(const View& view, const std::vector<std::shared_ptr<Shape>>& shapes, double size) {
    double ground = -infinity;
    for (const auto& shape : shapes) {
        const Box box = shape->bounds();
        if (!box.sizes().allFinite() && box.max().z() < view.position.z())
            ground = std::max(ground, box.max().z());
    }
    // Rays are put just clear of it.
    return ground + 1e-9 * (size + std::abs(view.position.z()));
}

/// Just under the scene: far enough that flat geometry does not fight with it, and too near for a gap to show.
double resting_height(const Extent& scene) {
    return scene.cells.empty() ? 0 : scene.core().min().z() - 2e-5 * scene.core().diagonal().norm();
}

/// The studio's floor would only muddy a flat figure, or the alpha of a transparent one.
bool has_studio_floor(const Description& scene, const Extent& extent, const View& view) {
    const bool has_own = std::ranges::any_of(
        scene.objects, [](const ObjectSettings& object) { return object.type == ObjectType::floor; });
    return scene.studio.floor && !has_own && !scene.image.transparent && !plane_through(extent.witnesses) &&
           view.position.z() > resting_height(extent);
}

}  // namespace

double floor_height(const ObjectSettings& floor, const Extent& scene) {
    return (floor.height ? *floor.height * floor.scale.z() : resting_height(scene)) + floor.translate.z();
}

std::vector<std::shared_ptr<const Body>> Stage::bodies(const Description& scene, double other_bytes) {
    std::vector<std::string> records;
    records.reserve(scene.objects.size());
    for (const ObjectSettings& object : scene.objects) records.push_back(geometry_record(object));
    std::erase_if(entries_,
                  [&](const auto& entry) { return std::ranges::find(records, entry.first) == records.end(); });

    check_memory(other_bytes, scene.image.origin.of("size"),
                 fmt::format("an image of {}x{}", scene.image.size[0], scene.image.size[1]),
                 "lower its size, or render it in crops");
    std::map<std::string, std::pair<Model, Plan>> missing;
    double bytes = other_bytes + environment_bytes();
    for (std::size_t i = 0; i < records.size(); ++i) {
        const Stopwatch timing(session_.stats, "load");
        const ObjectSettings& object = scene.objects[i];
        if (missing.contains(records[i])) continue;
        if (!entries_.contains(records[i])) {
            auto& [model, plan] = missing[records[i]];
            model = blaming(object, [&] { return load_model(object, session_.warn); });
            plan = blaming(object, [&, &loaded = model] { return plan_object(object, loaded, session_.warn); });
        }
        const Plan& plan =
            entries_.contains(records[i]) ? entries_[records[i]].body->plan : missing[records[i]].second;
        bytes += plan.bytes + material_bytes(plan, scene.materials.at(object.material));
        if (plan.form == Form::floor) continue;
        const Location& where = object.origin.of(plan.method == Method::chaos        ? "points"
                                                 : object.type == ObjectType::curves ? "orders"
                                                                                     : "iterations");
        check_memory(bytes, where, fmt::format("with these {}, the scene", count_in_words(plan)), plan.remedy);
    }

    std::vector<std::shared_ptr<const Body>> result;
    for (std::size_t i = 0; i < records.size(); ++i) {
        throw_if_interrupted();
        const ObjectSettings& object = scene.objects[i];
        if (const auto job = missing.extract(records[i])) {
            const Stopwatch timing(session_.stats, "generate");
            auto body = std::make_shared<const Body>(blaming(
                object, [&] { return generate_body(object, job.mapped().first, job.mapped().second); }));
            check_single_precision(object, *body);
            session_.stats.builds += object.type == ObjectType::floor ? 0 : 1;
            entries_[records[i]].body = std::move(body);
        }
        result.push_back(entries_[records[i]].body);
    }
    return result;
}

Extent Stage::measure(const Description& scene, double other_bytes) {
    for (const std::string& warning : scene.warnings) session_.warn(warning);
    for (const LightSettings& light : scene.lights) {
        if (!light.file.empty()) environment(light);
    }
    Extent extent;
    for (const auto& body : bodies(scene, other_bytes)) extent.add(body->extent);
    return extent;
}

Extent Stage::measure_series(int count, const std::function<Description(int)>& scene_at, double other_bytes) {
    const Description first = scene_at(0);
    Extent extent = measure(first, other_bytes);
    std::set<std::string> seen;
    for (const ObjectSettings& object : first.objects) seen.insert(geometry_record(object));
    // A longer series is sampled at uneven steps, which cannot fall in with a period of its own.
    constexpr int most_measured = 2048;
    Random random(0);
    for (int k = 0; k < std::min(count - 1, most_measured); ++k) {
        const double step = std::max((count - 1.0) / most_measured, 1.0);
        const Description scene =
            scene_at(count - 1 - static_cast<int>(step * (k == 0 || step == 1 ? k : k + random.uniform())));
        for (const ObjectSettings& object : scene.objects) {
            throw_if_interrupted();
            if (!seen.insert(geometry_record(object)).second) continue;
            const Stopwatch timing(session_.stats, "generate");
            extent.add(blaming(object, [&] { return outline_of(object, other_bytes, session_.warn); }));
        }
    }
    return extent;
}

double Stage::environment_bytes() const {
    double bytes = 0;
    for (const auto& [digest, map] : environments_) bytes += map ? map->bytes() : 0;
    return bytes;
}

std::shared_ptr<const EnvironmentMap> Stage::environment(const LightSettings& light) {
    std::shared_ptr<const EnvironmentMap>& map = environments_[light.file.digest];
    if (map) return map;
    const Stopwatch timing(session_.stats, "load");
    try {
        Sky sky = read_sky(light.file.path, session_.warn);
        return map = std::make_shared<const EnvironmentMap>(sky.width, sky.height, std::move(sky.pixels));
    } catch (const InputError& error) {
        throw InputError(light.origin.of("file"), error.what());
    }
}

void Stage::add_light(Lighting& lighting, LightSettings light, const Affine& turn, double degrees) {
    if (power_of(light).maxCoeff() == 0) return;
    switch (light.type) {
        case LightType::environment:
            if (light.file.empty()) {
                lighting.sky += power_of(light);
            } else {
                lighting.lights.emplace_back(
                    EnvironmentLight(environment(light), power_of(light), radians(light.rotate + degrees)));
            }
            break;
        case LightType::sun:
            light.direction = turn.linear() * light.direction;
            lighting.lights.emplace_back(Sun(light));
            break;
        case LightType::area:
            lighting.lights.emplace_back(AreaLight(light, turn));
            break;
        case LightType::point:
            light.position = turn * light.position;
            lighting.lights.emplace_back(PointLight(light));
    }
}

std::shared_ptr<Shape> Stage::shape_of(const ObjectSettings& object, Use use, const View& still) {
    Entry& entry = entries_.at(geometry_record(object));
    const Body& body = *entry.body;
    const double finest = body.recut ? finest_radius(body, still) : 0;
    if (body.recut && std::exchange(entry.finest, finest) != finest) {
        std::optional<Geometry> geometry = recut_for(body, finest, still, session_.warn);
        if (geometry || entry.recut) entry.shapes = {};
        entry.recut =
            geometry ? std::make_shared<const Body>(with_geometry(body, std::move(*geometry))) : nullptr;
    }
    std::shared_ptr<Shape>& shape = entry.shapes[static_cast<std::size_t>(use)];
    if (shape) return shape;
    // In glass, the points of a closed surface would be a hollow shell.
    if (use == Use::glass && body.solid)
        return shape = make_shape(std::make_shared<const Body>(with_geometry(body, *body.solid)), use);
    return shape = make_shape(entry.recut ? entry.recut : entry.body, use);
}

Shot Stage::shoot(const Description& scene, const Extent& extent, const Pose& pose, double other_bytes) {
    const auto all_bodies = bodies(scene, other_bytes);
    const Stopwatch timing(session_.stats, "build");
    const View still = frame_view(scene.camera, extent, scene.image.size, pose.turning);
    // The model stays, and all else goes round it the other way.
    const Vec3 pivot = view_target(scene.camera, extent, pose.turning);
    const Affine turn(Eigen::Translation3d(pivot) * Eigen::AngleAxisd(radians(-pose.degrees), Vec3::UnitZ()) *
                      Eigen::Translation3d(-pivot));
    View view = still.moved(turn);
    std::vector<std::shared_ptr<Shape>> shapes;
    for (const ObjectSettings& object : scene.objects) {
        const Use use = use_of(scene.materials.at(object.material));
        shapes.push_back(object.type == ObjectType::floor ? make_floor(floor_height(object, extent), use)
                                                          : shape_of(object, use, still));
        shapes.back()->look_from(view);
    }
    const bool studio_floor = has_studio_floor(scene, extent, still);
    if (studio_floor) shapes.push_back(make_floor(resting_height(extent), Use::opaque));
    if (view.orthographic) view.ground = ground_under(view, shapes, view.half_height);

    Shot shot{scene.image,
              Camera(view, scene.image.filter, std::ranges::any_of(shapes, &Shape::uses_detail)),
              {},
              {},
              {}};
    shot.warn = session_.warn;
    shot.spin = turn.linear().transpose();
    shot.cells = extent.cells;
    shot.ao_distance = scene.image.ao_distance.value_or(infinity);
    for (const LightSettings& light :
         scene.lights.empty() ? studio_lights(scene.studio, still) : scene.lights) {
        add_light(shot.lighting, light, turn, -pose.degrees);
    }

    for (std::size_t i = 0; i < scene.objects.size(); ++i) {
        const ObjectSettings& object = scene.objects[i];
        const MaterialSettings& material = scene.materials.at(object.material);
        Appearance appearance{make_material(material), Paint(object, material.color, *all_bodies[i])};
        appearance.shadow_only = object.shadow_only;
        if (material.type == MaterialType::emissive) appearance.glow = static_cast<float>(material.strength);
        if (appearance.glow > 0 && shapes[i]->part_count() > 0) {
            appearance.light = shot.lighting.lights.size();
            shot.lighting.lights.emplace_back(
                GlowLight(*shapes[i], static_cast<int>(i), appearance.glow, appearance.paint.base().mean()));
            shot.lighting.has_glow = true;
        }
        shot.media.add(material, appearance.paint, *shapes[i]);
        shot.appearances.push_back(std::move(appearance));
    }
    if (studio_floor) {
        shot.appearances.push_back({.material = Diffuse(),
                                    .paint = Paint({}, MaterialSettings().color, {}),
                                    .shadow_only = true,
                                    .fades = true});
        shot.media.add({}, shot.appearances.back().paint, *shapes.back());
    }
    shot.media.link();
    shot.world = World(std::move(shapes));
    check_sight(shot, session_.warn);
    return shot;
}

}  // namespace filigree
