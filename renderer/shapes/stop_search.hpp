// Finds where a ray stops among see-through beads or strands, which may overlap and coincide.
#pragma once

#include <functional>
#include <optional>
#include "primitives/base/arrays.hpp"
#include "renderer/accel/embree.hpp"
#include "renderer/accel/ray_batch.hpp"
#include "renderer/accel/wide_bvh.hpp"

namespace filigree {

/// A ray that steps from wall to wall would miss all but one of several beads at one place, and would meet the
/// joints of a strand. This search tests each primitive along the ray instead.
class StopSearch {
public:
    /// The primitives, in local space.
    struct Primitives {
        std::size_t count;
        std::function<Box(std::size_t)> box;
        /// The interval in which a ray, given by its origin and direction, is inside the primitive.
        std::function<Interval(std::uint32_t, const Vec3&, const Vec3&)> span;
        /// The factor on the opacity at a point of the primitive.
        std::function<float(std::uint32_t, const Vec3&)> opacity;
        /// The strand that each belongs to, whose primitives count as one solid. It is empty for beads.
        std::vector<std::uint32_t> strands = {};
    };

    /// `tree` may be null. If it is not, it holds the same primitives, and must outlive the search.
    StopSearch(const BvhBuilder& builder, const LocalSpace& space, Primitives primitives, const WideBvh* tree);

    /// As Shape::intersect, for a shape of this opacity.
    void find(const Ray& ray, float opacity, Hit& hit, int object) const;

    /// Whether `find_all` may be called.
    bool takes_batches() const { return tree_ != nullptr; }
    /// As Shape::intersect_batch. With `any`, a hit's distance and primitive may be those of any stop.
    void find_all(const Rays& rays, const OpacitySample* samples, float opacity, Hits& hits, int object,
                  bool any) const;

    /// Up to this many beads are sorted along each ray, so that one random number serves for them all. That
    /// gives the least noise, but for more it is quicker to let each bead draw its own.
    static constexpr std::size_t most_sorted = 2000;

private:
    struct Query;
    static void meet_primitive(const RTCIntersectFunctionNArguments* arguments);
    static void choose_stop(Query& query);

    LocalSpace space_;
    Primitives primitives_;
    const WideBvh* tree_;
    Box box_;
    embree::Scene scene_;
};

}  // namespace filigree
