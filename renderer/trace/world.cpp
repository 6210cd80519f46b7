#include "renderer/trace/world.hpp"

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

namespace filigree {

// Floors are usually listed last, and are the cheapest way to shorten or stop a ray: hence the reverse order.
void World::intersect(std::span<const Ray> rays, std::vector<Hit>& hits) const {
    hits.resize(rays.size());
    for (std::size_t i = 0; i < rays.size(); ++i) {
        hits[i].distance = rays[i].reach;
        hits[i].object = no_object;
    }
    for (std::size_t i = shapes_.size(); i-- > 0;) shapes_[i]->intersect(rays, hits, static_cast<int>(i));
}

void World::occlude(std::span<const Ray> rays, std::vector<std::uint8_t>& blocked) const {
    blocked.assign(rays.size(), 0);
    for (std::size_t i = shapes_.size(); i-- > 0;) shapes_[i]->occlude(rays, blocked);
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
