// The inside tests that glass and cuts need of a shape that is a solid.
#pragma once

#include "renderer/shapes/shape.hpp"

namespace filigree {

class Interior {
public:
    enum class Form {
        /// The union of convex primitives. SurfaceInteraction::front tells whether a ray enters it.
        primitives,
        enclosed,  ///< The volume within closed surfaces, which may touch and overlap.
    };

    virtual Form form() const { return Form::primitives; }
    /// Whether the ray's origin is inside the solid. Its direction is a hint at the shortest way out.
    virtual bool contains(const Ray& ray) const = 0;
    /// The label of the part that holds the ray's origin, which colours the face of a cut there.
    virtual std::uint32_t label_inside(const Ray& ray) const = 0;

protected:
    ~Interior() = default;
};

/// The label of the first surface along the ray. It serves as `label_inside` where the inside has no labels.
inline std::uint32_t label_ahead(const Shape& shape, const Ray& ray) {
    const Hit hit = first_hit(shape, ray);
    return hit.object == no_object ? 0 : shape.surface(ray, hit).label;
}

}  // namespace filigree
