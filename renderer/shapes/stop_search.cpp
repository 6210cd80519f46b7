#include "renderer/shapes/stop_search.hpp"

#include <algorithm>

namespace filigree {

struct StopSearch::Query : embree::Context {
    struct Passage {
        std::uint32_t strand;
        double enter, leave;
        std::uint32_t primitive;
    };

    const StopSearch& search;
    Vec3 origin, direction;
    OpacitySample sample;
    float opacity;
    double start;  // Where Embree's own ray begins.
    /// The primitives along the ray, or null if each one draws its own random number.
    std::vector<Passage>* passages;

    double distance;  // That of the nearest stop so far, or else the ray's length.
    std::uint32_t primitive = no_primitive;

    float opacity_at(std::uint32_t entered, double enter) const {
        return std::min(opacity * search.primitives_.opacity(entered, origin + enter * direction), 1.0F);
    }
};

StopSearch::StopSearch(const BvhBuilder& builder, const LocalSpace& space, Primitives primitives,
                       const WideBvh* tree)
    : space_(space), primitives_(std::move(primitives)), tree_(tree) {
    if (tree_ != nullptr) return;
    for (std::size_t i = 0; i < primitives_.count; ++i) box_.extend(padded(primitives_.box(i), 0.1));
    scene_ = embree::build_boxes(builder, primitives_.count, primitives_.box, meet_primitive);
}

void StopSearch::meet_primitive(const RTCIntersectFunctionNArguments* arguments) {
    Query& query = *static_cast<Query*>(arguments->context);
    const Primitives& all = query.search.primitives_;
    const std::uint32_t primitive = arguments->primID;
    const Interval span = all.span(primitive, query.origin, query.direction);
    if (span.empty() || span.leave <= 0 || span.enter > query.distance) return;
    if (query.passages != nullptr) {
        query.passages->push_back(
            {all.strands.empty() ? primitive : all.strands[primitive], span.enter, span.leave, primitive});
        return;
    }
    // Of beads at one place the first wins, in whichever order Embree offers them.
    if (span.enter <= 0 || (span.enter == query.distance && primitive > query.primitive) ||
        query.sample.for_item(primitive + 1).uniform() >= query.opacity_at(primitive, span.enter))
        return;
    query.distance = span.enter;
    query.primitive = primitive;
    RTCRayN_tfar(RTCRayHitN_RayN(arguments->rayhit, 1), 1, 0) =
        static_cast<float>(embree::lengthened(span.enter - query.start));
}

void StopSearch::choose_stop(Query& query) {
    using Passage = Query::Passage;
    std::vector<Passage>& passages = *query.passages;
    std::ranges::sort(passages, {},
                      [](const Passage& p) { return std::tuple(p.strand, p.enter, p.primitive); });
    // Passages through one strand that overlap become one.
    std::size_t kept = 0;
    for (const Passage& passage : passages) {
        if (kept > 0 && passages[kept - 1].strand == passage.strand &&
            passage.enter <= passages[kept - 1].leave) {
            passages[kept - 1].leave = std::max(passages[kept - 1].leave, passage.leave);
        } else {
            passages[kept++] = passage;
        }
    }
    passages.resize(kept);
    std::ranges::sort(passages, {}, [](const Passage& p) { return std::pair(p.enter, p.primitive); });
    double transmittance = 1;
    for (const Passage& passage : passages) {
        if (passage.enter <= 0) continue;
        transmittance *= 1 - query.opacity_at(passage.primitive, passage.enter);
        if (transmittance > query.sample.uniform()) continue;
        query.distance = passage.enter;
        query.primitive = passage.primitive;
        return;
    }
}

void StopSearch::find(const Ray& ray, float opacity, Hit& hit, int object) const {
    if (tree_ != nullptr) {
        Rays one;
        one.set(one.count++, ray);
        Hits hits;
        hits.set(0, {.distance = hit.distance, .place = Vec3::Zero()});
        find_all(one, &ray.opacity_sample, opacity, hits, object, false);
        if (hits.object[0] != no_object) hit = hits[0];
        return;
    }
    const Vec3 origin = space_.to_local(ray.origin);
    const Interval span = clip_to_box(origin, ray.direction, box_, {0, hit.distance * space_.scale});
    if (span.empty()) return;
    thread_local std::vector<Query::Passage> passages;
    passages.clear();
    const bool sorts = !primitives_.strands.empty() || primitives_.count <= most_sorted;
    Query query{{},
                *this,
                origin,
                ray.direction,
                ray.opacity_sample,
                opacity,
                span.enter,
                sorts ? &passages : nullptr,
                span.leave};
    RTCRayHit embree_query = embree::make_ray(origin + span.enter * ray.direction, ray.direction,
                                              embree::lengthened(span.leave - span.enter));
    query.intersect(scene_.get(), embree_query);
    if (sorts) choose_stop(query);
    if (query.primitive != no_primitive)
        hit = {query.distance / space_.scale, object, query.primitive, Vec3::Zero()};
}

void StopSearch::find_all(const Rays& rays, const OpacitySample* samples, float opacity, Hits& hits, int object,
                          bool any) const {
    ClippedRays clipped(rays, hits.distance, space_, tree_->bounds);
    for (const std::size_t i :
         find_stops(*tree_, clipped, any ? Wanted::any : Wanted::nearest, samples, opacity)) {
        hits.distance.set(i, clipped.end(i) / space_.scale);
        hits.object.set(i, object);
        hits.primitive.set(i, clipped.primitive[i]);
    }
}

}  // namespace filigree
