#include "renderer/overlay/corner_marks.hpp"

namespace filigree {
namespace {

Box2 box_in_corner(const Canvas& canvas, Corner corner, const Vec2& size) {
    const bool right = corner == Corner::top_right || corner == Corner::bottom_right;
    const Vec2 half = size / 2 + Vec2::Constant(0.7 * canvas.em()), far = canvas.picture().max() - half;
    return box_around({right ? far.x() : half.x(), corner >= Corner::bottom_left ? far.y() : half.y()}, size);
}

}  // namespace

double round_length_within(double limit) {
    const double unit = std::pow(10.0, std::floor(std::log10(limit)));
    return unit * (limit >= 5 * unit ? 5 : limit >= 2 * unit ? 2 : 1);
}

void draw_scale_bar(Canvas& canvas, const ScaleBarPlan& bar,
                    const std::function<double(const Rect&)>& subject_share) {
    SizedText text = canvas.sized(bar.text, canvas.pen.face);
    text.mark.halo = canvas.pen.paper;
    const double thickness = 3 * canvas.pen.line_width();
    const Vec2 size(std::max(bar.pixels, text.size.x()), text.size.y() + 2 * thickness);
    Box2 box;
    double least = infinity, order = 0;
    for (const Corner corner :
         {Corner::bottom_left, Corner::bottom_right, Corner::top_left, Corner::top_right}) {
        const Box2 tried = box_in_corner(canvas, corner, size);
        const Eigen::Vector2i low = tried.min().cast<int>(), sides = size.array().ceil().cast<int>();
        const double cost =
            (canvas.is_free(tried) ? 0 : 10) + 0.03 * order++ +
            (subject_share ? std::sqrt(subject_share({low.x(), low.y(), sides.x(), sides.y()})) : 0);
        if (bar.corner.value_or(corner) != corner || cost >= least) continue;
        least = cost;
        box = tried;
    }
    if (subject_share) box = box_around(canvas.nearest_free(box.center(), size).value_or(box.center()), size);
    const Vec2 middle(box.center().x(), box.max().y() - thickness / 2), half(bar.pixels / 2, 0);
    canvas.draw_line(middle - half, middle + half, 1.7 * thickness, canvas.pen.paper);
    canvas.draw_line(middle - half, middle + half, thickness, canvas.pen.ink);
    const Vec2 centre(middle.x(), box.min().y() + text.size.y() / 2);
    canvas.draw_text(std::move(text), centre);
    canvas.take(box);
}

void draw_triad(Canvas& canvas, const AxesPlan& plan, const Motion& motion) {
    const double em = canvas.em(), length = 2 * em;
    const Box2 box = box_in_corner(canvas, Corner::bottom_left, Vec2::Constant(2 * length + em));
    const Vec2 origin = box.center();
    for (int axis = 0; axis < 3; ++axis) {
        const Vec3 direction = canvas.frame.linear().col(axis).stableNormalized();
        const Vec2 seen(direction.dot(canvas.view.right), -direction.dot(canvas.view.up));
        // An arrow that points at the camera has no direction to show.
        const auto opacity = static_cast<float>(motion.turns         ? smoothstep((seen.norm() - 0.1) / 0.15)
                                                : seen.norm() > 0.15 ? 1
                                                                     : 0);
        if (plan.is_flat(axis) || opacity == 0) continue;
        const Vec2 along = seen.normalized(), across = 0.17 * em * Vec2(-along.y(), along.x());
        const Vec2 tip = origin + length * seen, neck = tip - 0.5 * em * std::sqrt(seen.norm()) * along;
        canvas.draw_line(origin, neck, canvas.pen.line_width(), canvas.pen.ink, opacity);
        canvas.draw_polygon({tip, neck + across, neck - across}, canvas.pen.ink, opacity);
        SizedText name = canvas.sized(plan.axes[axis].name, canvas.pen.face);
        name.mark.halo = canvas.pen.paper;
        const Vec2 wanted = canvas.kept_inside(
            tip + 0.15 * em * along + name.size.cwiseProduct(along / along.cwiseAbs().maxCoeff()) / 2,
            name.size);
        const Vec2 centre = motion.turns ? wanted : canvas.nearest_free(wanted, name.size).value_or(wanted);
        canvas.draw_text(std::move(name), centre, opacity);
    }
    canvas.take(box_around(origin, Vec2::Constant(2 * length)));
}

}  // namespace filigree
