// Picks a light for each of a batch of vertices, by its importance there, and samples it.
#pragma once

#include <span>

#include "renderer/accel/ray_batch.hpp"
#include "renderer/lights/lighting.hpp"

namespace filigree {

/// Distinguishes the lights that need special handling on a shadow catcher or by shadow rays: environment maps
/// and emitters.
struct LightKind {
    enum : int { other, map, emissive };
};

/// A light sample for each lane, as in LightPack.
struct LightSamples {
    Column<std::uint32_t> u, v;  ///< The two random numbers that it is made from, as Samplers::bits gives them.
    Column<int> kind;
    Column<EmitterTarget> target;  ///< Set only where `kind` is LightKind::emissive.
    Column<Color> radiance;
    Column<float> pdf;
    Column<Eigen::Vector3f> direction;
    Column<double> distance;
};

class LightPicker {
public:
    explicit LightPicker(const Lighting& lighting) : lights_(lighting.lights), totals_(lights_.size() + 1) {}

    /// Computes each light's importance at these vertices, for any number of later calls to `sample` and
    /// `chance`. A facing is the normal, or zero if light from behind counts there too.
    void weigh(std::size_t count, const Column<Vec3>& points, const Column<Eigen::Vector3f>& facings);
    /// The chance that a light is picked at one of the vertices.
    double chance(std::size_t light, std::size_t lane) const {
        if (lights_.size() == 1) return 1;
        const float total = totals_.back()[lane];
        return total > 0 ? (totals_[light + 1][lane] - totals_[light][lane]) / total : 0;
    }
    /// Picks and samples one light for each lane, by the numbers in `samples`. The probability of the pick is
    /// folded into the pdf, or into the radiance for a light with no extent.
    void sample(Lanes lanes, const Column<Vec3>& points);

    LightSamples samples{};

private:
    Selection picked(std::size_t index, Lanes lanes) const;
    /// What is left of the number that picked a light, stretched back over [0, 1).
    double rest_of_u(std::size_t index, std::size_t lane) const;
    void sample_map(const EnvironmentLight& map, std::size_t index, Lanes lanes);
    void sample_emitters(const EmissiveLight& emitters, std::size_t index, Lanes lanes,
                         const Column<Vec3>& points);

    MapSamples from_map_{};
    const std::vector<Light>& lights_;
    std::vector<Column<float>> totals_;  // Element k is the summed importance of the lights before light k.
};

/// These do nothing for a light that is not analytic.
FILIGREE_KERNEL(void, add_importance,
                (const Light& light, std::size_t count, const Column<Vec3>& points,
                 const Column<Eigen::Vector3f>& facings, const Column<float>& before, Column<float>& after));
/// `totals` is empty if the light is the only one, and otherwise as in LightPicker.
FILIGREE_KERNEL(void, sample_analytic_light,
                (const Light& light, std::size_t index, std::span<const Column<float>> totals, Lanes lanes,
                 const Column<Vec3>& points, LightSamples& samples));
/// Returns the lanes whose rays meet the light within their distances, and sets the densities with which it
/// samples them.
FILIGREE_KERNEL(Selection, meet_analytic_light,
                (const Light& light, const Rays& rays, const Column<double>& distances, Column<float>& pdfs));

}  // namespace filigree
