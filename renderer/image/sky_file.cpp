#include "renderer/image/sky_file.hpp"

#include <fmt/format.h>

#include "renderer/image/sky_colors.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {
namespace {

/// A Sky with no pixels yet, of the size of the file's display window once that is turned upright.
Sky sky_frame(const std::filesystem::path& path, const ImageTraits& traits) {
    if (traits.cube_map) {
        throw InputError(
            fmt::format("cannot use {} as a sky: it is a cube map; convert it to latitude and longitude, as "
                        "exrenvmap -l does",
                        path.string()));
    }
    if (traits.full_width < 1 || traits.full_height < 1)
        throw InputError({path.string()}, "the image has no pixels");
    return traits.orientation > 4 ? Sky{traits.full_height, traits.full_width, {}}
                                  : Sky{traits.full_width, traits.full_height, {}};
}

/// The index in `sky.pixels` of the display window's pixel (x, y), for one of TIFF's eight orientations.
std::size_t upright_index(const Sky& sky, int orientation, std::int64_t x, std::int64_t y) {
    if (orientation > 4) std::swap(x, y);
    const int flips = (orientation - 1) % 4;
    if (flips == 1 || flips == 2) x = sky.width - 1 - x;
    if (flips >= 2) y = sky.height - 1 - y;
    return static_cast<std::size_t>(y * sky.width + x);
}

void make_radiance(Sky& sky, const SkyColors& colors, const std::string& name, const Warn& warn) {
    constexpr float largest_half = 65504;
    constexpr float overflowing = 1e30F;  // Sums of larger values would be infinite.
    constexpr float ringing = -1e-3F;     // Filters and lossy compression leave black a little off.
    float largest = largest_half;
    for (const Color& pixel : sky.pixels)
        largest = std::max(largest, (pixel < overflowing).select(pixel, 0.0F).maxCoeff());
    double infinite = 0;
    double undefined = 0;
    double negative = 0;
    for (Color& pixel : sky.pixels) {
        infinite += (pixel > largest).any() ? 1 : 0;
        undefined += pixel.isNaN().any() ? 1 : 0;
        const Color finite = pixel.isNaN().select(0.0F, pixel.min(largest).max(-largest));
        // Negative values are clamped only after the conversion, as in other primaries they may be part of a
        // real colour.
        const Color color = colors.to_rec709((pixel > -overflowing).select(finite, 0.0F));
        negative += (finite < ringing).any() && ((color < ringing).any() || pixel.isInf().any()) ? 1 : 0;
        pixel = color.max(0.0F).min(overflowing);
    }
    const auto report = [&](double count, const std::string& fault) {
        if (count > 0)
            warn(fmt::format("{}: {} of the sky's pixels {} {}", name, count_text(count),
                             count == 1 ? "is" : "are", fault));
    };
    report(infinite,
           fmt::format("infinite, and clamped to {:g}; a sun that overflowed will be too dim", largest));
    report(undefined, "not a number (NaN); such values count as 0");
    report(negative, "negative; such values count as 0");
}

}  // namespace

Sky read_sky(const InputFile& file, const Warn& warn) {
    const std::filesystem::path& path = file.path;
    Sky sky;
    std::optional<SkyColors> colors;
    read_image(file, [&](const ImageHeader& header) {
        const ImageTraits& traits = header.traits;
        sky = sky_frame(path, traits);
        colors.emplace(path, header);
        // Allow for the sky and its sampling tables, and for the stored pixels, since a tiled file is read
        // whole.
        const double stored = static_cast<double>(header.channels.size()) * header.width * header.height;
        check_memory(sizeof(float) * (5.0 * sky.width * sky.height + stored), {path.string()}, "the image",
                     "use a smaller one");
        const double aspect = traits.pixel_aspect * static_cast<double>(sky.width) / sky.height;
        if (std::min(sky.width, sky.height) >= 8 && std::abs(aspect - 2) > 0.25) {
            warn(fmt::format(
                "{} is {}x{}, but a sky by latitude and longitude is twice as wide as it is high; it is "
                "stretched over the sphere, which is wrong for a cube map or a mirror ball",
                path.string(), sky.width, sky.height));
        }
        sky.pixels.assign(static_cast<std::size_t>(sky.width) * sky.height, black());
        return [&, traits, width = header.width, step = header.channels.size()](int first, int end,
                                                                                const float* rows) {
            for (std::int64_t y = traits.top + first; y < traits.top + end; ++y) {
                for (std::int64_t x = traits.left; x < traits.left + width; ++x, rows += step) {
                    if (x >= 0 && x < traits.full_width && y >= 0 && y < traits.full_height)
                        sky.pixels[upright_index(sky, traits.orientation, x, y)] = colors->decode(rows);
                }
            }
        };
    });
    make_radiance(sky, *colors, path.string(), warn);
    return sky;
}

double sky_pixel_count(const InputFile& file) {
    Sky sky;
    read_image(file, [&](const ImageHeader& header) {
        sky = sky_frame(file.path, header.traits);
        const SkyColors understood(file.path, header);
        return RowSink();
    });
    return static_cast<double>(sky.width) * sky.height;
}

}  // namespace filigree
