// The state of one ray's descent through the pieces of an attractor that is not stored.
#pragma once

#include "primitives/base/arrays.hpp"
#include "renderer/accel/embree.hpp"
#include "renderer/accel/ray.hpp"

namespace filigree {

/// Distances are in a LocalSpace and in double precision. The query works in ray space, where the ray is the Z
/// axis: there a piece's bounds can be tested without inverting its map, and spheres stay round whatever the
/// maps do.
class DescentQuery : public embree::Context {
public:
    /// The closest hit, any hit (for a shadow ray), or the farthest exit from the primitives that contain the
    /// point at `near`.
    enum class Goal { nearest, any, exit_point };

    DescentQuery(const LocalSpace& space, const Ray& ray, const Interval& span, Goal search_goal)
        : origin(space.to_local(ray.origin)),
          axes(ray.direction),
          near(span.enter),
          far(span.leave),
          goal(search_goal),
          detail(ray.detail),
          camera(ray.camera) {}

    Vec3 to_ray_space(const Vec3& point) const { return axes.to_local(point - origin); }
    Vec3 from_ray_space(const Vec3& point) const { return origin + axes.to_world(point); }

    /// Each `offer_` function tests a candidate given in ray space. It returns whether that is the best hit so
    /// far, in which case the caller fills in `record`.
    bool offer_distance(double z, double radius = 0) {
        if (!(z > near && z < far)) return false;
        distance = z;
        slack_ = radius / 4;
        far = steps_after_hit_ > exact_steps ? z - slack_ : z;
        found = true;
        return true;
    }

    bool offer_sphere(const Vec3& centre, double radius) {
        const double inside2 = square(radius) - square(centre.x()) - square(centre.y());
        if (inside2 < 0) return false;
        const double half = std::sqrt(inside2);
        if (goal != Goal::exit_point)
            return offer_distance(centre.z() + (inner_walls && centre.z() - half <= near ? half : -half),
                                  radius);
        if (centre.z() - half > near || centre.z() + half <= distance) return false;
        distance = centre.z() + half;
        return found = true;
    }

    bool offer_disc(const Vec3& centre, const Vec3& normal, double radius) {
        const double z = centre.dot(normal) / normal.z();
        return (centre - Vec3(0, 0, z)).squaredNorm() <= square(radius) && offer_distance(z, radius);
    }

    /// Counts one traversal step against the budget, and returns whether the traversal should go on. From
    /// `exact_steps` steps after the first hit, it stops looking for hits that are only a little nearer than
    /// the best, which bounds the work among very many overlapping points.
    bool step() {
        if (found && goal == Goal::any) return false;
        if (found && ++steps_after_hit_ == exact_steps) {
            if (goal == Goal::nearest) far -= slack_;
        }
        return --steps_left_ >= 0 && (goal != Goal::exit_point || steps_after_hit_ < exact_steps);
    }

    void give_up() { steps_left_ = -1; }
    bool gave_up() const { return steps_left_ < 0; }

    Vec3 origin;
    Basis axes;
    double near, far;  ///< The interval of the ray in which hits count. `far` shrinks as they are found.
    Goal goal;
    float detail;
    const LocalCamera* camera;

    bool inner_walls = false;  ///< Whether a ray that starts inside a sphere hits it from within.
    bool found = false;
    double distance = 0;
    Hit record{.place = Vec3::Zero()};  ///< What the shape's `surface` needs to know of the best hit.
    double start = 0;  ///< The distance along this ray at which Embree's single-precision ray begins.
    const class PieceDescent* shape = nullptr;

private:
    static constexpr int exact_steps = 1024;
    int steps_after_hit_ = 0;
    int steps_left_ = 1 << 16;
    double slack_ = 0;
};

}  // namespace filigree
