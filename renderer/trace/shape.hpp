// What the tracer asks of any object's geometry.
#pragma once

#include <memory>

#include "renderer/scene/framing.hpp"
#include "renderer/trace/body.hpp"
#include "renderer/trace/ray_batch.hpp"

namespace filigree {

struct Sphere {
    Vec3 centre = Vec3::Zero();
    double radius = 0;
};

struct SurfacePoint {
    Vec3 position, normal;
};

/// What rays may do to a shape, beyond meeting it from outside.
enum class Use {
    opaque,
    glass,    ///< They travel in it, and see only the walls that it has as a whole.
    glowing,  ///< They see its walls from inside too.
};

/// What lies within a shape that is made for glass.
enum class Inside {
    nothing,     ///< It is a sheet, or an open surface.
    primitives,  ///< Their union. Surface::front tells whether a ray enters that.
    enclosed,    ///< What its closed surfaces hold. They may touch and overlap.
};

/// Rays come in batches, in which neighbours tend to start near one another.
class Shape {
public:
    Shape() = default;
    Shape(const Shape&) = delete;
    Shape& operator=(const Shape&) = delete;
    virtual ~Shape() = default;

    /// Shortens each hit that this shape comes before, and marks it with `object`. A ray that travels in glass,
    /// and starts inside a shape of glass, finds where it leaves the union of the shape's primitives.
    virtual void intersect(const Rays& rays, Hits& hits, int object) const = 0;
    /// Sets the reach of each ray that the shape stops to 0, passing over those that have none.
    virtual void occlude(Rays& rays) const = 0;
    virtual Surface surface(const Ray& ray, const Hit& hit) const = 0;
    /// Holds the surface; for glass, what lies within it too.
    virtual Box bounds() const = 0;
    /// How far from its true place rounding may put the surface.
    virtual double tolerance() const { return 0; }

    /// About how long a path's vertex on this shape takes, with the rays that leave it, beside one on stored
    /// primitives.
    virtual float effort() const { return 1; }
    /// Called before each picture, for geometry that depends on the camera.
    virtual void look_from(const View& /*view*/) {}
    /// Whether what a ray meets depends on Ray::detail.
    virtual bool uses_detail() const { return false; }
    /// How many rays have given up their search since the last call.
    virtual std::uint64_t take_lost_rays() const { return 0; }

    virtual Inside inside() const { return Inside::nothing; }
    /// Whether the ray starts inside. Its direction is a hint at the shortest way out.
    virtual bool contains(const Ray& /*ray*/) const { return false; }

    /// The parts of the shape, by which its light is sampled if it glows.
    virtual std::size_t part_count() const { return 0; }
    virtual Sphere part_sphere(std::size_t /*part*/) const { return {}; }
    /// An estimate will do for a shape that has no points to give.
    virtual double part_area(std::size_t /*part*/) const { return 0; }
    /// Whether part_point works, and Hit::primitive numbers the parts.
    virtual bool gives_points() const { return false; }
    /// Even by area, with the normal that points out of the part.
    virtual SurfacePoint part_point(std::size_t /*part*/, const Vec2& /*u*/) const { return {}; }
    /// Whether the parts are flat, rather than convex solids.
    virtual bool is_sheet() const { return false; }
};

/// What one ray meets of one shape.
Hit first_hit(const Shape& shape, const Ray& ray, int object = 0);

std::shared_ptr<Shape> make_shape(const std::shared_ptr<const Body>& body, Use use);
std::shared_ptr<Shape> make_floor(double height, Use use);

}  // namespace filigree
