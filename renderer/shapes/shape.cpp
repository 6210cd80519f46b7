#include "renderer/shapes/shape.hpp"

namespace filigree {

void Shape::intersect_batch(const Rays& rays, Hits& hits, int object) const {
    intersect_each(rays, {rays.lanes(), [&](std::size_t i) { return hits.distance[i] > 0; }}, hits, object);
}

void Shape::occlude_batch(Rays& rays) const {
    occlude_each(rays, {rays.lanes(), [&](std::size_t i) { return rays.t_max[i] > 0; }});
}

void Shape::intersect_each(const Rays& rays, const Selection& lanes, Hits& hits, int object) const {
    for (const std::size_t i : lanes) {
        Hit hit{.distance = hits.distance[i], .place = Vec3::Zero()};
        intersect(rays[i], hit, object);
        if (hit.object == object) hits.set(i, hit);
    }
}

void Shape::occlude_each(Rays& rays, const Selection& lanes) const {
    for (const std::size_t i : lanes) {
        if (occludes(rays[i])) rays.t_max.set(i, 0);
    }
}

}  // namespace filigree
