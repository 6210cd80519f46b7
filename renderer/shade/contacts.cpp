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
        return smoothstep(static_cast<float>(std::min(at, extent - 1 - at)) * inverse_band);
    };
    return ramp(place.x(), size[0]) * ramp(place.y(), size[1]);
}

/// A smooth normal can face away from the ray at an outline, where no material is defined.
Vec3 turned_to_ray(const Vec3& normal, const Vec3& direction) {
    constexpr double least_cosine = 1e-3;
    const double lack = least_cosine + normal.dot(direction);
    return either<Vec3>(lack > 0, unit(normal - lack * direction), normal);
}

void note_hit(Wavefront& wave, std::size_t slot, int object, const Color& color, const Vec3& normal) {
    Samples& samples = wave.samples;
    const Appearance& appearance = wave.shot.appearances[object];
    samples.effort.set(slot, samples.effort[slot] + wave.shot.world.instance(object).effort());
    if (wave.depth > 0) return;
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

/// What lanes share if they are shaded together: their group in the low half, and their boundary plus 2 in the
/// high one. That is 0 for a ray which has no Crossing.
using RunKey = std::int64_t;

constexpr RunKey no_run = -1;

/// While the objects are few, each is a group, whose surfaces can be found together.
bool groups_by_object(const Shot& shot) {
    return shot.world.size() <= 16;
}

/// Among many, a floor is still a group, and the rest go by their materials.
RunKey run_key(const Shot& shot, int object, RunKey high = 0) {
    if (object == no_object) return no_run;
    const bool alone = groups_by_object(shot) || shot.world.instance(object).is_endless();
    return high << 32U | (alone ? object : shot.world.size() + shot.appearances[object].material);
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

/// `boundary` is below -1 for a ray that has no Crossing.
Surface surface_met(const Wavefront& wave, std::size_t lane, int boundary) {
    const World& world = wave.shot.world;
    const Ray ray = wave.queue.rays[lane];
    const Hit hit = wave.queue.hits[lane];
    Surface surface =
        boundary < -1 ? world.instance(hit.object).surface(ray, hit) : wave.crossings[lane].surface;
    // A face of the glass that the ray is in may lie on this surface.
    if (ray.inside != no_object && boundary < 0)
        surface.before += world.instance(ray.inside).tolerance() * surface.geometric;
    return surface;
}

void meet_glow(Wavefront& wave, int boundary, const Selection& lanes) {
    const RayQueue& queue = wave.queue;
    for (const std::size_t lane : lanes) {
        const Appearance& appearance = wave.shot.appearances[queue.hits.object[lane]];
        Surface surface = surface_met(wave, lane, boundary);
        surface.normal = turned_to_ray(surface.normal, queue.rays.direction[lane]);
        const Color color = appearance.paint.at(surface.label, surface.position);
        const std::size_t slot = queue.paths.slot[lane];
        note_hit(wave, slot, queue.hits.object[lane], color, surface.normal);
        const auto glow = static_cast<float>(appearance.glow * glow_weight(wave, lane, appearance, surface));
        wave.samples.light.set(slot, wave.samples.light[slot] + queue.paths.beta[lane] * color * glow);
    }
}

/// Sets the contacts' surfaces and colours: together, if they are all on one object that allows it.
void find_surfaces(Wavefront& wave, int boundary, const Selection& lanes, Lanes run) {
    const Shot& shot = wave.shot;
    Contacts& contacts = wave.contacts;
    const int first = contacts.object[run.first];
    int others = 0;
    for (std::size_t i = run.first; i < run.end; ++i)
        others |= (contacts.object[i] ^ first) | (contacts.inside[i] ^ no_object);
    if (others == 0 && boundary < -1 && shot.world.instance(first).finishes_surfaces()) {
        shot.world.instance(first).finish_surfaces(contacts, run);
    } else {
        for (std::size_t i = run.first; i < run.end; ++i)
            contacts.set(i, surface_met(wave, lanes.begin()[i - run.first], boundary));
    }
    if (const Paint& paint = shot.appearances[first].paint; others == 0 && paint.is_plain()) {
        each_lane(run, [&contacts, color = paint.base()](std::size_t i) { contacts.color.set(i, color); });
    } else {
        for (std::size_t i = run.first; i < run.end; ++i)
            contacts.color.set(
                i, shot.appearances[contacts.object[i]].paint.at(contacts.label[i], contacts.position[i]));
    }
}

void set_up_axes(Contacts& contacts, const MaterialRun& run) {
    const double one_sided = std::holds_alternative<Glass>(run.material) ? 0 : 1;
    each_lane(run.lanes, [&contacts, one_sided](std::size_t i) {
        const Vec3 direction = contacts.direction[i];
        const Basis axes(turned_to_ray(contacts.normal[i], direction));
        contacts.normal.set(i, axes.z);
        contacts.tangent.set(i, axes.x);
        contacts.bitangent.set(i, axes.y);
        contacts.out.set(i, axes.to_local(-direction));
        contacts.facing.set(i, one_sided * axes.z);
    });
}

void enter_glass(Contacts& contacts, std::size_t i, const Crossing& crossing) {
    contacts.color.set(i, crossing.tinted ? Color(contacts.color[i] * crossing.tint) : crossing.tint);
    contacts.within.set(i, crossing.within ? 1 : 0);
    contacts.inside_beyond.set(i, crossing.beyond.object);
    contacts.sheets_beyond.set(i, crossing.beyond.sheets);
}

void meet_material(Wavefront& wave, RunKey key, const Selection& lanes) {
    const Shot& shot = wave.shot;
    const RayQueue& queue = wave.queue;
    Contacts& contacts = wave.contacts;
    const int object = queue.hits.object[*lanes.begin()];
    const Material& material = shot.materials[shot.appearances[object].material];
    const int boundary = static_cast<int>(key >> 32U) - 2;
    if (std::holds_alternative<Emissive>(material) && shot.image.integrator != Integrator::ao)
        return meet_glow(wave, boundary, lanes);
    if (wave.depth > shot.image.bounces) {
        for (const std::size_t lane : lanes) wave.cut_off += queue.paths.beta[lane].mean();
        return;
    }

    const Lanes run{contacts.count, contacts.count + lanes.size()};
    contacts.count = run.end;
    lanes.gather(run.first, [&contacts, &queue](std::size_t i, std::size_t lane) {
        contacts.paths.copy(i, queue.paths, lane);
        contacts.position.set(i,
                              queue.rays.origin[lane] + queue.hits.distance[lane] * queue.rays.direction[lane]);
        contacts.direction.set(i, queue.rays.direction[lane]);
        contacts.object.set(i, queue.hits.object[lane]);
        contacts.primitive.set(i, queue.hits.primitive[lane]);
        contacts.detail.set(i, queue.rays.detail[lane]);
        contacts.inside.set(i, queue.rays.inside[lane]);
    });
    find_surfaces(wave, boundary, lanes, run);
    contacts.runs.push_back({boundary < 0 ? material : shot.media.boundary(boundary), run,
                             shot.world.instance(object).is_endless(),
                             shot.appearances[object].shadow_only && wave.depth == 0});
    set_up_axes(contacts, contacts.runs.back());
    // Only adaptive sampling asks for the effort.
    for (std::size_t i = run.first; (wave.depth == 0 || shot.image.noise) && i < run.end; ++i)
        note_hit(wave, contacts.paths.slot[i], contacts.object[i], contacts.color[i], contacts.normal[i]);
    for (std::size_t i = run.first; boundary >= 0 && i < run.end; ++i)
        enter_glass(contacts, i, wave.crossings[lanes.begin()[i - run.first]]);
}

}  // namespace

FILIGREE_WIDE void find_contacts(Wavefront& wave) {
    wave.shot.world.intersect(wave.queue.rays, wave.queue.hits);
    wave.ray_count += wave.queue.rays.count;
    wave.contacts.count = 0;
    wave.contacts.runs.clear();
    const Lanes lanes = wave.queue.rays.lanes();
    Column<RunKey> keys;
    if (groups_by_object(wave.shot)) {
        static_assert(no_run == no_object);
        each_lane(lanes, [&](std::size_t i) { keys.set(i, wave.queue.hits.object[i]); });
    } else {
        for (std::size_t i = 0; i < lanes.end; ++i) keys.set(i, run_key(wave.shot, wave.queue.hits.object[i]));
    }
    if (wave.shot.refracts()) cross_glass(wave, keys);
    // The work goes by the materials that this batch has met, and not by all that there are.
    for (Selection left(lanes, [&](std::size_t i) { return keys[i] != no_run; }); left.size() > 0;) {
        const RunKey key = keys[*left.begin()];
        meet_material(wave, key, left.take([&](std::size_t i) { return keys[i] == key; }));
    }
}

}  // namespace filigree
