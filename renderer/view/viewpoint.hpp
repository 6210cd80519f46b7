// Moves a camera by pointer gestures, and gives the scene keys that reproduce its position.
#pragma once

#include "renderer/api/request.hpp"
#include "renderer/world/view.hpp"
#include "renderer/world/world.hpp"

namespace filigree {

/// A `place` is a position in fractions of the uncropped picture's width and height, from its top left. A
/// `move` is a drag in fractions of its height.
class Viewpoint {
public:
    /// The camera orbits the point on its view axis that is at the depth of `middle`. `size` is the size of the
    /// scene, in world units.
    Viewpoint(const View& view, const Vec3& middle, double size);

    /// Orbits the camera about its target, so that the model appears to follow the pointer.
    void orbit(const Vec2& move);
    void pan(const Vec2& move);
    /// Magnifies the surface seen at `place` by `factor`, and keeps it at that position in the picture. A
    /// perspective camera moves part of the way towards the surface, and so never passes through it. `world`
    /// may be null.
    void zoom(const Vec2& place, double factor, const World* world);

    /// Returns a copy whose coordinates have as few decimal digits as possible, without anything in view
    /// shifting by more than `pixels`. `world` may be null.
    Viewpoint rounded(double pixels, const World* world) const;
    std::vector<Override> overrides() const;

private:
    double distance() const { return (target_ - view_.position).norm(); }
    Ray ray_through(const Vec2& place) const;
    std::optional<double> depth_near(const Vec2& place, const World& world) const;
    std::vector<Vec3> landmarks(const World* world) const;
    /// Projects a world point into the picture, in pixels from its centre, with y up.
    Vec2 place_of(const Vec3& point) const;
    /// Sets the view's axes as a scene does, from its position, target and vertical.
    void aim();

    View view_;
    Vec3 target_;
    double size_;
};

}  // namespace filigree
