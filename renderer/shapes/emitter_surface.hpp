// What light sampling asks of a shape with an emissive material.
#pragma once

#include <cstddef>

#include "primitives/base/algebra.hpp"

namespace filigree {

struct Sphere {
    Vec3 centre = Vec3::Zero();
    double radius = 0;
};

struct SurfacePoint {
    Vec3 position, normal;
};

/// The surface is divided into numbered parts, such as its beads or its triangles.
class EmitterSurface {
public:
    virtual std::size_t part_count() const = 0;
    /// A bounding sphere of the part.
    virtual Sphere part_sphere(std::size_t part) const = 0;
    /// The part's surface area. An estimate will do if `samples_points` is false.
    virtual double part_area(std::size_t part) const = 0;
    /// Whether the parts are flat, and not convex solids.
    virtual bool has_flat_parts() const { return false; }

    /// Whether `sample_point` may be called. Hit::primitive is then the number of the part that was hit.
    virtual bool samples_points() const { return false; }
    /// Maps the unit square uniformly by area to the part. The normal points out of the part.
    virtual SurfacePoint sample_point(std::size_t /*part*/, const Vec2& /*u*/) const { return {}; }

protected:
    ~EmitterSurface() = default;
};

}  // namespace filigree
