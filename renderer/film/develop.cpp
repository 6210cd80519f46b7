#include "renderer/film/develop.hpp"

#include "primitives/base/parallel.hpp"
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

/// sRGB by a table over the square root, in which the curve is nearly straight. It is good to 1e-6.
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
    if (image.background && !image.transparent) {
        color += (1 - alpha) * *image.background;
        alpha = 1;
    }
    return {color[0], color[1], color[2], alpha};
}

/// Alpha is divided out in linear light, before encoding. Noise of less than a level hides banding; it follows
/// the pixel's place in the whole image, and is left off the bare background.
template <class Level>
void encode_png_row(const Film& film, const ImageSettings& image, int y, Level* row) {
    static const FastSrgb encode;
    constexpr float top = std::numeric_limits<Level>::max();
    const Rect window = image.window();
    const float gain = image.gain();
    for (int x = window.x; x < window.x + window.width; ++x) {
        const float* pixel = film.pixel(x, y);
        const Eigen::Array4f linear = develop_with(pixel, image, image.tone, gain);
        const float random =
            static_cast<float>(mix(static_cast<std::uint64_t>(y) << 20U | static_cast<std::uint64_t>(x)) >>
                               48U) /
            65536;
        const float rounding =
            sizeof(Level) == 1 && pixel[FilmLayout::alpha] > 0 ? 0.01F + 0.98F * random : 0.5F;
        const float inverse = linear[3] > 0 ? 1 / linear[3] : 0;
        for (int c = 0; c < 3; ++c) *row++ = static_cast<Level>(encode(linear[c] * inverse) * top + rounding);
        if (image.transparent)
            *row++ = static_cast<Level>(std::lround(std::clamp(linear[3], 0.0F, 1.0F) * top));
    }
}

/// Completes the header too.
RowSource png_rows(ImageHeader& header, const FilmBands& bands, const ImageSettings& image) {
    if (!image.transparent) header.channels.pop_back();
    header.types.assign(header.channels.size(), image.png_bits == 8 ? ChannelType::byte : ChannelType::word);
    const std::size_t row = header.channels.size() * header.width;
    return [bands, &image, row](int first, int end, void* rows) {
        const Film& film = bands(first);
        parallel_each(end - first, [&](std::size_t k) {
            const int y = image.window().y + first + static_cast<int>(k);
            if (image.png_bits == 8) {
                encode_png_row(film, image, y, static_cast<std::uint8_t*>(rows) + k * row);
            } else {
                encode_png_row(film, image, y, static_cast<std::uint16_t*>(rows) + k * row);
            }
        });
    };
}

/// The channels of a linear picture, and where on the film those after R, G, B and A come from.
class LinearPicture {
public:
    LinearPicture(const ImageSettings& image, ImageHeader plain, ChannelType color_type)
        : header(std::move(plain)),

          image_(image),
          largest_(color_type == ChannelType::half ? 65504 : std::numeric_limits<float>::max()) {
        header.types.assign(4, color_type);
        const FilmLayout layout(image);
        const auto add_layer = [&](bool wanted, int first, int count, ChannelType type) {
            for (int channel = first; wanted && channel < first + count; ++channel)
                add(channel, layout.names[channel], type);
        };
        add_layer(image.layers.albedo, layout.albedo, 3, color_type);
        add_layer(image.layers.normal, layout.normal, 3, color_type);
        add_layer(image.layers.depth, layout.depth, 1, ChannelType::single);
        add_layer(image.layers.id, layout.id, 1, ChannelType::single);
    }

    void add(int channel, const std::string& name, ChannelType type = ChannelType::single) {
        sources_.push_back(channel);
        header.channels.push_back(name);
        header.types.push_back(type);
    }

    void fill(const Film& film, int first, int end, float* out) const {
        const Rect window = image_.window();
        const float gain = image_.gain();
        for (int y = window.y + first; y < window.y + end; ++y) {
            for (int x = window.x; x < window.x + window.width; ++x) {
                const float* pixel = film.pixel(x, y);
                for (const float value : develop_with(pixel, image_, Tone::none, gain))
                    *out++ = std::min(value, largest_);
                for (const int channel : sources_) *out++ = pixel[channel];
            }
        }
    }

    ImageHeader header;

private:
    const ImageSettings& image_;
    float largest_;
    std::vector<int> sources_;
};

FilmBands all_of(const Film& film) {
    return [&film](int) -> const Film& { return film; };
}

ImageHeader plain_header(const ImageSettings& image) {
    return {image.window().width, image.window().height, {"R", "G", "B", "A"}, {}, {}, image.dpi};
}

}  // namespace

std::map<std::string, std::string> Provenance::as_text() const {
    return {{"Software", software}, {"FiligreeScene", scene}, {"FiligreeSettings", settings}};
}

Provenance Provenance::of(const ImageHeader& header) {
    const auto text = [&](const char* name) { return header.text.contains(name) ? header.text.at(name) : ""; };
    return {text("FiligreeScene"), text("FiligreeSettings"), text("Software")};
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

Image develop_image(const Film& film, const ImageSettings& image) {
    const LinearPicture picture(image, plain_header(image), ChannelType::single);
    Image result{picture.header, std::vector<float>(image.window().area() * picture.header.channels.size())};
    picture.fill(film, 0, picture.header.height, result.values.data());
    return result;
}

std::string png_bytes(const Film& film, const ImageSettings& image, const Provenance& provenance) {
    ImageHeader header = plain_header(image);
    header.text = provenance.as_text();
    const RowSource rows = png_rows(header, all_of(film), image);
    return encode_image(ImageFormat::png, header, rows);
}

void write_picture(const std::filesystem::path& path, const Film& film, const ImageSettings& image,
                   const Provenance& provenance, Cancel cancel, bool toned_later) {
    write_picture(path, all_of(film), image, provenance, cancel, toned_later);
}

void write_picture(const std::filesystem::path& path, const FilmBands& bands, const ImageSettings& image,
                   const Provenance& provenance, Cancel cancel, bool toned_later) {
    ImageHeader header = plain_header(image);
    header.text = provenance.as_text();
    if (format_of(path) == ImageFormat::png) {
        const RowSource rows = png_rows(header, bands, image);
        return write_image(path, header, rows, cancel);
    }
    LinearPicture picture(image, header,
                          image.exr_type == Precision::half ? ChannelType::half : ChannelType::single);
    // Blender passes over a channel whose name does not end in a component's letter.
    if (image.layers.id) picture.add(FilmLayout(image).id, "id.X");
    if (toned_later && tone_needs_coverage(image)) picture.add(FilmLayout::alpha, coverage_channel);
    write_image(
        path, picture.header,
        [&](int first, int end, void* rows) {
            picture.fill(bands(first), first, end, static_cast<float*>(rows));
        },
        cancel);
}

}  // namespace filigree
