// Turns a scene's lights into those that are traced, and keeps the environments' pictures.
#pragma once

#include "renderer/lights/lighting.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/schema/description.hpp"
#include "renderer/world/view.hpp"

namespace filigree {

class LightCache {
public:
    /// Reads the environments' pictures that are new.
    void load(const Description& scene, Session& session);
    double bytes() const;

    /// The studio's are placed by the view `still`. All are then moved by `turn`, which is so many `degrees`
    /// about the vertical.
    Lighting lighting(const Description& scene, const View& still, const Affine& turn, double degrees) const;

private:
    void add(Lighting& lighting, SceneLight light, const Affine& turn, double degrees) const;

    std::map<std::uint64_t, std::shared_ptr<const EnvironmentMap>> maps_;  // By their files' digests.
    std::shared_ptr<const EnvironmentMap> studio_sky_;                     // For the next two.
    Look look_ = Look::paper;
    Color backdrop_ = Color::Zero();
};

}  // namespace filigree
