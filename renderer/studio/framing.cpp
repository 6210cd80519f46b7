#include "renderer/studio/framing.hpp"

#include <bitset>
#include <map>

namespace filigree {
namespace {

constexpr double default_elevation = 22;
/// The default elevation over terrain, in degrees. From lower down, the near parts of a scan or a relief would
/// hide the far ones.
constexpr double elevation_over_land = 40;

std::vector<Vec3> corners_of(const std::vector<Box>& cells) {
    std::vector<Vec3> points;
    points.reserve(8 * cells.size());
    for (const Box& cell : cells) {
        for (int corner = 0; corner < 8; ++corner)
            points.push_back(cell.corner(static_cast<Box::CornerType>(corner)));
    }
    return points;
}

/// Returns points that enclose the solid swept out by `points` in a full turn about the vertical through
/// `pivot`.
std::vector<Vec3> swept(const std::vector<Vec3>& points, const Box& core, const Vec3& pivot) {
    constexpr int levels = 256;
    constexpr int spokes = 96;
    const double step = core.sizes().z() / levels;
    std::map<int, double> radii;
    for (const Vec3& point : points) {
        const double place = step > 0 ? (point.z() - core.min().z()) / step : 0;
        for (const double level : {std::floor(place), std::ceil(place)}) {
            double& radius = radii[static_cast<int>(level)];
            radius = std::max(radius, (point - pivot).head<2>().norm());
        }
    }
    std::vector<Vec3> ring_points;
    for (const auto& [level, radius] : radii) {
        for (int k = 0; k < spokes; ++k) {
            const double angle = 2 * pi * k / spokes;
            const Vec2 spoke =
                pivot.head<2>() + radius / std::cos(pi / spokes) * Vec2(std::cos(angle), std::sin(angle));
            ring_points.emplace_back(spoke.x(), spoke.y(), core.min().z() + level * step);
        }
    }
    return ring_points;
}

void orient(View& view, const CameraSettings& camera, const Extent& extent, const Vec3& target, bool turning) {
    Vec3 next_best_up = Vec3::UnitY();
    const auto plane = plane_through(extent.flatness_samples);
    if (camera.position) {
        if (*camera.position == target) {
            throw InputError(camera.origin.of("position"),
                             "the camera is at the centre of the scene, its target; give it a look_at");
        }
        view.forward = (target - *camera.position).normalized();
    } else if (plane && !camera.azimuth && !camera.elevation && (!turning || plane->z() == 1)) {
        view.forward = -*plane;
    } else {
        const double azimuth = radians(camera.azimuth.value_or(default_azimuth));
        const double elevation = radians(camera.elevation.value_or(
            extent.has_user_data && lies_low(extent.core()) ? elevation_over_land : default_elevation));
        next_best_up = Vec3(-std::sin(azimuth), std::cos(azimuth), 0);
        view.forward = std::cos(elevation) * next_best_up - std::sin(elevation) * Vec3::UnitZ();
        if (elevation < 0) next_best_up = -next_best_up;
    }
    // A view along `up` leaves the roll open, so another direction stands in.
    for (const Vec3& up : {camera.up.value_or(Vec3::UnitZ()).normalized(), Vec3(0, 0, 1), next_best_up}) {
        view.vertical = up;
        if (view.forward.cross(up).norm() > least_lean) break;
    }
    view.right = view.forward.cross(view.vertical).normalized();
    view.up = view.right.cross(view.forward);
}

/// The interval that view-space points cover along one axis of the picture, when each is projected to depth 0
/// along the frustum's sides. `slope` is the tangent of the half-angle of view. A camera at `centre` on this
/// axis sees all the points if it is at least reach(centre) / slope behind depth 0.
struct Span {
    double low = infinity, high = -infinity;

