#include "renderer/build/cut_warnings.hpp"

#include <fmt/format.h>

#include "renderer/animation/timeline.hpp"

namespace filigree {

namespace {

bool removes_something(const Cut& cut, const Description& scene, const std::vector<PlacedObject>& all_placed) {
    const Plane plane = cut.plane();
    const auto is_reached = [&](const Box& cell) {
        return plane.height(cell.center()) + plane.normal.cwiseAbs().dot(cell.sizes()) / 2 > 0;
    };
    for (std::size_t i = 0; i < all_placed.size(); ++i) {
        if (cut.applies_to(scene.objects, i) &&
            (!all_placed[i].uncut || std::ranges::any_of(all_placed[i].uncut->cells, is_reached)))
            return true;
    }
    return false;
}

/// Whether keyframes change the objects, the cuts or the camera's azimuth. If so, a cut may rightly remove
/// nothing, or everything, at some moments.
bool is_moving(const Description& scene) {
    return scene.series && scene.series->timeline->moves();
}

bool faces_camera(const Cut& cut, const View& view) {
    return view.orthographic ? cut.normal.dot(view.forward) < 0 : cut.plane().height(view.position) > 0;
}

}  // namespace

void warn_of_idle_cuts(const Description& scene, const std::vector<PlacedObject>& all_placed,
                       const Warn& warn) {
    if (is_moving(scene)) return;
    for (const Cut& cut : scene.cuts) {
        if (!cut.is_limit && cut.origin.rank("point") <= Source::in_file &&
            !removes_something(cut, scene, all_placed))
            warn(cut.origin.table.warning(
                cut.origin.name + " has no effect, because none of its objects lies on its normal's side"));
    }
    for (std::size_t i = 0; i < scene.own_objects(); ++i) {
        if (all_placed[i].uncut && all_placed[i].extent.cells.empty())
            warn(scene.objects[i].origin.table.warning(
                fmt::format("object {} is all cut away: {}", i,
                            std::ranges::all_of(scene.cuts, &Cut::is_limit)
                                ? "it lies outside axes.limits"
                                : "a cut's normal points to the side that is removed")));
    }
}

void warn_of_unseen_cuts(const Description& scene, const std::vector<PlacedObject>& all_placed,
                         const View& view, const Warn& warn) {
    std::vector<const Cut*> colored;
    for (const Cut& cut : scene.cuts) {
        if (removes_something(cut, scene, all_placed)) {
            if (cut.color) colored.push_back(&cut);
        } else if (is_moving(scene) && !cut.is_limit) {
            warn(cut.origin.table.warning(
                fmt::format("{} removes nothing at moment {:g} of the keyframes; --at chooses another",
                            cut.origin.name, scene.series->moment)));
        }
    }
    if (colored.empty() ||
        std::ranges::any_of(colored, [&](const Cut* cut) { return faces_camera(*cut, view); }))
        return;
    const Origin& origin = colored.front()->origin;
    const Vec3 back = -view.forward;
    warn(
        origin.table.warning(fmt::format("the face of {} is turned away from the camera; turn the camera, or "
                                         "its normal towards [{:.1f}, {:.1f}, {:.1f}]",
                                         origin.name, back.x(), back.y(), back.z())));
}

}  // namespace filigree
