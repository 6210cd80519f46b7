// Turns a scene's lights into those that are traced, and caches their environment maps.
#pragma once

#include "renderer/lights/lighting.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/schema/description.hpp"
#include "renderer/world/view.hpp"

namespace filigree {

class LightCache {
public:
    /// Loads the scene's environment maps that are not yet cached.
    void load(const Description& scene, Session& session);
    double bytes() const;

    /// The lights to trace. The studio rig is placed relative to `still`, the view before any turntable
    /// rotation. All the lights are then moved by `turn`, a rotation about the vertical whose angle is
    /// `degrees`.
    Lighting lighting(const Description& scene, const View& still, const Affine& turn, double degrees) const;

private:
    void add(Lighting& lighting, SceneLight light, const Affine& turn, double degrees) const;

    /// Keyed by the digest of each map's file.
    std::map<std::uint64_t, std::shared_ptr<const EnvironmentMap>> maps_;
    /// The studio's environment map, as it was made for `look_` and `backdrop_`.
    std::shared_ptr<const EnvironmentMap> studio_sky_;
    int edition_ = 0;
    Look look_ = Look::paper;
    Color backdrop_ = Color::Zero();
};

}  // namespace filigree
