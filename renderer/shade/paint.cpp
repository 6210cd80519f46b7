#include "renderer/shade/paint.hpp"

#include "renderer/scene/presets.hpp"

namespace filigree {
namespace {

/// `count` colours at equal steps from the first stop to the last.
std::vector<Color> gradient(const std::vector<Color>& stops, std::size_t count) {
    if (stops.size() == 1) return stops;
    std::vector<Color> colors;
    for (std::size_t i = 0; i < count; ++i) {
        const double share = count == 1 ? 0.5 : static_cast<double>(i) / static_cast<double>(count - 1);
        const double place = share * static_cast<double>(stops.size() - 1);
        const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
        colors.push_back(blend_perceptually(stops[below], stops[below + 1],
                                            static_cast<float>(place - static_cast<double>(below))));
    }
    return colors;
}

}  // namespace

Paint::Paint(const ObjectSettings& object, const Color& material_color, const Body& body) {
    if (object.color_by == ColorBy::none) {
        colors_ = {object.color.value_or(material_color)};
        return;
    }
    by_label_ = object.color_by != ColorBy::position && object.color_by != ColorBy::height;
    const Palette palette = object.palette.value_or(palette_presets().at(by_label_ ? "okabe-ito" : "viridis"));
    if (by_label_) {
        colors_ = palette.continuous ? gradient(palette.colors, body.label_count) : palette.colors;
        return;
    }
    colors_ = gradient(palette.colors, 257);
    // Height runs up Z, or up Y for what lies flat on the ground; position runs along the box's diagonal.
    const Box box = body.extent.core();
    Vec3 axis = box.sizes();
    if (object.color_by == ColorBy::height)
        axis = plane_through(body.extent.witnesses) == Vec3::UnitZ() ? Vec3::UnitY() : Vec3::UnitZ();
    const double span = box.sizes().dot(axis);
    start_ = box.min();
    if (span > 0) slope_ = axis / span;
}

}  // namespace filigree
