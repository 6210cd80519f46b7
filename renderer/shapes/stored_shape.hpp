// A shape made of stored primitives, in single precision in a LocalSpace.
#pragma once

#include "renderer/accel/embree.hpp"
#include "renderer/accel/wide_bvh.hpp"
#include "renderer/shapes/emitter_surface.hpp"
#include "renderer/shapes/interior.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

class ClippedRays;

/// A ray is cut to the shape's box while still in double precision, so a distant origin costs no accuracy.

class StoredShape : public Shape, protected Interior, protected EmitterSurface {
public:
    void intersect(const Ray& ray, Hit& hit, int object) const final;
    bool occludes(const Ray& ray) const final;
    void intersect_batch(const Rays& rays, Hits& hits, int object) const final;
    void occlude_batch(Rays& rays) const final;
    Box bounds() const final;
    const Interior* interior() const override { return solid_ ? this : nullptr; }
    const EmitterSurface* emitter() const final { return this; }

protected:
    explicit StoredShape(const LocalSpace& space) : space_(space), unit_(1 / space.scale) {
        // Local coordinates reach 2048, and rounding builds up over a few operations.
        traits_.tolerance = 4e-3 * unit_;
    }

    bool contains(const Ray& ray) const override;
    std::uint32_t label_inside(const Ray& ray) const override;
    bool samples_points() const final { return true; }

    /// A shape may be several scenes. This one's primitives are numbered from `first`.
    void add_scene(embree::Scene scene, std::uint32_t first = 0);
    /// Over the same primitives. With no scene, it finds the hits. Otherwise it only tells which rays meet
    /// something and about where, and Embree finds the hit from there.
    void add_tree(WideBvh tree) {
        tree_ = std::move(tree);
        traits_.has_avx2_traversal = true;
    }
    /// What `surface` reads of each primitive, so that it can be fetched as soon as the hit is known.
    const Ball* wanted_balls_ = nullptr;

    /// Lets rays travel inside the union of `count` convex primitives, whose boxes are in local space.
    void make_solid(const BvhBuilder& builder, std::size_t count,
                    const std::function<Box(std::size_t)>& box_of);
    /// Where a ray in local space is inside one of those.
    virtual Interval span_inside(std::uint32_t /*primitive*/, const Vec3& /*origin*/,
                                 const Vec3& /*direction*/) const {
        return {};
    }
    /// The primitive that one of Embree's stands for.
    virtual std::uint32_t own_primitive(unsigned /*geometry*/, std::uint32_t primitive) const {
        return primitive;
    }

    /// How far, in the world, a ray must start from a surface at `local` that is itself uncertain by `slack`.
    double clearance(const Vec3& local, double slack) const {
        return (3e-7 * largest_coordinate(local) + slack) * unit_;
    }

    LocalSpace space_;
    double unit_;  ///< The unit of local space, in the world.
private:
    struct Part {
        embree::Scene scene;
        std::uint32_t first;
        Box box;
    };
    void find_hits(const Rays& rays, Hits& hits, int object) const;
    void find_blocks(Rays& rays) const;
    void find_hits_in_tree(const Rays& rays, ClippedRays& clipped, Hits& hits, int object) const;
    void ask_embree(const Part& part, const ClippedRays& clipped, const Selection& lanes, Hits& hits,
                    int object) const;
    void find_blocks_in_tree(Rays& rays) const;
    /// From `skipped` on, in local space.
    void ask_embree(const Ray& ray, double skipped, Hit& hit, int object) const;
    bool leave(const Ray& ray, Hit& hit, int object, bool one_step = false) const;

    std::vector<Part> parts_;
    std::optional<WideBvh> tree_;
    embree::Scene solid_;
};

}  // namespace filigree
