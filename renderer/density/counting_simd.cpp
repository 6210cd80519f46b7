#include "primitives/simd/vector3.hpp"
#include "renderer/density/counting.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

FILIGREE_INLINE Double affine_value(const PixelMap::Function& f, const Double3& p) {
    return (f[0] * p.x + f[1] * p.y) + (f[2] * p.z + f[3]);
}

}  // namespace

void find_pixels(const PixelMap& map, const PointBlock& block, std::int32_t* pixels, double* depths) {
    const double columns = map.size[0], rows = map.size[1];
    for (std::size_t i = 0; i < block.count; i += width) {
        const Double3 point{load(block.column(0) + i), load(block.column(1) + i), load(block.column(2) + i)};
        const Double depth = affine_value(map.depth, point), scale = map.in_perspective ? 1 / depth : Double(1);
        const Double x = affine_value(map.across, point) * scale, y = affine_value(map.down, point) * scale;
        auto is_seen = (depth > 0) & (x >= 0) & (x < columns) & (y >= 0) & (y < rows);
        for (const PixelMap::Function& cut : map.cuts) is_seen = is_seen & (affine_value(cut, point) <= 0);
        store(pixels + i, to<std::int32_t>(select(is_seen, y, rows)) * map.size[0] +
                              to<std::int32_t>(select(is_seen, x, 0)));
        store(depths + i, depth);
    }
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
