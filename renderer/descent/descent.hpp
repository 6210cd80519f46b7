// A shape that is not stored, and is searched for each ray by following its maps.
#pragma once

#include <atomic>
#include <span>

#include "primitives/base/arrays.hpp"
#include "renderer/accel/descent_query.hpp"
#include "renderer/accel/wide_bvh.hpp"
#include "renderer/shapes/emitter_surface.hpp"
#include "renderer/shapes/interior.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

class DescentShape : public Shape, protected Interior, EmitterSurface {
public:
    Box bounds() const final { return {space_.to_world(box_.min()), space_.to_world(box_.max())}; }
    void intersect(const Ray& ray, Hit& hit, int object) const final;
    bool occludes(const Ray& ray) const final;
    void intersect_batch(const Rays& rays, Hits& hits, int object) const final;
    void occlude_batch(Rays& rays) const final;

    const Interior* interior() const override { return solid_ ? this : nullptr; }
    const EmitterSurface* emitter() const final { return this; }

protected:
    /// `voluminous` says whether the primitives enclose a volume that a ray can be inside.
    DescentShape(const Box& rough_bounds, ShapeRole role, bool voluminous)
        : space_(LocalSpace::around(rough_bounds)),
          unit_(1 / space_.scale),
          role_(role),
          solid_(voluminous && role == ShapeRole::solid) {
        traits_ = {.effort = 2, .lost_rays = &lost_rays_, .walls = voluminous ? Walls::outward : Walls::open};
    }

    bool contains(const Ray& ray) const override;
    std::uint32_t label_inside(const Ray& ray) const final;

    /// Takes boxes, in local space, that together hold the shape. An emitter's light is sampled by them.
    void set_cover(const std::vector<Box>& boxes);
    /// Answers a query, whose ray is inside the shape's box for the given interval.
    virtual void answer(DescentQuery& query, const Interval& inside) const = 0;
    /// Answers a query for each of the rays that are inside the shape's box, in the order of their lanes.
    virtual void answer_all(ClippedRays& rays, Wanted wanted, std::span<DescentQuery> queries) const = 0;

    LocalSpace space_;
    double unit_;  ///< The length of one unit of local space, in the shape's coordinates.
    /// The widest gap between primitives that a ray in glass crosses without leaving it, in local space.
    double widest_gap_ = 0;

private:
    std::size_t part_count() const final { return parts_.size(); }
    Sphere part_sphere(std::size_t part) const final { return parts_[part]; }
    double part_area(std::size_t part) const final { return 2 * pi * square(parts_[part].radius); }

    void search(DescentQuery& query) const;
    /// Makes and answers the queries for `clipped.inside`.
    std::vector<DescentQuery> search_all(const Rays& rays, const Column<double>& t_max, ClippedRays& clipped,
                                         Wanted wanted) const;
    bool leave(const Ray& ray, Hit& hit, int object) const;
    void accept(const DescentQuery& query, Hit& hit, int object) const;

    ShapeRole role_;
    bool solid_;
    Box box_;
    std::vector<Sphere> parts_;
    mutable std::atomic<std::uint64_t> lost_rays_ = 0;
};

}  // namespace filigree