    Span(const std::vector<Vec3>& points, int axis, double slope) {
        for (const Vec3& p : points) {
            low = std::min(low, p[axis] + slope * p.z());
            high = std::max(high, p[axis] - slope * p.z());
        }
    }
    double middle() const { return (low + high) / 2; }
    double reach(double centre) const { return std::max(high - centre, centre - low); }
};

/// The nearest camera position from which all the points are in view. Both are in the view's axes (right, up,
/// forward), and `slopes` are the tangents of the half-angles of view. With `centred`, the camera may also move
/// sideways.
Vec3 fit_perspective(const std::vector<Vec3>& points, const Vec2& slopes, bool centred) {
    Vec3 place(0, 0, infinity);
    for (int axis = 0; axis < 2; ++axis) {
        const Span span(points, axis, slopes[axis]);
        if (centred) place[axis] = span.middle();
        place.z() = std::min(place.z(), -span.reach(place[axis]) / slopes[axis]);
    }
    for (const Vec3& p : points) place.z() = std::min(place.z(), 1.1 * p.z());
    // Centre the points, as seen from that distance, along the axis that has room to spare. Their image moves
    // opposite to the camera, so bisection finds the position, and no other position shows them within a
    // narrower angle.
    for (int axis = 0; centred && axis < 2; ++axis) {
        const Span span(points, axis, 0);
        double low = span.low;
        double high = span.high;
        for (int round = 0; round < 40; ++round) {
            place[axis] = (low + high) / 2;
            double least = infinity;
            double most = -infinity;
            for (const Vec3& p : points) {
                const double seen = (p[axis] - place[axis]) / (p.z() - place.z());
                least = std::min(least, seen);
                most = std::max(most, seen);
            }
            (least + most > 0 ? low : high) = place[axis];
            if (std::abs(least + most) < 1e-5 * slopes[axis]) break;
        }
    }
    return place;
}

}  // namespace

void aim_at_broad_side(CameraSettings& camera, const Extent& extent) {
    if (camera.position || camera.azimuth || camera.elevation || camera.up || extent.cells.empty() ||
        plane_through(extent.flatness_samples))
        return;
    constexpr int side = 40;
    const Box core = extent.core();
    double best = 0;
    // No view is nearly along an axis, where the box of the axes would look flat.
    for (int step = 0; step < 16; ++step) {
        const double azimuth = 22 + 90 * (step / 4) + 15.5 * (step % 4);  // NOLINT(bugprone-integer-division)
        for (const double elevation : {15.0, 27.0, 40.0}) {
            const Vec3 right(std::cos(radians(azimuth)), std::sin(radians(azimuth)), 0);
            const Vec3 up = std::cos(radians(elevation)) * Vec3::UnitZ() +
                            std::sin(radians(elevation)) * Vec3::UnitZ().cross(right);
            std::bitset<std::size_t{side + 1} * (side + 1)> covered;
            for (const Box& cell : extent.cells) {
                const Vec3 offset = (cell.center() - core.center()) / core.diagonal().norm();
                covered[std::lround((offset.dot(right) + 0.5) * side) * (side + 1) +
                        std::lround((offset.dot(up) + 0.5) * side)] = true;
            }
            // Of views that are nearly as good, a low one from the front is taken.
            const double score =
                static_cast<double>(covered.count()) * (1 - 0.0025 * elevation) * (1 + 0.03 * right.x());
            if (score <= best) continue;
            best = score;
            camera.azimuth = azimuth;
            camera.elevation = elevation;
        }
    }
}

Vec3 view_target(const CameraSettings& camera, const Extent& extent, bool turning) {
    if (camera.look_at || extent.cells.empty()) return camera.look_at.value_or(Vec3::Zero());
    Vec3 target = extent.core().center();
    if (turning) target.head<2>() = least_cylinder_axis(extent);
    return target;
}

View frame_view(const CameraSettings& camera, const Extent& extent, const std::array<int, 2>& size,
                bool turning, const FramingRoom& room) {
    const Box core = extent.cells.empty() ? Box(-Vec3::Ones(), Vec3::Ones()) : extent.core();
    const Vec3 target = view_target(camera, extent, turning);
    View view;
    view.size = size;
    view.orthographic = camera.type == Projection::orthographic;
    view.half_height = std::tan(radians(camera.fov) / 2);
    orient(view, camera, extent, target, turning);

    std::vector<Vec3> points = corners_of(extent.cells.empty() ? std::vector{core} : extent.cells);
    if (turning) points = swept(points, core, target);
    points.insert(points.end(), room.points.begin(), room.points.end());
    Mat3 axes;
    axes << view.right, view.up, view.forward;
    double nearest = 0;
    for (Vec3& p : points) {
        p = axes.transpose() * (p - target);
        nearest = std::min(nearest, p.z());
    }

    const bool centred = !camera.look_at && !camera.position;
    const double inside_margin = 1 - 2 * camera.margin / (1 + camera.margin);
    const Vec2 filled =
        inside_margin * (1 - 2 * room.pixels.array() / Eigen::Array2d(size[0], size[1])).max(0.1);
    const Vec2 shape(static_cast<double>(size[0]) / size[1], 1);
    Vec3 place = Vec3::Zero();
    if (view.orthographic) {
        double needed = 0;
        for (int axis = 0; axis < 2; ++axis) {
            const Span span(points, axis, 0);
            if (centred) place[axis] = span.middle();
            needed = std::max(needed, span.reach(place[axis]) / shape[axis] / filled[axis]);
        }
        // Far enough back that no ray of a low view starts under the floor.
        place.z() = nearest - 100 * core.diagonal().norm() / camera.zoom;
        view.half_height = camera.height ? *camera.height / 2 : needed;
    } else if (!camera.position) {
        place = fit_perspective(points, (filled * view.half_height).cwiseProduct(shape), centred);
    }
    view.half_height /= camera.zoom;
    view.position = camera.position.value_or(target + axes * place);
    view.lens_radius = camera.aperture / 2;
    // With no `look_at`, focus halfway between the scene's middle and its front, where the visible surfaces
    // lie.
    const double distance = (target - view.position).dot(view.forward);
    view.focus =
        camera.focus.value_or(camera.look_at ? distance : std::max(distance + nearest / 2, distance / 2));
    const double lens_slope = view.lens_radius / view.focus;
    if (!view.position.allFinite() || !(view.right.norm() > 0.5) || !std::isnormal(view.pixel_size(1)) ||
        !std::isnormal(view.focus) || !(lens_slope < 1e30)) {
        throw InputError(camera.origin.of(),
                         "the camera's distance, height, focus or aperture is too extreme to trace");
    }
    return view;
}

}  // namespace filigree
