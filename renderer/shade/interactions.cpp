// The stage that intersects rays with the world, and turns their hits into Interactions sorted by material.
#include "renderer/shade/stage_kernels.hpp"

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

void add_effort(Wavefront& wave, std::size_t slot, int object) {
    wave.samples.effort.set(slot, wave.samples.effort[slot] + wave.scene.world.instance(object).effort());
}

/// Records what the camera's rays have hit in one run, and what each vertex costs if sampling is adaptive.
void record_hits(Wavefront& wave, const MaterialRun& run) {
    const Interactions& interactions = wave.interactions;
    Samples& samples = wave.samples;
    const auto [first, end] = run.lanes;
    const std::uint32_t* slots = interactions.paths.slot.data();
    for (std::size_t i = first; wave.scene.image.noise && i < end; ++i)
        add_effort(wave, slots[i], interactions.object[i]);
    if (wave.depth > 0) return;
    if (run.catches_shadow) {
        const bool fades = wave.scene.appearances[interactions.object[first]].fades;
        float strength = 1;
        for (std::size_t i = first; i < end; ++i) {
            const std::uint32_t round = samples.round[slots[i]];
            if (fades && (i == first || round != samples.round[slots[i - 1]]))
                strength = edge_fade(wave.rounds[round], wave.scene);
            samples.shadow_strength.set(slots[i], strength);
        }
        return;
    }
    record_coverage(wave, run.lanes);
}

/// The MIS weight of a ray's hit on an emitter, which light sampling could also have found.
double emission_weight(const Wavefront& wave, std::size_t lane, const Appearance& appearance,
                       const SurfaceInteraction& surface) {
    if (wave.depth == 0 || !appearance.emitter) return 1;
    const Lighting& lighting = wave.scene.lighting;
    const RayQueue& queue = wave.queue;
    const double sampled = wave.picker.chance(lighting.lights.size() - 1, lane) *
                           lighting.emissive_light()->pdf(*appearance.emitter, queue.rays[lane],
                                                          queue.hits.distance[lane], surface);
    return power_heuristic(queue.pdf[lane], lighting.samples_at(wave.depth - 1) * sampled);
}

/// Lanes that agree in both columns are shaded together.
struct RunKeys {
    Column<int> group;     ///< From group_of.
    Column<int> boundary;  ///< Crossing::boundary, or no_crossing. It is set only in a scene that refracts.
};

constexpr int no_crossing = -2;

/// Whether there are so few objects that each is a group of its own, whose surfaces can be computed in a batch.
bool groups_by_object(const RenderScene& scene) {
    return scene.world.size() <= 16;
}

/// When objects are many they are grouped by material, except that each floor is still a group of its own.
int group_of(const RenderScene& scene, int object) {
    if (object == no_object || groups_by_object(scene) || scene.world.instance(object).is_endless())
        return object;
    return scene.world.size() + static_cast<int>(scene.appearances[object].material);
}

/// Advances each ray that has hit glass to the next real boundary or opaque surface, and updates its key.
void cross_glass(Wavefront& wave, RunKeys& keys) {
    const RenderScene& scene = wave.scene;
    RayQueue& queue = wave.queue;
    keys.boundary.fill(0, queue.rays.count, no_crossing);
    for (const std::size_t lane : Selection(queue.rays.lanes(), [&](std::size_t i) {
             return scene.dielectrics.is_glass(queue.hits.object[i]);
         })) {
        Hit hit = queue.hits[lane];
        const Crossing& crossing = wave.crossings[lane] =
            scene.dielectrics.cross(scene.world, queue.rays[lane], queue.paths.sheets[lane], hit);
        queue.hits.set(lane, hit);
        queue.rays.inside.set(lane, crossing.before.object);
        queue.paths.sheets.set(lane, crossing.before.sheets);
        keys.group.set(lane, group_of(scene, hit.object));
        keys.boundary.set(lane, crossing.boundary);
    }
}

SurfaceInteraction surface_at_hit(const Wavefront& wave, std::size_t lane, int boundary) {
    const World& world = wave.scene.world;
    const Ray ray = wave.queue.rays[lane];
    const Hit hit = wave.queue.hits[lane];
    SurfaceInteraction surface =
        boundary == no_crossing ? world.instance(hit.object).surface(ray, hit) : wave.crossings[lane].surface;
    // A face of the glass that the ray is in may coincide with this surface, so widen the ray offset.
    if (ray.inside != no_object && boundary < 0)
        surface.before += world.instance(ray.inside).tolerance() * surface.geometric;
    return surface;
}

