// What a scene's [image] says: the picture's size and samples, and how it is developed.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "renderer/image/color.hpp"

namespace filigree {

/// A rectangle of pixels, measured from the top left of the picture.
struct Rect {
    int x = 0, y = 0, width = 0, height = 0;

    std::size_t area() const { return static_cast<std::size_t>(width) * static_cast<std::size_t>(height); }
    bool contains(int column, int row) const {
        return column >= x && column < x + width && row >= y && row < y + height;
    }
    bool operator==(const Rect&) const = default;
};

enum class Filter { gaussian, box };
enum class Tone { none, filmic };
enum class Integrator { path, ao, preview };
enum class Precision { single, half };

struct Layers {
    bool albedo = false, normal = false, depth = false, id = false, density = false;
};

struct ImageSettings {
    std::array<int, 2> size{1200, 900};
    std::optional<double> width;  ///< Of the whole figure, in millimetres.
    int samples = 64;
    int bounces = 32;
    Filter filter = Filter::gaussian;
    std::int64_t seed = 0;
    std::optional<double> noise;
    std::optional<double> clamp;
    bool denoise = false;
    std::optional<Rect> crop;
    bool transparent = false;
    std::optional<Color> background;
    double exposure = 0;
    Tone tone = Tone::none;
    double dpi = 300;
    Layers layers;
    Integrator integrator = Integrator::path;
    std::optional<double> ao_distance;
    bool shadows = true;
    int png_bits = 8;
    Precision exr_type = Precision::single;
    std::optional<double> outline;  ///< The width of the line along silhouettes and sharp edges, in points.
    std::optional<Color> outline_color;
    /// Whether any object is drawn as a density, and whether the `color` of any is black. They are no keys.
    bool has_density = false, has_black_object = false;

    float gain() const { return static_cast<float>(std::exp2(exposure)); }

    double pixels_per_point() const { return dpi / 72; }
    /// The whole figure's width in pixels. The settings must have a `width`.
    int width_in_pixels() const { return static_cast<int>(std::lround(width.value() / 25.4 * dpi)); }

    /// The pixels that the output holds.
    Rect window() const { return crop.value_or(Rect{0, 0, size[0], size[1]}); }
    /// Scales the size, the crop and the dpi by about `factor`, to give the same picture at another resolution.
    void rescale(double factor) {
        const auto scaled = [factor](int pixels) { return static_cast<int>(std::lround(pixels * factor)); };
        dpi *= factor;
        for (int& side : size) side = std::max(scaled(side), 1);
        if (!crop) return;
        const int x = std::min(scaled(crop->x), size[0] - 1), y = std::min(scaled(crop->y), size[1] - 1);
        crop = Rect{x, y, std::clamp(scaled(crop->width), 1, size[0] - x),
                    std::clamp(scaled(crop->height), 1, size[1] - y)};
    }
    /// Whether the film keeps the albedo or the normal.
    bool has_guides() const { return layers.albedo || layers.normal || denoise; }
    /// Whether the sky is left out of the film, to be replaced or left clear.
    bool hides_sky() const { return transparent || background.has_value(); }
};

enum class Corner { top_left, top_right, bottom_left, bottom_right };

/// The pixels that an inset covers, and the part of the picture that it magnifies.
struct InsetPlace {
    Rect pixels;
    /// The centre of the magnified region, in the picture's pixels.
    Vec2 centre;
    double zoom;

    Vec2 middle() const { return {pixels.x + pixels.width / 2.0, pixels.y + pixels.height / 2.0}; }
};

}  // namespace filigree
