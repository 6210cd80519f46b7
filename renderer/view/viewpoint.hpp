// A camera that the pointer moves, and the scene keys that put it there.
#pragma once

#include "renderer/api/request.hpp"
#include "renderer/world/world.hpp"

namespace filigree {

/// Places are in shares of the whole picture from its top left, and moves in shares of its height.
class Viewpoint {
public:
    /// It turns about the point of the view's axis that is as far away as `middle`. `size` is the scene's.
    Viewpoint(const View& view, const Vec3& middle, double size);

    /// The model follows the pointer.
    void orbit(const Vec2& move);
    void pan(const Vec2& move);
    /// Magnifies what lies at that place by `factor`, and keeps it there. A camera in perspective moves towards
    /// it, and so never passes through it. `world` may be null.
    void zoom(const Vec2& place, double factor, const World* world);

    /// With as few digits as keep all that it sees within so many pixels of its place. `world` may be null.
    Viewpoint rounded(double pixels, const World* world) const;
    std::vector<Override> overrides() const;

private:
    double distance() const { return (target_ - view_.position).norm(); }
    Ray ray_through(const Vec2& place) const;
    std::optional<double> depth_near(const Vec2& place, const World& world) const;
    std::vector<Vec3> landmarks(const World* world) const;
    /// In pixels, from the picture's middle.
    Vec2 place_of(const Vec3& point) const;
    /// Sets the view's axes as a scene does, from its position, target and vertical.
    void aim();

    View view_;
    Vec3 target_;
    double size_;
};

}  // namespace filigree
