// What the tracer asks of any object's geometry.
#pragma once

#include <memory>

#include "renderer/scene/body.hpp"
#include "renderer/scene/view.hpp"
#include "renderer/trace/ray_batch.hpp"

namespace filigree {

/// Rays come in batches, in which neighbours tend to start near one another.
class Shape {
public:
    Shape() = default;
    Shape(const Shape&) = delete;
    Shape& operator=(const Shape&) = delete;
    virtual ~Shape() = default;

    /// Shortens each hit that this shape comes before, and marks it with `object`. A ray that is inside
    /// `object` finds where it leaves the union of the shape's primitives.
    virtual void intersect(const Rays& rays, Hits& hits, int object) const = 0;
    /// Sets the reach of each ray that the shape stops to 0, passing over those that have none.
    virtual void occlude(Rays& rays) const = 0;
    virtual Surface surface(const Ray& ray, const Hit& hit) const = 0;

    /// About how long a path's vertex on this shape takes, with the rays that leave it, beside one on stored
    /// primitives.
    virtual float effort() const { return 1; }

    /// Called before each picture, for geometry that depends on the camera.
    virtual void look_from(const View& /*view*/) {}

    /// The parts on which light can be sampled, if the shape glows. A point's normal faces outwards, and only a
    /// sheet glows on both sides.
    virtual std::size_t part_count() const { return 0; }
    virtual double part_area(std::size_t /*part*/) const { return 0; }
    virtual Surface part_point(std::size_t /*part*/, const Vec2& /*u*/) const { return {}; }
    virtual bool is_sheet() const { return false; }
};

/// `solid` prepares the shape for rays inside it, which only glass has.
std::shared_ptr<Shape> make_shape(const std::shared_ptr<const Body>& body, bool solid);

std::shared_ptr<Shape> make_floor(double height);

}  // namespace filigree
