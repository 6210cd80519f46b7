#include "renderer/geometry/kind.hpp"

#include "renderer/platform/limits.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {

ShapeOptions stored_shape_options(const Detail& detail, std::size_t count) {
    // Rays always meet the inner walls of Embree's own primitives, so an emitter needs no shape of its own.
    ShapeOptions options{detail.role == ShapeRole::emitter ? ShapeRole::surface : detail.role};
    // With fewer samples, building the wide hierarchy takes more time than it saves.
    const auto primitives = static_cast<double>(count);
    options.wide_bvh =
        count > 0 && primitives <= most_in_wide_tree && detail.samples >= 2 * primitives && has_avx2();
    return options;
}

}  // namespace filigree
