#include "renderer/trace/stored_shape.hpp"

#include "primitives/base/simd.hpp"

namespace filigree {

namespace {

/// The parts of a batch's rays that lie in a box, in a Frame.
class Clipped {
public:
    /// `reach(lane)` is in the world.
    template <class Reach>
    Clipped(const Rays& rays, const Frame& frame, const Box& box, const Reach& reach) : rays_(rays) {
        each_lane(rays.lanes(), [&, frame, box](std::size_t i) {
            const Vec3 origin = frame.to_local(rays.origin[i]);
            const Interval span = clip_to_box(origin, rays.direction[i], box, {0, reach(i) * frame.scale});
            starts_.set(i, (origin + span.enter * rays.direction[i]).cast<float>());
            skipped_.set(i, span.enter);
            lengths_.set(i, static_cast<float>(span.leave - span.enter));
        });
    }

    /// How far along its ray the part starts.
    double skipped(std::size_t lane) const { return skipped_[lane]; }

    /// Has the tree search for the parts, and calls `use(lane, found)` on those that
    /// meet something.
    template <bool Any, class Use>
    void in_tree(const WideTree& tree, const Use& use) const {
        const Selection inside(rays_.lanes(), [&](std::size_t i) { return lengths_[i] > 0; });
        std::array<ShortRay, batch_size> parts;
        for (std::size_t k = 0; k < inside.size(); ++k) {
            const std::size_t lane = inside.begin()[k];
            parts[k] = {starts_[lane], rays_.direction[lane].cast<float>(), lengths_[lane] + tree.lateness()};
        }
        Any ? tree.find_any(parts.data(), inside.size()) : tree.find_nearest(parts.data(), inside.size());
        for (const std::size_t k : Selection(
                 {0, inside.size()}, [&](std::size_t i) { return parts[i].primitive != ShortRay::nothing; }))
            use(inside.begin()[k], parts[k]);
    }

    /// Calls `trace(valid, packet)` on neighbouring parts together, and then `use(lane, packet, k)` on each.
    template <class Trace, class Use>
    void in_packets(const Trace& trace, const Use& use) const {
        constexpr int width = 16;
        const Selection inside(rays_.lanes(), [&](std::size_t i) { return lengths_[i] > 0; });
        if (inside.size() == 0) return;
        RTCRayHit16 packet{};
        alignas(64) std::array<int, width> valid{};
        for (const std::uint16_t* lanes = inside.begin(); lanes != inside.end();) {
            const auto count = static_cast<int>(std::min<std::ptrdiff_t>(inside.end() - lanes, width));
            for (int k = 0; k < width; ++k) valid[k] = k < count ? -1 : 0;
            for (int k = 0; k < count; ++k) load(lanes[k], packet, k);
            trace(valid.data(), packet);
            for (int k = 0; k < count; ++k) use(*lanes++, packet, k);
        }
    }

private:
    void load(std::size_t lane, RTCRayHit16& packet, int k) const {
        const Eigen::Vector3f start = starts_[lane];
        const Eigen::Vector3f direction = rays_.direction[lane].cast<float>();
        RTCRay16& ray = packet.ray;
        ray.org_x[k] = start.x();
        ray.org_y[k] = start.y();
        ray.org_z[k] = start.z();
        ray.dir_x[k] = direction.x();
        ray.dir_y[k] = direction.y();
        ray.dir_z[k] = direction.z();
        ray.tfar[k] = lengths_[lane];
        ray.mask[k] = ~0U;
        packet.hit.geomID[k] = RTC_INVALID_GEOMETRY_ID;
    }

