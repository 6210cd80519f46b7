#include "renderer/world/world.hpp"

#include "renderer/world/object_tree.hpp"

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

namespace filigree {

namespace {

/// Up to this many bounded objects get no ObjectTree. Each traces the whole batch in packets, which is quicker.
constexpr std::size_t most_in_one_leaf = 8;

}  // namespace

World::World(const BvhBuilder& builder, std::vector<Instance> instances) : instances_(std::move(instances)) {
    std::vector<int> bounded;
    for (int object = 0; object < size(); ++object) {
        const Box& box = instances_[object].bounds();
        if (!box.isEmpty() && box.sizes().allFinite()) bounded.push_back(object);
    }
    if (bounded.size() <= most_in_one_leaf) bounded.clear();
    for (int object = 0; object < size(); ++object) {
        if (!std::ranges::binary_search(bounded, object)) loose_.push_back(object);
    }
    if (!bounded.empty()) tree_ = std::make_shared<const ObjectTree>(builder, instances_, std::move(bounded));
}

// Floors are usually listed last, and are the cheapest way to shorten or stop a ray: hence the reverse order.
void World::intersect(const Rays& rays, Hits& hits) const {
    std::copy_n(rays.t_max.data(), rays.count, hits.distance.data());
    hits.object.fill(0, rays.count, no_object);
    for (std::size_t k = loose_.size(); k-- > 0;) instances_[loose_[k]].intersect_batch(rays, hits, loose_[k]);
    for (std::size_t i = 0; tree_ && i < rays.count; ++i) {
        Hit hit{.distance = hits.distance[i], .place = Vec3::Zero()};
        tree_->intersect(rays[i], hit);
        if (hit.object != no_object) hits.set(i, hit);
    }
}

Hit World::first_hit(const Ray& ray) const {
    Hit hit{.distance = ray.t_max, .place = Vec3::Zero()};
    for (std::size_t k = loose_.size(); k-- > 0;) instances_[loose_[k]].intersect(ray, hit, loose_[k]);
    if (tree_) tree_->intersect(ray, hit);
    return hit;
}

void World::occlude(Rays& rays) const {
    for (std::size_t k = loose_.size(); k-- > 0;) instances_[loose_[k]].occlude_batch(rays);
    for (std::size_t i = 0; tree_ && i < rays.count; ++i) {
        if (rays.t_max[i] > 0 && tree_->occludes(rays[i])) rays.t_max.set(i, 0);
    }
}

std::vector<int> World::candidates(const Vec3& point, double distance) const {
    std::vector<int> found = loose_;
    tree_->find_near(point, distance, found);
    std::ranges::sort(found);
    return found;
}

#ifdef __SSE2__
FlushToZero::FlushToZero() : saved_(_mm_getcsr()) {
    _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
}
FlushToZero::~FlushToZero() {
    _mm_setcsr(saved_);
}
#elif defined(__aarch64__)
FlushToZero::FlushToZero() {
    constexpr std::uint64_t flush_bit = 1U << 24U;
    std::uint64_t control = 0;
    asm volatile("mrs %0, fpcr" : "=r"(control));
    saved_ = static_cast<unsigned>(control);
    asm volatile("msr fpcr, %0" : : "r"(control | flush_bit));
}
FlushToZero::~FlushToZero() {
    asm volatile("msr fpcr, %0" : : "r"(std::uint64_t{saved_}));
}
#else
FlushToZero::FlushToZero() = default;
FlushToZero::~FlushToZero() = default;
#endif

}  // namespace filigree
