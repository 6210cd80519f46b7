// A shape made of stored primitives, in single precision in a Frame.
#pragma once

#include "renderer/trace/embree.hpp"
#include "renderer/trace/shape.hpp"
#include "renderer/trace/wide_tree.hpp"

namespace filigree {

class ClippedRays;

/// A ray is cut to the shape's box while still in double precision, so a distant origin costs no accuracy.

class StoredShape : public Shape {
public:
    void intersect(const Ray& ray, Hit& hit, int object) const final;
    bool occludes(const Ray& ray) const final;
    void intersect_batch(const Rays& rays, Hits& hits, int object) const final;
    void occlude_batch(Rays& rays) const final;
    Box bounds() const final;
    /// A frame's coordinates reach 2048, and rounding builds up over a few operations.
    double tolerance() const final { return 4e-3 * unit_; }
    bool has_quick_walk() const override { return tree_.has_value(); }

    Inside inside() const override { return solid_ ? Inside::primitives : Inside::nothing; }
    bool contains(const Ray& ray) const override;
    std::uint32_t label_inside(const Ray& ray) const override;
    bool gives_points() const final { return true; }

protected:
    explicit StoredShape(const Frame& frame) : frame_(frame), unit_(1 / frame.scale) {}

    /// A shape may be several scenes. This one's primitives are numbered from `first`.
    void add_scene(embree::Scene scene, std::uint32_t first = 0);
    /// Over the same primitives. With no scene, it finds the hits. Otherwise it only tells which rays meet
    /// something and about where, and Embree finds the hit from there.
    void add_tree(WideTree tree) { tree_ = std::move(tree); }
    /// What `surface` reads of each primitive, so that it can be fetched as soon as the hit is known.
    const Ball* wanted_balls_ = nullptr;

    /// Lets rays travel inside the union of `count` convex primitives, whose boxes are in the frame.
    void make_solid(const Builder& builder, std::size_t count, const std::function<Box(std::size_t)>& box_of);
    /// Where a ray in the frame is inside one of those.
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

    Frame frame_;
    double unit_;  ///< The frame's unit, in the world.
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
    /// From `skipped` on, in the frame.
    void ask_embree(const Ray& ray, double skipped, Hit& hit, int object) const;
    bool leave(const Ray& ray, Hit& hit, int object, bool one_step = false) const;

    std::vector<Part> parts_;
    std::optional<WideTree> tree_;
    embree::Scene solid_;
};

}  // namespace filigree
