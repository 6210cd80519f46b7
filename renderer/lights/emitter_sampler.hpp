// Samples directions towards an emissive shape, in the shape's own coordinates.
#pragma once

#include "renderer/lights/light.hpp"
#include "renderer/lights/sphere_tree.hpp"

namespace filigree {

/// What the ray of an emitter sample must hit first for the sample to contribute.
struct EmitterTarget {
    int object = no_object;
    std::uint32_t part = 0;
    bool front = true;
};

struct EmitterSample : LightSample {
    EmitterTarget target;
};

/// A sample gives a direction and unit radiance. Its ray is then traced, and takes the colour of the point that
/// it hits. So hidden parts, overlaps and shapes that are not stored need no special handling.
///
/// A shape that fills its parts' bounding spheres well is sampled by solid angle, through a SphereTree. A
/// sparse one, such as yarn, is sampled uniformly by area.
class EmitterSampler {
public:
    /// The shape must have an EmitterSurface with at least one part.
    explicit EmitterSampler(std::shared_ptr<const Shape> shape);

    /// A rough estimate of the shape's projected area, seen from afar.
    double seen_area() const { return seen_area_; }
    EmitterSample sample(const Vec3& point, Vec2 u) const;
    /// Whether a light sample's ray has hit the part, and the side of it, that was sampled.
    bool hit_matches_sample(const EmitterTarget& target, const Hit& hit,
                            const SurfaceInteraction& surface) const;

    /// The solid-angle density with which `sample` gives a ray that hits this surface.
    double pdf(const Vec3& origin, const Vec3& direction, double distance,
               const SurfaceInteraction& surface) const;

private:
    double pdf_by_area(const Vec3& direction, double distance, const Vec3& normal) const;

    std::shared_ptr<const Shape> shape_;
    const EmitterSurface& surface_;
    std::optional<SphereTree> tree_;
    std::vector<double> totals_;  // The running totals of the parts' areas, if there is no tree.
    double seen_area_ = 0;
};

}  // namespace filigree
