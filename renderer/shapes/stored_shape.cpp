#include "renderer/shapes/stored_shape.hpp"

#include "renderer/accel/embree_packets.hpp"

namespace filigree {

namespace {

/// Traces one ray through a WideBvh. Returns the hit's distance, in the shape's coordinates, and its primitive.
std::optional<std::pair<double, std::uint32_t>> search_wide_bvh(const Ray& ray, double t_max,
                                                                const LocalSpace& space, const WideBvh& tree,
                                                                Wanted wanted) {
    const Vec3 origin = space.to_local(ray.origin);
    const Interval span = clip_to_box(origin, ray.direction, tree.bounds, {0, t_max * space.scale});
    if (span.empty()) return std::nullopt;
    auto length = static_cast<float>(span.leave - span.enter);
    const std::uint32_t primitive = find_hit(tree, (origin + span.enter * ray.direction).cast<float>(),
                                             ray.direction.cast<float>(), length, wanted);
    if (primitive == no_primitive) return std::nullopt;
    return std::pair((span.enter + length) / space.scale, primitive);
}

}  // namespace

void StoredShape::add_scene(embree::Scene scene, std::uint32_t first) {
    RTCBounds bounds;
    rtcGetSceneBounds(scene.get(), &bounds);
    const Box box(Vec3(bounds.lower_x, bounds.lower_y, bounds.lower_z),
                  Vec3(bounds.upper_x, bounds.upper_y, bounds.upper_z));
    if (!box.isEmpty()) parts_.push_back({std::move(scene), first, padded(box, 0.1)});
}

void StoredShape::intersect_batch(const Rays& rays, Hits& hits, int object) const {
    Selection left_solid;
    for (std::size_t i = 0; solid_ && i < rays.count; ++i) {
        Hit hit = hits[i];
        if (rays.inside[i] == no_object || !leave(rays[i], hit, object)) continue;
        hits.set(i, hit);
        left_solid.add(i);
    }
    if (!tree_) {
        for (const Part& part : parts_) {
            const ClippedRays clipped(rays, hits.distance, space_, part.box);
            ask_embree(part, clipped, clipped.inside.without(left_solid), hits, object);
        }
        return;
    }
    ClippedRays clipped(rays, hits.distance, space_, tree_->bounds);
    clipped.inside = clipped.inside.without(left_solid);
    const Selection met = find_hits(*tree_, clipped, Wanted::nearest);
    if (!parts_.empty() && !rays.are_scattered) return confirm_hits(rays, clipped, met, hits, object);
    for (const std::size_t i : met) {
        if (clipped.t_max[i] == 0 && !parts_.empty()) {
            // The ray starts inside yarn, and only Embree knows which of its walls are inner ones.
            retrace(rays, clipped, i, hits, object);
            continue;
        }
        hits.distance.set(i, clipped.end(i) * unit_);
        hits.object.set(i, object);
        hits.primitive.set(i, clipped.primitive[i]);
        if (wanted_balls_ != nullptr) __builtin_prefetch(wanted_balls_ + clipped.primitive[i]);
    }
}

void StoredShape::ask_embree(const Part& part, const ClippedRays& clipped, const Selection& lanes, Hits& hits,
                             int object) const {
    embree::Context context;
    embree::in_packets(
        clipped, lanes,
        [&](const int* valid, embree::Packet& packet) { context.intersect(part.scene.get(), valid, packet); },
        [&](std::size_t i, const embree::Packet& packet, int k) {
            const unsigned geometry = packet.hit.geomID[k];
            if (geometry == RTC_INVALID_GEOMETRY_ID) return;
            const unsigned primitive = packet.hit.primID[k];
            hits.distance.set(i, (clipped.skipped[i] + packet.ray.tfar[k]) * unit_);
            hits.object.set(i, object);
            hits.primitive.set(i, own_primitive(geometry, part.first + primitive));
        });
}

/// Embree finds each hit within a short interval around the tree's, which is cheap. It may miss a primitive
/// that the ray only grazes, and the rest of that ray is then traced singly.
void StoredShape::confirm_hits(const Rays& rays, ClippedRays& clipped, const Selection& met, Hits& hits,
                               int object) const {
    for (const std::size_t i : met) {
        const float found = clipped.t_max[i], early = std::max(found * (1 - 1e-5F) - 0.1F, 0.0F);
        clipped.origin.set(i, clipped.origin[i] + early * clipped.direction[i]);
        clipped.skipped.set(i, clipped.skipped[i] + early);
        clipped.t_max.set(
            i, static_cast<float>(std::min<double>(found * (1 + 1e-5F) + 0.1F - early,
                                                   hits.distance[i] * space_.scale - clipped.skipped[i])));
    }
    ask_embree(parts_.front(), clipped, met, hits, object);
    for (const std::size_t i : met.without(lanes_equal_to(hits.object, rays.count, object)))
        retrace(rays, clipped, i, hits, object);
}

void StoredShape::retrace(const Rays& rays, const ClippedRays& clipped, std::size_t lane, Hits& hits,
                          int object) const {
    Hit hit{.distance = hits.distance[lane], .place = Vec3::Zero()};
    ask_embree(rays[lane], clipped.skipped[lane], hit, object);
    if (hit.object != no_object) hits.set(lane, hit);
}

void StoredShape::occlude_batch(Rays& rays) const {
    if (tree_) {
        ClippedRays clipped(rays, rays.t_max, space_, tree_->bounds);
        for (const std::size_t i : find_hits(*tree_, clipped, Wanted::any)) rays.t_max.set(i, 0);
        return;
    }
    embree::Context context;
    for (const Part& part : parts_) {
        const ClippedRays clipped(rays, rays.t_max, space_, part.box);
        embree::in_packets(
            clipped, clipped.inside,
            [&](const int* valid, embree::Packet& packet) { context.occlude(part.scene.get(), valid, packet); },
            [&](std::size_t i, const embree::Packet& packet, int k) {
                const std::array t_max{rays.t_max[i], 0.0};
                rays.t_max.set(i, t_max[packet.ray.tfar[k] < 0 ? 1 : 0]);
            });
    }
}

void StoredShape::intersect(const Ray& ray, Hit& hit, int object) const {
    if (solid_ && ray.inside != no_object && leave(ray, hit, object)) return;
    if (!parts_.empty() || !tree_) return ask_embree(ray, 0, hit, object);
    if (const auto found = search_wide_bvh(ray, hit.distance, space_, *tree_, Wanted::nearest)) {
        std::tie(hit.distance, hit.primitive) = *found;
        hit.object = object;
    }
}

void StoredShape::ask_embree(const Ray& ray, double skipped, Hit& hit, int object) const {
    const Vec3 origin = space_.to_local(ray.origin);
    for (const Part& part : parts_) {
        const Interval span =
            clip_to_box(origin, ray.direction, part.box, {skipped, hit.distance * space_.scale});
        if (span.empty()) continue;
        RTCRayHit embree_query =
            embree::make_ray(origin + span.enter * ray.direction, ray.direction, span.leave - span.enter);
        embree::Context().intersect(part.scene.get(), embree_query);
        const RTCHit& found = embree_query.hit;
        if (found.geomID == RTC_INVALID_GEOMETRY_ID) continue;
        hit.distance = (span.enter + embree_query.ray.tfar) * unit_;
        hit.object = object;
        hit.primitive = own_primitive(found.geomID, part.first + found.primID);
    }
}

bool StoredShape::occludes(const Ray& ray) const {
    if (parts_.empty() && tree_)
        return search_wide_bvh(ray, ray.t_max, space_, *tree_, Wanted::any).has_value();
    const Vec3 origin = space_.to_local(ray.origin);
    return std::ranges::any_of(parts_, [&](const Part& part) {
        const Interval span = clip_to_box(origin, ray.direction, part.box, {0, ray.t_max * space_.scale});
        if (span.empty()) return false;
        RTCRayHit embree_query =
            embree::make_ray(origin + span.enter * ray.direction, ray.direction, span.leave - span.enter);
        embree::Context().occlude(part.scene.get(), embree_query.ray);
        return embree_query.ray.tfar < 0;
    });
}

Box StoredShape::bounds() const {
    Box box;
    if (tree_)
        box = {space_.to_world(padded(tree_->bounds, 0.1).min()),
               space_.to_world(padded(tree_->bounds, 0.1).max())};
    for (const Part& part : parts_)
        box.extend(Box(space_.to_world(part.box.min()), space_.to_world(part.box.max())));
    return box;
}

bool StoredShape::contains(const Ray& ray) const {
    Hit hit{.distance = 0, .place = Vec3::Zero()};
    return leave(ray, hit, 0, true);
}

std::uint32_t StoredShape::label_inside(const Ray& ray) const {
    Hit hit{.place = Vec3::Zero()};
    if (!solid_ || !leave(ray, hit, 0, true)) return label_ahead(*this, ray);
    // A colour that varies along the primitive is taken where the ray starts.
    hit.distance = 0;
    return surface(ray, hit).label;
}

void StoredShape::make_solid(const BvhBuilder& builder, std::size_t count,
                             const std::function<Box(std::size_t)>& box_of) {
    solid_ = embree::build_boxes(builder, count, box_of);
}

/// Finds where a ray leaves the union of the primitives, and returns whether it started inside. Embree would
/// report the walls that overlapping primitives have inside one another. So the ray steps from primitive to
/// primitive, each time to the farthest exit of those that contain its current point, until none does.
bool StoredShape::leave(const Ray& ray, Hit& hit, int object, bool one_step) const {
    struct Traversal {
        const StoredShape& shape;
        Vec3 origin, direction;
        double tip = 0, farthest = 0;
        std::uint32_t primitive = 0;
    } traversal{*this, space_.to_local(ray.origin), ray.direction};
    const auto extend = [](RTCPointQueryFunctionArguments* arguments) {
        Traversal& state = *static_cast<Traversal*>(arguments->userPtr);
        const Interval span = state.shape.span_inside(arguments->primID, state.origin, state.direction);
        if (span.enter <= state.tip && span.leave > state.farthest) {
            state.farthest = span.leave;
            state.primitive = arguments->primID;
        }
        return false;
    };
    do {
        traversal.tip = traversal.farthest;
        const Eigen::Vector3f tip = (traversal.origin + traversal.tip * traversal.direction).cast<float>();
        RTCPointQuery embree_query{tip.x(), tip.y(), tip.z(), 0, 1e-4F};
        RTCPointQueryContext context;
        rtcInitPointQueryContext(&context);
        rtcPointQuery(solid_.get(), &embree_query, &context, extend, &traversal);
    } while (!one_step && traversal.farthest > traversal.tip && traversal.tip * unit_ <= hit.distance);
    if (one_step) traversal.tip = traversal.farthest;
    if (traversal.tip == 0) return false;
    if (traversal.tip * unit_ < hit.distance) {
        hit.distance = traversal.tip * unit_;
        hit.object = object;
        hit.primitive = traversal.primitive;
    }
    return true;
}

}  // namespace filigree
