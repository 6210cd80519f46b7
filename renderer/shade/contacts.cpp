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

Surface surface_at(const Shape& shape, const Ray& ray, const Hit& hit) {
    Surface surface = shape.surface(ray, hit);
    // A smooth normal can face away from the ray at an outline, where no material is defined.
    constexpr double least_cosine = 1e-3;
    if (const double cosine = -surface.normal.dot(ray.direction); cosine < least_cosine)
        surface.normal = (surface.normal - (least_cosine - cosine) * ray.direction).normalized();
    return surface;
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
                               .density(surface, flights.rays.direction[lane], flights.hits.distance[lane]);
    return mis_weight(flights.density[lane], lighting.samples_at(wave.depth - 1) * sampled);
}

void meet_object(Wavefront& wave, int object) {
    const Shot& shot = wave.shot;
    const Flights& flights = wave.flights;
    Contacts& contacts = wave.contacts;
    Samples& samples = wave.samples;
    const Finish& finish = shot.finishes[object];
    const Shape& shape = shot.world.shape(object);
    const bool glows =
        std::holds_alternative<Emissive>(finish.material) && shot.image.integrator != Integrator::ao;
    if (!glows && wave.depth > shot.image.bounces) return;

    const float effort = shape.effort();
    const std::size_t first = contacts.count;
    for (const std::size_t lane :
         Selection(flights.rays.lanes(), [&](std::size_t i) { return flights.hits.object[i] == object; })) {
        const Ray ray = flights.rays[lane];
        const Surface surface = surface_at(shape, ray, flights.hits[lane]);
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
    }
    if (contacts.count > first)
        contacts.runs.push_back(
            {object, finish, {first, contacts.count}, finish.shadow_only && wave.depth == 0});
}

void set_up_axes(Contacts& contacts, const ObjectRun& run) {
    const double one_sided = std::holds_alternative<Glass>(run.finish.material) ? 0 : 1;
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
    for (std::size_t object = 0; object < wave.shot.finishes.size(); ++object)
        meet_object(wave, static_cast<int>(object));
    for (const ObjectRun& run : wave.contacts.runs) set_up_axes(wave.contacts, run);
}

}  // namespace filigree
