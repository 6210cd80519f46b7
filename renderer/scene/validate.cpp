#include "renderer/scene/validate.hpp"

#include <fmt/format.h>

#include "renderer/keys/document.hpp"

namespace filigree {
namespace {

void require(bool holds, const Origin& origin, const std::string& key, const std::string& cause) {
    if (!holds) throw InputError(origin.of(key), cause);
}

/// One of two keys that conflict, and how to drop it, if it can be done without.
struct Party {
    std::string key;
    std::function<void()> drop = {};
};

template <class Settings, class Field>
Party party(std::string key, Settings& settings, Field Settings::*field) {
    return {std::move(key), [&settings, field] { settings.*field = Settings().*field; }};
}

bool is_overridden(const Origin& origin, const std::string& key) {
    return origin.has(key) && on_command_line(origin.of(key));
}

/// Settles a conflict for the key from the command line. Failing that, it blames the first.
void forbid(bool conflict, Origin& origin, const Party& first, const Party& second, const std::string& cause) {
    if (!conflict) return;
    const bool first_wins = is_overridden(origin, first.key);
    const Party& loser = first_wins ? second : first;
    require(first_wins != is_overridden(origin, second.key) && loser.drop && origin.has(loser.key), origin,
            first.key, cause);
    loser.drop();
    origin.keys.erase(loser.key);
}

void validate_image(ImageSettings& image, std::vector<std::string>& warnings) {
    const Rect window = image.window();
    const bool outside = window.x + window.width > image.size[0] || window.y + window.height > image.size[1];
    const std::string cause =
        fmt::format("image.crop does not lie inside the {}x{} image", image.size[0], image.size[1]);
    const Location where = image.origin.of("crop");
    require(window.area() > 0, image.origin, "crop", cause);
    forbid(outside, image.origin, party("crop", image, &ImageSettings::crop), {"size"}, cause);
    if (outside) warnings.push_back(warning_at(where, cause + ", so the whole is drawn"));
}

void validate_camera(CameraSettings& camera) {
    using Camera = CameraSettings;
    Origin& origin = camera.origin;
    const Party position = party("position", camera, &Camera::position);
    const std::string not_both =
        "the camera takes a position, or an azimuth and elevation, but not both; camera.position = \"auto\" "
        "drops "
        "the position";
    const auto forbid_angle = [&](const std::string& key, std::optional<double> Camera::*angle) {
        forbid(camera.position && camera.*angle, origin, party(key, camera, angle), position, not_both);
    };
    // An angle from the command line may drop the position, and with it the other angle's conflict.
    if (is_overridden(origin, "elevation")) forbid_angle("elevation", &Camera::elevation);
    forbid_angle("azimuth", &Camera::azimuth);
    forbid_angle("elevation", &Camera::elevation);
    require(!camera.position || camera.position != camera.look_at, origin, "position",
            "the camera's position is the same as its target, look_at, so it looks nowhere");
    forbid(camera.height && camera.type != Projection::orthographic, origin,
           party("height", camera, &Camera::height), {"type", [&] { camera.type = Projection::orthographic; }},
           "camera.height is the height of an orthographic view; add type = \"orthographic\"");
}

void validate_light(const LightSettings& light) {
    const Origin& origin = light.origin;
    if (light.type == LightType::area || light.type == LightType::point)
        require(origin.has("position"), origin, "", "this light needs a 'position'");
    require(light.type != LightType::area || light.position != light.look_at, origin, "position",
            "the light's position is the same as its look_at, so it shines nowhere");
}

void validate_source(ObjectSettings& object) {
    Origin& origin = object.origin;
    const Party file = party("file", object, &ObjectSettings::file);
    switch (object.type) {
        case ObjectType::ifs: {
            const std::string one_source = "an ifs object needs either 'maps' or a 'file', and not both";
            require(!object.file.empty() || !object.maps.empty(), origin, "maps", one_source);
            const auto drop_file = [&] {
                file.drop();
                object.entry.clear();
            };
            forbid(!object.file.empty() && !object.maps.empty(), origin,
                   party("maps", object, &ObjectSettings::maps), {"file", drop_file}, one_source);
            forbid(object.draw == Draw::cage, origin, party("draw", object, &ObjectSettings::draw), {"type"},
                   "an ifs object has no cage to draw");
            break;
        }
        case ObjectType::curves:
            forbid(!object.file.empty() && origin.has("surface"), origin,
                   party("surface", object, &ObjectSettings::surface), file,
                   "curves lie on a 'surface' or on a 'file', not on both");
            require(object.orders[0] <= object.orders[1], origin, "orders",
                    "orders are [first, last], and the first may not be the greater");
            break;
        case ObjectType::floor:
            forbid(!object.rotate.head<2>().isZero(0), origin, party("rotate", object, &ObjectSettings::rotate),
                   {"type"}, "a floor is level, and cannot be tilted; use a mesh");
            break;
        default:
            require(!object.file.empty(), origin, "", "this object needs a 'file'");
    }
}

void validate_attractor(ObjectSettings& object) {
    Origin& origin = object.origin;
    const Party start = party("start", object, &ObjectSettings::start);
    const Party storage = party("storage", object, &ObjectSettings::storage);
    // The chaos game's count of points goes with it.
    const Party method{"method", [&] {
                           party("method", object, &ObjectSettings::method).drop();
                           if (is_overridden(origin, "points")) return;
                           party("points", object, &ObjectSettings::points).drop();
                           origin.keys.erase("points");
                       }};
    const auto chaos = [&] { return object.method == Method::chaos; };
    forbid(chaos() && object.start != Start::point, origin, start, method,
           "the chaos game starts from a point; a triangle needs method = \"deterministic\"");
    forbid(chaos() && object.storage == Storage::descended, origin, storage, method,
           "the chaos game's points are always stored");
    forbid(!chaos() && object.iterations == limit_iterations && object.storage == Storage::stored, origin,
           storage, party("iterations", object, &ObjectSettings::iterations),
           "the limit cannot be stored; it is always descended");
    forbid(object.start != Start::point && object.storage == Storage::descended, origin, storage, start,
           "triangles are always stored");
}

void validate_coloring(ObjectSettings& object, std::vector<std::string>& warnings) {
    Origin& origin = object.origin;
    const Party color_by = party("color_by", object, &ObjectSettings::color_by);
    forbid(object.color_by == ColorBy::order && object.type != ObjectType::curves, origin, color_by, {"type"},
           "color_by = \"order\" is for curves");
    forbid(object.color_by == ColorBy::map && !object.is_attractor(), origin, color_by, {"type"},
           "color_by = \"map\" is for an attractor");
    forbid(object.color_by == ColorBy::map && object.draw == Draw::cage, origin, color_by,
           party("draw", object, &ObjectSettings::draw),
           "color_by = \"map\" is for an attractor, not its cage");
    forbid(object.color_by == ColorBy::patch && object.type == ObjectType::ifs, origin, color_by, {"type"},
           "an ifs object has no patches; color_by = \"map\" colours its pieces");
    if (object.color && object.color_by != ColorBy::none && is_overridden(origin, "color")) {
        warnings.push_back(warning_at(
            origin.of("color"), "'color' is not used while the object has a 'color_by'; set that to none"));
    }
}

}  // namespace

void validate(Description& scene) {
    validate_image(scene.image, scene.warnings);
    validate_camera(scene.camera);
    for (const LightSettings& light : scene.lights) validate_light(light);
    for (ObjectSettings& object : scene.objects) {
        validate_source(object);
        if (object.is_attractor()) validate_attractor(object);
        validate_coloring(object, scene.warnings);
    }
}

}  // namespace filigree
