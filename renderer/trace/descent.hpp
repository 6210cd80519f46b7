// A shape that is not stored: Embree holds the boxes of its top pieces, and a callback descends each of them.
#pragma once

#include <atomic>
#include "renderer/trace/embree.hpp"
#include "renderer/trace/shape.hpp"

namespace filigree {

/// One ray's search, in a Frame and in double precision. It works in ray space, where the ray is the Z axis:
/// there a piece's bounds can be tested without inverting its map, and spheres stay round whatever the maps do.
class Probe : public embree::Context {
public:
    enum class Goal { nearest, any, way_out };

    Probe(const Frame& frame, const Ray& ray, const Interval& span, Goal search_goal)
        : origin(frame.to_local(ray.origin)),
          axes(ray.direction),
          near(span.enter),
          far(span.leave),
          goal(search_goal),
          detail(ray.detail),
          eye(ray.eye) {}

    Vec3 to_ray_space(const Vec3& point) const { return axes.to_local(point - origin); }
    Vec3 from_ray_space(const Vec3& point) const { return origin + axes.to_world(point); }

    /// Each returns whether the primitive is the best so far, in which case the caller records it.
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
        if (goal != Goal::way_out)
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

    /// Spends one step, and says whether the search goes on. Among very many points that overlap, it soon stops
    /// looking for one that is only a little nearer than the best.
    bool step() {
        if (found && goal == Goal::any) return false;
        if (found && ++steps_after_hit_ == exact_steps) {
            if (goal == Goal::nearest) far -= slack_;
        }
        return --steps_left_ >= 0 && (goal != Goal::way_out || steps_after_hit_ < exact_steps);
    }

    bool gave_up() const { return steps_left_ < 0; }

    Vec3 origin;
    Basis axes;
    double near, far;  ///< Only what lies between these matters.
    Goal goal;
    float detail;
    const Eye* eye;

    bool inner_walls = false;  ///< Whether a ray that starts in a sphere meets its wall.
    bool found = false;
    double distance = 0;
    Hit record{.place = Vec3::Zero()};  ///< What the shape needs to know of the best primitive.
    double start = 0;                   ///< Where Embree's own ray begins.
    const class DescentShape* shape = nullptr;

private:
    static constexpr int exact_steps = 1024;
    int steps_after_hit_ = 0;
    int steps_left_ = 1 << 16;
    double slack_ = 0;
};

class DescentShape : public Shape {
public:
    void intersect(const Ray& ray, Hit& hit, int object) const final;
    bool occludes(const Ray& ray) const final;
    Box bounds() const final { return {frame_.to_world(box_.min()), frame_.to_world(box_.max())}; }
    float effort() const final { return 2; }
    std::uint64_t take_lost_rays() const final { return lost_rays_.exchange(0); }

    Inside inside() const override { return solid_ ? Inside::primitives : Inside::nothing; }
    bool contains(const Ray& ray) const override;
    std::uint32_t label_inside(const Ray& ray) const override;

    std::size_t part_count() const final { return parts_.size(); }
    Sphere part_sphere(std::size_t part) const final { return parts_[part]; }
    double part_area(std::size_t part) const final { return 2 * pi * square(parts_[part].radius); }

protected:
    /// `voluminous` says whether the primitives enclose a volume that a ray can be inside.
    DescentShape(const Box& rough_bounds, Use use, bool voluminous)
        : frame_(Frame::around(rough_bounds)),
          unit_(1 / frame_.scale),
          use_(use),
          solid_(voluminous && use == Use::glass) {}

    /// `boxes` are in the frame.
    void set_pieces(const Builder& builder, const std::vector<Box>& boxes);
    virtual void descend(std::uint32_t piece, Probe& probe) const = 0;

    Frame frame_;
    double unit_;            ///< The frame's unit, in the world.
    double widest_gap_ = 0;  ///< That a ray in glass crosses between primitives, in the frame.

private:
    Selection candidates(const Rays& rays, const Column<double>& reach) const final;
    template <class Arguments>
    static void callback(const Arguments* arguments);
    void search(Probe& probe) const;
    bool leave(const Ray& ray, Hit& hit, int object) const;
    void accept(const Probe& probe, Hit& hit, int object) const;

    Use use_;
    bool solid_;
    Box box_;
    std::vector<Sphere> parts_;
    mutable std::atomic<std::uint64_t> lost_rays_ = 0;
    embree::Scene scene_;
};

}  // namespace filigree
