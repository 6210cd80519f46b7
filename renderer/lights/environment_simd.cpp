// Converts between directions and places on a latitude-longitude map.
#include "renderer/accel/column_packs.hpp"
#include "renderer/lights/environment.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

/// The angle of the point (x, y) in half turns, from -1 to 1. The polynomial is that of Cephes's atanf.
FILIGREE_INLINE Float half_turns_to(Float x, Float y) {
    const Float low = min(abs(x), abs(y)), high = max(abs(x), abs(y));
    const Bool diagonal = low > 0.41421356F * high;
    const Float t = select(diagonal, low - high, low) / max(select(diagonal, low + high, high), 1e-30F),
                s = t * t;
    const Float series =
        ((8.05374449538e-2F * s - 1.38776856032e-1F) * s + 1.99777106478e-1F) * s - 0.333329492F;
    const Float in_octant = (t + t * s * series) * inverse_pi + select(diagonal, Float(0.25F), 0);
    const Float in_quadrant = select(abs(y) > abs(x), 0.5F - in_octant, in_octant);
    return copysign(select(x < 0, 1 - in_quadrant, in_quadrant), y);
}

/// The point of the unit circle at an angle from -1 to 1 half turns.
FILIGREE_INLINE Float2 heading_at(Float half_turns) {
    // The angle is mirrored into the first octant, where these Taylor series are as exact as a float.
    const Bool behind = abs(half_turns) > 0.5F;
    const Float in_quadrant = select(behind, 1 - abs(half_turns), abs(half_turns));
    const Bool steep = in_quadrant > 0.25F;
    const Float angle = static_cast<float>(pi) * select(steep, 0.5F - in_quadrant, in_quadrant),
                s = angle * angle;
    const Float sine =
                    angle * (1 + s * (-1.0F / 6 + s * (1.0F / 120 + s * (-1.0F / 5040 + s * (1.0F / 362880))))),
                cosine = 1 + s * (-0.5F + s * (1.0F / 24 + s * (-1.0F / 720 + s * (1.0F / 40320))));
    const Float x = select(steep, sine, cosine);
    return {select(behind, -x, x), copysign(select(steep, cosine, sine), half_turns)};
}

FILIGREE_INLINE Float2 turned_by(Float2 v, float cosine, float sine) {
    return {cosine * v.x - sine * v.y, sine * v.x + cosine * v.y};
}

}  // namespace

void find_map_places(const MapPose& pose, const Selection& lanes, const Column<Vec3>& directions,
                     MapSamples& samples) {
    for (std::size_t i = 0; i < batch_size; i += width) {
        if (lanes.bits(i, width) == 0) continue;
        const Float3 d = to<float>(load(directions, i));
        const Float2 level = turned_by({d.x, d.y}, pose.cosine, -pose.sine);
        store(samples.across, i, clamp(0.5F - 0.5F * half_turns_to(level.x, level.y), 0, 1));
        store(samples.down, i, clamp(half_turns_to(d.z, sqrt(square(d.x) + square(d.y))), 0, 1));
    }
}

void find_map_directions(const MapPose& pose, const Selection& lanes, const Column<double>& heights,
                         MapSamples& samples) {
    for (std::size_t i = 0; i < batch_size; i += width) {
        if (lanes.bits(i, width) == 0) continue;
        const Double height = load(heights, i);
        const Float z = to<float>(height), radius = sqrt(max(to<float>(1 - square(height)), 0));
        const Float2 level = turned_by(heading_at(1 - 2 * load(samples.across, i)), pose.cosine, pose.sine);
        store(samples.direction, i, Float3{radius * level.x, radius * level.y, z});
        store(samples.down, i, clamp(half_turns_to(z, radius), 0, 1));
    }
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
