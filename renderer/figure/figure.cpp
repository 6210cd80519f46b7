#include "renderer/figure/figure.hpp"

#include "primitives/base/parallel.hpp"
#include "primitives/io/write/output_file.hpp"
#include "renderer/figure/svg_file.hpp"

namespace filigree {

namespace {

/// A pixel as it is displayed: sRGB-encoded colour and straight alpha, each from 0 to 1.
using Shown = Eigen::Array4f;

/// Composites a premultiplied ARGB `mark` over `pixel`. They are blended after sRGB encoding, as in a PDF,
/// because dark letters would look thin if blended in linear light.
Shown under_mark(const Shown& pixel, std::uint32_t mark) {
    const Shown over =
        Eigen::Array<std::uint32_t, 4, 1>(mark >> 16U & 255U, mark >> 8U & 255U, mark & 255U, mark >> 24U)
            .cast<float>() /
        255;
    const float kept = pixel[3] * (1 - over[3]);
    Shown blend = (over + kept * pixel) / (over[3] + kept);
    blend[3] = over[3] + kept;
    return blend;
}

/// Reads, writes and fills the pixels of sRGB rows, whose channels are integers of type `Level`.
template <class Level>
struct DisplayRows {
    using Number = Level;
    static constexpr float top = std::numeric_limits<Level>::max();
    std::size_t channels;

    Shown get(const Level* pixel) const {
        return Shown(pixel[0], pixel[1], pixel[2], channels == 4 ? pixel[3] : top) / top;
    }
    void set(Level* pixel, const Shown& shown) const {
        for (std::size_t c = 0; c < channels; ++c)
            pixel[c] = static_cast<Level>(std::lround(std::min(shown[c], 1.0F) * top));
    }
    void fill(const Film& film, const ImageSettings& image, int y, Level* row) const {
        encode_row(film, image, y, channels == 4, row);
    }
};

struct LinearRows {
    using Number = float;
    LinearChannels layout;
    std::size_t channels = layout.names.size();

