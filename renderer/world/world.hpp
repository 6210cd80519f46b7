// All the objects of a scene, traced together.
#pragma once

#include "renderer/accel/bvh_builder.hpp"
#include "renderer/shapes/instance.hpp"

namespace filigree {

class ObjectTree;

/// Each shape keeps its own hierarchy and its own LocalSpace, so a small object beside a vast one loses no
/// precision.
class World {
public:
    World() = default;
    /// An instance's place in the list is its object's number.
    World(const BvhBuilder& builder, std::vector<Instance> instances);
    World(World&&) = default;
    World& operator=(World&&) = default;

    void intersect(const Rays& rays, Hits& hits) const;
    Hit first_hit(const Ray& ray) const;
    /// Sets `t_max` to 0 for each ray that is occluded.
    void occlude(Rays& rays) const;
    const Instance& instance(int object) const { return instances_[object]; }
    int size() const { return static_cast<int>(instances_.size()); }

    /// Calls `visit(object)`, in ascending order, for each object whose bounds, padded by its tolerance, come
    /// within `distance` of the point along every axis.
    template <class Visit>
    void for_each_near(const Vec3& point, double distance, const Visit& visit) const {
        const std::vector<int> found = tree_ ? candidates(point, distance) : std::vector<int>();
        for (const int object : tree_ ? found : loose_) {
            const Instance& near = instances_[object];
            if (padded(near.bounds(), near.tolerance() + distance).contains(point)) visit(object);
        }
    }

private:
    std::vector<int> candidates(const Vec3& point, double distance) const;

    std::vector<Instance> instances_;
    std::vector<int> loose_;  // The objects outside the tree: the floors, or all objects if they are few.
    std::shared_ptr<const ObjectTree> tree_;
};

/// While it lives, the thread treats denormal numbers as zero, which Embree needs for its speed.
class FlushToZero {
public:
    FlushToZero();
    FlushToZero(const FlushToZero&) = delete;
    FlushToZero& operator=(const FlushToZero&) = delete;
    ~FlushToZero();

private:
    unsigned saved_ = 0;
};

}  // namespace filigree
