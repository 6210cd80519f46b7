// Lays an object's geometry out as the records that the shaders read.
#pragma once

#include "bench/raster/gl/scenery.hpp"

namespace filigree::bench {

/// In the order of the shaders' KIND, which counts from 1.
enum class Kind { sphere = 1, disc, segment, triangle, floor, sky };

/// What one draw call needs to know of its records.
struct Layout {
    Kind kind = Kind::sphere;
    LocalSpace space = {};
    int fields = 1;        ///< A ball; then a segment's other end, or a triangle's smooth normal; then these:
    int normal_field = 0;  ///< 0 for none.
    int label_field = 0;
    std::uint32_t labels = 1;     ///< One more than the greatest in that field.
    bool smooth = false;          ///< Whether it is shaded with the underlying surface's normals.
    Vec3 normal = Vec3::UnitZ();  ///< Of points without a normal field.
    double radius = 0;            ///< The largest, in the world.
};

/// A record for each point, each segment, or each corner of a triangle.
struct Records {
    Layout layout;
    Buffer<Float4> fields = {};
};

/// Of a stored object. If `labelled`, each record has its label.
Records records_of(const Geometry& geometry, bool labelled, const View& view);

/// Spheres for the ends and bends of yarn where bare cylinders would leave a notch larger than `least_area`.
Records joints_of(const Geometry& geometry, bool labelled, double least_area);

}  // namespace filigree::bench
