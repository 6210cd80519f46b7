#include "renderer/trace/descent.hpp"
#include "primitives/base/simd.hpp"

namespace filigree {
namespace {

/// Most rays pass by, and need no Probe.
FILIGREE_WIDE Selection rays_through(const Box& box, const Frame& frame, const Rays& rays,
                                     const Column<double>& reach) {
    Column<double> lengths;
    each_lane(rays.lanes(), [&, box, frame](std::size_t i) {
        const Interval span =
            clip_to_box(frame.to_local(rays.origin[i]), rays.direction[i], box, {0, reach[i] * frame.scale});
        lengths.set(i, span.leave - span.enter);
    });
    return {rays.lanes(), [&](std::size_t i) { return lengths[i] > 0; }};
}

}  // namespace

template <class Arguments>
void DescentShape::callback(const Arguments* arguments) {
    Probe& probe = *static_cast<Probe*>(arguments->context);
    probe.shape->descend(arguments->primID, probe);
    if (!probe.found) return;
    if constexpr (std::is_same_v<Arguments, RTCOccludedFunctionNArguments>) {
        RTCRayN_tfar(arguments->ray, 1, 0) = -std::numeric_limits<float>::infinity();
    } else {
        RTCRayN_tfar(RTCRayHitN_RayN(arguments->rayhit, 1), 1, 0) =
            static_cast<float>(embree::lengthened(probe.far - probe.start));
    }
}

void DescentShape::set_pieces(const Builder& builder, const std::vector<Box>& boxes) {
    box_.setEmpty();
    parts_.clear();
    for (const Box& box : boxes) {
        box_.extend(padded(box, 0.01));
        if (use_ != Use::opaque)
            parts_.push_back({frame_.to_world(box.center()), box.diagonal().norm() / 2 * unit_});
    }
    scene_ = embree::build_boxes(
        builder, boxes.size(), [&](std::size_t i) { return boxes[i]; },
        callback<RTCIntersectFunctionNArguments>, callback<RTCOccludedFunctionNArguments>);
}

void DescentShape::search(Probe& probe) const {
    const Interval span = clip_to_box(probe.origin, probe.axes.z, box_, {probe.near, probe.far});
    if (span.empty()) return;
    probe.shape = this;
    probe.inner_walls = use_ == Use::glowing;
    probe.start = span.enter;
    RTCRayHit query = embree::make_ray(probe.origin + span.enter * probe.axes.z, probe.axes.z,
                                       embree::lengthened(span.leave - span.enter));
    if (probe.goal == Probe::Goal::any) {
        probe.occlude(scene_.get(), query.ray);
    } else {
        probe.intersect(scene_.get(), query);
    }
    if (probe.gave_up()) ++lost_rays_;
}

void DescentShape::accept(const Probe& probe, Hit& hit, int object) const {
    if (!probe.found || probe.distance * unit_ >= hit.distance) return;
    hit = probe.record;
    hit.distance = probe.distance * unit_;
    hit.object = object;
}

/// Walks from primitive to primitive, each time to the farthest end of those that hold the ray's tip.
bool DescentShape::leave(const Ray& ray, Hit& hit, int object) const {
    constexpr int most_spheres = 1 << 16;
    Probe last(frame_, ray, {0, 0}, Probe::Goal::way_out);
    for (int walked = 0; last.distance * unit_ <= hit.distance; ++walked) {
        if (walked == most_spheres) {
            ++lost_rays_;
            break;
        }
        Probe probe(frame_, ray, {last.distance, last.distance + (walked > 0 ? widest_gap_ : 0)},
                    Probe::Goal::way_out);
        probe.distance = last.distance;
        search(probe);
        if (!probe.found) break;
        last = probe;
    }
    accept(last, hit, object);
    return last.found;
}

bool DescentShape::contains(const Ray& ray) const {
    Probe probe(frame_, ray, {0, 0}, Probe::Goal::way_out);
    if (solid_) search(probe);
    return probe.found;
}

std::uint32_t DescentShape::label_inside(const Ray& ray) const {
    Probe probe(frame_, ray, {0, 0}, Probe::Goal::way_out);
    if (inside() == Inside::primitives) search(probe);
    Hit hit{.place = Vec3::Zero()};
    accept(probe, hit, 0);
    return probe.found ? surface(ray, hit).label : Shape::label_inside(ray);
}

void DescentShape::intersect(const Ray& ray, Hit& hit, int object) const {
    if (ray.inside != no_object && solid_ && leave(ray, hit, object)) return;
    Probe probe(frame_, ray, {0, hit.distance * frame_.scale}, Probe::Goal::nearest);
    search(probe);
    accept(probe, hit, object);
}

bool DescentShape::occludes(const Ray& ray) const {
    Probe probe(frame_, ray, {0, ray.reach * frame_.scale}, Probe::Goal::any);
    search(probe);
    return probe.found;
}

Selection DescentShape::candidates(const Rays& rays, const Column<double>& reach) const {
    return rays_through(box_, frame_, rays, reach);
}

}  // namespace filigree