    static Shown get(const float* pixel) {
        const Ink ink = ink_of(pixel[3] > 0 ? Color(Color(pixel) / pixel[3]) : black());
        return {ink[0], ink[1], ink[2], pixel[3]};
    }
    static void set(float* pixel, const Shown& shown) {
        for (int c = 0; c < 3; ++c) pixel[c] = srgb_decode(shown[c]) * shown[3];
        pixel[3] = shown[3];
    }
    void fill(const Film& film, const ImageSettings& image, int y, float* row) const {
        layout.fill_row(film, image, y, row);
    }
};

template <class Rows>
RowSource rows_of(const Figure& figure, const Marks& marks, const Rows& rows) {
    return [&figure, &marks, rows](int first, int end, void* out) {
        auto* numbers = static_cast<typename Rows::Number*>(out);
        const std::size_t width = figure.width;
        const ImageSettings& lead = figure.panels[0].settings;
        if (figure.panels.size() > 1 || lead.window().area() < width * figure.height) {
            const Ink paper = ink_of(figure.paper);
            rows.set(numbers, {paper[0], paper[1], paper[2], lead.transparent ? 0.0F : 1.0F});
            for (std::size_t i = 1; i < (end - first) * width; ++i)
                std::copy_n(numbers, rows.channels, numbers + i * rows.channels);
        }
        for (const Figure::Panel& panel : figure.panels) {
            const Rect window = panel.settings.window();
            const int top = std::max(first, panel.y), bottom = std::min(end, panel.y + window.height);
            if (top >= bottom) continue;
            const Film& film = panel.bands(top - panel.y);
            parallel_each(bottom - top, [&](std::size_t k) {
                const int y = top + static_cast<int>(k);
                rows.fill(film, panel.settings, window.y + y - panel.y,
                          numbers + ((y - first) * width + panel.x) * rows.channels);
            });
        }
        if (marks.empty()) return;
        const std::vector<std::uint32_t> painted =
            image_library().paint_marks(marks, figure.width, {first, end});
        for (std::size_t i = 0; i < painted.size(); ++i) {
            if (auto* pixel = numbers + i * rows.channels; painted[i] >> 24U != 0)
                rows.set(pixel, under_mark(rows.get(pixel), painted[i]));
        }
    };
}

LinearChannels linear_channels(const Figure& figure) {
    ImageSettings image = figure.panels[0].settings;
    if (figure.panels.size() > 1 || image.window().height < figure.height) image.layers = {};
    LinearChannels channels(image, image.exr_type == Precision::half ? ChannelType::half : ChannelType::single);
    // Blender passes over a channel whose name does not end in a component's letter.
    if (image.layers.id) channels.add(FilmLayout(image).id, "id.X");
    if (figure.toned_later && tone_needs_coverage(image)) channels.add(FilmLayout::alpha, coverage_channel);
    return channels;
}

/// The header and the rows of the figure in that format. For PDF and SVG the marks are left out, since those
/// formats draw them as vectors.
std::pair<ImageHeader, RowSource> raster_of(const Figure& figure, const Provenance& provenance,
                                            ImageFormat format) {
    using enum ImageFormat;
    static const Marks none;
    const ImageSettings& lead = figure.panels[0].settings;
    const Marks& marks = format == pdf || format == svg ? none : figure.marks;
    ImageHeader header{figure.width, figure.height, {"R", "G", "B", "A"}, {}, provenance.as_text(), lead.dpi};
    if (format == exr) {
        const LinearRows rows{linear_channels(figure)};
        header.channels = rows.layout.names;
        header.types = rows.layout.types;
        return {header, rows_of(figure, marks, rows)};
    }
    if (!lead.transparent || format == jpeg) header.channels.pop_back();
    const std::size_t channels = header.channels.size();
    const bool deep = lead.png_bits == 16 && format != jpeg && format != pdf;
    header.types.assign(channels, deep ? ChannelType::word : ChannelType::byte);
    return {header, deep ? rows_of(figure, marks, DisplayRows<std::uint16_t>{channels})
                         : rows_of(figure, marks, DisplayRows<std::uint8_t>{channels})};
}

}  // namespace

Figure figure_of(FilmBands bands, const ImageSettings& image, const Annotations& annotations,
                 ImageFormat format) {
    const Rect window = image.window();
    Figure figure{window.width, window.height, {{std::move(bands), image}}, annotations.paper};
    const Pen pen(annotations, image.dpi, usual_text_size(image.size[0], image.dpi));
    for (const InsetPlace& inset : annotations.insets)
        draw_inset(inset, Vec2(-window.x, -window.y), pen, figure.marks);
    if (format == ImageFormat::exr) return figure;
    const auto [wider, higher] =
        draw_legends(annotations, {0, 0, window.width, window.height}, pen, figure.marks);
    figure.width += wider;
    figure.height += higher;
    return figure;
}

void write_figure(const std::filesystem::path& path, const Figure& figure, const Provenance& provenance,
                  Cancel cancel) {
    const ImageFormat format = format_of(path);
    const auto [header, rows] = raster_of(figure, provenance, format);
    if (format != ImageFormat::pdf && format != ImageFormat::svg)
        return write_image(path, header, rows, cancel);
    OutputFile file(path, cancel);
    const ByteSink sink{[&](std::string_view bytes) { file.write(bytes); }, {}};
    if (format == ImageFormat::pdf) {
        image_library().write_pdf(header, rows, figure.marks, sink);
    } else {
        write_svg(header, rows, figure.marks, sink);
    }
    file.commit();
}

std::string png_bytes(const Figure& figure, const Provenance& provenance) {
    const auto [header, rows] = raster_of(figure, provenance, ImageFormat::png);
    return encode_image(ImageFormat::png, header, rows);
}

}  // namespace filigree
