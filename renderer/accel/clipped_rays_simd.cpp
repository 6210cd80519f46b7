#include "renderer/accel/clipped_rays.hpp"

#include "renderer/accel/column_packs.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

FILIGREE_INLINE void clip_to_slab(Double origin, Double direction, double low, double high, Double& enter,
                                  Double& leave) {
    const Double inverse = 1 / direction, a = (low - origin) * inverse, b = (high - origin) * inverse;
    enter = max(min(a, b), enter);
    leave = min(max(a, b), leave);
}

}  // namespace

void clip_rays(const Rays& rays, const Column<double>& t_max, const LocalSpace& space, const Box& box,
               ClippedRays& clipped) {
    Selection inside;
    for (std::size_t i = 0; i < rays.count; i += width) {
        const Double3 start = space.scale * (load(rays.origin, i) - splat<Double>(space.origin));
        const Double3 step = load(rays.direction, i);
        Double enter = 0, leave = load(t_max, i) * space.scale;
        clip_to_slab(start.x, step.x, box.min().x(), box.max().x(), enter, leave);
        clip_to_slab(start.y, step.y, box.min().y(), box.max().y(), enter, leave);
        clip_to_slab(start.z, step.z, box.min().z(), box.max().z(), enter, leave);
        const Float length = to<float>(leave - enter);
        const unsigned met = bits_of(length > 0);
        if (met == 0) continue;
        inside.add(i, met);
        store(clipped.origin, i, to<float>(start + enter * step));
        store(clipped.direction, i, to<float>(step));
        store(clipped.t_max, i, length);
        store(clipped.skipped, i, enter);
    }
    clipped.inside = inside.before(rays.count);
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
