// Rays and their hits, a batch at a time.
#pragma once

#include "renderer/trace/batch.hpp"
#include "renderer/trace/ray.hpp"

namespace filigree {

struct Rays {
    Column<Vec3> origin, direction;
    Column<double> reach;
    Column<float> detail;
    Column<int> inside;
    std::size_t count = 0;
    const Eye* eye = nullptr;

    Lanes lanes() const { return {0, count}; }
    Ray operator[](std::size_t i) const {
        return {origin[i], direction[i], reach[i], detail[i], inside[i], eye};
    }
    void set(std::size_t i, const Ray& ray) {
        origin.set(i, ray.origin);
        direction.set(i, ray.direction);
        reach.set(i, ray.reach);
        detail.set(i, ray.detail);
        inside.set(i, ray.inside);
    }
};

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

}  // namespace filigree
