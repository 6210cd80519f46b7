#include "renderer/geometry/detail.hpp"

#include <cmath>

namespace filigree {

double largest_leaf(const Detail& detail, const AffineSystem& system, const AttractorBounds& bounds) {
    const LocalCamera& camera = detail.camera;
    const double farthest = (system.placement * bounds.box.center() - camera.position).norm() +
                            3 * bounds.radius * spectral_norm(system.placement.linear());
    // It is rounded up to a quarter of an octave, so that copies at similar distances share one shape, and so
    // do a turntable's frames.
    return std::exp2(std::ceil(4 * std::log2((camera.pixel_base + camera.pixel_slope * farthest) / 2)) / 4);
}

LocalCamera local_camera(const View& view, const Similarity& placement) {
    const double base = view.pixel_size(0) + 5 * placing_error * placement.translation.norm();
    return {placement.to_local(view.position), placement.direction_to_local(view.forward),
            base / placement.scale, view.pixel_size(1) - view.pixel_size(0)};
}

Sight sight_of(const Detail& detail) {
    const View& view = detail.view;
    const Similarity& placement = detail.placement;
    const auto triple = [](const Vec3& v) { return Sight::Triple{v.x(), v.y(), v.z()}; };
    Sight sight{triple(detail.camera.position),
                triple(placement.direction_to_local(view.right)),
                triple(placement.direction_to_local(view.up)),
                triple(detail.camera.forward),
                view.size,
                {view.middle().x(), view.middle().y()},
                detail.camera.pixel_base,
                detail.camera.pixel_slope,
                {},
                !detail.is_glass && !detail.see_through};
    for (const Plane& plane : detail.cuts) {
        const Vec3 normal = placement.direction_to_local(plane.normal);
        sight.cuts.push_back(
            {normal.x(), normal.y(), normal.z(), -plane.height(placement.translation) / placement.scale});
    }
    return sight;
}

double pixel_size_at(const Extent& extent, const View& view) {
    if (extent.cells.empty()) return view.pixel_size(infinity);
    double nearest = infinity;
    for (const Box& cell : extent.cells) nearest = std::min(nearest, cell.exteriorDistance(view.position));
    return view.pixel_size(std::min((extent.core().center() - view.position).norm(), 1.5 * nearest));
}

double floor_level_of(const Extent& scene) {
    // The floor is far enough under the scene that flat geometry does not coincide with it, and too near for a
    // gap to show.
    const Box core = scene.core();
    return core.isEmpty() ? 0 : core.min().z() - 2e-5 * core.diagonal().norm();
}

}  // namespace filigree
