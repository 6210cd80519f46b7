// A latitude-longitude picture of the surroundings, as a light that is sampled by its brightness.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "renderer/accel/batch.hpp"
#include "renderer/lights/light.hpp"

namespace filigree {

/// The factor on a map's colours, and the angle by which the map is turned.
struct MapPose {
    Color scale;
    float cosine, sine;
};

/// A map's light for some of a batch's lanes.
struct MapSamples {
    Column<double> u, v;         ///< The random numbers in [0, 1) from which a sample is made.
    Column<float> across, down;  ///< The place in the picture, from 0 at its left and top to 1.
    Column<Eigen::Vector3f> direction;
    Column<Color> radiance;
    Column<float> pdf;
};

/// Sets `across` and `down` from the directions.
FILIGREE_KERNEL(void, find_map_places,
                (const MapPose& pose, const Selection& lanes, const Column<Vec3>& directions,
                 MapSamples& samples));
/// Sets `direction` and `down` from `across` and the direction's z.
FILIGREE_KERNEL(void, find_map_directions,
                (const MapPose& pose, const Selection& lanes, const Column<double>& heights,
                 MapSamples& samples));

/// The picture and its sampling tables, which do not change as it turns. As in Blender, the middle of the
/// picture lies towards +X, and the middle of its left half towards +Y.
class EnvironmentMap {
public:
    /// `pixels` run by rows from the top. Those that are negative or not finite count as black.
    EnvironmentMap(int width, int height, std::vector<Color> pixels);

    /// Sets the radiance that comes from each direction, and the density with which `sample` gives it.
    void along(const MapPose& pose, const Selection& lanes, const Column<Vec3>& directions,
               MapSamples& samples) const;
    /// Makes a sample of each lane's `u` and `v`.
    void sample(const MapPose& pose, const Selection& lanes, MapSamples& samples) const;
    /// The irradiance over π on a surface that nothing shadows, from nine spherical harmonics.
    Color ambient(const Vec3& normal) const;
    const Color& mean() const { return harmonics_[0]; }
    static constexpr double bytes_per_pixel = sizeof(Color) + 2 * sizeof(float) + sizeof(std::uint32_t);
    double bytes() const { return static_cast<double>(pixels_.size()) * bytes_per_pixel; }

private:
    std::size_t texel_at(float across, float down) const;
    Color lookup(float across, float down) const;
    void find_radiances(const Color& scale, const Selection& lanes, MapSamples& samples) const;
    /// The density by solid angle, which is constant over a texel.
    float pdf(std::size_t texel) const { return static_cast<float>(weights_[texel] * pdf_scale_); }
    void find_harmonics();
    void find_weights();

    int width_, height_;
    std::vector<Color> pixels_;
    std::vector<double> row_edges_;  ///< The z at the top of each row, and at the bottom of the last.
    std::vector<float> weights_, column_totals_;
    std::vector<double> row_totals_;
    /// The guide tables of the totals, which say where a search for each equal share of them begins.
    std::vector<std::uint32_t> column_guides_, row_guide_;
    double pdf_scale_ = 0;
    std::array<Color, 9> harmonics_;
};

class EnvironmentLight {
public:
    /// `turn` is in radians, anticlockwise seen from above.
    EnvironmentLight(std::shared_ptr<const EnvironmentMap> map, const Color& scale, double turn)
        : map_(std::move(map)),
          pose_{scale, static_cast<float>(std::cos(turn)), static_cast<float>(std::sin(turn))} {}

    double importance() const { return pi * (map_->mean() * pose_.scale).mean(); }
    void sample(const Selection& lanes, MapSamples& samples) const { map_->sample(pose_, lanes, samples); }
    void along(const Selection& lanes, const Column<Vec3>& directions, MapSamples& samples) const {
        map_->along(pose_, lanes, directions, samples);
    }
    /// The same for a single direction, which is far slower than a lane of a batch.
    LightSample along(const Vec3& direction) const;
    Color ambient(const Vec3& n) const {
        return pose_.scale * map_->ambient({pose_.cosine * n.x() + pose_.sine * n.y(),
                                            pose_.cosine * n.y() - pose_.sine * n.x(), n.z()});
    }

private:
    std::shared_ptr<const EnvironmentMap> map_;
    MapPose pose_;
};

}  // namespace filigree
