// Picks a light for each of a batch of vertices, by its importance there, and samples it.
#pragma once

#include "renderer/accel/batch.hpp"
#include "renderer/lights/lighting.hpp"

namespace filigree {

/// Distinguishes the lights that need special handling on a shadow catcher or by shadow rays: environment maps
/// and emitters.
enum class LightKind : int { other, map, emissive };

struct LightSamples {
    Column<LightKind> kind;
    Column<EmitterTarget> target;  ///< Set only where `kind` is LightKind::emissive.
    Column<Color> radiance;
    Column<double> pdf, distance;
    Column<Vec3> direction;

    LightSample operator[](std::size_t i) const { return {radiance[i], pdf[i], direction[i], distance[i]}; }
    void set(std::size_t i, const LightSample& light_sample) {
        radiance.set(i, light_sample.radiance);
        pdf.set(i, light_sample.pdf);
        direction.set(i, light_sample.direction);
        distance.set(i, light_sample.distance);
    }
    void set(std::size_t i, const EmitterSample& light_sample) {
        set(i, static_cast<const LightSample&>(light_sample));
        target.set(i, light_sample.target);
    }
};

class LightPicker {
public:
    explicit LightPicker(const Lighting& lighting) : lights_(lighting.lights), totals_(lights_.size() + 1) {}

    /// Computes each light's importance at these vertices, for any number of later calls to `sample`. `facings`
    /// are as in Vertex.
    void weigh(Lanes lanes, const Column<Vec3>& points, const Column<Vec3>& facings);
    /// Picks and samples one light for each lane, into `samples()`. The probability of the pick is folded into
    /// the pdf, or into the radiance for a light with no extent.
    void sample(Lanes lanes, const Column<Vec3>& points, const Column<Vec2>& numbers);
    const LightSamples& samples() const { return samples_; }

private:
    template <class Kind>
    void sample_where_picked(Lanes lanes, const Column<Vec3>& points, const Column<Vec2>& numbers,
                             const Kind& light, std::size_t index);

    LightSamples samples_{};
    const std::vector<Light>& lights_;
    std::vector<Column<double>> totals_;  // Element k is the summed importance of the lights before light k.
};

}  // namespace filigree
