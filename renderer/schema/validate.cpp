#include "renderer/schema/validate.hpp"

#include <set>

#include "renderer/keys/spelling.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/schema/figure_checks.hpp"
#include "renderer/schema/insets.hpp"

namespace filigree {
namespace {

void validate_image(Sourced<ImageSettings>& image, Notes& notes) {
    Checker checker(image.origin, notes);
    const Origin& origin = image.origin;
    const Rect window = image.window();
    const bool outside = window.x + window.width > image.size[0] || window.y + window.height > image.size[1];
    const std::string cause =
        fmt::format("image.crop does not lie inside the {}x{} image", image.size[0], image.size[1]);
    checker.require(window.area() > 0, "crop", cause);
    const std::string dropped =
        outside ? origin.keys.at("crop").warning(cause + ", so the whole is drawn") : "";
    checker.forbid(outside, conflicting("crop", image, &ImageSettings::crop), {"size"}, cause);
    if (outside) notes.add(dropped);
    for (std::optional<double>* off_at_zero : {&image.noise, &image.clamp, &image.outline}) {
        if (*off_at_zero == 0.0) off_at_zero->reset();
    }

    // If the command line asks for another integrator or for transparency, it overrides the file's keys for the
    // usual picture on purpose, so those get no warning.
    const auto warn_if = [&](bool idle, const char* key, const char* because_of, const std::string& reason) {
        checker.warn_if(idle && origin.rank(key) >= origin.rank(because_of), {key}, reason);
    };
    warn_if(image.integrator != Integrator::path, "bounces", "integrator", "it is for integrator = \"path\"");
    warn_if(image.integrator != Integrator::ao && image.ao_distance, "ao_distance", "integrator",
            "it is for integrator = \"ao\"");
    warn_if(image.integrator != Integrator::preview, "shadows", "integrator",
            "it is for integrator = \"preview\"; the others always cast shadows");
    warn_if(image.transparent && image.background, "background", "transparent", "the image is transparent");
    warn_if(!image.outline && image.outline_color, "outline_color", "outline", "the image has no 'outline'");
}

void validate_camera(CameraSettings& camera, Notes& notes) {
    using Camera = CameraSettings;
    Checker checker(camera.origin, notes);
    const ConflictingKey position = conflicting("position", camera, &Camera::position);
    const std::string not_both =
        "the camera takes a position, or an azimuth and elevation, but not both; camera.position = \"auto\" "
        "drops the position";
    const auto forbid_angle = [&](const std::string& key, std::optional<double> Camera::*angle) {
        checker.forbid(camera.position && camera.*angle, conflicting(key, camera, angle), position, not_both);
    };
    // An elevation of higher rank is settled first: it drops the position, which also ends any conflict with
    // the azimuth.
    if (camera.origin.rank("elevation") > camera.origin.rank("position"))
        forbid_angle("elevation", &Camera::elevation);
    forbid_angle("azimuth", &Camera::azimuth);
    forbid_angle("elevation", &Camera::elevation);
    checker.require(!camera.position || camera.position != camera.look_at, "position",
                    "the camera's position is the same as its target, look_at, so it looks nowhere");
    checker.forbid(camera.height && camera.type != Projection::orthographic,
                   conflicting("height", camera, &Camera::height),
                   {"type", [&] { camera.type = Projection::orthographic; }},
                   "camera.height is the height of an orthographic view; add type = \"orthographic\"");
    if (camera.height) camera.origin.keys.try_emplace("type", camera.origin.keys.at("height"));

    const bool orthographic = camera.type == Projection::orthographic;
    checker.warn_if(orthographic, {"fov"},
                    "the camera is orthographic; its 'height' or 'zoom' sets how much it sees");
    checker.warn_if(camera.focus && camera.aperture == 0, {"focus"},
                    "the camera has no 'aperture', so everything is sharp");
    // If the command line places the camera, it overrides the file's `margin` on purpose, so do not warn.
    const auto overrules = [&](const char* key) {
        return camera.origin.rank(key) > camera.origin.rank("margin");
    };
    checker.warn_if(!orthographic && camera.position && !overrules("position"), {"margin"},
                    "the camera has a 'position', and is not framed");
    checker.warn_if(camera.height && !overrules("height"), {"margin"},
                    "the camera has a 'height', and is not framed");
}

void validate_light(SceneLight& light, Notes& notes) {
    Checker checker(light.origin, notes);
    if (light.type == LightType::area || light.type == LightType::point)
        checker.require(light.origin.has("position"), "", "this light needs a 'position'");
    checker.require(light.type != LightType::area || light.position != light.look_at, "position",
                    "the light's position is the same as its look_at, so it shines nowhere");
    checker.warn_if(!light.file, {"rotate"}, "an environment with no 'file' is the same all round");
}

void validate_cut(Cut& cut, std::size_t objects, Notes& notes) {
    Checker checker(cut.origin, notes);
    checker.require(cut.origin.has("normal"), "",
                    "a cut needs a 'normal', which points to the side that is removed");
    for (const std::int64_t number : cut.objects.value_or(std::vector<std::int64_t>())) {
        checker.require(
            static_cast<std::size_t>(number) < objects, "objects",
            fmt::format("there is no object {}: the scene has {}, counted from 0", number, objects));
    }
}

/// Warns of lights in a scene that is drawn by ambient occlusion, which ignores them.
void warn_of_unlit_scene(const Description& scene, Notes& notes) {
    const Origin& image = scene.image.origin;
    if (scene.image.integrator != Integrator::ao) return;
    const std::string reason =
        "no effect, because integrator = \"ao\" draws everything white under an even sky";
    if (const Origin& camera = scene.camera.origin;
        scene.camera.headlight > 0 && camera.rank("headlight") >= image.rank("integrator"))
        notes.add(camera.keys.at("headlight").warning("camera.headlight has " + reason));
    for (const SceneLight& light : scene.lights) {
        const Origin& origin = light.origin;
        if (origin.table.rank >= image.rank("integrator"))
            notes.add_alike("lights have " + reason,
                            [&] { return origin.table.warning(origin.name + " has " + reason); });
    }
}

void warn_of_idle_studio(Description& scene, Notes& notes) {
    Checker checker(scene.studio.origin, notes);
    checker.warn_if(!scene.lights.empty(), {"rotate", "strength"},
                    "the scene has a [[light]], which takes the studio rig's place");
    const Origin& origin = scene.studio.origin;
    checker.warn_if(scene.studio.floor && scene.image.transparent &&
                        origin.rank("floor") >= scene.image.origin.rank("transparent"),
                    {"floor"},
                    "the image is transparent; for a shadow in its alpha, add a floor with shadow_only = true");
}

void warn_of_idle_materials(Description& scene, const std::set<std::string>& used_elsewhere, Notes& notes) {
    std::set<std::string> named, tinting;
    std::map<std::string, std::string> by_spelling;
    int last_choice = Source::in_file;

    for (const Object& object : scene.objects) {
        named.insert(object.material);
        if (object.takes_material_color()) tinting.insert(object.material);
        by_spelling.emplace(plain_spelling(object.material), object.material);
        last_choice = std::max(last_choice, object.origin.rank("material"));
    }

    for (auto& [name, material] : scene.materials) {
        const Origin& origin = material.origin;
        if (origin.name.empty() || origin.table.rank == Source::guessed) continue;
        if (!named.contains(name)) {
            // An included file may offer materials for many scenes to choose from.
            if (used_elsewhere.contains(name) || origin.table.is_included) continue;
            const auto alike = by_spelling.find(plain_spelling(name));
            // A file may define spare materials for the command line to choose from, so do not warn when it
            // chooses.
            if (alike == by_spelling.end() && origin.table.rank == Source::in_file &&
                last_choice > Source::in_file)
                continue;
            const std::string reason = alike == by_spelling.end()
                                           ? fmt::format("no object has material = {}", toml_string(name))
                                           : fmt::format("{} is another material, since their spellings differ",
                                                         in_quotes(alike->second));
            notes.add_alike("materials are not used", [&] {
                return origin.table.warning(fmt::format("{} is not used: {}", origin.name, reason));
            });
            continue;
        }
        using enum MaterialType;
        const MaterialType type = material.type;
        Checker checker(material.origin, notes);
        checker.warn_if(type == diffuse || type == emissive, {"roughness"},
                        "it is for plastic, metal and glass; set the material's 'type'");
        checker.warn_if(type != plastic && type != glass, {"ior"},
                        "it is for plastic and glass; set the material's 'type'");
        checker.warn_if(type != emissive, {"strength"}, "it is for a material of type emissive");
        checker.warn_if(!tinting.contains(name), {"color"},
                        "each object of this material has its own 'color' or 'color_by'");
    }
}

}  // namespace

void validate(Description& scene, const std::set<std::string>& used_elsewhere) {
    Notes notes;
    validate_image(scene.image, notes);
    validate_camera(scene.camera, notes);
    for (SceneLight& light : scene.lights) validate_light(light, notes);
    Notes repeated;
    for (Object& object : scene.objects)
        check_object(object, scene.image.seed, 1.0 * scene.image.size[0] * scene.image.size[1],
                     object.owner ? repeated : notes);
    scene.image.has_density = std::ranges::any_of(scene.objects, &Object::is_density);
    scene.image.has_black_object = std::ranges::any_of(
        scene.objects, [](const Object& each) { return each.color && each.color->isZero(0); });
    for (Cut& cut : scene.cuts) validate_cut(cut, scene.own_objects(), notes);
    validate_figure(scene, notes);
    if (scene.legend) std::ranges::for_each(scene.objects, label_rows_by_height);
    inset_places(scene);
    warn_of_unlit_scene(scene, notes);
    warn_of_idle_studio(scene, notes);
    warn_of_idle_materials(scene, used_elsewhere, notes);
    for (std::string& line : notes.lines()) scene.warnings.push_back(std::move(line));
}

void fill_defaults(Description& scene) {
    const Look look = scene.studio.look;
    if (look != Look::paper && !scene.studio.origin.has("floor")) scene.studio.floor = true;
    if (look == Look::dark && scene.image.outline && !scene.image.outline_color)
        scene.image.outline_color = Color::Ones();
    if (!scene.lights.empty()) return;
    // On paper, a picture of densities alone has nothing to trace.
    if (look == Look::paper && scene.image.has_density && !scene.image.origin.has("samples") &&
        std::ranges::all_of(scene.objects, &Object::is_density))
        scene.image.samples = 1;
    if (look == Look::dark && !scene.image.origin.has("tone")) scene.image.tone = Tone::filmic;
    if (look != Look::dark && !scene.image.transparent && !scene.image.origin.has("background"))
        scene.image.background = look == Look::soft ? usual_backdrop : Color::Ones();
}

}  // namespace filigree
