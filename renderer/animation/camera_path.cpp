#include "renderer/animation/camera_path.hpp"

namespace filigree {

namespace {

/// The direction from the camera towards its target, not normalised; or nothing if framing has yet to choose
/// it.
std::optional<Vec3> line_of_sight(const CameraSettings& camera, const std::optional<Vec3>& middle) {
    if (!camera.position) {
        if (!camera.elevation) return std::nullopt;
        const double azimuth = radians(camera.azimuth.value_or(default_azimuth)),
                     elevation = radians(*camera.elevation);
        return std::cos(elevation) * Vec3(-std::sin(azimuth), std::cos(azimuth), 0) -
               std::sin(elevation) * Vec3::UnitZ();
    }
    if (!camera.look_at && !middle) return std::nullopt;
    return (camera.look_at ? *camera.look_at : *middle) - *camera.position;
}

Vec3 vertical_of(const CameraSettings& camera) {
    return camera.up.value_or(Vec3::UnitZ()).normalized();
}

bool is_at_pole(const CameraSettings& camera, const std::optional<Vec3>& middle) {
    const std::optional<Vec3> sight = line_of_sight(camera, middle);
    return sight && sight->normalized().cross(vertical_of(camera)).norm() <= least_lean;
}

/// The camera just before it reached the pole, where it looks along its `up`; or just after it leaves, if it
/// began there. Returns nothing if it stays at the pole.
std::optional<CameraSettings> beside_pole(const CameraPath& path, const std::optional<Vec3>& middle) {
    const auto search = [&](auto stop, const auto& end, double direction) -> std::optional<CameraSettings> {
        for (double on = path.moment; stop != end; ++stop) {
            if (direction * (*stop - path.moment) <= 0) continue;
            CameraSettings found = path.camera_at(*stop);
            if (is_at_pole(found, middle)) {
                on = *stop;
                continue;
            }
            double off = *stop;
            for (int halving = 0; halving < 10; ++halving) {
                const double between = (on + off) / 2;
                CameraSettings nearer = path.camera_at(between);
                const bool is_on = is_at_pole(nearer, middle);
                (is_on ? on : off) = between;
                if (!is_on) found = std::move(nearer);
            }
            return found;
        }
        return std::nullopt;
    };
    std::optional<CameraSettings> before = search(path.stops.rbegin(), path.stops.rend(), -1);
    if (before) return before;
    return search(path.stops.begin(), path.stops.end(), 1);
}

}  // namespace

CameraSettings camera_with_heading(const Description& scene, const std::optional<Vec3>& middle) {
    CameraSettings camera = scene.camera;
    if (!scene.camera_path || !is_at_pole(camera, middle)) return camera;
    const std::optional<CameraSettings> beside = beside_pole(*scene.camera_path, middle);
    if (!beside || !line_of_sight(*beside, middle)) return camera;
    constexpr double lean = 20 * least_lean;
    if (camera.position) {
        const Vec3 vertical = vertical_of(camera), its_vertical = vertical_of(*beside);
        const Vec3 sight = *line_of_sight(camera, middle), its_sight = *line_of_sight(*beside, middle);
        // Step so that the top of the picture stays where it is for the camera beside the pole.
        const Vec3 top = its_sight.cross(its_vertical).cross(its_sight).normalized();
        // Far from the origin, a step must be longer not to be lost in rounding.
        const double step =
            std::clamp(1e-11 * camera.position->norm(), lean * sight.norm(), 1e-4 * sight.norm());
        *camera.position += (sight.dot(vertical) < 0 ? -step : step) * top;
    } else if (!beside->position) {
        const double azimuth = camera.azimuth.value_or(default_azimuth);
        // When `up` is along Z, the azimuth already gives the heading, so only the elevation is nudged.
        const bool is_upright = vertical_of(camera).head<2>().isZero(0);
        const Vec2 step = Vec2(is_upright ? 0 : beside->azimuth.value_or(default_azimuth) - azimuth,
                               *beside->elevation - *camera.elevation)
                              .normalized() *
                          (lean * 180 / pi);
        if (!is_upright) camera.azimuth = azimuth + step.x();
        *camera.elevation += step.y();
    }
    return camera;
}

}  // namespace filigree
