#include "renderer/trace/world.hpp"

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

namespace filigree {

World::World(std::vector<std::shared_ptr<Shape>> shapes) : shapes_(std::move(shapes)) {
    for (const auto& shape : shapes_) boxes_.push_back(padded(shape->bounds(), shape->tolerance()));
}

// Floors are usually listed last, and are the cheapest way to shorten or stop a ray: hence the reverse order.
void World::intersect(const Rays& rays, Hits& hits) const {
    each_lane(rays.lanes(), [&](std::size_t i) {
        hits.distance.set(i, rays.reach[i]);
        hits.object.set(i, no_object);
    });
    for (std::size_t i = shapes_.size(); i-- > 0;) shapes_[i]->intersect(rays, hits, static_cast<int>(i));
}

Hit World::first_hit(const Ray& ray) const {
    Rays rays;
    Hits hits;
    rays.count = 1;
    rays.set(0, ray);
    hits.set(0, {.place = Vec3::Zero()});
    intersect(rays, hits);
    return hits[0];
}

void World::occlude(Rays& rays) const {
    for (std::size_t i = shapes_.size(); i-- > 0;) shapes_[i]->occlude(rays);
}

#ifdef __SSE2__
FlushToZero::FlushToZero() : saved_(_mm_getcsr()) {
    _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
}
FlushToZero::~FlushToZero() {
    _mm_setcsr(saved_);
}
#else
FlushToZero::FlushToZero() = default;
FlushToZero::~FlushToZero() = default;
#endif

}  // namespace filigree
