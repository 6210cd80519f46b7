// An object in the world: a shape, which others may share, and its placement.
#pragma once

#include "renderer/trace/shape.hpp"
#include "renderer/trace/similarity.hpp"
#include "renderer/trace/view.hpp"

namespace filigree {

/// The camera as geometry with this placement sees it.
Eye eye_of(const View& view, const Similarity& placement);

/// It offers what a Shape does, in the world's coordinates.
class Instance {
public:
    explicit Instance(std::shared_ptr<const Shape> shape, const Similarity& placement = {},
                      const Eye& eye = {});

    void intersect(const Ray& ray, Hit& hit, int object) const;
    bool occludes(const Ray& ray) const { return shape_->occludes(to_local(ray)); }
    void intersect_batch(const Rays& rays, Hits& hits, int object) const;
    void occlude_batch(Rays& rays) const;
    Surface surface(const Ray& ray, const Hit& hit) const {
        return direct_ ? shape_->surface(ray, hit) : placed_surface(ray, hit);
    }
    bool finishes_surfaces() const { return shape_->finishes_surfaces(); }
    void finish_surfaces(Surfaces& surfaces, Lanes lanes) const {
        direct_ ? shape_->finish_surfaces(surfaces, lanes) : finish_placed_surfaces(surfaces, lanes);
    }
    bool contains(const Ray& ray) const { return shape_->contains(to_local(ray)); }
    Inside inside() const { return shape_->inside(); }
    const Box& bounds() const { return bounds_; }
    bool is_endless() const { return bounds_.max().x() == infinity; }
    double tolerance() const { return tolerance_; }
    float effort() const { return effort_; }

    const std::shared_ptr<const Shape>& shape() const { return shape_; }
    const Similarity& placement() const { return placement_; }

private:
    Ray to_local(const Ray& ray) const {
        return {placement_.to_local(ray.origin),
                placement_.direction_to_local(ray.direction),
                ray.reach * (1 / placement_.scale),
                ray.detail,
                ray.inside,
                &eye_};
    }
    void to_local(const Rays& rays, Rays& local) const;
    Surface placed_surface(const Ray& ray, const Hit& hit) const;
    void finish_placed_surfaces(Surfaces& surfaces, Lanes lanes) const;

    std::shared_ptr<const Shape> shape_;
    Similarity placement_;
    Eye eye_;
    bool direct_;  // Whether rays can go to the shape as they are.
    Box bounds_;
    double tolerance_;
    float effort_;
};

}  // namespace filigree
