// Aims rays at a glowing shape, in the shape's own coordinates.
#pragma once

#include "renderer/lights/light.hpp"
#include "renderer/lights/sphere_tree.hpp"

namespace filigree {

/// What the ray of a glow's sample must meet first, if it is to bring light.
struct EmitterTarget {
    int object = no_object;
    std::uint32_t part = 0;
    bool front = true;
};

struct EmitterSample : LightSample {
    EmitterTarget target;
};

/// A sample gives a direction and white light. Its ray is then traced, and takes the colour of what it meets.
/// So hidden parts, overlaps and shapes that are not stored need no care.
///
/// A shape that fills the spheres around its parts is aimed at through those. A sparse one, such as yarn, is
/// sampled evenly by area.
class EmitterSampler {
public:
    /// The shape must have an EmitterSurface with at least one part.
    explicit EmitterSampler(std::shared_ptr<const Shape> glowing);

    /// About the area that it shows from afar.
    double seen_area() const { return seen_area_; }
    EmitterSample sample(const Vec3& point, Vec2 u) const;
    /// Whether a sample's ray has met what it was sent to.
    bool is_met(const EmitterTarget& target, const Hit& hit, const SurfaceInteraction& surface) const;

    /// Of `sample` giving a ray that meets this surface.
    double pdf(const Vec3& origin, const Vec3& direction, double distance,
               const SurfaceInteraction& surface) const;

private:
    double pdf_by_area(const Vec3& direction, double distance, const Vec3& normal) const;

    std::shared_ptr<const Shape> shape_;
    const EmitterSurface& surface_;
    std::optional<SphereTree> tree_;
    std::vector<double> totals_;  // Of the parts' areas, if there is no tree.
    double seen_area_ = 0;
};

}  // namespace filigree
