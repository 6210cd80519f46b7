#include "renderer/build/overlay_plan.hpp"

#include "renderer/figure/page.hpp"
#include "renderer/figure/ticks.hpp"
#include "renderer/overlay/axes.hpp"
#include "renderer/overlay/corner_marks.hpp"
#include "renderer/overlay/labels.hpp"

namespace filigree {
namespace {

/// The columns that the axes are named after: those of the first object whose values they show.
std::array<PositionColumn, 3> shown_columns(const Description& scene,
                                            const std::vector<PlacedObject>& all_placed) {
    const Affine frame = data_frame(scene);
    for (std::size_t i = scene.axes ? scene.axes->object.value_or(0) : 0; i < all_placed.size(); ++i) {
        const auto& columns = all_placed[i].prototype->model.position_columns;
        if (!columns[0].name.empty() && scene.objects[i].transform().matrix() == frame.matrix()) return columns;
    }
    return {};
}

AxesPlan plan_axes(const Description& scene, const std::vector<PlacedObject>& all_placed,
                   const SceneExtent& extent) {
    const AxesSettings& settings = *scene.axes;
    AxesPlan plan{axes_box(scene, extent), {}, settings.style, settings.grid};
    const std::array<PositionColumn, 3> columns = shown_columns(scene, all_placed);
    for (std::size_t axis = 0; axis < 3; ++axis) {
        std::string name = columns[axis].name.empty() ? std::string(1, "xyz"[axis]) : columns[axis].name;
        if (scene.text.math && name.size() == 1 && std::isalpha(static_cast<unsigned char>(name[0])) != 0)
            name = fmt::format("${}$", name);
        plan.axes[axis] = {settings.labels[axis].value_or(name), columns[axis].holds_dates,
                           settings.ticks[axis]};
    }
    return plan;
}

/// The unit at the end of a column's name, as in "x (m)" or "x [m]"; or an empty text.
std::string unit_in(const std::string& name) {
    const std::size_t open = name.find_last_of("([");
    const bool has_unit = open != std::string::npos && open > 0 && (name.ends_with(')') || name.ends_with(']'));
    return has_unit ? name.substr(open + 1, name.size() - open - 2) : "";
}

ScaleBarPlan plan_scale_bar(const Description& scene, const std::vector<PlacedObject>& all_placed,
                            const View& view, const Vec3& target, const Warn& warn) {
    const auto& bar = *scene.scale_bar;
    const double depth = view.project(target).z();
    if (depth <= 0 && !view.orthographic)
        throw InputError(bar.origin.of(), "the scale bar holds at the camera's look_at, which is behind it");
    const Mat3 axes = data_frame(scene).linear();
    const Vec3 units = axes.colwise().norm(), across = axes.colwise().normalized().transpose() * view.right;
    const double per_pixel = view.pixel_size(depth) * across.cwiseQuotient(units).norm();
    if (!units.isConstant(units.x(), 1e-6))
        warn(bar.origin.table.warning(
            "the data is stretched unevenly, so the scale bar holds only across the picture"));
    const double length = bar.length.value_or(round_length_within(0.28 * view.size[0] * per_pixel)),
                 pixels = length / per_pixel;
    if (pixels > 0.95 * view.size[0] || pixels < std::min(2.0, 0.1 * view.size[0])) {
        throw InputError(
            bar.origin.of("length"),
            fmt::format("scale_bar.length is {:g}, which is too {} for a picture that is {:.3g} wide", length,
                        pixels < 2 ? "short" : "long", per_pixel * view.size[0]));
    }
    const std::string unit = bar.unit.value_or(unit_in(shown_columns(scene, all_placed)[0].name));
    return {plain_number(length) + (unit.empty() ? "" : " ") + unit, pixels, bar.corner};
}

/// The corners of the texts that the axes would have in this view, as points in the world.
std::vector<Vec3> corners_of_texts(const View& view, const OverlayPlan& plan, const Pen& pen) {
    Canvas canvas = Canvas::for_framing(view, plan.frame, pen);
    draw_box_axes(canvas, *plan.axes, {}, false);
    std::vector<Vec3> points;
    for (const Canvas::Taken& text : canvas.taken()) {
        for (const Vec2& corner : {text.box.min(), text.box.max()})
            points.push_back(view.unproject(corner, text.depth));
    }
    return points;
}

}  // namespace

OverlayPlan plan_overlay(const Description& scene, const std::vector<PlacedObject>& all_placed,
                         const SceneExtent& extent, const Motion& motion) {
    OverlayPlan plan{.frame = data_frame(scene), .motion = motion};
    if (scene.axes && !extent.rows_box.isEmpty()) plan.axes = plan_axes(scene, all_placed, extent);
    for (const auto& label : scene.labels)
        plan.labels.push_back({label, label.origin.table.warning(label.origin.name)});
    return plan;
}

void plan_for_view(OverlayPlan& plan, const Description& scene, const std::vector<PlacedObject>& all_placed,
                   const View& view, const Vec3& target, const Warn& warn) {
    if (scene.scale_bar) plan.scale_bar = plan_scale_bar(scene, all_placed, view, target, warn);
    for (const LabelPlan& label : plan.labels) {
        if (!label_place(label, view, plan.frame))
            warn(label.name + " is left out, because its point lies outside the picture");
    }
    if (!scene.proportions) return;
    const Pen pen({scene.text}, scene.image.dpi, usual_text_size(scene.image));
    const Location where = scene.image.origin.of("width");
    if (scene.image.width) check_text_fits(scene.title, pen.face, scene.image.width_in_pixels(), where);
    for (const LabelPlan& label : plan.labels)
        check_text_fits(label.text, label_face(label, pen, scene.image.pixels_per_point()), view.size[0],
                        where);
    if (plan.scale_bar)
        check_text_fits(plan.scale_bar->text, pen.face, view.size[0] - 2 * pen.face.size, where);
}

View frame_with_axes(const Description& scene, CameraSettings camera, const Extent& extent,
                     const OverlayPlan& plan, bool turning, bool steady) {
    const std::array<int, 2>& size = scene.image.size;
    if (!scene.has_box() || !plan.axes) return frame_view(camera, extent, size, turning);
    // The numbers take the margin's place.
    if (camera.margin == CameraSettings().margin) camera.margin = 0.02;
    CameraSettings whole = camera;
    whole.zoom = 1;
    const View tight = frame_view(whole, extent, size, turning);
    const Pen pen({scene.text}, scene.image.dpi, usual_text_size(scene.image));
    FramingRoom room;
    if (steady) room.pixels = room_for_turning_axes(Canvas::for_framing(tight, plan.frame, pen), *plan.axes);
    // The texts keep their size as the camera backs off, so their room is found in a few rounds.
    constexpr int rounds = 5;
    View view = frame_view(whole, extent, size, turning, room);
    for (int round = 0; !steady && round < rounds; ++round) {
        room.points = corners_of_texts(view, plan, pen);
        view = frame_view(whole, extent, size, turning, room);
    }
    const auto pixel_in = [&](const View& seen) {
        return seen.pixel_size(seen.project(extent.core().center()).z());
    };
    const bool is_cramped =
        pixel_in(view) > 2.5 * std::abs(pixel_in(tight)) || std::max(size[0], size[1]) < 10 * pen.face.size;
    if (is_cramped && scene.proportions)
        fail_for_width(scene.image.origin.of("width"), "the axes leave no room for the model");
    return frame_view(camera, extent, size, turning, is_cramped ? FramingRoom() : room);
}

}  // namespace filigree
