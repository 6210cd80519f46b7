#include "renderer/studio/studio.hpp"

namespace filigree {

namespace {

/// A rectangular light in the environment map. Broad, dim ones give metal its shape, and since none is much
/// brighter than white, a path that hits one through glass or a mirror makes no firefly.
struct Softbox {
    double around, elevation;  ///< In degrees: from the camera towards its right, and up.
    double half_width, half_height;
    Color radiance;

    Color at(const Vec3& direction) const {
        const Vec3 level(-std::cos(radians(around)), -std::sin(radians(around)), 0),
            across = level.cross(Vec3::UnitZ());
        const Vec3 middle = std::cos(radians(elevation)) * level + std::sin(radians(elevation)) * Vec3::UnitZ();
        const double depth = direction.dot(middle);
        const auto within = [&](const Vec3& axis, double half) {
            const double share = std::abs(direction.dot(axis)) / depth / std::tan(radians(half));
            return smoothstep((1 - share) / 0.15) * (1 - 0.45 * share * share);
        };
        return depth > 0 ? Color(radiance * static_cast<float>(within(across, half_width) *
                                                               within(across.cross(middle), half_height)))
                         : black();
    }
};

Color sum_of(const std::vector<Softbox>& boxes, const Vec3& direction) {
    Color sum = black();
    for (const Softbox& box : boxes) sum += box.at(direction);
    return sum;
}

Color dark_sky(const Vec3& direction) {
    static const std::vector<Softbox> boxes{{-10, 72, 42, 20, {4.6F, 4.5F, 4.3F}},
                                            {-68, 28, 13, 36, {7.5F, 7.0F, 6.2F}},
                                            {122, 26, 8, 34, {6.4F, 7.4F, 9.0F}},
                                            {-128, 24, 5, 30, {6.0F, 6.0F, 6.0F}},
                                            {48, 16, 26, 18, {1.1F, 1.15F, 1.25F}}};
    // The floor mirrors a glow behind the model, which sets its outline off. The front is never quite black.
    const auto glow = static_cast<float>(std::exp(22 * (direction.dot(Vec3(1, 0, 0.36).normalized()) - 1)));
    const auto front = static_cast<float>(square(std::max(0.3 - direction.x(), 0.0)) *
                                          std::clamp(1 + 3 * direction.z(), 0.0, 1.0));
    return sum_of(boxes, direction) + glow * Color(0.3F, 0.36F, 0.48F) + Color(0.012F, 0.014F, 0.02F) +
           0.12F * front;
}

/// The fraction of the backdrop's colour that the sky has in `direction`. It is 1 straight behind the model,
/// where a low camera sees it through glass. A wider backdrop would show in the edges of metal and glass, and
/// hide their outlines, and a higher one in their flat tops.
float backdrop_share(const Vec3& direction, int edition) {
    const double low = edition == 1 ? 1 : smoothstep((0.2 - direction.z()) / 0.12);
    return static_cast<float>(low * smoothstep((direction.x() - 0.86) / 0.08));
}

Color soft_sky(const Vec3& direction, int edition) {
    static const std::vector<Softbox> boxes{{-48, 44, 27, 24, {3.6F, 3.5F, 3.35F}},
                                            {62, 24, 12, 22, {1.5F, 1.55F, 1.6F}},
                                            {150, 66, 30, 9, {1.6F, 1.6F, 1.6F}}};
    // The ceiling darkens towards the horizon and behind the model, which outlines objects that reflect it.
    const auto ceiling = static_cast<float>(0.015 + std::pow(std::max(direction.z(), 0.0), 1.3) *
                                                        (1 - 0.9 * smoothstep(direction.x() / 0.6)));
    // A flat top mirrors this panel, behind the model.
    static const Softbox panel{180, 30, 30, 19, {0.8F, 0.8F, 0.8F}};
    return sum_of(boxes, direction) + ceiling * (1 - backdrop_share(direction, edition)) +
           (edition == 1 ? black() : panel.at(direction));
}

}  // namespace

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

EnvironmentMap studio_sky(Look look, const Color& backdrop, int edition) {
    constexpr int rows = 192, columns = 2 * rows;
    std::vector<Vec3> directions;
    std::vector<Color> pixels;
    Color from_boxes = black(), from_backdrop = black();
    for (int i = 0; i < rows * columns; ++i) {
        const int row = i / columns;
        const double slope = pi * (row + 0.5) / rows, longitude = pi * (1 - 2 * (i % columns + 0.5) / columns);
        const Vec3& direction = directions.emplace_back(std::sin(slope) * std::cos(longitude),
                                                        std::sin(slope) * std::sin(longitude), std::cos(slope));
        pixels.push_back(look == Look::dark ? dark_sky(direction) : soft_sky(direction, edition));
        const auto on_floor =
            static_cast<float>(std::max(direction.z(), 0.0) * std::sin(slope) * pi / square(rows));
        from_boxes += on_floor * pixels.back();
        from_backdrop += on_floor * backdrop_share(direction, edition) * backdrop;
    }
    // Scale the lamps so that the floor's total illumination is white, and the floor shows exactly the
    // backdrop's colour.
    for (std::size_t i = 0; look == Look::soft && i < pixels.size(); ++i)
        pixels[i] =
            pixels[i] * (1 - from_backdrop) / from_boxes + backdrop_share(directions[i], edition) * backdrop;
    return {columns, rows, std::move(pixels)};
}

StudioFloor studio_floor(const Description& scene) {
    const std::optional<Color>& background = scene.image.background;
    StudioFloor floor;
    switch (scene.studio.look) {
        case Look::paper:
            floor = {.shadow_only = true,
                     .reflected_colors = {{Color::Constant(0.04F), Color::Constant(0.85F)}}};
            break;
        case Look::soft: {
            const Color backdrop = background.value_or(usual_backdrop).min(1.0F);
            const Color neutral = (backdrop + luminance(backdrop)) / 2;
            floor.material = {MaterialType::diffuse, backdrop};
            floor.reflected_colors = luminance(backdrop) > 0.06F
                                         ? std::array<Color, 2>{0.15F * neutral, 0.8F * neutral}
                                         : std::array<Color, 2>{backdrop + 0.12F, backdrop + 0.12F};
            break;
        }
        case Look::dark: {
            // It is polished, because a rough floor would scatter the model's highlights as fireflies.
            const Color color = background.value_or(black()).min(1.0F);
            floor = {.material = {MaterialType::plastic, color, 0},
                     .reflected_colors = {{color.max(0.02F), color.max(0.12F)}},
                     .reflections = 0.25F};
        }
    }
    return scene.has_latest_studio() ? floor : StudioFloor{floor.material, floor.shadow_only};
}

}  // namespace filigree
