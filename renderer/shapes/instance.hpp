// An object in the world: a shape, which others may share, and its placement.
#pragma once

#include "renderer/shapes/interior.hpp"
#include "renderer/shapes/shape.hpp"
#include "renderer/shapes/similarity.hpp"

namespace filigree {

/// An Instance offers the queries of its Shape, in world coordinates.
class Instance {
public:
    explicit Instance(std::shared_ptr<const Shape> shape, const Similarity& placement = {},
                      const LocalCamera& camera = {});

    void intersect(const Ray& ray, Hit& hit, int object) const;
    bool occludes(const Ray& ray) const { return shape_->occludes(to_local(ray)); }
    void intersect_batch(const Rays& rays, Hits& hits, int object) const;
    void occlude_batch(Rays& rays) const;
    SurfaceInteraction surface(const Ray& ray, const Hit& hit) const {
        return direct_ ? shape_->surface(ray, hit) : placed_surface(ray, hit);
    }
    bool finishes_surfaces() const { return shape_->traits().finishes_surfaces; }
    void finish_surfaces(SurfaceBatch& surfaces, Lanes lanes) const {
        direct_ ? shape_->finish_surfaces(surfaces, lanes) : finish_placed_surfaces(surfaces, lanes);
    }
    /// Whether the ray starts inside the shape. Nothing is inside an open surface.
    bool contains(const Ray& ray) const { return interior_ != nullptr && interior_->contains(to_local(ray)); }
    bool is_open() const { return interior_ == nullptr; }
    bool is_union_of_primitives() const {
        return interior_ != nullptr && interior_->form() == Interior::Form::primitives;
    }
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
                ray.t_max * (1 / placement_.scale),
                ray.detail,
                ray.inside,
                &camera_,
                ray.opacity_sample};
    }
    void to_local(const Rays& rays, Rays& local) const;
    SurfaceInteraction placed_surface(const Ray& ray, const Hit& hit) const;
    void finish_placed_surfaces(SurfaceBatch& surfaces, Lanes lanes) const;

    std::shared_ptr<const Shape> shape_;
    const Interior* interior_;
    Similarity placement_;
    LocalCamera camera_;
    bool direct_;  // Whether rays can be passed to the shape with no transform and no camera.
    Box bounds_;
    double tolerance_;
    float effort_;
};

/// The kernels that take a batch into an instance's own coordinates, and back. What the way back needs is kept
/// in `saved`.
FILIGREE_KERNEL(void, rays_to_local, (const Similarity& placement, const Rays& rays, Rays& local));
FILIGREE_KERNEL(void, distances_to_local,
                (const Similarity& placement, Hits& hits, std::size_t count, Column<double>& saved));
FILIGREE_KERNEL(void, distances_to_world,
                (const Similarity& placement, Hits& hits, std::size_t count, const Column<double>& saved,
                 int object));
FILIGREE_KERNEL(void, surfaces_to_local,
                (const Similarity& placement, SurfaceBatch& surfaces, Lanes lanes, Column<Vec3>& saved));
FILIGREE_KERNEL(void, surfaces_to_world,
                (const Similarity& placement, SurfaceBatch& surfaces, Lanes lanes, const Column<Vec3>& saved));

}  // namespace filigree
