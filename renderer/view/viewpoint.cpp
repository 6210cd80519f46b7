#include "renderer/view/viewpoint.hpp"

#include <fmt/format.h>

namespace filigree {

namespace {

/// A drag over the picture's height makes half a turn.
constexpr double turn_for_height = pi;
/// The height of the view, in sizes of the scene. Below this, a pixel is near the end of double precision.
constexpr double narrowest_view = 1e-11, widest_view = 1e3;

std::string vector_text(const Vec3& v) {
    // Adding 0 turns -0 into 0.
    return fmt::format("[{},{},{}]", v.x() + 0.0, v.y() + 0.0, v.z() + 0.0);
}

}  // namespace

Viewpoint::Viewpoint(const View& view, const Vec3& middle, double size) : view_(view), size_(size) {
    const double depth = (middle - view.position).dot(view.forward);
    target_ = view.position + (depth > 0 ? depth : size) * view.forward;
    size_ = std::max(size, 1e-2 * middle.norm());
}

void Viewpoint::orbit(const Vec2& move) {
    const double steepest = radians(89.5);
    const double elevation = std::asin(std::clamp(-view_.forward.dot(view_.vertical), -1.0, 1.0));
    const double rise = std::clamp(elevation + turn_for_height * move.y(), -steepest, steepest) - elevation;
    const Mat3 turn =
        (Eigen::AngleAxisd(-turn_for_height * move.x(), view_.vertical) * Eigen::AngleAxisd(-rise, view_.right))
            .toRotationMatrix();
    view_.position = target_ + turn * (view_.position - target_);
    for (Vec3* axis : {&view_.right, &view_.up, &view_.forward}) *axis = (turn * *axis).normalized();
}

void Viewpoint::pan(const Vec2& move) {
    const Vec3 shift =
        view_.pixel_size(distance()) * view_.size[1] * (move.y() * view_.up - move.x() * view_.right);
    view_.position += shift;
    target_ += shift;
}

Ray Viewpoint::ray_through(const Vec2& place) const {
    const Vec3 across = (2 * place.x() - 1) * view_.half_width() * view_.right +
                        (1 - 2 * place.y()) * view_.half_height * view_.up;
    if (view_.orthographic) return {view_.position + across, view_.forward};
    return {view_.position, (view_.forward + across).normalized()};
}

/// A fractal is mostly gaps, so a miss is tried again along a spiral. Floors are passed over.
std::optional<double> Viewpoint::depth_near(const Vec2& place, const World& world) const {
    constexpr int tries = 200;
    constexpr double reach = 0.15, golden_angle = 2.399963229728653;
    for (int i = 0; i < tries; ++i) {
        const Ray ray = ray_through(place + reach * i / tries *
                                                Vec2(std::cos(golden_angle * i), std::sin(golden_angle * i)));
        const Hit hit = world.first_hit(ray);
        if (hit.object != no_object && world.instance(hit.object).bounds().sizes().allFinite())
            return hit.distance * ray.direction.dot(view_.forward);
    }
    return std::nullopt;
}

void Viewpoint::zoom(const Vec2& place, double factor, const World* world) {
    const double before = distance();
    const double depth = (world != nullptr ? depth_near(place, *world) : std::nullopt).value_or(before);
    const double height = view_.pixel_size(depth) * view_.size[1];
    const double kept = std::clamp(1 / factor, std::min(narrowest_view * size_ / height, 1.0),
                                   std::max(widest_view * size_ / height, 1.0));
    const Ray ray = ray_through(place);
    if (view_.orthographic) {
        view_.half_height *= kept;
        target_ = view_.position + (1 - kept) * (ray.origin - view_.position) + depth * view_.forward;
        view_.position = target_ - before * view_.forward;
    } else {
        view_.position += (1 - kept) * depth / ray.direction.dot(view_.forward) * ray.direction;
        target_ = view_.position + kept * depth * view_.forward;
    }
}

std::vector<Override> Viewpoint::overrides() const {
    std::vector<Override> all{{"camera.position", vector_text(view_.position)},
                              {"camera.look_at", vector_text(target_)}};
    if (view_.vertical != Vec3::UnitZ()) all.push_back({"camera.up", vector_text(view_.vertical)});
    if (view_.orthographic)
        all.insert(all.end(),
                   {{"camera.height", fmt::format("{}", 2 * view_.half_height)}, {"camera.zoom", "1"}});
    return all;
}

}  // namespace filigree
