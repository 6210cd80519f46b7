// What the tracer asks of any geometry, in that geometry's own coordinates.
#pragma once

#include <memory>

#include "renderer/trace/body.hpp"
#include "renderer/trace/builder.hpp"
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

/// A shape does not change once it is built, so any number of objects and renders may share it.
class Shape {
public:
    Shape() = default;
    Shape(const Shape&) = delete;
    Shape& operator=(const Shape&) = delete;
    virtual ~Shape() = default;

    /// Shortens the hit if this shape comes before it, and marks it with `object`. A ray that travels in glass,
    /// and starts inside a shape of glass, finds where it leaves the union of the shape's primitives.
    virtual void intersect(const Ray& ray, Hit& hit, int object) const = 0;
    virtual bool occludes(const Ray& ray) const = 0;
    /// The same for a batch, in which neighbours tend to start near one another.
    virtual void intersect_batch(const Rays& rays, Hits& hits, int object) const;
    /// Sets the reach of each ray that the shape stops to 0, passing over those that have none.
    virtual void occlude_batch(Rays& rays) const;
    virtual Surface surface(const Ray& ray, const Hit& hit) const = 0;
    /// Whether finish_surfaces works.
    virtual bool finishes_surfaces() const { return false; }
    /// Does what `surface` does for many hits, given their directions, primitives and rough positions.
    virtual void finish_surfaces(Surfaces& /*surfaces*/, Lanes /*lanes*/) const {}
    /// Holds the surface; for glass, what lies within it too.
    virtual Box bounds() const = 0;
    /// How far from its true place rounding may put the surface.
    virtual double tolerance() const { return 0; }

    /// About how long a path's vertex on this shape takes, with the rays that leave it, beside one on stored
    /// primitives.
    virtual float effort() const { return 1; }
    /// Whether it is traced by a walk that is written in AVX2, rather than by that walk's slower twin.
    virtual bool has_quick_walk() const { return false; }
    /// Whether what a ray meets depends on Ray::eye.
    virtual bool uses_eye() const { return false; }
    /// Whether what a ray meets depends on Ray::detail.
    virtual bool uses_detail() const { return false; }
    /// How many rays have given up their search since the last call.
    virtual std::uint64_t take_lost_rays() const { return 0; }

    virtual Inside inside() const { return Inside::nothing; }
    /// Whether the ray starts inside. Its direction is a hint at the shortest way out.
    virtual bool contains(const Ray& /*ray*/) const { return false; }

    /// Of what holds the ray's start, for a shape that contains it.
    virtual std::uint32_t label_inside(const Ray& ray) const;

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

protected:
    /// The rays that may meet the shape within their `reach`. Unless a shape traces batches in its own way,
    /// only these are traced.
    virtual Selection candidates(const Rays& rays, const Column<double>& reach) const;
};

/// What one ray meets of one Shape or Instance.
template <class Traced>
Hit first_hit(const Traced& traced, const Ray& ray, int object = 0) {
    Hit hit{.distance = ray.reach, .place = Vec3::Zero()};
    traced.intersect(ray, hit, object);
    return hit;
}

/// All that a shape depends on beside its body. Objects that agree in both share the shape.
struct ShapeOptions {
    Use use = Use::opaque;
    std::array<double, 3> facing{};  ///< The normal of stored discs that face the camera.
    double largest_leaf = 0;         ///< No piece that is drawn whole for being under a pixel is larger.
    bool wide = false;               ///< Whether points or yarn get a WideTree.

    /// What matters to this body of its use, of the camera, and of the picture's count of samples.
    static ShapeOptions of(const Body& body, Use use, const Eye& eye, double samples);
    auto operator<=>(const ShapeOptions&) const = default;
};

/// The body is no Ground.
std::shared_ptr<const Shape> make_shape(const Builder& builder, const std::shared_ptr<const Body>& body,
                                        const ShapeOptions& options);
std::shared_ptr<const Shape> make_floor(double height, Use use);

}  // namespace filigree
