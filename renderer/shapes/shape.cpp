#include "renderer/shapes/shape.hpp"

namespace filigree {

void Shape::intersect_batch(const Rays& rays, Hits& hits, int object) const {
    for (const std::size_t i : positive_lanes(hits.distance, rays.count)) {
        Hit hit{.distance = hits.distance[i], .place = Vec3::Zero()};
        intersect(rays[i], hit, object);
        if (hit.object == object) hits.set(i, hit);
    }
}

void Shape::occlude_batch(Rays& rays) const {
    for (const std::size_t i : positive_lanes(rays.t_max, rays.count)) {
        if (occludes(rays[i])) rays.t_max.set(i, 0);
    }
}

}  // namespace filigree
