// The stage that finds which shadow rays reach their light.
#include "renderer/shade/wavefront.hpp"

namespace filigree {
namespace {

/// Whether the light gets through, given the first thing that its ray meets. A glow takes that thing's colour.
bool gets_through(Wavefront& wave, std::size_t lane, const Ray& ray, Hit hit, bool to_glow) {
    const Shot& shot = wave.shot;
    const Contacts& contacts = wave.contacts;
    std::optional<Surface> surface;
    if (ray.inside != no_object && shot.media.is_glass(hit.object)) {
        const Sheets sheets =
            ray.inside == contacts.inside[lane] ? contacts.paths.sheets[lane] : contacts.sheets_beyond[lane];
        surface = shot.media.cross(shot.world, ray, sheets, hit).surface;
    }
    if (!to_glow) return hit.object == no_object;
    const GlowTarget target = wave.picker.samples().target[lane];
    if (hit.object != target.object) return false;
    if (!surface) surface = shot.world.instance(hit.object).surface(ray, hit);
    const Appearance& appearance = shot.appearances[hit.object];
    wave.shadows.light.set(lane,
                           wave.shadows.light[lane] * appearance.paint.at(surface->label, surface->position));
    return shot.lighting.glow()->is_met(*appearance.lamp, target, hit, *surface);
}

}  // namespace

void trace_shadow_rays(Wavefront& wave, bool to_lights) {
    const Shot& shot = wave.shot;
    Rays& rays = wave.shadows.rays;
    if (shot.media.empty() && shot.lighting.glow() == nullptr) return shot.world.occlude(rays);
    // For these it matters what is met, and not only that something is.
    const auto to_glow = [&](std::size_t i) {
        return to_lights && wave.picker.samples().kind[i] == LightKind::glow;
    };
    const Selection followed(rays.lanes(), [&](std::size_t i) {
        return rays.reach[i] > 0 && (rays.inside[i] != no_object || to_glow(i));
    });
    Rays apart;
    for (const std::size_t lane : followed) {
        apart.set(apart.count++, rays[lane]);
        rays.reach.set(lane, 0);
    }
    shot.world.occlude(rays);
    if (apart.count == 0) return;
    Hits hits{};
    shot.world.intersect(apart, hits);
    for (std::size_t k = 0; k < apart.count; ++k) {
        const std::size_t lane = followed.begin()[k];
        if (gets_through(wave, lane, apart[k], hits[k], to_glow(lane))) rays.reach.set(lane, apart.reach[k]);
    }
}

}  // namespace filigree
