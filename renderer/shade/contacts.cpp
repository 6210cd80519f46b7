// The stage that takes rays to the surfaces that they meet.
#include "primitives/base/simd.hpp"
#include "renderer/shade/wavefront.hpp"

namespace filigree {
namespace {

/// 1 in the body of the picture, falling smoothly to 0 at its edge.
float edge_fade(const Round& round, const std::array<int, 2>& size) {
    const float inverse_band = 1 / (0.19F * static_cast<float>(std::min(size[0], size[1])));
    const auto ramp = [&](int at, int extent) {
        const float t = std::min(static_cast<float>(std::min(at, extent - 1 - at)) * inverse_band, 1.0F);
        return t * t * (3 - 2 * t);
    };
    return ramp(round.x, size[0]) * ramp(round.y, size[1]);
}

/// Makes a surface fit to be shaded and left.
void prepare(Surface& surface, const Ray& ray, const Shot& shot, bool on_glass) {
    // A face of the glass that the ray is in may lie on this surface.
    if (ray.inside != no_object && !on_glass)
        surface.before += shot.world.shape(ray.inside).tolerance() * surface.geometric;
    // A smooth normal can face away from the ray at an outline, where no material is defined.
    constexpr double least_cosine = 1e-3;
    if (const double cosine = -surface.normal.dot(ray.direction); cosine < least_cosine)
        surface.normal = (surface.normal - (least_cosine - cosine) * ray.direction).normalized();
}

/// The camera's rays are still in the lanes of their samples.
void note_first_hit(Wavefront& wave, std::size_t slot, const Finish& finish, const Color& color,
                    const Vec3& normal) {
    Samples& samples = wave.samples;
    if (finish.shadow_only) {
        samples.catches.set(
            slot, finish.fades ? edge_fade(wave.rounds[samples.round[slot]], wave.shot.image.size) : 1);
    } else {
        samples.covered.set(slot, 1);
        samples.albedo.set(slot, color.min(1.0F));
        samples.normal.set(slot, normal.cast<float>());
    }
}

/// The weight of a glowing surface that a flight has found, which light sampling may have found too.
double glow_weight(const Wavefront& wave, std::size_t lane, const Finish& finish, const Surface& surface) {
    if (wave.depth == 0 || !finish.light) return 1;
    const Lighting& lighting = wave.shot.lighting;
    const Flights& flights = wave.flights;
    const double sampled = lighting.chance(*finish.light, {flights.rays.origin[lane], flights.facing[lane]}) *
                           std::get<GlowLight>(lighting.lights[*finish.light])
                               .density(flights.rays[lane], flights.hits.distance[lane], surface);
    return mis_weight(flights.density[lane], lighting.samples_at(wave.depth - 1) * sampled);
}

/// What lanes share if they are shaded together: the object in the low half, and its boundary plus 2 in the
/// high one. That is 0 for a flight which has no Crossing.
using RunKey = std::int64_t;

/// Takes the flights that have hit glass on to where something happens to them.
void cross_glass(Wavefront& wave, Column<RunKey>& keys) {
    const Shot& shot = wave.shot;
    Flights& flights = wave.flights;
    for (const std::size_t lane : Selection(flights.rays.lanes(), [&](std::size_t i) {
             return shot.media.is_glass(flights.hits.object[i]);
         })) {
        Hit hit = flights.hits[lane];
        const Crossing& crossing = wave.crossings[lane] =
            shot.media.cross(shot.world, flights.rays[lane], flights.paths.sheets[lane], hit);
        flights.hits.set(lane, hit);
        flights.rays.inside.set(lane, crossing.before.object);
        flights.paths.sheets.set(lane, crossing.before.sheets);
        keys.set(lane, hit.object == no_object ? no_object : RunKey{crossing.boundary + 2} << 32U | hit.object);
    }
}

void meet_object(Wavefront& wave, RunKey key, const Selection& lanes) {
    const Shot& shot = wave.shot;
    const Flights& flights = wave.flights;
    Contacts& contacts = wave.contacts;
    Samples& samples = wave.samples;
    const auto object = static_cast<int>(key & 0xFFFFFFFF);
    const int boundary = static_cast<int>(key >> 32U) - 2;
    const Finish& finish = shot.finishes[object];
    const Shape& shape = shot.world.shape(object);
    const bool glows =
        std::holds_alternative<Emissive>(finish.material) && shot.image.integrator != Integrator::ao;
    if (!glows && wave.depth > shot.image.bounces) {
        for (const std::size_t lane : lanes) wave.cut_off += flights.paths.throughput[lane].mean();
        return;
    }
    const float effort = shape.effort();
    const std::size_t first = contacts.count;
    for (const std::size_t lane : lanes) {
        const Ray ray = flights.rays[lane];
        const Crossing& crossing = wave.crossings[lane];
        Surface surface = boundary < -1 ? shape.surface(ray, flights.hits[lane]) : crossing.surface;
        prepare(surface, ray, shot, boundary >= 0);
        const Color color = finish.paint.at(surface.label, surface.position);
        const std::size_t slot = flights.paths.slot[lane];
        samples.effort.set(slot, samples.effort[slot] + effort);
        if (wave.depth == 0) note_first_hit(wave, slot, finish, color, surface.normal);
        if (glows) {
            const auto glow = static_cast<float>(finish.glow * glow_weight(wave, lane, finish, surface));
            samples.light.set(slot, samples.light[slot] + flights.paths.throughput[lane] * color * glow);
            continue;
        }
        const std::size_t i = contacts.count++;
        contacts.paths.copy(i, flights.paths, lane);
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
        contacts.runs.push_back({object,
                                 boundary < 0 ? finish.material : shot.media.boundary(boundary),
                                 {first, contacts.count},
                                 finish.shadow_only && wave.depth == 0});
    }
}

void set_up_axes(Contacts& contacts, const ObjectRun& run) {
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
    wave.shot.world.intersect(wave.flights.rays, wave.flights.hits);
    wave.ray_count += wave.flights.rays.count;
    wave.contacts.count = 0;
    wave.contacts.runs.clear();
    const Lanes lanes = wave.flights.rays.lanes();
    Column<RunKey> keys;
    each_lane(lanes, [&](std::size_t i) { keys.set(i, wave.flights.hits.object[i]); });
    if (wave.shot.refracts()) cross_glass(wave, keys);
    // The work goes by the objects that this batch has met, and not by all that there are.
    for (Selection left(lanes, [&](std::size_t i) { return keys[i] != no_object; }); left.size() > 0;) {
        const RunKey key = keys[*left.begin()];
        meet_object(wave, key, left.take([&](std::size_t i) { return keys[i] == key; }));
    }
    for (const ObjectRun& run : wave.contacts.runs) set_up_axes(wave.contacts, run);
}

}  // namespace filigree
