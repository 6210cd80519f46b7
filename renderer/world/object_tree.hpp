// The top-level BVH, over the bounding boxes of many objects.
#pragma once

#include <span>

#include "primitives/base/arrays.hpp"
#include "renderer/accel/embree.hpp"
#include "renderer/shapes/instance.hpp"

namespace filigree {

/// Embree's own instances would put every object in one single-precision space, and cannot nest a descent. So
/// each object is a user primitive, whose callback hands the ray on in double precision.
class ObjectTree {
public:
    /// `members` are the indices of the instances to hold, whose bounds must be finite. The instances must
    /// outlive the tree.
    ObjectTree(const BvhBuilder& builder, std::span<const Instance> instances, std::vector<int> members);

    void intersect(const Ray& ray, Hit& hit) const;
    bool occludes(const Ray& ray) const;
    /// Adds every member whose bounds come within `distance` of the point, and maybe a few more.
    void find_near(const Vec3& point, double distance, std::vector<int>& found) const;

private:
    struct Search;
    static void intersect_member(const RTCIntersectFunctionNArguments* arguments);
    static void occlude_member(const RTCOccludedFunctionNArguments* arguments);

    std::span<const Instance> instances_;
    std::vector<int> members_;
    LocalSpace space_;
    Box box_;
    embree::Scene scene_;
};

}  // namespace filigree
