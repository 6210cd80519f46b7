// What the tracer asks of any object's geometry.
#pragma once

#include <memory>
#include <span>

#include "renderer/scene/body.hpp"
#include "renderer/scene/view.hpp"
#include "renderer/trace/ray.hpp"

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
    virtual void intersect(std::span<const Ray> rays, std::span<Hit> hits, int object) const = 0;
    /// Sets `blocked` for each ray that the shape stops within its reach, passing over those already set.
    virtual void occlude(std::span<const Ray> rays, std::span<std::uint8_t> blocked) const = 0;
    virtual Surface surface(const Ray& ray, const Hit& hit) const = 0;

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
