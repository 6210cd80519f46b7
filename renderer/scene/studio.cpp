#include "renderer/scene/studio.hpp"

namespace filigree {

std::vector<LightSettings> studio_lights(const StudioSettings& studio, const View& view) {
    const Vec3 front = view.right.cross(view.vertical);
    // `around` is measured from the camera towards its right.
    const auto sun = [&](double around, double elevation, double angle, double strength, const Color& color) {
        const double turn = radians(around + studio.rotate);
        const Vec3 level = std::cos(turn) * front + std::sin(turn) * view.right;
        return LightSettings{
            .type = LightType::sun,
            .color = color,
            .strength = strength * studio.strength,
            .direction = std::cos(radians(elevation)) * level + std::sin(radians(elevation)) * view.vertical,
            .angle = angle};
    };
    // Together they bring a white surface that faces the key to just about 1, so that nothing but highlights
    // clips.
    return {
        {.type = LightType::environment, .color = {0.94F, 0.98F, 1.06F}, .strength = 0.42 * studio.strength},
        sun(-42, 50, 28, 2.0, {1.04F, 1.0F, 0.94F}),
        sun(118, 62, 40, 0.45, {1, 1, 1})};
}

}  // namespace filigree
