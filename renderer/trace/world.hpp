// All the shapes of a scene, traced together.
#pragma once

#include "renderer/trace/shape.hpp"

namespace filigree {

/// Each object keeps its own hierarchy and its own Frame, so a small object beside a vast one loses no
/// precision.
class World {
public:
    World() = default;
    /// A shape's place in the list is its object's number.
    explicit World(std::vector<std::shared_ptr<Shape>> shapes);

    void intersect(const Rays& rays, Hits& hits) const;
    Hit first_hit(const Ray& ray) const;
    /// Sets the reach of each ray that is blocked to 0.
    void occlude(Rays& rays) const;
    const Shape& shape(int object) const { return *shapes_[object]; }
    int size() const { return static_cast<int>(shapes_.size()); }

    /// Calls `visit(object)` for those whose bounds, with their tolerance, come within `distance` of the point.
    template <class Visit>
    void for_each_near(const Vec3& point, double distance, const Visit& visit) const {
        for (int object = 0; object < size(); ++object) {
            if (padded(boxes_[object], distance).contains(point)) visit(object);
        }
    }

private:
    std::vector<std::shared_ptr<Shape>> shapes_;
    std::vector<Box> boxes_;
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
