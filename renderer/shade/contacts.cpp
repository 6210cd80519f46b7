// The stage that takes rays to the surfaces that they meet.
#include "primitives/base/simd.hpp"
#include "renderer/shade/wavefront.hpp"

namespace filigree {
namespace {

/// 1 in the body of the picture, falling smoothly to 0 at its edge.
float edge_fade(const Round& round, const Shot& shot) {
    const std::array<int, 2>& size = shot.image.size;
    Vec2 place(round.x, round.y);
    if (const auto& inset = shot.as_inset) place = inset->centre + (place - inset->middle()) / inset->zoom;
    const float inverse_band = 1 / (0.19F * static_cast<float>(std::min(size[0], size[1])));
    const auto ramp = [&](double at, int extent) {
        const float t =
            std::clamp(static_cast<float>(std::min(at, extent - 1 - at)) * inverse_band, 0.0F, 1.0F);
        return t * t * (3 - 2 * t);
    };
    return ramp(place.x(), size[0]) * ramp(place.y(), size[1]);
}

/// Makes a surface fit to be shaded and left.
void prepare(Surface& surface, const Ray& ray, const Shot& shot, bool on_glass) {
    // A face of the glass that the ray is in may lie on this surface.
    if (ray.inside != no_object && !on_glass)
        surface.before += shot.world.instance(ray.inside).tolerance() * surface.geometric;
    // A smooth normal can face away from the ray at an outline, where no material is defined.
    constexpr double least_cosine = 1e-3;
    if (const double cosine = -surface.normal.dot(ray.direction); cosine < least_cosine)
        surface.normal = (surface.normal - (least_cosine - cosine) * ray.direction).normalized();
}

/// The camera's rays are still in the lanes of their samples.
void note_first_hit(Wavefront& wave, std::size_t slot, const Appearance& appearance, const Color& color,
                    const Vec3& normal) {
    Samples& samples = wave.samples;
    if (appearance.shadow_only) {
        samples.catches.set(slot,
                            appearance.fades ? edge_fade(wave.rounds[samples.round[slot]], wave.shot) : 1);
    } else {
        samples.covered.set(slot, 1);
        samples.albedo.set(slot, color.min(1.0F));
        samples.normal.set(slot, normal.cast<float>());
    }
}

/// The weight of a glowing surface that a ray has found, which light sampling may have found too.
double glow_weight(const Wavefront& wave, std::size_t lane, const Appearance& appearance,
                   const Surface& surface) {
    if (wave.depth == 0 || !appearance.lamp) return 1;
    const Lighting& lighting = wave.shot.lighting;
    const RayQueue& queue = wave.queue;
    const double sampled =
        lighting.chance(lighting.lights.size() - 1, {queue.rays.origin[lane], queue.facing[lane]}) *
        lighting.glow()->pdf(*appearance.lamp, queue.rays[lane], queue.hits.distance[lane], surface);
    return power_heuristic(queue.pdf[lane], lighting.samples_at(wave.depth - 1) * sampled);
}

/// What lanes share if they are shaded together: the material in the low half, and its boundary plus 2 in the
/// high one. That is 0 for a ray which has no Crossing.
using RunKey = std::int64_t;

constexpr RunKey no_run = -1;

RunKey run_key(const Shot& shot, int object, RunKey high = 0) {
    return object == no_object ? no_run : high << 32U | shot.appearances[object].material;
}

/// Takes the rays that have hit glass on to where something happens to them.
void cross_glass(Wavefront& wave, Column<RunKey>& keys) {
    const Shot& shot = wave.shot;
    RayQueue& queue = wave.queue;
    for (const std::size_t lane : Selection(
             queue.rays.lanes(), [&](std::size_t i) { return shot.media.is_glass(queue.hits.object[i]); })) {
        Hit hit = queue.hits[lane];
        const Crossing& crossing = wave.crossings[lane] =
            shot.media.cross(shot.world, queue.rays[lane], queue.paths.sheets[lane], hit);
        queue.hits.set(lane, hit);
        queue.rays.inside.set(lane, crossing.before.object);
        queue.paths.sheets.set(lane, crossing.before.sheets);
        keys.set(lane, run_key(shot, hit.object, crossing.boundary + 2));
    }
}

void meet_material(Wavefront& wave, RunKey key, const Selection& lanes) {
    const Shot& shot = wave.shot;
    const RayQueue& queue = wave.queue;
    Contacts& contacts = wave.contacts;
    Samples& samples = wave.samples;
    const Material& material = shot.materials[key & 0xFFFFFFFF];
    const int boundary = static_cast<int>(key >> 32U) - 2;

    const bool glows = std::holds_alternative<Emissive>(material) && shot.image.integrator != Integrator::ao;
    if (!glows && wave.depth > shot.image.bounces) {
        for (const std::size_t lane : lanes) wave.cut_off += queue.paths.beta[lane].mean();
        return;
    }

    const std::size_t first = contacts.count;
    for (const std::size_t lane : lanes) {
        const Ray ray = queue.rays[lane];
        const Appearance& appearance = shot.appearances[queue.hits.object[lane]];
        const Instance& instance = shot.world.instance(queue.hits.object[lane]);
        const Crossing& crossing = wave.crossings[lane];
        Surface surface = boundary < -1 ? instance.surface(ray, queue.hits[lane]) : crossing.surface;
        prepare(surface, ray, shot, boundary >= 0);
        const Color color = appearance.paint.at(surface.label, surface.position);
        const std::size_t slot = queue.paths.slot[lane];
        samples.effort.set(slot, samples.effort[slot] + instance.effort());
        if (wave.depth == 0) note_first_hit(wave, slot, appearance, color, surface.normal);
        if (glows) {
            const auto glow =
                static_cast<float>(appearance.glow * glow_weight(wave, lane, appearance, surface));
            samples.light.set(slot, samples.light[slot] + queue.paths.beta[lane] * color * glow);
            continue;
        }
        const std::size_t i = contacts.count++;
        contacts.paths.copy(i, queue.paths, lane);
        contacts.before.set(i, surface.before);
        contacts.beyond.set(i, surface.beyond);
        contacts.normal.set(i, surface.normal);
        contacts.out.set(i, -ray.direction);  // In the world, until set_up_axes turns it.
        contacts.color.set(i, color);
        contacts.detail.set(i, ray.detail);
        contacts.inside.set(i, ray.inside);
        if (boundary < 0) continue;
        contacts.color.set(i, crossing.tinted ? Color(color * crossing.tint) : crossing.tint);
        contacts.within.set(i, crossing.within ? 1 : 0);
        contacts.inside_beyond.set(i, crossing.beyond.object);
        contacts.sheets_beyond.set(i, crossing.beyond.sheets);
    }
    if (contacts.count > first) {
        const bool shadow_only = shot.appearances[queue.hits.object[*lanes.begin()]].shadow_only;
        contacts.runs.push_back({boundary < 0 ? material : shot.media.boundary(boundary),
                                 {first, contacts.count},
                                 shadow_only && wave.depth == 0});
    }
}

void set_up_axes(Contacts& contacts, const MaterialRun& run) {
    const double one_sided = std::holds_alternative<Glass>(run.material) ? 0 : 1;
    each_lane(run.lanes, [&contacts, one_sided](std::size_t i) {
        const Basis axes(contacts.normal[i]);
        contacts.tangent.set(i, axes.x);
        contacts.bitangent.set(i, axes.y);
        contacts.out.set(i, axes.to_local(contacts.out[i]));
        contacts.facing.set(i, one_sided * axes.z);
    });
}

}  // namespace

FILIGREE_WIDE void find_contacts(Wavefront& wave) {
    wave.shot.world.intersect(wave.queue.rays, wave.queue.hits);
    wave.ray_count += wave.queue.rays.count;
    wave.contacts.count = 0;
    wave.contacts.runs.clear();
    const Lanes lanes = wave.queue.rays.lanes();
    Column<RunKey> keys;
    for (std::size_t i = 0; i < lanes.end; ++i) keys.set(i, run_key(wave.shot, wave.queue.hits.object[i]));
    if (wave.shot.refracts()) cross_glass(wave, keys);
    // The work goes by the materials that this batch has met, and not by all that there are.
    for (Selection left(lanes, [&](std::size_t i) { return keys[i] != no_run; }); left.size() > 0;) {
        const RunKey key = keys[*left.begin()];
        meet_material(wave, key, left.take([&](std::size_t i) { return keys[i] == key; }));
    }
    for (const MaterialRun& run : wave.contacts.runs) set_up_axes(wave.contacts, run);
}

}  // namespace filigree
