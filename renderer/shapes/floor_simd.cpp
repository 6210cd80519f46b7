#include "renderer/shapes/floor.hpp"

#include "renderer/accel/column_packs.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

FILIGREE_INLINE Double distance_to_floor(const Rays& rays, std::size_t i, double height) {
    const Double distance = (height - load(rays.origin.z, i)) / load(rays.direction.z, i);
    return select(distance > 0, distance, infinity);
}

}  // namespace

void intersect_floor(const Rays& rays, Hits& hits, int object, double height) {
    for (std::size_t i = 0; i < rays.count; i += width) {
        const Double distance = distance_to_floor(rays, i, height), before = load(hits.distance, i);
        store(hits.object, i, select(distance < before, Int(object), load(hits.object, i)));
        store(hits.distance, i, min(distance, before));
    }
}

void occlude_floor(Rays& rays, double height) {
    for (std::size_t i = 0; i < rays.count; i += width) {
        const Double t_max = load(rays.t_max, i);
        store(rays.t_max, i, select(distance_to_floor(rays, i, height) < t_max, Double(0), t_max));
    }
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