void handle_emissive_hits(Wavefront& wave, int boundary, const Selection& lanes) {
    const RayQueue& queue = wave.queue;
    if (wave.depth > 0) wave.picker.weigh(queue.rays.count, queue.rays.origin, queue.facing);
    for (const std::size_t lane : lanes) {
        const Appearance& appearance = wave.scene.appearances[queue.hits.object[lane]];
        const SurfaceInteraction surface = surface_at_hit(wave, lane, boundary);
        const Color color = appearance.paint.at(surface.label, surface.position);
        const std::size_t slot = queue.paths.slot[lane];
        if (wave.scene.image.noise) add_effort(wave, slot, queue.hits.object[lane]);
        if (wave.depth == 0) {
            wave.samples.covered.set(slot, 1);
            wave.samples.albedo.set(slot, color.min(1.0F));
            wave.samples.normal.set(slot, surface.normal.cast<float>());
        }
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
    if (others == 0 && boundary == no_crossing && scene.world.instance(first).finishes_surfaces()) {
        scene.world.instance(first).finish_surfaces(interactions, run);
    } else {
        std::size_t i = run.first;
        for (const std::size_t lane : lanes) interactions.set(i++, surface_at_hit(wave, lane, boundary));
    }
    if (const auto& reflected = scene.appearances[first].reflected_colors; reflected && wave.depth > 0) {
        std::size_t i = run.first;
        for (const std::size_t lane : lanes) {
            const float steep =
                smoothstep(std::abs(static_cast<float>(wave.queue.rays.direction.z[lane])) / 0.65F);
            interactions.color.set(i++, (1 - steep) * (*reflected)[0] + steep * (*reflected)[1]);
        }
    } else if (const Paint& paint = scene.appearances[first].paint; others == 0 && paint.is_plain()) {
        interactions.color.fill(run.first, run.end, paint.base());
    } else {
        for (std::size_t i = run.first; i < run.end; ++i)
            interactions.color.set(i, scene.appearances[interactions.object[i]].paint.at(
                                          interactions.label[i], interactions.position[i]));
    }
}

/// Applies RenderScene::floor_reflections to the paths that go from the camera to the floor, and then to an
/// object.
void dim_floor_reflections(Wavefront& wave) {
    RayQueue& queue = wave.queue;
    for (std::size_t i = 0; i < queue.rays.count; ++i) {
        const std::size_t slot = queue.paths.slot[i];
        if (wave.depth == 0) {
            wave.samples.on_floor.set(slot, queue.hits.object[i] == wave.scene.world.size() - 1 ? 1 : 0);
        } else if (wave.samples.on_floor[slot] != 0 && queue.hits.object[i] != no_object) {
            queue.paths.beta.set(i, queue.paths.beta[i] * wave.scene.floor_reflections);
        }
    }
}

void enter_glass(Interactions& interactions, std::size_t i, const Crossing& crossing) {
    interactions.color.set(i, crossing.tinted ? Color(interactions.color[i] * crossing.tint) : crossing.tint);
    interactions.within.set(i, crossing.within ? 1 : 0);
    interactions.inside_beyond.set(i, crossing.beyond.object);
    interactions.sheets_beyond.set(i, crossing.beyond.sheets);
}

void queue_interactions(Wavefront& wave, int boundary, const Selection& lanes) {
    const RenderScene& scene = wave.scene;
    const RayQueue& queue = wave.queue;
    Interactions& interactions = wave.interactions;
    const int object = queue.hits.object[*lanes.begin()];
    const Material& material = scene.materials[scene.appearances[object].material];
    if (std::holds_alternative<Emissive>(material) && scene.image.integrator != Integrator::ao)
        return handle_emissive_hits(wave, boundary, lanes);
    if (wave.depth > scene.image.bounces) {
        for (const std::size_t lane : lanes) wave.truncated_throughput += queue.paths.beta[lane].mean();
        return;
    }

    const Lanes run{interactions.count, interactions.count + lanes.size()};
    interactions.count = run.end;
    gather_interactions(wave, lanes, run.first);
    find_surfaces(wave, boundary, lanes, run);
    interactions.runs.push_back({boundary < 0 ? material : scene.dielectrics.boundary(boundary), run,
                                 scene.world.instance(object).is_endless(),
                                 scene.appearances[object].shadow_only && wave.depth == 0});
    set_up_axes(interactions, interactions.runs.back());
    record_hits(wave, interactions.runs.back());
    if (boundary < 0) return;
    std::size_t i = run.first;
    for (const std::size_t lane : lanes) enter_glass(interactions, i++, wave.crossings[lane]);
}

}  // namespace

void find_interactions(Wavefront& wave) {
    wave.ray_number = static_cast<std::uint32_t>(wave.depth) << 12U;
    if (wave.scene.has_see_through)
        draw_opacity_samples(wave.queue.paths, wave.ray_number, wave.queue.opacity_samples, wave.queue.rays);
    wave.queue.rays.are_scattered = wave.depth > 0;
    wave.scene.world.intersect(wave.queue.rays, wave.queue.hits);
    wave.ray_count += wave.queue.rays.count;
    if (wave.scene.floor_reflections < 1 && wave.depth < 2) dim_floor_reflections(wave);
    wave.interactions.count = 0;
    wave.interactions.runs.clear();
    const std::size_t count = wave.queue.rays.count;
    RunKeys keys;
    std::copy_n(wave.queue.hits.object.data(), count, keys.group.data());
    for (std::size_t i = 0; !groups_by_object(wave.scene) && i < count; ++i)
        keys.group.set(i, group_of(wave.scene, keys.group[i]));
    const bool refracts = wave.scene.refracts();
    if (refracts) cross_glass(wave, keys);
    // One pass for each key that occurs in this batch, so the cost does not grow with the scene's materials.
    Selection left = Selection::all().before(count).without(lanes_equal_to(keys.group, count, no_object));
    while (!left.empty()) {
        const std::size_t first = *left.begin();
        const int boundary = refracts ? keys.boundary[first] : no_crossing;
        Selection alike = lanes_equal_to(keys.group, count, keys.group[first]);
        if (refracts) alike = alike.shared_with(lanes_equal_to(keys.boundary, count, boundary));
        queue_interactions(wave, boundary, alike);
        left = left.without(alike);
    }
}

}  // namespace filigree
