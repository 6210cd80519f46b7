// What the tracer asks of any geometry, in that geometry's own coordinates.
#pragma once

#include <array>
#include <atomic>
#include <compare>
#include <memory>

#include <optional>
#include "renderer/accel/ray_batch.hpp"

namespace filigree {

class Interior;
class EmitterSurface;
class StopSearch;

/// What the renderer will ask of a shape, beyond where rays meet it from outside.
enum class ShapeRole {
    surface,  ///< Nothing more.
    solid,    ///< Which points lie inside it. Glass needs that, and so does the flat face of a cut.
    emitter,  ///< Light samples. Rays that start inside it also meet its inner walls.
};

/// All that a shape depends on beside its geometry. Objects that agree in both share one shape.
struct ShapeOptions {
    ShapeRole role = ShapeRole::surface;
    std::array<double, 3> facing{};  ///< The normal of stored discs that face the camera.
    /// The largest radius of a piece that a descent draws whole for being smaller than a pixel.
    double largest_leaf = 0;
    bool wide_bvh = false;  ///< Whether to build a WideBvh, which traces batches faster than Embree's own.
    bool see_through =
        false;  ///< Whether rays may pass through it. Nothing that is hidden may then be left out.

    auto operator<=>(const ShapeOptions&) const = default;
};

/// Which of a ray's crossings of a see-through shape may stop it.
enum class Walls {
    open,        ///< Every one.
    outward,     ///< Those from the side to which the normal points.
    inward,      ///< Those from the other side.
    unoriented,  ///< Every other one, since the surface is closed but its normals disagree.
    joined,      ///< Those into the union of its solid pieces.
};

/// Facts about a shape, which are fixed when it is built.
struct ShapeTraits {
    double tolerance = 0;  ///< How far from its true place rounding may put the surface.
    /// The relative cost of a path vertex on this shape, with the rays that leave it. It is 1 for stored
    /// primitives.
    float effort = 1;
    bool uses_camera = false;        ///< Whether what a ray meets depends on Ray::camera.
    bool uses_detail = false;        ///< Whether what a ray meets depends on Ray::detail.
    bool finishes_surfaces = false;  ///< Whether Shape::finish_surfaces may be called.
    bool has_wide_bvh = false;       ///< Whether a WideBvh traces its stored primitives.
    bool needs_batches = false;      ///< Whether single rays are so slow that a cut must pass batches on whole.
    /// The count of rays that gave up their search, for a shape whose searches have a limit. Otherwise null.
    std::atomic<std::uint64_t>* lost_rays = nullptr;
    const char* lost_rays_remedy = "use fewer iterations, or the chaos game (method = \"chaos\")";
    Walls walls = Walls::open;
    /// Set by make_see_through: the chance that a ray stops where it enters the shape.
    std::optional<float> opacity = {};
};

/// A shape does not change once it is built, so any number of objects and renders may share it.
class Shape {
public:
    Shape() = default;
    Shape(const Shape&) = delete;
    Shape& operator=(const Shape&) = delete;
    virtual ~Shape() = default;

    /// A box that holds the surface and, for a solid, what lies within it.
    virtual Box bounds() const = 0;

    /// If the ray meets this shape before `hit.distance`, replaces the hit and marks it with `object`. A ray
    /// that travels in glass, and starts inside a solid shape, finds where it leaves the union of the
    /// primitives.
    virtual void intersect(const Ray& ray, Hit& hit, int object) const = 0;
    /// Whether the ray meets the shape before its `t_max`. This is the test for a shadow ray.
    virtual bool occludes(const Ray& ray) const = 0;
    /// The position, normals and label at a hit.
    virtual SurfaceInteraction surface(const Ray& ray, const Hit& hit) const = 0;

    /// Does `intersect` for each ray of a batch.
    virtual void intersect_batch(const Rays& rays, Hits& hits, int object) const;
    /// Sets `t_max` to 0 for each ray that the shape blocks. Rays whose `t_max` is 0 already are skipped.
    virtual void occlude_batch(Rays& rays) const;
    /// Does `surface` for many hits, given their directions, primitives and rough positions.
    virtual void finish_surfaces(SurfaceBatch& /*surfaces*/, Lanes /*lanes*/) const {}

    /// The shape as a solid, or null if it is an open surface or was not built for ShapeRole::solid.
    virtual const Interior* interior() const { return nullptr; }
    /// The shape as a source of light, or null if its light cannot be sampled.
    virtual const EmitterSurface* emitter() const { return nullptr; }

    /// The shape's own way to find where a see-through ray stops, or null if stepping from wall to wall will
    /// do.
    virtual const StopSearch* stop_search() const { return nullptr; }

    const ShapeTraits& traits() const { return traits_; }

protected:
    ShapeTraits traits_;
};

/// The nearest hit of one ray on one Shape or Instance.
template <class Traced>
Hit first_hit(const Traced& traced, const Ray& ray, int object = 0) {
    Hit hit{.distance = ray.t_max, .place = Vec3::Zero()};
    traced.intersect(ray, hit, object);
    return hit;
}

}  // namespace filigree
