#include "renderer/image/svg_file.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "primitives/formats/words.hpp"

namespace filigree {

namespace {

/// XML has no way to write most control characters.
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

std::string element(const TextMark& mark, std::size_t /*number*/) {
    const double step = image_library().measure_text("x", mark.face).height;
    std::string family = mark.face.family;
    std::erase_if(family, [](char c) { return c == '\'' || c == '\\'; });
    const bool is_generic = family == "serif" || family == "sans-serif" || family == "monospace";
    std::string elements;
    double y = 0;
    for (std::string_view rest = mark.text; !rest.empty(); y += step) {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        elements += fmt::format(
            R"x(<text transform="translate({:.2f} {:.2f}){}" y="{:.2f}" text-anchor="{}" font-family="{}, sans-serif" font-size="{:.2f}" fill="{}">{}</text>)x"
            "\n",
            mark.x, mark.y, mark.upwards ? " rotate(-90)" : "", y,
            mark.anchor == 0   ? "start"
            : mark.anchor == 1 ? "end"
                               : "middle",
            is_generic ? family : fmt::format("'{}'", xml_text(family)), mark.face.size, hex_of(mark.ink),
            xml_text(line));
    }
    return elements;
}

std::string element(const LineMark& mark, std::size_t /*number*/) {
    std::string points;
    for (const auto& [x, y] : mark.points) points += fmt::format(" {:.2f},{:.2f}", x, y);
    return fmt::format("<{} points=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{:.2f}\"/>\n",
                       mark.closed ? "polygon" : "polyline", points.substr(1), hex_of(mark.ink), mark.width);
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

}  // namespace

void write_svg(const ImageHeader& header, std::string_view png, const Marks& marks, const ByteSink& sink) {
    const double millimetres = 25.4 / header.dpi;
    sink.write(
        fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                    "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
                    "xml:space=\"preserve\" "
                    "width=\"{0:.4f}mm\" height=\"{1:.4f}mm\" viewBox=\"0 0 {2} {3}\">\n"
                    "<image width=\"{2}\" height=\"{3}\" xlink:href=\"data:image/png;base64,",
                    millimetres * header.width, millimetres * header.height, header.width, header.height));
    sink.write(base64(png));
    sink.write("\"/>\n");
    for (std::size_t i = 0; i < marks.size(); ++i)
        sink.write(std::visit([i](const auto& mark) { return element(mark, i); }, marks[i]));
    sink.write("</svg>\n");
}

}  // namespace filigree
