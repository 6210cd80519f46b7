#include "renderer/overlay/overlay.hpp"

#include "primitives/base/parallel.hpp"
#include "renderer/film/blank_checks.hpp"
#include "renderer/overlay/axes.hpp"
#include "renderer/overlay/corner_marks.hpp"
#include "renderer/overlay/labels.hpp"

namespace filigree {
namespace {

/// Floors hide nothing, since the box may reach below one.
std::vector<float> transmittance_to(const RenderScene& scene, std::span<const Vec3> places) {
    // Behind a see-through object, a line is drawn in so many steps of opacity.
    const std::uint32_t samples = scene.has_see_through ? 8 : 1;
    const View& view = scene.camera.view();
    std::vector<float> seen(places.size());
    parallel_each((places.size() + batch_size - 1) / batch_size, [&](std::size_t batch) {
        const FlushToZero flushing;
        const std::size_t first = batch * batch_size;
        Rays rays;
        for (const Vec3& place : places.subspan(first, std::min(batch_size, places.size() - first))) {
            Ray ray = scene.camera.ray_through(place.head<2>());
            ray.t_max = std::max(place.z() - (ray.origin - view.position).dot(view.forward), 0.0) /
                        ray.direction.dot(view.forward);
            rays.set(rays.count++, ray);
        }
        OpacitySamples drawn;
        if (scene.has_see_through) rays.opacity_samples = drawn.data();
        for (std::uint32_t sample = 0; sample < samples; ++sample) {
            const auto [scramble, step] = Sampler(0, sample).for_opacity(0);
            drawn.fill({scramble, step});
            Hits hits{};
            scene.world.intersect(rays, hits);
            for (std::size_t i = 0; i < rays.count; ++i) {
                if (hits.object[i] == no_object || scene.world.instance(hits.object[i]).is_endless())
                    seen[first + i] += 1 / static_cast<float>(samples);
            }
        }
    });
    return seen;
}

void warn_of_missing_letters(const OverlayPlan& plan, const Pen& pen, const Warn& warn) {
    for (std::size_t axis = 0; plan.axes && axis < 3; ++axis) pen.check(plan.axes->axes[axis].name, warn);
    for (const LabelPlan& label : plan.labels) pen.check(label.text, warn);
    if (plan.scale_bar) pen.check(plan.scale_bar->text, warn);
}

}  // namespace

Overlay draw_overlay(const OverlayPlan& plan, const RenderScene& scene, const Annotations& annotations,
                     const Warn& warn) {
    const ImageSettings& image = scene.image;
    Canvas canvas(scene.camera.view(), plan.frame, Pen(annotations, image.dpi, usual_text_size(image)),
                  image.window());
    canvas.transmittance = [&](std::span<const Vec3> places) { return transmittance_to(scene, places); };
    for (const InsetPlace& inset : annotations.insets) canvas.cover(inset.pixels);
    warn_of_missing_letters(plan, canvas.pen, warn);

    const auto draw_bar = [&] {
        const std::function<double(const Rect&)> share = [&](const Rect& pixels) {
            return subject_share(scene, pixels);
        };
        if (plan.scale_bar) draw_scale_bar(canvas, *plan.scale_bar, plan.motion.in_film ? nullptr : share);
    };
    if (plan.axes && plan.axes->style == AxesStyle::triad) draw_triad(canvas, *plan.axes, plan.motion);
    // In a film the bar keeps its corner, and the numbers that pass it give way.
    if (plan.motion.in_film) draw_bar();
    if (plan.axes && plan.axes->style == AxesStyle::box &&
        !draw_box_axes(canvas, *plan.axes, plan.motion, !image.transparent) && !plan.motion.in_film)
        warn("no tick of the axes is in the picture; move the camera back, or give axes.limits");
    if (!plan.motion.in_film) draw_bar();
    draw_labels(canvas, plan.labels, image.pixels_per_point(), plan.motion.in_film, warn);
    return std::move(canvas).overlay();
}

}  // namespace filigree
