#include "renderer/view/viewpoint.hpp"

#include <fmt/format.h>

#include "primitives/text/words.hpp"

namespace filigree {

namespace {

/// A drag over the picture's height makes half a turn.
constexpr double turn_for_height = pi;
/// Limits on the height of the view, as multiples of the scene's size. At the narrowest, a pixel is near the
/// limit of double precision.
constexpr double narrowest_view = 1e-11, widest_view = 1e3;

std::string vector_text(const Vec3& v) {
    // Adding 0 turns -0 into 0.
    return fmt::format("[{},{},{}]", v.x() + 0.0, v.y() + 0.0, v.z() + 0.0);
}

/// Rounds `number` to a multiple of 10^`power`. The result is parsed from decimal text, so that it prints with
/// no excess digits.
double nearest_multiple(double number, int power) {
    return parse_number(fmt::format("{:.0f}e{}", number / std::pow(10.0, power), power)).value_or(number);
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

/// Returns the depth, along the view axis, of the surface at or near `place`. A fractal is mostly gaps, so
/// after a miss further rays are tried along a spiral. Hits on floors are ignored.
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

/// Returns the world points by which rounded() judges its error. On each of a grid of rays through the picture,
/// they are a point before the target, one behind it, and the first hit.
std::vector<Vec3> Viewpoint::landmarks(const World* world) const {
    constexpr int steps = 6;
    std::vector<Vec3> points;
    for (int row = 0; row <= steps; ++row) {
        for (int column = 0; column <= steps; ++column) {
            const Ray ray = ray_through(Vec2(column, row) / steps);
            const double depth = distance() / ray.direction.dot(view_.forward);
            points.push_back(ray.at(view_.orthographic ? depth - size_ / 2 : depth / 2));
            points.push_back(ray.at(view_.orthographic ? depth + size_ / 2 : depth * 100));
            if (world == nullptr) continue;
            if (const Hit hit = world->first_hit(ray); hit.object != no_object && hit.distance > 0)
                points.push_back(ray.at(hit.distance));
        }
    }
    return points;
}

Vec2 Viewpoint::place_of(const Vec3& point) const {
    const Vec3 offset = point - view_.position;
    return Vec2(offset.dot(view_.right), offset.dot(view_.up)) / view_.pixel_size(offset.dot(view_.forward));
}

void Viewpoint::aim() {
    view_.forward = (target_ - view_.position).normalized();
    view_.right = view_.forward.cross(view_.vertical).normalized();
    view_.up = view_.right.cross(view_.forward);
}

Viewpoint Viewpoint::rounded(double pixels, const World* world) const {
    const std::vector<Vec3> points = landmarks(world);
    const auto is_alike = [&](const Viewpoint& other) {
        // The focus and the headlight depend on the distance to the target, and the studio's lights on the
        // vertical.
        return std::abs(other.distance() / distance() - 1) < 1e-3 &&
               (other.view_.vertical - view_.vertical).norm() < 1e-3 &&
               std::ranges::all_of(points, [&](const Vec3& point) {
                   return (other.place_of(point) - place_of(point)).norm() <= pixels;
               });
    };
    // The position, the target, the vertical, and the height of an orthographic view.
    using Numbers = Eigen::Matrix<double, 10, 1>;
    Numbers exact;
    exact << view_.position, target_, view_.vertical, 2 * view_.half_height;
    const auto with = [&](const Numbers& numbers) {
        Viewpoint other = *this;
        other.view_.position = numbers.head<3>();
        other.target_ = numbers.segment<3>(3);
        other.view_.vertical = numbers.segment<3>(6);
        if (view_.orthographic) other.view_.half_height = numbers[9] / 2;
        other.aim();
        return other;
    };
    // Rounding starts far finer than a pixel. The numbers then lose one digit each in turn, so that no single
    // number uses up the whole tolerance.
    const double pixel = view_.pixel_size(distance());
    const int finest =
        static_cast<int>(std::floor(std::log10(std::min(pixel, pixel / distance()) * pixels))) - 6;
    const int coarsest = static_cast<int>(std::ceil(std::log10(exact.cwiseAbs().maxCoeff())));
    Numbers best = exact;
    for (int power = finest; power <= coarsest; ++power) {
        for (int i = 0; i < exact.size(); ++i) {
            Numbers tried = best;
            tried[i] = nearest_multiple(exact[i], power);
            if (tried[i] != best[i] && is_alike(with(tried))) best = tried;
        }
    }
    return with(best);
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
