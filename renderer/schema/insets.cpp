#include "renderer/schema/insets.hpp"

namespace filigree {
namespace {

Rect corner_pixels(Corner corner, double share, const std::array<int, 2>& size) {
    const int margin = std::min(size[0], size[1]) / 50;
    const auto side = [&](int axis) { return std::max(static_cast<int>(std::lround(share * size[axis])), 1); };
    const bool right = corner == Corner::top_right || corner == Corner::bottom_right;
    return {right ? size[0] - margin - side(0) : margin,
            corner >= Corner::bottom_left ? size[1] - margin - side(1) : margin, side(0), side(1)};
}

Eigen::AlignedBox2d box_of(const Rect& pixels) {
    return {Vec2(pixels.x, pixels.y), Vec2(pixels.x + pixels.width, pixels.y + pixels.height)};
}

}  // namespace

std::vector<InsetPlace> inset_places(const Description& scene, const SubjectShare& subject_share) {
    const std::array<int, 2>& size = scene.image.size;
    std::vector<InsetPlace> places;
    const auto centre_of = [&](const InsetSettings& inset) {
        return Vec2(inset.at[0] * size[0], inset.at[1] * size[1]);
    };
    for (const InsetSettings& inset : scene.insets) {
        std::optional<std::pair<double, Rect>> best;
        for (const Corner corner :
             {Corner::top_right, Corner::top_left, Corner::bottom_right, Corner::bottom_left}) {
            const Rect pixels = corner_pixels(corner, inset.size, size);
            const auto is_taken = [&](const InsetPlace& other) {
                return box_of(other.pixels).intersects(box_of(pixels));
            };
            if (inset.corner.value_or(corner) != corner || std::ranges::any_of(places, is_taken)) continue;
            // A corner's cost counts, from most to least: that another inset asks for it, that it hides a
            // magnified region, how much of the subject it hides, and its distance from this inset's region.
            double cost = box_of(pixels).exteriorDistance(centre_of(inset)) / (size[0] + size[1]);
            if (subject_share && !inset.corner) cost += 8 * std::sqrt(subject_share(pixels));
            for (const InsetSettings& other : scene.insets) {
                const Vec2 half = other.size * Vec2(size[0], size[1]) * (0.5 / other.zoom + 0.1);
                if (box_of(pixels).intersects({centre_of(other) - half, centre_of(other) + half})) cost += 10;
                if (other.corner == corner) cost += 100;
            }
            if (!best || cost < best->first - 0.002) best = {cost, pixels};
        }
        if (!best)
            throw InputError(inset.origin.of("corner"),
                             "this inset would lie on another; give it another 'corner', or a smaller 'size'");
        places.push_back({best->second, centre_of(inset), inset.zoom});
    }
    return places;
}

}  // namespace filigree
