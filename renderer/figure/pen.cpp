#include "renderer/figure/pen.hpp"

#include <fmt/format.h>
#include "renderer/figure/typesetting.hpp"
#include "renderer/image/image_file.hpp"

namespace filigree {

Ink ink_of(const Color& linear) {
    const Color encoded = linear.min(1.0F).unaryExpr(&srgb_encode);
    return {encoded[0], encoded[1], encoded[2]};
}

Pen::Pen(const Annotations& annotations, double dpi, double usual_size)
    : face{image_text(annotations.text.font),
           annotations.text.size ? std::clamp(*annotations.text.size * dpi / 72, 1.0, 4000.0) : usual_size,
           false, false, annotations.text.math},
      ink(ink_of(
          annotations.text.color.value_or(Color::Constant(luminance(annotations.paper) < 0.18F ? 1 : 0)))),
      paper(ink_of(annotations.paper)) {}

void Pen::check(const std::string& text, const Warn& warn) const {
    if (face.family != TextSettings().font && !image_library().has_font(face.family))
        warn(fmt::format("the font {} is not installed, and a like one stands in; fc-list names those that are",
                         in_quotes(face.family)));
    if (const int missing = measure_text_in(image_text(text), face).missing; missing > 0) {
        warn(fmt::format(
            "no font has {} of the characters in the label {}, and boxes stand for them; install one "
            "that does, such as fonts-dejavu-core or fonts-noto",
            missing, in_quotes(image_text(text))));
    }
}

double usual_text_size(const ImageSettings& image) {
    const double eight_points = 8 * image.dpi / 72;
    return image.width ? eight_points : std::max(std::min(eight_points, image.size[0] / 28.0), 9.0);
}

}  // namespace filigree
