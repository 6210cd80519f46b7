// Rays and their hits, a batch at a time.
#pragma once

#include "renderer/accel/batch.hpp"
#include "renderer/accel/ray.hpp"

namespace filigree {

struct Rays {
    Column<Vec3> origin, direction;
    Column<double> t_max;
    Column<float> detail;
    Column<int> inside;
    std::size_t count = 0;
    const LocalCamera* camera = nullptr;
    /// One for each lane, or null if the rays take every object for opaque. `set` does not change them.
    const OpacitySample* opacity_samples = nullptr;

    /// Whether the rays have left a surface, and not the camera.
    bool are_scattered = false;

    Lanes lanes() const { return {0, count}; }
    Ray operator[](std::size_t i) const {
        return {origin[i],
                direction[i],
                t_max[i],
                detail[i],
                inside[i],
                camera,
                opacity_samples != nullptr ? opacity_samples[i] : OpacitySample()};
    }
    void set(std::size_t i, const Ray& ray) {
        origin.set(i, ray.origin);
        direction.set(i, ray.direction);
        t_max.set(i, ray.t_max);
        detail.set(i, ray.detail);
        inside.set(i, ray.inside);
    }
};

using OpacitySamples = std::array<OpacitySample, batch_size>;

struct Hits {
    Column<double> distance, size;
    Column<int> object;
    Column<std::uint32_t> primitive;
    Column<Vec3> place;

    Hit operator[](std::size_t i) const { return {distance[i], object[i], primitive[i], place[i], size[i]}; }
    void set(std::size_t i, const Hit& hit) {
        distance.set(i, hit.distance);
        object.set(i, hit.object);
        primitive.set(i, hit.primitive);
        place.set(i, hit.place);
        size.set(i, hit.size);
    }
};

/// The surface interactions of a batch of rays. The members mean what those of SurfaceInteraction do.
struct SurfaceBatch {
    Column<Vec3> position, normal, before, beyond;
    Column<std::uint32_t> label;
    Column<Vec3> direction;           ///< The incoming ray's direction.
    Column<std::uint32_t> primitive;  ///< The primitive that was hit.

    void set(std::size_t i, const SurfaceInteraction& surface) {
        position.set(i, surface.position);
        normal.set(i, surface.normal);
        before.set(i, surface.before);
        beyond.set(i, surface.beyond);
        label.set(i, surface.label);
    }
};

}  // namespace filigree
