#include "renderer/descent/descent.hpp"

namespace filigree {

void DescentShape::set_cover(const std::vector<Box>& boxes) {
    box_.setEmpty();
    parts_.clear();
    for (const Box& box : boxes) {
        box_.extend(padded(box, 0.01));
        if (role_ != ShapeRole::surface)
            parts_.push_back({space_.to_world(box.center()), box.diagonal().norm() / 2 * unit_});
    }
}

std::vector<DescentQuery> DescentShape::search_all(const Rays& rays, const Column<double>& t_max,
                                                   ClippedRays& clipped, Wanted wanted) const {
    std::vector<DescentQuery> queries;
    queries.reserve(clipped.inside.size());
    for (const std::size_t i : clipped.inside) {
        DescentQuery& query =
            queries.emplace_back(space_, rays[i], Interval{0, t_max[i] * space_.scale},
                                 wanted == Wanted::any ? DescentQuery::Goal::any : DescentQuery::Goal::nearest);
        query.inner_walls = role_ == ShapeRole::emitter;
        query.start = clipped.skipped[i];
    }
    if (!queries.empty()) answer_all(clipped, wanted, queries);
    if (const auto lost = std::ranges::count_if(queries, &DescentQuery::gave_up); lost > 0) lost_rays_ += lost;
    return queries;
}

void DescentShape::search(DescentQuery& query) const {
    query.inner_walls = role_ == ShapeRole::emitter;
    const Interval span = clip_to_box(query.origin, query.axes.z, box_, {query.near, query.far});
    if (span.empty()) return;
    query.start = span.enter;
    answer(query, span);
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
    ClippedRays clipped(rays, hits.distance, space_, box_);
    if (solid_) {
        for (const std::size_t i : clipped.inside.without(lanes_equal_to(rays.inside, rays.count, no_object))) {
            Hit hit{.distance = hits.distance[i], .place = Vec3::Zero()};
            if (!leave(rays[i], hit, object)) continue;
            if (hit.object == object) hits.set(i, hit);
            clipped.inside.remove(i);
        }
    }
    const std::vector<DescentQuery> queries = search_all(rays, hits.distance, clipped, Wanted::nearest);
    const DescentQuery* query = queries.data();
    for (const std::size_t i : clipped.inside) {
        Hit hit{.distance = hits.distance[i], .place = Vec3::Zero()};
        accept(*query++, hit, object);
        if (hit.object == object) hits.set(i, hit);
    }
}

void DescentShape::occlude_batch(Rays& rays) const {
    ClippedRays clipped(rays, rays.t_max, space_, box_);
    const std::vector<DescentQuery> queries = search_all(rays, rays.t_max, clipped, Wanted::any);
    const DescentQuery* query = queries.data();
    for (const std::size_t i : clipped.inside) rays.t_max.set(i, (query++)->found ? 0 : rays.t_max[i]);
}

}  // namespace filigree
