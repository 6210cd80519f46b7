#include "renderer/trace/world.hpp"

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

namespace filigree {

// Floors are usually listed last, and are the cheapest way to shorten or stop a ray: hence the reverse order.
void World::intersect(const Rays& rays, Hits& hits) const {
    each_lane(rays.lanes(), [&](std::size_t i) {
        hits.distance.set(i, rays.reach[i]);
        hits.object.set(i, no_object);
    });
    for (std::size_t i = shapes_.size(); i-- > 0;) shapes_[i]->intersect(rays, hits, static_cast<int>(i));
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
