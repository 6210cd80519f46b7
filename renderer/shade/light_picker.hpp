// Picks a light for each of a batch of vertices, by its importance there, and samples it.
#pragma once

#include "renderer/shade/lighting.hpp"
#include "renderer/trace/batch.hpp"

namespace filigree {

/// The kinds of light that a shadow-only floor treats in a way of their own.
enum class Source : int { other, map, glow };

struct Arrivals {
    Column<Source> source;
    Column<GlowTarget> target;  ///< Where the source is a glow.
    Column<Color> radiance;
    Column<double> density, distance;
    Column<Vec3> direction;

    Arrival operator[](std::size_t i) const { return {radiance[i], density[i], direction[i], distance[i]}; }
    void set(std::size_t i, const Arrival& arrival) {
        radiance.set(i, arrival.radiance);
        density.set(i, arrival.density);
        direction.set(i, arrival.direction);
        distance.set(i, arrival.distance);
    }
    void set(std::size_t i, const GlowArrival& arrival) {
        set(i, static_cast<const Arrival&>(arrival));
        target.set(i, arrival.target);
    }
};

class LightPicker {
public:
    explicit LightPicker(const Lighting& lighting) : lights_(lighting.lights), totals_(lights_.size() + 1) {}

    /// Prepares for any number of samples at these vertices.
    void weigh(Lanes lanes, const Column<Vec3>& points, const Column<Vec3>& facings);
    /// Sets the arrivals, which allow for the chance of each pick.
    void sample(Lanes lanes, const Column<Vec3>& points, const Column<Vec2>& numbers);
    const Arrivals& arrivals() const { return arrivals_; }

private:
    template <class Kind>
    void sample_where_picked(Lanes lanes, const Column<Vec3>& points, const Column<Vec2>& numbers,
                             const Kind& light, std::size_t index);

    Arrivals arrivals_{};
    const std::vector<Light>& lights_;
    std::vector<Column<double>> totals_;  // The importance of all the lights before each.
};

}  // namespace filigree
