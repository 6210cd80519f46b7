// Lays an object's geometry out as the records that the shaders read.
#pragma once

#include "bench/raster/gl/scenery.hpp"

namespace filigree::bench {

/// The kind of primitive. The values match the shaders' KIND macro.
enum class Kind { sphere = 1, disc, segment, triangle, floor, sky };

/// What one draw call needs to know of its records.
struct Layout {
    Kind kind = Kind::sphere;
    LocalSpace space = {};
    /// The number of Float4 fields in a record. They are, in order: a position and radius; a segment's other
    /// end, or a triangle's smooth normal; and then the optional normal and label fields.
    int fields = 1;
    int normal_field = 0;  ///< The index of the normal's field, or 0 for none.
    int label_field = 0;
    std::uint32_t labels = 1;     ///< One more than the greatest value in the label field.
    bool smooth = false;          ///< Whether it is shaded with the underlying surface's normals.
    Vec3 normal = Vec3::UnitZ();  ///< The normal of points that have no normal field.
    double radius = 0;            ///< The largest primitive's radius, in world units.
};

/// A record for each point, each segment, or each corner of a triangle.
struct Records {
    Layout layout;
    Buffer<Float4> fields = {};
};

/// Returns the records of stored (not descended) geometry. If `labelled`, each record has a label field, which
/// holds its palette entry.
Records records_of(const Geometry& geometry, bool labelled, const View& view);

/// Spheres for the ends and bends of yarn where bare cylinders would leave a notch larger than `least_area`,
/// which is in square world units.
Records joints_of(const Geometry& geometry, bool labelled, double least_area);

}  // namespace filigree::bench
