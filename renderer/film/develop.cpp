#include "renderer/film/develop.hpp"

#include "primitives/base/random.hpp"

namespace filigree {
namespace {

/// Encodes sRGB by a table indexed by the square root of the value, against which the curve is nearly straight.
/// It is accurate to 1e-6.
class FastSrgb {
public:
    FastSrgb() {
        for (int i = 0; i <= steps + 1; ++i) table_[i] = srgb_encode(square(static_cast<float>(i) / steps));
    }
    float operator()(float linear) const {
        const float place = std::sqrt(std::min(linear > 0 ? linear : 0, 1.0F)) * steps;
        const int below = static_cast<int>(place);
        return table_[below] + (place - static_cast<float>(below)) * (table_[below + 1] - table_[below]);
    }

private:
    static constexpr int steps = 2048;
    std::array<float, steps + 2> table_{};
};

Eigen::Array4f develop_with(const float* pixel, const ImageSettings& image, Tone tone, float gain) {
    Color color = gain * Color(pixel);
    float alpha = pixel[FilmLayout::alpha];
    if (tone == Tone::filmic && alpha > 0) color = alpha * filmic(color / alpha);
    if (image.outline) {
        const float covered = pixel[FilmLayout::outline];
        color += covered * (image.outline_color.value_or(black()) - color);
        alpha += covered * (1 - alpha);
    }
    if (image.has_density) {
        const float* const ink = pixel + FilmLayout::density_place(image) + 1;
        color = Color(ink) + (1 - ink[3]) * color;
        alpha = ink[3] + (1 - ink[3]) * alpha;
    }
    if (image.background && !image.transparent) {
        color += (1 - alpha) * *image.background;
        alpha = 1;
    }
    return {color[0], color[1], color[2], alpha};
}

}  // namespace

std::map<std::string, std::string> Provenance::as_text() const {
    return {{"Software", software}, {"FiligreeScene", scene}, {"FiligreeSettings", settings}};
}

Provenance Provenance::of(const ImageHeader& header) {
    const auto text = [&](const char* name) {
        return header.text.contains(name) ? header.text.at(name) : std::string();
    };
    // TIFF and JPEG have room only for a description.
    const bool described =
        text("Software").starts_with("Filigree") && !header.text.contains("FiligreeSettings");
    return {text("FiligreeScene"), text(described ? "ImageDescription" : "FiligreeSettings"), text("Software")};
}

Color filmic(const Color& color) {
    constexpr float contrast = 1.3F;
    constexpr float grey = 0.18F;
    static const float shoulder = std::pow(grey, contrast) * (1 - grey) / grey;
    const Color raised = color.max(0.0F).min(1e20F).pow(contrast);
    return raised / (raised + shoulder);
}

Eigen::Array4f develop(const float* pixel, const ImageSettings& image, Tone tone) {
    return develop_with(pixel, image, tone, image.gain());
}

template <class Level>
void encode_row(const Film& film, const ImageSettings& image, int y, bool with_alpha, Level* row) {
    static const FastSrgb encode;
    constexpr float top = std::numeric_limits<Level>::max();
    const Rect window = image.window();
    const float gain = image.gain();
    for (int x = window.x; x < window.x + window.width; ++x) {
        const float* pixel = film.pixel(x, y);
        Eigen::Array4f linear = develop_with(pixel, image, image.tone, gain);
        if (image.transparent && !with_alpha) linear += 1 - linear[3];
        const float random =
            static_cast<float>(mix(static_cast<std::uint64_t>(y) << 20U | static_cast<std::uint64_t>(x)) >>
                               48U) /
            65536;
        const float rounding =
            sizeof(Level) == 1 && pixel[FilmLayout::alpha] > 0 ? 0.01F + 0.98F * random : 0.5F;
        const float inverse = linear[3] > 0 ? 1 / linear[3] : 0;
        for (int c = 0; c < 3; ++c) *row++ = static_cast<Level>(encode(linear[c] * inverse) * top + rounding);
        if (with_alpha) *row++ = static_cast<Level>(std::lround(std::clamp(linear[3], 0.0F, 1.0F) * top));
    }
}

template void encode_row(const Film&, const ImageSettings&, int, bool, std::uint8_t*);
template void encode_row(const Film&, const ImageSettings&, int, bool, std::uint16_t*);

LinearChannels::LinearChannels(const ImageSettings& image, ChannelType color_type)
    : types(4, color_type),
      largest_(color_type == ChannelType::half ? 65504 : std::numeric_limits<float>::max()) {
    const FilmLayout layout(image);
    const auto add_layer = [&](bool wanted, int first, int count, ChannelType type) {
        for (int channel = first; wanted && channel < first + count; ++channel)
            add(channel, layout.names[channel], type);
    };
    add_layer(image.layers.albedo, layout.albedo, 3, color_type);
    add_layer(image.layers.normal, layout.normal, 3, color_type);
    add_layer(image.layers.depth, layout.depth, 1, ChannelType::single);
    add_layer(image.layers.id, layout.id, 1, ChannelType::single);
    add_layer(image.layers.density, layout.density, 1, ChannelType::single);
}

void LinearChannels::add(int source, const std::string& name, ChannelType type) {
    sources_.push_back(source);
    names.push_back(name);
    types.push_back(type);
}

void LinearChannels::fill_row(const Film& film, const ImageSettings& image, int y, float* row) const {
    const Rect window = image.window();
    const float gain = image.gain();
    for (int x = window.x; x < window.x + window.width; ++x) {
        const float* pixel = film.pixel(x, y);
        for (const float value : develop_with(pixel, image, Tone::none, gain))
            *row++ = std::min(value, largest_);
        for (const int channel : sources_) *row++ = pixel[channel];
    }
}

Image develop_image(const Film& film, const ImageSettings& image) {
    const LinearChannels channels(image, ChannelType::single);
    const Rect window = image.window();
    const std::size_t row = channels.names.size() * window.width;
    Image result{{window.width, window.height, channels.names, channels.types, {}, image.dpi},
                 std::vector<float>(row * window.height)};
    for (int y = 0; y < window.height; ++y)
        channels.fill_row(film, image, window.y + y, &result.values[y * row]);
    return result;
}

}  // namespace filigree
