#include "renderer/geometry/kind.hpp"

#include "renderer/platform/limits.hpp"

namespace filigree {

ShapeOptions stored_shape_options(const Detail& detail, std::size_t count) {
    // Embree's primitives are always hit from inside too, so an emitter can share the plain surface's shape.
    ShapeOptions options{detail.role == ShapeRole::emitter ? ShapeRole::surface : detail.role};
    // With under two samples for each primitive, building a WideBvh takes more time than it saves.
    const auto primitives = static_cast<double>(count);
    options.wide_bvh = count > 0 && primitives <= most_in_wide_bvh && detail.samples >= 2 * primitives;
    options.see_through = detail.see_through;
    return options;
}

}  // namespace filigree
