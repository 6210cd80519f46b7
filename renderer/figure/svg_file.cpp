#include "renderer/figure/svg_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "primitives/text/words.hpp"
#include "renderer/figure/typesetting.hpp"
#include "renderer/image/image_file.hpp"
#include "renderer/image/image_settings.hpp"

namespace filigree {

namespace {

/// Escapes text for XML. Control characters become spaces, since XML has no way to write most of them.
std::string xml_text(std::string_view text) {
    std::string safe;
    for (const char c : text) {
        if (c == '<' || c == '>' || c == '&' || c == '"') {
            safe += fmt::format("&#{};", static_cast<int>(c));
        } else {
            safe += static_cast<unsigned char>(c) < 0x20 ? ' ' : c;
        }
    }
    return replace_all(replace_all(safe, "\xEF\xBF\xBE", " "), "\xEF\xBF\xBF", " ");
}

std::string hex_of(const Ink& ink) {
    return fmt::format("#{:02x}{:02x}{:02x}", std::lround(255 * ink[0]), std::lround(255 * ink[1]),
                       std::lround(255 * ink[2]));
}

std::string opacity_attribute(float opacity) {
    return opacity < 1 ? fmt::format(R"( opacity="{:.3f}")", opacity) : "";
}

std::string style_attributes(const Typeface& face) {
    return std::string(face.bold ? R"( font-weight="bold")" : "") +
           (face.italic ? R"( font-style="italic")" : "");
}

/// `content` is XML. `y` is the baseline's distance below the mark's own.
std::string text_element(const TextMark& mark, double y, const std::string& content) {
    std::string family = mark.face.family;
    std::erase_if(family, [](char c) { return c == '\'' || c == '\\'; });
    const bool is_generic = family == "serif" || family == "sans-serif" || family == "monospace";
    const std::string halo =
        mark.halo
            ? fmt::format(R"( stroke="{}" stroke-width="{:.2f}" stroke-linejoin="round" paint-order="stroke")",
                          hex_of(*mark.halo), mark.halo_width())
            : "";
    return fmt::format(
        R"x(<text transform="translate({:.2f} {:.2f}){}" y="{:.2f}" text-anchor="{}" font-family="{}, sans-serif" font-size="{:.2f}" fill="{}"{}>{}</text>)x"
        "\n",
        mark.x, mark.y, mark.upwards ? " rotate(-90)" : "", y,
        mark.anchor == 0   ? "start"
        : mark.anchor == 1 ? "end"
                           : "middle",
        is_generic ? family : fmt::format("'{}'", xml_text(family)), mark.face.size, hex_of(mark.ink),
        style_attributes(mark.face) + opacity_attribute(mark.opacity) + halo, content);
}

std::string element(const TextMark& mark, std::size_t /*number*/) {
    TextMark level = mark;
    level.x = level.y = 0;
    level.upwards = false;
    std::string elements;
    for (const TextMark& piece : typeset(level)) {
        elements +=
            fmt::format(R"(<tspan x="{:.2f}" y="{:.2f}" text-anchor="start" font-size="{:.2f}"{}>{}</tspan>)",
                        piece.x, piece.y, piece.face.size, style_attributes(piece.face), xml_text(piece.text));
    }
    if (!elements.empty()) return text_element(mark, 0, elements);
    const double step = image_library().measure_text("x", mark.face).height;
    double y = 0;
    for (std::string_view rest = mark.text; !rest.empty(); y += step) {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        elements += text_element(mark, y, xml_text(line));
    }
    return elements;
}

std::string points_attribute(const std::vector<std::array<double, 2>>& points) {
    std::string text;
    for (const auto& [x, y] : points) text += fmt::format(" {:.2f},{:.2f}", x, y);
    return fmt::format("points=\"{}\"", text.substr(1));
}

std::string element(const LineMark& mark, std::size_t /*number*/) {
    return fmt::format("<{} {} fill=\"none\" stroke=\"{}\" stroke-width=\"{:.2f}\"{}/>\n",
                       mark.closed ? "polygon" : "polyline", points_attribute(mark.points), hex_of(mark.ink),
                       mark.width, opacity_attribute(mark.opacity));
}

std::string element(const PolygonMark& mark, std::size_t /*number*/) {
    return fmt::format("<polygon {} fill=\"{}\"{}/>\n", points_attribute(mark.points), hex_of(mark.ink),
                       opacity_attribute(mark.opacity));
}

std::string element(const FillMark& mark, std::size_t number) {
    std::string gradient, fill = hex_of(mark.inks[0]);
    if (mark.inks.size() > 1) {
        gradient =
            fmt::format("<linearGradient id=\"bar{}\"{}>", number, mark.upwards ? R"( y1="1" x2="0")" : "");
        for (std::size_t i = 0; i < mark.inks.size(); ++i)
            gradient += fmt::format(R"(<stop offset="{:.4f}" stop-color="{}"/>)",
                                    static_cast<double>(i) / static_cast<double>(mark.inks.size() - 1),
                                    hex_of(mark.inks[i]));
        gradient += "</linearGradient>\n";
        fill = fmt::format("url(#bar{})", number);
    }
    return fmt::format("{}<rect x=\"{:.2f}\" y=\"{:.2f}\" width=\"{:.2f}\" height=\"{:.2f}\" fill=\"{}\"/>\n",
                       gradient, mark.x, mark.y, mark.width, mark.height, fill);
}

void write_png_element(const std::string& attributes, std::string_view png, const ByteSink& sink) {
    sink.write(fmt::format("<image {} xlink:href=\"data:image/png;base64,", attributes));
    sink.write(base64(png));
    sink.write("\"/>\n");
}

/// Writes one tile of the picture. Tiles overlap, or a viewer that scales them would show hairlines between
/// them. Transparent tiles would be darker in the overlap, so each is also masked to its `own` part. It is a
/// mask because librsvg would blur a clip path's edges.
void write_tile(const Rect& place, const Rect& own, bool transparent, std::string_view png,
                const ByteSink& sink) {
    const auto attributes_of = [](const Rect& rect) {
        return fmt::format(R"(x="{}" y="{}" width="{}" height="{}")", rect.x, rect.y, rect.width, rect.height);
    };
    std::string attributes = attributes_of(place) + R"( preserveAspectRatio="none")";
    if (transparent) {
        const std::string name = fmt::format("tile{}-{}", own.x, own.y);
        sink.write(
            fmt::format("<mask id=\"{}\"><rect {} fill=\"#fff\" shape-rendering=\"crispEdges\"/></mask>\n",
                        name, attributes_of(own)));
        attributes += fmt::format(R"x( mask="url(#{})")x", name);
    }
    write_png_element(attributes, png, sink);
    // libxml2 frees the input that it has parsed only near the end of its buffer, and refuses to hold over 10
    // MB. A run of blanks longer than one of its reads makes sure that this happens between two tiles.
    sink.write(fmt::format("{:8192}\n", ""));
}

/// Writes the picture as a grid of PNG tiles. Even with four channels of 16 bits that do not compress, a tile
/// is under 5 MB.
void write_tiles(const ImageHeader& header, const RowSource& source, const ByteSink& sink) {
    constexpr int tile_width = 1024, tile_height = 512, overlap = 16;
    const std::size_t pixel_bytes = header.channels.size() * (header.types[0] == ChannelType::word ? 2 : 1),
                      row_bytes = pixel_bytes * header.width;
    std::vector<char> band;
    int band_top = 0, band_end = 0;
    ImageHeader tile = header;
    for (int y = 0; y < header.height; y += tile_height) {
        const int top = std::max(y - overlap, 0), bottom = std::min(y + tile_height + overlap, header.height);
        band.erase(band.begin(), band.begin() + static_cast<std::ptrdiff_t>((top - band_top) * row_bytes));
        for (band_top = top; band_end < bottom;) {
            const int first = std::exchange(band_end, std::min(band_end + rows_at_once, header.height));
            band.resize((band_end - top) * row_bytes);
            source(first, band_end, &band[(first - top) * row_bytes]);
        }
        for (int x = 0; x < header.width; x += tile_width) {
            const int left = std::max(x - overlap, 0);
            tile.width = std::min(x + tile_width + overlap, header.width) - left;
            tile.height = bottom - top;
            const std::string png = encode_image(ImageFormat::png, tile, [&](int first, int end, void* rows) {
                const std::size_t bytes = pixel_bytes * tile.width;
                for (int row = first; row < end; ++row)
                    std::copy_n(&band[row * row_bytes + left * pixel_bytes], bytes,
                                static_cast<char*>(rows) + (row - first) * bytes);
            });
            write_tile({left, top, tile.width, tile.height}, {x, y, tile_width, tile_height},
                       header.channels.size() == 4, png, sink);
            tile.text.clear();
        }
    }
}

/// Writes the picture as one PNG if librsvg could open that, and otherwise as tiles. librsvg's libxml2 takes at
/// most 10 MB of base64, and its Cairo 32,767 pixels a side.
void write_picture(const ImageHeader& header, const RowSource& source, const ByteSink& sink) {
    constexpr std::size_t most_png_bytes = 7'400'000;
    constexpr int longest_side = 32767;
    if (std::max(header.width, header.height) <= longest_side) {
        if (const std::string png = encode_image(ImageFormat::png, header, source);
            png.size() <= most_png_bytes)
            return write_png_element(fmt::format(R"(width="{}" height="{}")", header.width, header.height), png,
                                     sink);
    }
    write_tiles(header, source, sink);
}

}  // namespace

void write_svg(const ImageHeader& header, const RowSource& source, const Marks& marks, const ByteSink& sink) {
    const double millimetres = 25.4 / header.dpi;
    sink.write(
        fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                    "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
                    "xml:space=\"preserve\" "
                    "width=\"{0:.4f}mm\" height=\"{1:.4f}mm\" viewBox=\"0 0 {2} {3}\">\n",
                    millimetres * header.width, millimetres * header.height, header.width, header.height));
    write_picture(header, source, sink);
    for (std::size_t i = 0; i < marks.size(); ++i)
        sink.write(std::visit([i](const auto& mark) { return element(mark, i); }, marks[i]));
    sink.write("</svg>\n");
}

}  // namespace filigree
