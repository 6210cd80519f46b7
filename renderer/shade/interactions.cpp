// The stage that intersects rays with the world, and turns their hits into Interactions sorted by material.
#include "primitives/base/simd.hpp"
#include "renderer/shade/wavefront.hpp"

namespace filigree {
namespace {

/// The factor that fades a shadow catcher's shadow: 1 in the picture's interior, falling smoothly to 0 at its
/// edge.
float edge_fade(const Round& round, const RenderScene& scene) {
    const std::array<int, 2>& size = scene.image.size;
    Vec2 place(round.x, round.y);
    if (const auto& inset = scene.as_inset) place = inset->centre + (place - inset->middle()) / inset->zoom;
    const float inverse_band = 1 / (0.19F * static_cast<float>(std::min(size[0], size[1])));
    const auto ramp = [&](double at, int extent) {
        return smoothstep(static_cast<float>(std::min(at, extent - 1 - at)) * inverse_band);
    };
    return ramp(place.x(), size[0]) * ramp(place.y(), size[1]);
}

/// Bends a shading normal just enough to face the ray. At a silhouette it can face away, and no BSDF is defined
/// there.
Vec3 turned_to_ray(const Vec3& normal, const Vec3& direction) {
    constexpr double least_cosine = 1e-3;
    const double lack = least_cosine + normal.dot(direction);
    return either<Vec3>(lack > 0, unit(normal - lack * direction), normal);
}

void record_hit(Wavefront& wave, std::size_t slot, int object, const Color& color, const Vec3& normal) {
    Samples& samples = wave.samples;
    const Appearance& appearance = wave.scene.appearances[object];
    samples.effort.set(slot, samples.effort[slot] + wave.scene.world.instance(object).effort());
    if (wave.depth > 0) return;
    if (appearance.shadow_only) {
        samples.shadow_strength.set(
            slot, appearance.fades ? edge_fade(wave.rounds[samples.round[slot]], wave.scene) : 1);
    } else {
        samples.covered.set(slot, 1);
        samples.albedo.set(slot, color.min(1.0F));
        samples.normal.set(slot, normal.cast<float>());
    }
}

/// The MIS weight of a ray's hit on an emitter, which light sampling could also have found.
double emission_weight(const Wavefront& wave, std::size_t lane, const Appearance& appearance,
                       const SurfaceInteraction& surface) {
    if (wave.depth == 0 || !appearance.emitter) return 1;
    const Lighting& lighting = wave.scene.lighting;
    const RayQueue& queue = wave.queue;
    const double sampled =
        lighting.chance(lighting.lights.size() - 1, {queue.rays.origin[lane], queue.facing[lane]}) *
        lighting.emissive_light()->pdf(*appearance.emitter, queue.rays[lane], queue.hits.distance[lane],
                                       surface);
    return power_heuristic(queue.pdf[lane], lighting.samples_at(wave.depth - 1) * sampled);
}

/// Lanes with equal keys are shaded together. The low 32 bits hold the group (see run_key). The high 32 hold
/// Crossing::boundary + 2, or 0 for a ray that has no Crossing.
using RunKey = std::int64_t;

constexpr RunKey no_run = -1;

/// Whether there are so few objects that each is a group of its own, whose surfaces can be computed in a batch.
bool groups_by_object(const RenderScene& scene) {
    return scene.world.size() <= 16;
}

/// The key for a hit on this object. When objects are many they are grouped by material, except that each floor
/// is still a group of its own.
RunKey run_key(const RenderScene& scene, int object, RunKey high = 0) {
    if (object == no_object) return no_run;
    const bool alone = groups_by_object(scene) || scene.world.instance(object).is_endless();
    return high << 32U | (alone ? object : scene.world.size() + scene.appearances[object].material);
}

/// Advances each ray that has hit glass to the next real boundary or opaque surface, and updates its key.
void cross_glass(Wavefront& wave, Column<RunKey>& keys) {
    const RenderScene& scene = wave.scene;
    RayQueue& queue = wave.queue;
    for (const std::size_t lane : Selection(queue.rays.lanes(), [&](std::size_t i) {
             return scene.dielectrics.is_glass(queue.hits.object[i]);
         })) {
        Hit hit = queue.hits[lane];
        const Crossing& crossing = wave.crossings[lane] =
            scene.dielectrics.cross(scene.world, queue.rays[lane], queue.paths.sheets[lane], hit);
        queue.hits.set(lane, hit);
        queue.rays.inside.set(lane, crossing.before.object);
        queue.paths.sheets.set(lane, crossing.before.sheets);
        keys.set(lane, run_key(scene, hit.object, crossing.boundary + 2));
    }
}

/// `boundary` is below -1 for a ray that has no Crossing.
SurfaceInteraction surface_at_hit(const Wavefront& wave, std::size_t lane, int boundary) {
    const World& world = wave.scene.world;
    const Ray ray = wave.queue.rays[lane];
    const Hit hit = wave.queue.hits[lane];
    SurfaceInteraction surface =
        boundary < -1 ? world.instance(hit.object).surface(ray, hit) : wave.crossings[lane].surface;
    // A face of the glass that the ray is in may coincide with this surface, so widen the ray offset.
    if (ray.inside != no_object && boundary < 0)
        surface.before += world.instance(ray.inside).tolerance() * surface.geometric;
    return surface;
}

void handle_emissive_hits(Wavefront& wave, int boundary, const Selection& lanes) {
    const RayQueue& queue = wave.queue;
    for (const std::size_t lane : lanes) {
        const Appearance& appearance = wave.scene.appearances[queue.hits.object[lane]];
        SurfaceInteraction surface = surface_at_hit(wave, lane, boundary);
        surface.normal = turned_to_ray(surface.normal, queue.rays.direction[lane]);
        const Color color = appearance.paint.at(surface.label, surface.position);
        const std::size_t slot = queue.paths.slot[lane];
        record_hit(wave, slot, queue.hits.object[lane], color, surface.normal);
        const auto emission =
            static_cast<float>(appearance.emission * emission_weight(wave, lane, appearance, surface));
        wave.samples.light.set(slot, wave.samples.light[slot] + queue.paths.beta[lane] * color * emission);
    }
}

/// Sets the surfaces and colours of a run of Interactions. They are computed as a batch if all the hits are on
/// one object that allows it.
void find_surfaces(Wavefront& wave, int boundary, const Selection& lanes, Lanes run) {
    const RenderScene& scene = wave.scene;
    Interactions& interactions = wave.interactions;
    const int first = interactions.object[run.first];
    int others = 0;
    for (std::size_t i = run.first; i < run.end; ++i)
        others |= (interactions.object[i] ^ first) | (interactions.inside[i] ^ no_object);
    if (others == 0 && boundary < -1 && scene.world.instance(first).finishes_surfaces()) {
        scene.world.instance(first).finish_surfaces(interactions, run);
    } else {
        for (std::size_t i = run.first; i < run.end; ++i)
            interactions.set(i, surface_at_hit(wave, lanes.begin()[i - run.first], boundary));
    }
    if (const Paint& paint = scene.appearances[first].paint; others == 0 && paint.is_plain()) {
        each_lane(run,
                  [&interactions, color = paint.base()](std::size_t i) { interactions.color.set(i, color); });
    } else {
        for (std::size_t i = run.first; i < run.end; ++i)
            interactions.color.set(i, scene.appearances[interactions.object[i]].paint.at(
                                          interactions.label[i], interactions.position[i]));
    }
}

void set_up_axes(Interactions& interactions, const MaterialRun& run) {
    const double one_sided = std::holds_alternative<Glass>(run.material) ? 0 : 1;
    each_lane(run.lanes, [&interactions, one_sided](std::size_t i) {
        const Vec3 direction = interactions.direction[i];
        const Basis axes(turned_to_ray(interactions.normal[i], direction));
        interactions.normal.set(i, axes.z);
        interactions.tangent.set(i, axes.x);
        interactions.bitangent.set(i, axes.y);
        interactions.out.set(i, axes.to_local(-direction));
        interactions.facing.set(i, one_sided * axes.z);
    });
}

void enter_glass(Interactions& interactions, std::size_t i, const Crossing& crossing) {
    interactions.color.set(i, crossing.tinted ? Color(interactions.color[i] * crossing.tint) : crossing.tint);
    interactions.within.set(i, crossing.within ? 1 : 0);
    interactions.inside_beyond.set(i, crossing.beyond.object);
    interactions.sheets_beyond.set(i, crossing.beyond.sheets);
}

void queue_interactions(Wavefront& wave, RunKey key, const Selection& lanes) {
    const RenderScene& scene = wave.scene;
    const RayQueue& queue = wave.queue;
    Interactions& interactions = wave.interactions;
    const int object = queue.hits.object[*lanes.begin()];
    const Material& material = scene.materials[scene.appearances[object].material];
    const int boundary = static_cast<int>(key >> 32U) - 2;
    if (std::holds_alternative<Emissive>(material) && scene.image.integrator != Integrator::ao)
        return handle_emissive_hits(wave, boundary, lanes);
    if (wave.depth > scene.image.bounces) {
        for (const std::size_t lane : lanes) wave.truncated_throughput += queue.paths.beta[lane].mean();
        return;
    }

    const Lanes run{interactions.count, interactions.count + lanes.size()};
    interactions.count = run.end;
    lanes.gather(run.first, [&interactions, &queue](std::size_t i, std::size_t lane) {
        interactions.paths.copy(i, queue.paths, lane);
        interactions.position.set(
            i, queue.rays.origin[lane] + queue.hits.distance[lane] * queue.rays.direction[lane]);
        interactions.direction.set(i, queue.rays.direction[lane]);
        interactions.object.set(i, queue.hits.object[lane]);
        interactions.primitive.set(i, queue.hits.primitive[lane]);
        interactions.detail.set(i, queue.rays.detail[lane]);
        interactions.inside.set(i, queue.rays.inside[lane]);
    });
    find_surfaces(wave, boundary, lanes, run);
    interactions.runs.push_back({boundary < 0 ? material : scene.dielectrics.boundary(boundary), run,
                                 scene.world.instance(object).is_endless(),
                                 scene.appearances[object].shadow_only && wave.depth == 0});
    set_up_axes(interactions, interactions.runs.back());
    // Past the first vertex, record_hit only adds up the effort, which only adaptive sampling uses.
    for (std::size_t i = run.first; (wave.depth == 0 || scene.image.noise) && i < run.end; ++i)
        record_hit(wave, interactions.paths.slot[i], interactions.object[i], interactions.color[i],
                   interactions.normal[i]);
    for (std::size_t i = run.first; boundary >= 0 && i < run.end; ++i)
        enter_glass(interactions, i, wave.crossings[lanes.begin()[i - run.first]]);
}

}  // namespace

FILIGREE_MULTIVERSION void find_interactions(Wavefront& wave) {
    wave.ray_number = static_cast<std::uint32_t>(wave.depth) << 12U;
    if (wave.scene.has_see_through)
        wave.queue.paths.draw_opacity_samples(wave.ray_number, wave.queue.opacity_samples, wave.queue.rays);
    wave.scene.world.intersect(wave.queue.rays, wave.queue.hits);
    wave.ray_count += wave.queue.rays.count;
    wave.interactions.count = 0;
    wave.interactions.runs.clear();
    const Lanes lanes = wave.queue.rays.lanes();
    Column<RunKey> keys;
    if (groups_by_object(wave.scene)) {
        static_assert(no_run == no_object);
        each_lane(lanes, [&](std::size_t i) { keys.set(i, wave.queue.hits.object[i]); });
    } else {
        for (std::size_t i = 0; i < lanes.end; ++i) keys.set(i, run_key(wave.scene, wave.queue.hits.object[i]));
    }
    if (wave.scene.refracts()) cross_glass(wave, keys);
    // One pass for each key that occurs in this batch, so the cost does not grow with the scene's materials.
    for (Selection left(lanes, [&](std::size_t i) { return keys[i] != no_run; }); left.size() > 0;) {
        const RunKey key = keys[*left.begin()];
        queue_interactions(wave, key, left.take([&](std::size_t i) { return keys[i] == key; }));
    }
}

}  // namespace filigree
