#include "renderer/trace/stored_shape.hpp"

namespace filigree {

StoredShape::StoredShape(const Frame& frame, const Box& world_bounds)
    : frame_(frame),
      unit_(1 / frame.scale),
      box_(padded(Box(frame.to_local(world_bounds.min()), frame.to_local(world_bounds.max())), 0.1)) {}

void StoredShape::intersect(std::span<const Ray> rays, std::span<Hit> hits, int object,
                            bool /*coherent*/) const {
    embree::Context context;
    for (std::size_t i = 0; i < rays.size(); ++i) {
        const Ray& ray = rays[i];
        Hit& hit = hits[i];
        if (ray.inside == object && solid_ && leave(ray, hit, object)) continue;
        const Vec3 origin = frame_.to_local(ray.origin);
        const Interval span = clip_to_box(origin, ray.direction, box_, {0, hit.distance * frame_.scale});
        if (span.empty()) continue;
        RTCRayHit query =
            embree::make_ray(origin + span.enter * ray.direction, ray.direction, span.leave - span.enter);
        context.intersect(scene_.get(), query);
        if (query.hit.geomID == RTC_INVALID_GEOMETRY_ID) continue;
        hit.distance = (span.enter + query.ray.tfar) * unit_;
        hit.object = object;
        hit.primitive = query.hit.geomID == 0 ? query.hit.primID : supported_primitive(query.hit.primID);
    }
}

void StoredShape::occlude(std::span<const Ray> rays, std::span<std::uint8_t> blocked, bool /*coherent*/) const {
    embree::Context context;
    for (std::size_t i = 0; i < rays.size(); ++i) {
        if (blocked[i] != 0) continue;
        const Ray& ray = rays[i];
        const Vec3 origin = frame_.to_local(ray.origin);
        const Interval span = clip_to_box(origin, ray.direction, box_, {0, ray.reach * frame_.scale});
        if (span.empty()) continue;
        RTCRayHit query =
            embree::make_ray(origin + span.enter * ray.direction, ray.direction, span.leave - span.enter);
        context.occlude(scene_.get(), query.ray);
        blocked[i] = query.ray.tfar < 0 ? 1 : 0;
    }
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
