#include "renderer/figure/page.hpp"

#include <fmt/format.h>
#include "renderer/figure/typesetting.hpp"
#include "renderer/image/image_file.hpp"

namespace filigree {

Marks transformed(Marks marks, double scale, const Vec2& shift) {
    const auto move = [&](double& x, double& y) {
        x = scale * x + shift.x();
        y = scale * y + shift.y();
    };
    const auto change = [&](auto& mark) {
        if constexpr (requires { mark.points; }) {
            for (auto& [x, y] : mark.points) move(x, y);
        } else {
            move(mark.x, mark.y);
        }
        if constexpr (requires { mark.width; }) mark.width *= scale;
        if constexpr (requires { mark.height; }) mark.height *= scale;
        if constexpr (requires { mark.face; }) mark.face.size *= scale;
    };
    for (Mark& mark : marks) std::visit(change, mark);
    return marks;
}

int line_count(const std::string& text) {
    return text.empty() ? 0 : 1 + static_cast<int>(std::ranges::count(text, '\n'));
}

int title_room(int lines, const Pen& pen) {
    return lines == 0 ? 0 : static_cast<int>(std::ceil((0.6 + 1.2 * lines) * pen.face.size));
}

TextMark title_mark(const std::string& title, const Pen& pen, double x, int top, double room) {
    TextMark mark{image_text(title), pen.face, pen.ink, x, std::round(top + 1.3 * pen.face.size)};
    mark.face.size *= std::min(room / std::max(measure_text_in(mark.text, pen.face).width, 1.0), 1.0);
    return mark;
}

void fail_for_width(const Location& where, const std::string& cause) {
    throw InputError(
        where,
        fmt::format("image.width is too small for the figure's text: {}; raise it, or lower text.size", cause));
}

void check_text_fits(const std::string& text, const Typeface& face, double room, const Location& where) {
    if (const double width = measure_text_in(image_text(text), face).width; width > room)
        fail_for_width(where, fmt::format("{} is {:.0f}% too wide", in_quotes(image_text(text)),
                                          std::ceil(100 * (width / std::max(room, 1.0) - 1))));
}

std::array<int, 2> size_beside_legends(const ImageSettings& image, const std::array<int, 2>& proportions,
                                       const Annotations& annotations, const Location& where) {
    const Pen pen(annotations, image.dpi, usual_text_size(image));
    const int whole = image.width_in_pixels();
    // A lower picture may need more columns of swatches, and so the picture is narrowed until all fits.
    for (int width = whole;;) {
        const int height =
            std::max(static_cast<int>(std::lround(1.0 * width * proportions[1] / proportions[0])), 1);
        Marks unused;
        const int left = whole - draw_legends(annotations, {0, 0, width, height}, pen, unused)[0];
        if (!annotations.legends.empty() && left < 5 * pen.face.size)
            fail_for_width(where, "the legend leaves no room for the picture");
        if (left >= width) return {width, height};
        width = left;
    }
}

}  // namespace filigree
