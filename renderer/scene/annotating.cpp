#include "renderer/scene/annotating.hpp"

#include "renderer/film/sight.hpp"
#include "renderer/image/legend.hpp"
#include "renderer/scene/legends.hpp"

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

std::vector<InsetPlace> inset_places(const Description& scene, const Shot* shot) {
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
            // In falling order of weight: it is no other's, hides no marked place, hides little of the subject,
            // and is near.
            double cost = box_of(pixels).exteriorDistance(centre_of(inset)) / (size[0] + size[1]);
            if (shot != nullptr && !inset.corner) cost += 8 * std::sqrt(subject_share(*shot, pixels));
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

View inset_view(View view, const InsetPlace& inset) {
    const Vec2 middle = Vec2(view.size[0], view.size[1]) / 2;
    view.shift = view.pixel_size(1) *
                 (inset.centre - middle - (inset.middle() - middle) / inset.zoom).cwiseProduct(Vec2(1, -1));
    view.half_height /= inset.zoom;
    return view;
}

Annotations legend_annotations(const Description& scene, const std::vector<Prop>& props, const Warn& warn) {
    const Color bare =
        scene.studio.look == Look::dark && !scene.image.transparent ? Color::Constant(0.002F) : Color::Ones();
    Annotations all{scene.text, scene.image.transparent ? bare : scene.image.background.value_or(bare)};
    if (!scene.legend) return all;
    all.legends = legends_of(scene, props, warn);
    all.side = scene.legend->position;
    const Pen pen(all, scene.image.dpi, 12);
    for (const ColorKey& key : all.legends) {
        pen.check(key.label, warn);
        for (const std::string& name : key.names) pen.check(name, warn);
    }
    return all;
}

Annotations annotations_of(const Description& scene, const std::vector<Prop>& props, const Shot& shot,
                           bool moves, const Warn& warn) {
    Annotations all = legend_annotations(scene, props, warn);
    all.insets = inset_places(scene, moves ? nullptr : &shot);
    return all;
}

}  // namespace filigree
