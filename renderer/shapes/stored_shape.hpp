// A shape made of stored primitives, in single precision in a LocalSpace.
#pragma once

#include <optional>
#include "renderer/accel/embree.hpp"
#include "renderer/accel/wide_bvh.hpp"
#include "renderer/shapes/emitter_surface.hpp"
#include "renderer/shapes/interior.hpp"
#include "renderer/shapes/shape.hpp"
#include "renderer/shapes/stop_search.hpp"

namespace filigree {

/// Each ray is clipped to the shape's box while still in double precision, so a distant origin costs no
/// accuracy.
class StoredShape : public Shape, protected Interior, protected EmitterSurface {
public:
    void intersect(const Ray& ray, Hit& hit, int object) const final;
    bool occludes(const Ray& ray) const final;
    void intersect_batch(const Rays& rays, Hits& hits, int object) const final;
    void occlude_batch(Rays& rays) const final;
    Box bounds() const final;
    const Interior* interior() const override { return solid_ ? this : nullptr; }
    const EmitterSurface* emitter() const final { return this; }
    const StopSearch* stop_search() const final { return stop_search_ ? &*stop_search_ : nullptr; }

protected:
    explicit StoredShape(const LocalSpace& space) : space_(space), unit_(1 / space.scale) {
        // Local coordinates reach 2048, and rounding builds up over a few operations.
        traits_.tolerance = 4e-3 * unit_;
    }

    bool contains(const Ray& ray) const override;
    std::uint32_t label_inside(const Ray& ray) const override;
    bool samples_points() const final { return true; }

    /// Adds one of the Embree scenes that make up the shape. Its primitives are numbered from `first`.
    void add_scene(embree::Scene scene, std::uint32_t first = 0);
    /// Adds a WideBvh over the same primitives, which then finds the hits of batches of rays. If the shape has
    /// an Embree scene, Embree's primitives still give every hit of the camera's rays, from where the tree has
    /// led.
    void add_wide_bvh(WideBvh tree) {
        tree_ = std::move(tree);
        traits_.has_wide_bvh = true;
    }
    /// The array that `surface` reads by primitive, so that an element can be prefetched as soon as it is hit.
    const Ball* wanted_balls_ = nullptr;

    /// Lets rays travel inside the union of `count` convex primitives, whose boxes are in local space.
    void make_solid(const BvhBuilder& builder, std::size_t count,
                    const std::function<Box(std::size_t)>& box_of);
    /// The interval in which a ray, in local space, is inside one of the primitives given to `make_solid`.
    virtual Interval span_inside(std::uint32_t /*primitive*/, const Vec3& /*origin*/,
                                 const Vec3& /*direction*/) const {
        return {};
    }
    /// Lets rays pass through the primitives. It uses the WideBvh if `in_wide_bvh`.
    void add_stop_search(const BvhBuilder& builder, StopSearch::Primitives primitives,
                         bool in_wide_bvh = false) {
        stop_search_.emplace(builder, space_, std::move(primitives), in_wide_bvh ? &tree_.value() : nullptr);
    }
    /// Maps Embree's geometry and primitive IDs to the shape's own primitive index.
    virtual std::uint32_t own_primitive(unsigned /*geometry*/, std::uint32_t primitive) const {
        return primitive;
    }

    /// The ray offset, in the shape's coordinates, for a surface at `local` whose own error is `slack`. Both
    /// arguments are in local space.
    double ray_offset(const Vec3& local, double slack) const {
        return (3e-7 * largest_coordinate(local) + slack) * unit_;
    }

    LocalSpace space_;
    double unit_;  ///< The length of one unit of local space, in the shape's coordinates.
private:
    struct Part {
        embree::Scene scene;
        std::uint32_t first;
        Box box;
    };
    /// Traces one lane through Embree by itself, from where it is clipped to begin.
    void retrace(const Rays& rays, const ClippedRays& clipped, std::size_t lane, Hits& hits, int object) const;
    void confirm_hits(const Rays& rays, ClippedRays& clipped, const Selection& met, Hits& hits,
                      int object) const;
    void ask_embree(const Part& part, const ClippedRays& clipped, const Selection& lanes, Hits& hits,
                    int object) const;
    /// Intersects one ray with the Embree scenes, starting at the distance `skipped` in local space.
    void ask_embree(const Ray& ray, double skipped, Hit& hit, int object) const;
    bool leave(const Ray& ray, Hit& hit, int object, bool one_step = false) const;

    std::vector<Part> parts_;
    std::optional<WideBvh> tree_;
    embree::Scene solid_;
    std::optional<StopSearch> stop_search_;
};

}  // namespace filigree
