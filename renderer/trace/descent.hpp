// A shape that is not stored: Embree holds the boxes of its top pieces, and a callback descends each of them.
#pragma once

#include "renderer/trace/embree.hpp"
#include "renderer/trace/shape.hpp"

namespace filigree {

/// One ray's search, in a Frame and in double precision. It works in ray space, where the ray is the Z axis:
/// there a piece's bounds can be tested without inverting its map, and spheres stay round whatever the maps do.
class Probe : public embree::Context {
public:
    enum class Goal { nearest, any, way_out };

    Probe(const Vec3& ray_origin, const Vec3& direction, const Interval& span, Goal search_goal,
          float ray_detail)
        : origin(ray_origin),
          axes(direction),
          near(span.enter),
          far(span.leave),
          goal(search_goal),
          detail(ray_detail) {}

    Vec3 to_ray_space(const Vec3& point) const { return axes.to_local(point - origin); }
    Vec3 from_ray_space(const Vec3& point) const { return origin + axes.to_world(point); }

    /// Each returns whether the primitive is the best so far, in which case the caller records it.
    bool offer_distance(double z) {
        if (!(z > near && z < far)) return false;
        distance = far = z;
        found = true;
        steps_left = goal == Goal::any ? 0 : std::min(steps_left, steps_after_a_hit);
        return true;
    }
    bool offer_sphere(const Vec3& centre, double radius) {
        const double inside2 = square(radius) - square(centre.x()) - square(centre.y());
        if (inside2 < 0) return false;
        const double half = std::sqrt(inside2);
        if (goal != Goal::way_out) return offer_distance(centre.z() - half);
        if (centre.z() - half > near || centre.z() + half <= distance) return false;
        distance = centre.z() + half;
        return found = true;
    }
    bool offer_disc(const Vec3& centre, const Vec3& normal, double radius) {
        const double z = centre.dot(normal) / normal.z();
        return (centre - Vec3(0, 0, z)).squaredNorm() <= square(radius) && offer_distance(z);
    }
    /// Spends one step. Pieces that overlap too much to search in full thus cost a bounded time.
    bool step() { return --steps_left >= 0; }

    Vec3 origin;
    Basis axes;
    double near, far;  ///< Only what lies between these matters.
    Goal goal;
    float detail;

    bool found = false;
    double distance = 0;
    Hit record{.place = Vec3::Zero()};  ///< What the shape needs to know of the best primitive.
    double start = 0;                   ///< Where Embree's own ray begins.
    const class DescentShape* shape = nullptr;

private:
    static constexpr int steps_after_a_hit = 1024;
    int steps_left = 1 << 15;
};

class DescentShape : public Shape {
public:
    void intersect(const Rays& rays, Hits& hits, int object) const final;
    void occlude(Rays& rays) const final;
    float effort() const final { return 2; }

protected:
    /// `solid` says whether the primitives enclose a volume that a ray can be inside.
    DescentShape(const Box& world_bounds, bool solid)
        : frame_(Frame::around(world_bounds)), unit_(1 / frame_.scale), solid_(solid) {}

    /// `boxes` are in the frame.
    void set_pieces(const std::vector<Box>& boxes);
    virtual void descend(std::uint32_t piece, Probe& probe) const = 0;

    Frame frame_;
    double unit_;  ///< The frame's unit, in the world.

private:
    template <class Arguments>
    static void callback(const Arguments* arguments);
    void search(Probe& probe) const;
    bool leave(const Ray& ray, Hit& hit, int object) const;
    void accept(const Probe& probe, Hit& hit, int object) const;

    bool solid_;
    Box box_;
    embree::Scene scene_;
};

}  // namespace filigree
