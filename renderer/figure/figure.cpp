#include "renderer/figure/figure.hpp"

#include "primitives/base/parallel.hpp"
#include "primitives/io/write/output_file.hpp"
#include "renderer/figure/svg_file.hpp"
#include "renderer/figure/typesetting.hpp"

namespace filigree {

namespace {

/// A pixel as it is displayed: sRGB-encoded colour and straight alpha, each from 0 to 1.
using Shown = Eigen::Array4f;

/// Composites a premultiplied ARGB `mark` over `pixel`. They are blended after sRGB encoding, as in a PDF,
/// because dark letters would look thin if blended in linear light.
Shown under_mark(const Shown& pixel, std::uint32_t mark, float strength = 1) {
    const Shown over =
        Eigen::Array<std::uint32_t, 4, 1>(mark >> 16U & 255U, mark >> 8U & 255U, mark & 255U, mark >> 24U)
            .cast<float>() /
        255 * strength;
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

/// Fills some rows of a panel's window, which cross no multiple of `rows_at_once`. `numbers` is where
/// the first goes, in a figure `width` pixels wide.
template <class Rows>
void fill_panel(const Figure::Panel& panel, const Rows& rows, RowSpan span, std::size_t width,
                typename Rows::Number* numbers) {
    const Rect window = panel.settings.window();
    const Film& film = panel.bands(span.first);
    const std::vector<std::uint32_t> panes = panel.panes.empty()
                                                 ? std::vector<std::uint32_t>()
                                                 : image_library().paint_marks(panel.panes, window.width, span);
    parallel_each(span.end - span.first, [&](std::size_t k) {
        const int y = window.y + span.first + static_cast<int>(k);
        auto* pixel = numbers + k * width * rows.channels;
        rows.fill(film, panel.settings, y, pixel);
        for (int x = 0; !panes.empty() && x < window.width; ++x, pixel += rows.channels) {
            const std::uint32_t pane = panes[k * window.width + x];
            const float bare = 1 - film.layout().covered(film.pixel(window.x + x, y));
            if (pane != 0 && bare > 0) rows.set(pixel, under_mark(rows.get(pixel), pane, bare));
        }
    });
}

template <class Rows>
RowSource rows_of(const Figure& figure, const Marks& drawn, const Rows& rows) {
    return [&figure, marks = plain_marks(drawn), rows](int first, int end, void* out) {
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
            const int bottom = std::min(end - panel.y, panel.settings.window().height);
            for (int top = std::max(first - panel.y, 0); top < bottom;) {
                const RowSpan span{top, std::min((top / rows_at_once + 1) * rows_at_once, bottom)};
                fill_panel(panel, rows, span, width,
                           numbers + ((panel.y + top - first) * width + panel.x) * rows.channels);
                top = span.end;
            }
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
    if (figure.toned_later && image.tone != Tone::none && image.has_density)
        channels.add(FilmLayout(image).density + 4, ink_channel);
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
    if ((format == pdf || format == svg) && figure.printed_width)
        header.dpi = 25.4 * figure.width / *figure.printed_width;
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

void Figure::add_panel(Panel panel, const Annotations& annotations, const Pen& pen, ImageFormat format) {
    const Rect window = panel.settings.window();
    const Vec2 corner(panel.x, panel.y);
    if (format != ImageFormat::exr) {
        panel.panes = annotations.overlay.panes;
        std::ranges::move(transformed(annotations.overlay.marks, 1, corner), std::back_inserter(marks));
    }
    for (const InsetPlace& inset : annotations.insets)
        draw_inset(inset, corner - Vec2(window.x, window.y), pen, marks);
    panels.push_back(std::move(panel));
}

Figure figure_of(FilmBands bands, const ImageSettings& image, const Annotations& annotations,
                 ImageFormat format) {
    const Rect window = image.window();
    const Pen pen(annotations, image.dpi, usual_text_size(image));
    const int top = format == ImageFormat::exr ? 0 : title_room(annotations.title_lines, pen);
    Figure figure{window.width, top + window.height, {}, annotations.paper};
    figure.add_panel({std::move(bands), image, 0, top}, annotations, pen, format);
    if (format == ImageFormat::exr) return figure;
    const auto [wider, higher] =
        draw_legends(annotations, {0, top, window.width, window.height}, pen, figure.marks);
    figure.width += wider;
    figure.height += higher;
    if (image.width && !image.crop && figure.width <= image.width_in_pixels()) {
        figure.width = image.width_in_pixels();
        figure.printed_width = image.width;
    }
    if (annotations.title.empty()) return figure;
    // The title is centred over the picture, as far as its length allows.
    TextMark title = title_mark(annotations.title, pen, window.width / 2.0, 0, figure.width);
    title.x = std::max(title.x, measure_text_in(title.text, title.face).width / 2);
    figure.marks.emplace_back(std::move(title));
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
        image_library().write_pdf(header, rows, plain_marks(figure.marks), sink);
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
