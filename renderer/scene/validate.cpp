#include "renderer/scene/validate.hpp"

#include <fmt/format.h>

#include "renderer/scene/presets.hpp"

namespace filigree {
namespace {

void require(bool holds, const Origin& origin, const std::string& key, const std::string& cause) {
    if (!holds) throw InputError(origin.of(key), cause);
}

void validate_image(const ImageSettings& image) {
    const Rect window = image.window();
    require(window.area() > 0 && window.x + window.width <= image.size[0] &&
                window.y + window.height <= image.size[1],
            image.origin, "crop",
            fmt::format("image.crop does not lie inside the {}x{} image", image.size[0], image.size[1]));
}

void validate_camera(const CameraSettings& camera) {
    require(!camera.position || (!camera.azimuth && !camera.elevation), camera.origin,
            camera.azimuth ? "azimuth" : "elevation",
            "the camera takes a position, or an azimuth and elevation, but not both; camera.position = "
            "\"auto\" drops the position");
    require(!camera.position || camera.position != camera.look_at, camera.origin, "position",
            "the camera's position is the same as its target, look_at, so it looks nowhere");
    require(!camera.height || camera.type == Projection::orthographic, camera.origin, "height",
            "camera.height is the height of an orthographic view; add type = \"orthographic\"");
}

void validate_light(const LightSettings& light) {
    const Origin& origin = light.origin;
    if (light.type == LightType::area || light.type == LightType::point)
        require(origin.has("position"), origin, "", "this light needs a 'position'");
    require(light.type != LightType::area || light.position != light.look_at, origin, "position",
            "the light's position is the same as its look_at, so it shines nowhere");
}

void validate_source(const ObjectSettings& object) {
    const Origin& origin = object.origin;
    switch (object.type) {
        case ObjectType::ifs:
            require(object.file.empty() != object.maps.empty(), origin, "maps",
                    "an ifs object needs either 'maps' or a 'file', and not both");
            require(object.draw == Draw::attractor, origin, "draw", "an ifs object has no cage to draw");
            break;
        case ObjectType::curves:
            require(object.file.empty() || !origin.has("surface"), origin, "surface",
                    "curves lie on a 'surface' or on a 'file', not on both");
            require(object.orders[0] <= object.orders[1], origin, "orders",
                    "orders are [first, last], and the first may not be the greater");
            break;
        case ObjectType::floor:
            require(object.rotate.head<2>().isZero(0), origin, "rotate",
                    "a floor is level, and cannot be tilted; use a mesh");
            break;
        default:
            require(!object.file.empty(), origin, "", "this object needs a 'file'");
    }
}

void validate_attractor(const ObjectSettings& object) {
    const Origin& origin = object.origin;
    const bool chaos = object.method == Method::chaos;
    const bool limit = !chaos && object.iterations == limit_iterations;
    require(!chaos || object.start == Start::point, origin, "start",
            "the chaos game starts from a point; a triangle needs method = \"deterministic\"");
    require(!chaos || object.storage != Storage::descended, origin, "storage",
            "the chaos game's points are always stored");
    require(!limit || object.storage != Storage::stored, origin, "storage",
            "the limit cannot be stored; it is always descended");
    require(object.start == Start::point || object.storage != Storage::descended, origin, "storage",
            "triangles are always stored");
}

void validate_coloring(const ObjectSettings& object) {
    const bool has_maps = object.is_attractor() && object.draw == Draw::attractor;
    const Origin& origin = object.origin;
    require(object.color_by != ColorBy::order || object.type == ObjectType::curves, origin, "color_by",
            "color_by = \"order\" is for curves");
    require(object.color_by != ColorBy::map || has_maps, origin, "color_by",
            "color_by = \"map\" is for an attractor");
    require(object.color_by != ColorBy::patch || object.type != ObjectType::ifs, origin, "color_by",
            "an ifs object has no patches; color_by = \"map\" colours its pieces");
}

}  // namespace

void validate(const Description& scene) {
    validate_image(scene.image);
    validate_camera(scene.camera);
    for (const LightSettings& light : scene.lights) validate_light(light);
    for (const ObjectSettings& object : scene.objects) {
        validate_source(object);
        if (object.is_attractor()) validate_attractor(object);
        validate_coloring(object);
        if (scene.materials.contains(object.material)) continue;
        std::vector<std::string> names = names_of(scene.materials);
        for (const auto& preset : material_presets()) {
            if (!scene.materials.contains(preset.first)) names.push_back(preset.first);
        }
        throw InputError(object.origin.of("material"),
                         fmt::format("there is no material {}{}", in_quotes(object.material),
                                     suggestion(object.material, names)));
    }
}

}  // namespace filigree
