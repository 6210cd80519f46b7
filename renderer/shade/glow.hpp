// An object of an emissive material, as a light.
#pragma once

#include "renderer/shade/light.hpp"
#include "renderer/shade/sphere_tree.hpp"

namespace filigree {

/// What the ray of a GlowLight's sample must meet first, if it is to bring light.
struct GlowTarget {
    int object = no_object;
    std::uint32_t part = 0;
    bool front = true;
};

struct GlowSample : LightSample {
    GlowTarget target;
};

/// A sample gives a direction and white light. Its ray is then traced, and takes the colour of what it meets.
/// So hidden parts, overlaps and shapes that are not stored need no care.
///
/// A shape that fills the spheres around its parts is aimed at through those. A sparse one, such as yarn, is
/// sampled evenly by area.
class GlowLight {
public:
    /// The shape must have parts, and outlive the light. `brightness` is about the mean of its colours.
    GlowLight(const Shape& shape, int object, float strength, float brightness);

    double importance(const Vec3& point, const Vec3& /*normal*/) const {
        return seen_area_ > 0
                   ? brightness_ * seen_area_ / ((bounds_.center() - point).squaredNorm() + seen_area_)
                   : 0;
    }

    GlowSample sample(const Vec3& point, Vec2 u) const;
    /// Whether a sample's ray has met what it was sent to.
    bool is_met(const GlowTarget& target, const Hit& hit, const Surface& surface) const;

    /// Rays find the object as they do any other, so there is nothing more along them.
    static LightSample along(const Ray& /*ray*/, double /*distance*/) { return {}; }
    /// Of `sample` giving a ray that meets this surface.
    double pdf(const Ray& ray, double distance, const Surface& surface) const;

private:
    double pdf_by_area(const Vec3& direction, double distance, const Vec3& normal) const;

    const Shape* shape_;
    int object_;
    float strength_;
    Box bounds_;
    std::optional<SphereTree> tree_;
    std::vector<double> totals_;  // Of the parts' areas, if there is no tree.
    double seen_area_ = 0, brightness_;
};

}  // namespace filigree
