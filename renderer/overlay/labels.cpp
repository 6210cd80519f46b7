#include "renderer/overlay/labels.hpp"

namespace filigree {
namespace {

/// The centre of a label's text, before it gives way to others.
Vec2 wanted_centre(const LabelSettings& label, const Vec2& place, const Vec2& size, double pixels_per_point) {
    const std::array<double, 2> points = label.offset.value_or(std::array{0.0, 0.0});
    const Vec2 offset = pixels_per_point * Vec2(points[0], -points[1]);
    // Without an anchor, the side of the text that faces its point lies at the end of the offset.
    Vec2 side = offset.isZero(0) ? offset : Vec2(offset / offset.cwiseAbs().maxCoeff());
    if (label.anchor) {
        const auto [row, column] = std::div(static_cast<int>(*label.anchor), 3);
        side = {1 - column, 1 - row};
    }
    return place + offset + side.cwiseProduct(size) / 2;
}

/// Pushes a box straight away from each text that it overlaps. Unlike a search for the nearest free place, that
/// moves it smoothly from frame to frame.
Vec2 pushed_clear(const Canvas& canvas, Vec2 centre, const Vec2& size) {
    constexpr int rounds = 8;
    for (int round = 0; round < rounds; ++round) {
        centre = canvas.kept_inside(centre, size);
        for (const Canvas::Taken& other : canvas.taken()) {
            const Vec2 apart = centre - other.box.center() - Vec2(0, 1e-3),
                       needed = (size + other.box.sizes()) / 2 + Vec2::Constant(0.15 * canvas.em());
            const double share = apart.cwiseAbs().cwiseQuotient(needed).maxCoeff();
            if (share < 1) centre += other.opacity * (1 / share - 1) * apart;
        }
    }
    return canvas.kept_inside(centre, size);
}

void draw_leader(Canvas& canvas, const Vec2& place, const Box2& box, const Ink& ink, double em) {
    const Vec2 padding(0.12 * em, 0);
    const Vec2 end = place.cwiseMax(box.min() - padding).cwiseMin(box.max() + padding);
    if ((end - place).norm() < 0.1 * em) return;
    const double width = 0.8 * canvas.pen.line_width();
    canvas.draw_line(place, end, 2.5 * width, canvas.pen.paper, 0.7F);
    canvas.draw_line(place, end, width, ink);
    constexpr int sides = 16;
    std::vector<Vec2> dot(sides);
    for (int k = 0; k < sides; ++k)
        dot[k] = place + 2 * width * Vec2(std::cos(2 * pi * k / sides), std::sin(2 * pi * k / sides));
    canvas.draw_polygon(dot, ink);
}

}  // namespace

std::optional<Vec2> label_place(const LabelSettings& label, const View& view, const Affine& frame) {
    const Vec2 size(view.size[0], view.size[1]);
    if (label.at) return Vec2(label.at->data()).cwiseProduct(size);
    const Vec3 place = view.project(frame * label.point.value());
    if (place.z() > 0 && Box2(Vec2::Zero(), size).contains(place.head<2>())) return place.head<2>();
    return std::nullopt;
}

Typeface label_face(const LabelSettings& label, const Pen& pen, double pixels_per_point) {
    Typeface face = pen.face;
    if (label.size) face.size = std::clamp(*label.size * pixels_per_point, 1.0, 4000.0);
    return face;
}

void draw_labels(Canvas& canvas, const std::vector<LabelPlan>& labels, double pixels_per_point, bool in_film,
                 const Warn& warn) {
    // Labels without an offset choose first, since the others have a leader line already.
    for (const bool moved : {false, true}) {
        for (const LabelPlan& label : labels) {
            const std::optional<Vec2> place = label_place(label, canvas.view, canvas.frame);
            if (label.offset.has_value() != moved || !place || label.text.empty()) continue;
            SizedText text = canvas.sized(label.text, label_face(label, canvas.pen, pixels_per_point));
            if (label.color) text.mark.ink = ink_of(*label.color);
            text.mark.halo = canvas.pen.paper;
            const Vec2 wanted = wanted_centre(label, *place, text.size, pixels_per_point);
            const auto centre =
                in_film ? pushed_clear(canvas, wanted, text.size) : canvas.nearest_free(wanted, text.size);
            if (!centre || (text.size.array() > canvas.picture().sizes().array()).any()) {
                warn(label.name + " is left out, because the picture has no room for it; lower its size");
                continue;
            }
            if (label.point || label.offset)
                draw_leader(canvas, *place, box_around(*centre, text.size), text.mark.ink, text.mark.face.size);
            canvas.draw_text(std::move(text), *centre);
        }
    }
}

}  // namespace filigree
