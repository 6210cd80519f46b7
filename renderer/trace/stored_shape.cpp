#include "renderer/trace/stored_shape.hpp"

#include "primitives/base/simd.hpp"

namespace filigree {

namespace {

/// Neighbouring rays, gathered to be traced together.
class Packet {
public:
    static constexpr int width = 16;

    bool full() const { return count_ == width; }
    void add(std::size_t source, const Vec3& origin, const Vec3& direction, const Interval& span) {
        const int k = count_++;
        const Eigen::Vector3f start = (origin + span.enter * direction).cast<float>();
        RTCRay16& ray = rays_.ray;
        ray.org_x[k] = start.x();
        ray.org_y[k] = start.y();
        ray.org_z[k] = start.z();
        ray.dir_x[k] = static_cast<float>(direction.x());
        ray.dir_y[k] = static_cast<float>(direction.y());
        ray.dir_z[k] = static_cast<float>(direction.z());
        ray.tfar[k] = static_cast<float>(span.leave - span.enter);
        ray.mask[k] = ~0U;
        rays_.hit.geomID[k] = RTC_INVALID_GEOMETRY_ID;
        sources_[k] = source;
        starts_[k] = span.enter;
    }

    /// Each traces the rays and empties the packet, calling `found` for those that hit.
    template <class Found>
    void intersect(embree::Context& context, RTCScene scene, const Found& found) {
        if (count_ > 0) context.intersect(scene, valid(), rays_);
        for (int k = 0; k < count_; ++k) {
            if (rays_.hit.geomID[k] != RTC_INVALID_GEOMETRY_ID)
                found(sources_[k], starts_[k] + rays_.ray.tfar[k], rays_.hit.geomID[k], rays_.hit.primID[k]);
        }
        count_ = 0;
    }
    template <class Found>
    void occlude(embree::Context& context, RTCScene scene, const Found& found) {
        if (count_ > 0) context.occlude(scene, valid(), rays_.ray);
        for (int k = 0; k < count_; ++k) {
            if (rays_.ray.tfar[k] < 0) found(sources_[k]);
        }
        count_ = 0;
    }

private:
    const int* valid() {
        for (int k = 0; k < width; ++k) valid_[k] = k < count_ ? -1 : 0;
        return valid_.data();
    }

    RTCRayHit16 rays_{};
    alignas(64) std::array<int, width> valid_{};
    std::array<std::size_t, width> sources_{};
    std::array<double, width> starts_{};
    int count_ = 0;
};

}  // namespace

void StoredShape::add_scene(embree::Scene scene, std::uint32_t first) {
    RTCBounds bounds;
    rtcGetSceneBounds(scene.get(), &bounds);
    const Box box(Vec3(bounds.lower_x, bounds.lower_y, bounds.lower_z),
                  Vec3(bounds.upper_x, bounds.upper_y, bounds.upper_z));
    if (!box.isEmpty()) parts_.push_back({std::move(scene), first, padded(box, 0.1)});
}

FILIGREE_WIDE void StoredShape::find_hits(std::span<const Ray> rays, std::span<Hit> hits, int object) const {
    embree::Context context;
    Packet packet;
    for (const Part& part : parts_) {
        const auto found = [&](std::size_t i, double distance, unsigned geometry, unsigned primitive) {
            hits[i].distance = distance * unit_;
            hits[i].object = object;
            hits[i].primitive = geometry == 0 ? part.first + primitive : supported_primitive(primitive);
        };
        for (std::size_t i = 0; i < rays.size(); ++i) {
            const Ray& ray = rays[i];
            if (ray.inside == object && solid_ && leave(ray, hits[i], object)) continue;
            const Vec3 origin = frame_.to_local(ray.origin);
            const Interval span =
                clip_to_box(origin, ray.direction, part.box, {0, hits[i].distance * frame_.scale});
            if (span.empty()) continue;
            packet.add(i, origin, ray.direction, span);
            if (packet.full()) packet.intersect(context, part.scene.get(), found);
        }
        packet.intersect(context, part.scene.get(), found);
    }
}

FILIGREE_WIDE void StoredShape::find_blocks(std::span<const Ray> rays, std::span<std::uint8_t> blocked) const {
    embree::Context context;
    Packet packet;
    const auto found = [&](std::size_t i) { blocked[i] = 1; };
    for (const Part& part : parts_) {
        for (std::size_t i = 0; i < rays.size(); ++i) {
            if (blocked[i] != 0) continue;
            const Ray& ray = rays[i];
            const Vec3 origin = frame_.to_local(ray.origin);
            const Interval span = clip_to_box(origin, ray.direction, part.box, {0, ray.reach * frame_.scale});
            if (span.empty()) continue;
            packet.add(i, origin, ray.direction, span);
            if (packet.full()) packet.occlude(context, part.scene.get(), found);
        }
        packet.occlude(context, part.scene.get(), found);
    }
}

// A virtual function cannot have a version for each instruction set.
void StoredShape::intersect(std::span<const Ray> rays, std::span<Hit> hits, int object) const {
    find_hits(rays, hits, object);
}

void StoredShape::occlude(std::span<const Ray> rays, std::span<std::uint8_t> blocked) const {
    find_blocks(rays, blocked);
}

void StoredShape::make_solid(std::size_t count, const std::function<Box(std::size_t)>& box_of) {
    solid_ = embree::build_boxes(count, box_of);
}

/// Embree would report the walls that overlapping primitives have inside one another. So the ray is walked from
/// primitive to primitive, each time to the farthest end of those that hold its tip, until none does.
bool StoredShape::leave(const Ray& ray, Hit& hit, int object) const {
    struct Walk {
        const StoredShape& shape;
        Vec3 origin, direction;
        double tip = 0, farthest = 0;
        std::uint32_t primitive = 0;
    } walk{*this, frame_.to_local(ray.origin), ray.direction};
    const auto extend = [](RTCPointQueryFunctionArguments* arguments) {
        Walk& state = *static_cast<Walk*>(arguments->userPtr);
        const Interval span = state.shape.span_inside(arguments->primID, state.origin, state.direction);
        if (span.enter <= state.tip && span.leave > state.farthest) {
            state.farthest = span.leave;
            state.primitive = arguments->primID;
        }
        return false;
    };
    do {
        walk.tip = walk.farthest;
        const Eigen::Vector3f tip = (walk.origin + walk.tip * walk.direction).cast<float>();
        RTCPointQuery query{tip.x(), tip.y(), tip.z(), 0, 1e-4F};
        RTCPointQueryContext context;
        rtcInitPointQueryContext(&context);
        rtcPointQuery(solid_.get(), &query, &context, extend, &walk);
    } while (walk.farthest > walk.tip);
    if (walk.tip == 0) return false;
    if (walk.tip * unit_ < hit.distance) {
        hit.distance = walk.tip * unit_;
        hit.object = object;
        hit.primitive = walk.primitive;
    }
    return true;
}

}  // namespace filigree