    Column<Eigen::Vector3f> starts_;
    Column<float> lengths_;
    Column<double> skipped_;
    const Rays& rays_;
};

/// Where Embree may start a ray that the tree has found a hit for, with room for rounding.
double early_start(double skipped, const ShortRay& found, const WideTree& tree) {
    return std::max(skipped + found.reach * (1 - 1e-5) - tree.lateness() - 0.1, 0.0);
}

/// The part of one ray that lies in the tree's box, and how far along the ray that starts.
std::optional<std::pair<ShortRay, double>> short_ray(const Ray& ray, double reach, const Frame& frame,
                                                     const WideTree& tree) {
    const Vec3 origin = frame.to_local(ray.origin);
    const Interval span = clip_to_box(origin, ray.direction, tree.bounds(), {0, reach * frame.scale});
    if (span.empty()) return std::nullopt;
    return std::pair(ShortRay{(origin + span.enter * ray.direction).cast<float>(), ray.direction.cast<float>(),
                              static_cast<float>(span.leave - span.enter)},
                     span.enter);
}

}  // namespace

void StoredShape::add_scene(embree::Scene scene, std::uint32_t first) {
    RTCBounds bounds;
    rtcGetSceneBounds(scene.get(), &bounds);
    const Box box(Vec3(bounds.lower_x, bounds.lower_y, bounds.lower_z),
                  Vec3(bounds.upper_x, bounds.upper_y, bounds.upper_z));
    if (!box.isEmpty()) parts_.push_back({std::move(scene), first, padded(box, 0.1)});
}

FILIGREE_WIDE void StoredShape::find_hits(const Rays& rays, Hits& hits, int object) const {
    Column<int> searching;
    each_lane(rays.lanes(), [&](std::size_t i) { searching.set(i, 1); });
    for (std::size_t i = 0; solid_ && i < rays.count; ++i) {
        Hit hit = hits[i];
        if (rays.inside[i] == no_object || !leave(rays[i], hit, object)) continue;
        hits.set(i, hit);
        searching.set(i, 0);
    }
    if (tree_) return find_hits_in_tree(rays, searching, hits, object);
    embree::Context context;
    for (const Part& part : parts_) {
        const Clipped clipped(rays, frame_, part.box, [&](std::size_t i) {
            const double distance = hits.distance[i];
            return searching[i] != 0 ? distance : 0;
        });
        clipped.in_packets(
            [&](const int* valid, RTCRayHit16& packet) { context.intersect(part.scene.get(), valid, packet); },
            [&](std::size_t i, const RTCRayHit16& packet, int k) {
                const unsigned geometry = packet.hit.geomID[k];
                if (geometry == RTC_INVALID_GEOMETRY_ID) return;
                const unsigned primitive = packet.hit.primID[k];
                hits.distance.set(i, (clipped.skipped(i) + packet.ray.tfar[k]) * unit_);
                hits.object.set(i, object);
                hits.primitive.set(i, geometry == 0 ? part.first + primitive : supported_primitive(primitive));
            });
    }
}

FILIGREE_WIDE void StoredShape::find_blocks(Rays& rays) const {
    embree::Context context;
    for (const Part& part : parts_) {
        Clipped(rays, frame_, part.box, [&](std::size_t i) { return rays.reach[i]; })
            .in_packets([&](const int* valid,
                            RTCRayHit16& packet) { context.occlude(part.scene.get(), valid, packet.ray); },
                        [&](std::size_t i, const RTCRayHit16& packet, int k) {
                            const std::array reach{rays.reach[i], 0.0};
                            rays.reach.set(i, reach[packet.ray.tfar[k] < 0 ? 1 : 0]);
                        });
    }
}

FILIGREE_WIDE void StoredShape::find_hits_in_tree(const Rays& rays, const Column<int>& searching, Hits& hits,
                                                  int object) const {
    const Clipped clipped(rays, frame_, tree_->bounds(), [&](std::size_t i) {
        const double distance = hits.distance[i];
        return searching[i] != 0 ? distance : 0;
    });
    clipped.in_tree<false>(*tree_, [&](std::size_t i, const ShortRay& found) {
        if (parts_.empty()) {
            hits.distance.set(i, (clipped.skipped(i) + found.reach) * unit_);
            hits.object.set(i, object);
            hits.primitive.set(i, found.primitive);
            __builtin_prefetch(wanted_balls_ + found.primitive);
            return;
        }
        // Within a short stretch Embree has little to search. It may still miss what the ray only grazes.
        const double start = early_start(clipped.skipped(i), found, *tree_);
        Hit hit{.distance =
                    std::min(hits.distance[i], (clipped.skipped(i) + found.reach * (1 + 1e-5) + 0.1) * unit_),
                .place = Vec3::Zero()};
        ask_embree(rays[i], start, hit, object);
        if (hit.object == no_object) {
            hit.distance = hits.distance[i];
            ask_embree(rays[i], start, hit, object);
        }
        if (hit.object != no_object) hits.set(i, hit);
    });
}

FILIGREE_WIDE void StoredShape::find_blocks_in_tree(Rays& rays) const {
    const Clipped clipped(rays, frame_, tree_->bounds(), [&](std::size_t i) { return rays.reach[i]; });
    clipped.in_tree<true>(*tree_, [&](std::size_t i, const ShortRay& found) {
        // A rod that is met just past the ray's end may begin before it.
        if ((clipped.skipped(i) + found.reach) * unit_ < rays.reach[i] || parts_.empty() || occludes(rays[i]))
            rays.reach.set(i, 0);
    });
}

// A virtual function cannot have a version for each instruction set.
void StoredShape::intersect_batch(const Rays& rays, Hits& hits, int object) const {
    find_hits(rays, hits, object);
}

void StoredShape::occlude_batch(Rays& rays) const {
    tree_ ? find_blocks_in_tree(rays) : find_blocks(rays);
}

void StoredShape::intersect(const Ray& ray, Hit& hit, int object) const {
    if (solid_ && ray.inside != no_object && leave(ray, hit, object)) return;
    if (!parts_.empty() || !tree_) return ask_embree(ray, 0, hit, object);
    auto part = short_ray(ray, hit.distance, frame_, *tree_);
    if (!part) return;
    tree_->find_nearest(&part->first, 1);
    if (part->first.primitive == ShortRay::nothing) return;
    hit.distance = (part->second + part->first.reach) * unit_;
    hit.object = object;
    hit.primitive = part->first.primitive;
}

void StoredShape::ask_embree(const Ray& ray, double skipped, Hit& hit, int object) const {
    const Vec3 origin = frame_.to_local(ray.origin);
    for (const Part& part : parts_) {
        const Interval span =
            clip_to_box(origin, ray.direction, part.box, {skipped, hit.distance * frame_.scale});
        if (span.empty()) continue;
        RTCRayHit query =
            embree::make_ray(origin + span.enter * ray.direction, ray.direction, span.leave - span.enter);
        embree::Context().intersect(part.scene.get(), query);
        const RTCHit& found = query.hit;
        if (found.geomID == RTC_INVALID_GEOMETRY_ID) continue;
        hit.distance = (span.enter + query.ray.tfar) * unit_;
        hit.object = object;
        hit.primitive = found.geomID == 0 ? part.first + found.primID : supported_primitive(found.primID);
    }
}

bool StoredShape::occludes(const Ray& ray) const {
    if (parts_.empty() && tree_) {
        auto part = short_ray(ray, ray.reach, frame_, *tree_);
        if (part) tree_->find_any(&part->first, 1);
        return part && part->first.primitive != ShortRay::nothing;
    }
    const Vec3 origin = frame_.to_local(ray.origin);
    return std::ranges::any_of(parts_, [&](const Part& part) {
        const Interval span = clip_to_box(origin, ray.direction, part.box, {0, ray.reach * frame_.scale});
        if (span.empty()) return false;
        RTCRayHit query =
            embree::make_ray(origin + span.enter * ray.direction, ray.direction, span.leave - span.enter);
        embree::Context().occlude(part.scene.get(), query.ray);
        return query.ray.tfar < 0;
    });
}

Box StoredShape::bounds() const {
    Box box;
    if (tree_)
        box = {frame_.to_world(padded(tree_->bounds(), 0.1).min()),
               frame_.to_world(padded(tree_->bounds(), 0.1).max())};
    for (const Part& part : parts_)
        box.extend(Box(frame_.to_world(part.box.min()), frame_.to_world(part.box.max())));
    return box;
}

bool StoredShape::contains(const Ray& ray) const {
    Hit hit{.distance = 0, .place = Vec3::Zero()};
    return solid_ && leave(ray, hit, 0, true);
}

std::uint32_t StoredShape::label_inside(const Ray& ray) const {
    Hit hit{.place = Vec3::Zero()};
    if (!solid_ || !leave(ray, hit, 0, true)) return Shape::label_inside(ray);
    // A colour that varies along the primitive is taken where the ray starts.
    hit.distance = 0;
    return surface(ray, hit).label;
}

void StoredShape::make_solid(const Builder& builder, std::size_t count,
                             const std::function<Box(std::size_t)>& box_of) {
    solid_ = embree::build_boxes(builder, count, box_of);
}

/// Embree would report the walls that overlapping primitives have inside one another. So the ray is walked from
/// primitive to primitive, each time to the farthest end of those that hold its tip, until none does.
bool StoredShape::leave(const Ray& ray, Hit& hit, int object, bool one_step) const {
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
    } while (!one_step && walk.farthest > walk.tip && walk.tip * unit_ <= hit.distance);
    if (one_step) walk.tip = walk.farthest;
    if (walk.tip == 0) return false;
    if (walk.tip * unit_ < hit.distance) {
        hit.distance = walk.tip * unit_;
        hit.object = object;
        hit.primitive = walk.primitive;
    }
    return true;
}

}  // namespace filigree
