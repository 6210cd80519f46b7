#include "renderer/descent/descent.hpp"

#include "primitives/base/simd.hpp"

namespace filigree {
namespace {

/// The lanes whose rays enter the box. Most rays miss it, and need no DescentQuery.
FILIGREE_MULTIVERSION Selection rays_through(const Box& box, const LocalSpace& space, const Rays& rays,
                                             const Column<double>& t_max) {
    Column<double> lengths;
    each_lane(rays.lanes(), [&, box, space](std::size_t i) {
        const Interval span =
            clip_to_box(space.to_local(rays.origin[i]), rays.direction[i], box, {0, t_max[i] * space.scale});
        lengths.set(i, span.leave - span.enter);
    });
    return {rays.lanes(), [&](std::size_t i) { return lengths[i] > 0; }};
}

}  // namespace

template <class Arguments>
void DescentShape::callback(const Arguments* arguments) {
    DescentQuery& query = *static_cast<DescentQuery*>(arguments->context);
    query.shape->descend(arguments->primID, query);
    if (!query.found) return;
    if constexpr (std::is_same_v<Arguments, RTCOccludedFunctionNArguments>) {
        RTCRayN_tfar(arguments->ray, 1, 0) = -std::numeric_limits<float>::infinity();
    } else {
        RTCRayN_tfar(RTCRayHitN_RayN(arguments->rayhit, 1), 1, 0) =
            static_cast<float>(embree::lengthened(query.far - query.start));
    }
}

void DescentShape::set_pieces(const BvhBuilder& builder, const std::vector<Box>& boxes) {
    box_.setEmpty();
    parts_.clear();
    for (const Box& box : boxes) {
        box_.extend(padded(box, 0.01));
        if (role_ != ShapeRole::surface)
            parts_.push_back({space_.to_world(box.center()), box.diagonal().norm() / 2 * unit_});
    }
    scene_ = embree::build_boxes(
        builder, boxes.size(), [&](std::size_t i) { return boxes[i]; },
        callback<RTCIntersectFunctionNArguments>, callback<RTCOccludedFunctionNArguments>);
}

void DescentShape::search(DescentQuery& query) const {
    const Interval span = clip_to_box(query.origin, query.axes.z, box_, {query.near, query.far});
    if (span.empty()) return;
    query.shape = this;
    query.inner_walls = role_ == ShapeRole::emitter;
    query.start = span.enter;
    RTCRayHit embree_query = embree::make_ray(query.origin + span.enter * query.axes.z, query.axes.z,
                                              embree::lengthened(span.leave - span.enter));
    if (query.goal == DescentQuery::Goal::any) {
        query.occlude(scene_.get(), embree_query.ray);
    } else {
        query.intersect(scene_.get(), embree_query);
    }
    if (query.gave_up()) ++lost_rays_;
}

void DescentShape::accept(const DescentQuery& query, Hit& hit, int object) const {
    if (!query.found || query.distance * unit_ >= hit.distance) return;
    hit = query.record;
    hit.distance = query.distance * unit_;
    hit.object = object;
}

/// Finds where a ray leaves the union of the primitives, and returns whether it started inside. It steps each
/// time to the farthest exit of the primitives that contain the ray's current point.
bool DescentShape::leave(const Ray& ray, Hit& hit, int object) const {
    constexpr int most_spheres = 1 << 16;
    DescentQuery last(space_, ray, {0, 0}, DescentQuery::Goal::exit_point);
    for (int walked = 0; last.distance * unit_ <= hit.distance; ++walked) {
        if (walked == most_spheres) {
            ++lost_rays_;
            break;
        }
        DescentQuery query(space_, ray, {last.distance, last.distance + (walked > 0 ? widest_gap_ : 0)},
                           DescentQuery::Goal::exit_point);
        query.distance = last.distance;
        search(query);
        if (!query.found) break;
        last = query;
    }
    accept(last, hit, object);
    return last.found;
}

bool DescentShape::contains(const Ray& ray) const {
    DescentQuery query(space_, ray, {0, 0}, DescentQuery::Goal::exit_point);
    search(query);
    return query.found;
}

std::uint32_t DescentShape::label_inside(const Ray& ray) const {
    DescentQuery query(space_, ray, {0, 0}, DescentQuery::Goal::exit_point);
    if (solid_) search(query);
    Hit hit{.place = Vec3::Zero()};
    accept(query, hit, 0);
    return query.found ? surface(ray, hit).label : label_ahead(*this, ray);
}

void DescentShape::intersect(const Ray& ray, Hit& hit, int object) const {
    if (ray.inside != no_object && solid_ && leave(ray, hit, object)) return;
    DescentQuery query(space_, ray, {0, hit.distance * space_.scale}, DescentQuery::Goal::nearest);
    search(query);
    accept(query, hit, object);
}

bool DescentShape::occludes(const Ray& ray) const {
    DescentQuery query(space_, ray, {0, ray.t_max * space_.scale}, DescentQuery::Goal::any);
    search(query);
    return query.found;
}

void DescentShape::intersect_batch(const Rays& rays, Hits& hits, int object) const {
    intersect_each(rays, rays_through(box_, space_, rays, hits.distance), hits, object);
}

void DescentShape::occlude_batch(Rays& rays) const {
    occlude_each(rays, rays_through(box_, space_, rays, rays.t_max));
}

}  // namespace filigree
