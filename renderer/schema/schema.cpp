#include "renderer/schema/schema.hpp"

#include "renderer/platform/limits.hpp"

namespace filigree {
namespace {

constexpr double brightest_light = 1e20;

constexpr Range any_turn{-1e6, 1e6};

/// A lamp's colour may carry its strength, as the Cornell box's [17, 12, 4] does.
Kind<Color> light_color() {
    return color(1e6, 31);
}

Kind<Rect> rectangle() {
    const auto read = [](const Setting& value, Rect& rect) {
        const std::array fields{&rect.x, &rect.y, &rect.width, &rect.height};
        read_items(value, 4, "[x, y, width, height]", [&](std::size_t i, const Setting& item) {
            *fields[i] = static_cast<int>(item.whole({i < 2 ? 0.0 : 1.0, max_image_side}));
        });
    };
    return {read, [](const Rect& r) { return Value::List{r.x, r.y, r.width, r.height}; }};
}

Kind<Layers> layers() {
    static const std::vector<std::string> names{"albedo", "normal", "depth", "id", "density"};
    static constexpr std::array members{&Layers::albedo, &Layers::normal, &Layers::depth, &Layers::id,
                                        &Layers::density};
    const auto read = [](const Setting& value, Layers& field) {
        if (value.is_unset()) return;
        for (const Setting& item : value.items()) field.*members[item.choice(names)] = true;
    };
    const auto get = [](const Layers& field) {
        Value::List chosen;
        for (std::size_t i = 0; i < names.size(); ++i) {
            if (field.*members[i]) chosen.emplace_back(names[i]);
        }
        return chosen;
    };
    return {read, get};
}

Kind<int> png_bits() {
    const auto read = [](const Setting& value, int& bits) {
        bits = static_cast<int>(value.whole(any_whole));
        if (bits != 8 && bits != 16) value.reject("8 or 16");
    };
    return {read, whole<int>(8, 16).get};
}

/// Reads a light's strength, which may also be written as a switch: on is 1 and off is 0.
Kind<double> strength_or_switch() {
    const Kind<double> strength = number({0, brightest_light});
    const auto read = [strength](const Setting& value, double& field) {
        if (value.is_unset()) {
            field = 0;
        } else if (value.is_on()) {
            field = 1;
        } else {
            strength.read(value, field);
        }
    };
    return {read, strength.get};
}

/// Reads a length with its unit, as millimetres.
Kind<double> printed_length() {
    const auto read = [](const Setting& value, double& millimetres) {
        const std::string typed = value.is_text() ? lower_case(strip_blanks(value.text())) : "";
        const std::size_t end = typed.find_last_of("0123456789.") + 1;
        const std::optional<double> count = parse_fraction(strip_blanks(typed.substr(0, end)));
        static const std::map<std::string_view, double> units{
            {"mm", 1}, {"cm", 10}, {"in", 25.4}, {"inch", 25.4}, {"inches", 25.4}, {"pt", 25.4 / 72}};
        const auto unit = units.find(strip_blanks(std::string_view(typed).substr(end)));
        if (!count || unit == units.end())
            value.reject("a length in mm, cm, in or pt, such as \"183mm\"",
                         typed.find(',') == std::string::npos ? "; for pixels, give a 'size'" : "");
        millimetres = *count * unit->second;
        if (!(millimetres >= 1 && millimetres <= 1e5)) value.reject("from 1 mm to 100 m");
    };
    return {read, [](double millimetres) { return fmt::format("{}mm", millimetres); }};
}

/// Reads a width in points, which may also be written as `true`.
Kind<double> outline_width() {
    const Kind<double> points = number({0, 10});
    const auto read = [points](const Setting& value, double& field) {
        field = 0.5;
        if (!value.is_on() || value.is_number() || parse_number(value.spelling())) points.read(value, field);
    };
    return {read, points.get};
}

Kind<Vec3> direction() {
    const auto read = [](const Setting& value, Vec3& field) {
        vector3().read(value, field);
        if (field.norm() == 0) value.fail(fmt::format("{} is zero, and so points nowhere", value.key()));
    };
    return {read, vector3().get};
}

}  // namespace

const std::vector<std::string>& light_type_names() {
    static const std::vector<std::string> names{"environment", "sun", "area", "point"};
    return names;
}

std::vector<Key> keys_of(ImageSettings& image) {
    return {key("size", image.size,
                pair_of(whole<int>(1, max_image_side), "[width, height] or \"WxH\"", false, split_pixels)),
            key("width", image.width, printed_length()),
            key("samples", image.samples, whole<int>(1, max_samples)),
            key("bounces", image.bounces, whole<int>(0, max_bounces)),
            key("filter", image.filter, choice<Filter>({"gaussian", "box"})),
            key("seed", image.seed, any_seed()),
            key("noise", image.noise, number({0, 100})),
            key("clamp", image.clamp, number(not_negative)),
            key("denoise", image.denoise, flag()),
            key("crop", image.crop, rectangle()),
            key("transparent", image.transparent, flag()),
            key("background", image.background, color(1e4), Color(Color::Ones())),
            key("exposure", image.exposure, number({-60, 60})),
            key("tone", image.tone, choice<Tone>({"none", "filmic"})),
            key("dpi", image.dpi, number({1, 100000})),
            key("layers", image.layers, layers()),
            key("integrator", image.integrator, choice<Integrator>({"path", "ao", "preview"})),
            key("ao_distance", image.ao_distance, number(positive)),
            key("shadows", image.shadows, flag()),
            key("png_bits", image.png_bits, png_bits()),
            key("exr_type", image.exr_type, choice<Precision>({"float", "half"})),
            key("outline", image.outline, outline_width()),
            key("outline_color", image.outline_color, color(1), Color(Color::Zero()))};
}

std::vector<Key> keys_of(CameraSettings& camera) {
    const Vec3 zero = Vec3::Zero();
    return {key("type", camera.type, choice<Projection>({"perspective", "orthographic"})),
            key("position", camera.position, vector3(), zero),
            key("look_at", camera.look_at, vector3(), zero),
            key("up", camera.up, direction(), zero),
            key("fov", camera.fov, angle({1e-12, 179})),
            key("azimuth", camera.azimuth, angle(any_turn)),
            key("elevation", camera.elevation, angle({-90, 90})),
            key("height", camera.height, number(positive)),
            key("zoom", camera.zoom, number({1e-3, 1e12})),
            key("margin", camera.margin, number({0, 0.9})),
            key("aperture", camera.aperture, number(not_negative)),
            key("focus", camera.focus, number(positive)),
            quiet_key("headlight", camera.headlight, strength_or_switch())};
}

std::vector<Key> keys_of(StudioSettings& studio) {
    return {quiet_key("look", studio.look, choice<Look>({"paper", "dark", "soft"})),
            key("floor", studio.floor, flag()), key("rotate", studio.rotate, angle(any_turn)),
            key("strength", studio.strength, number({0, brightest_light})),
            quiet_key("edition", studio.edition, whole<int>(1, latest_studio), latest_studio)};
}

std::vector<Key> keys_of(SceneLight& light) {
    std::vector<Key> keys{key("type", light.type, choice<LightType>(light_type_names())),
                          key("color", light.color, light_color()),
                          key("strength", light.strength, number({0, brightest_light}))};
    switch (light.type) {
        case LightType::environment:
            append(keys, {key("file", light.file, input_file()), key("rotate", light.rotate, angle(any_turn))});
            break;
        case LightType::sun:
            append(keys, {key("direction", light.direction, direction()),
                          key("angle", light.angle, angle({0, 180}))});
            break;
        case LightType::area:
            append(keys,
                   {key("look_at", light.look_at, vector3()),
                    key("size", light.size, pair_of(number(positive), "[width, height]", true, split_sides))});
            [[fallthrough]];
        case LightType::point:
            keys.push_back(key("position", light.position, vector3()));
    }
    return keys;
}

std::vector<Key> keys_of(Cut& cut) {
    using Numbers = std::vector<std::int64_t>;
    const auto read = [](const Setting& value, Numbers& field) {
        for (const Setting& item : value.items()) field.push_back(item.whole({0, max_objects}));
    };
    const Kind<Numbers> numbers{read, [](const Numbers& field) { return Value::list_of(field); }};
    return {key("point", cut.point, vector3()), key("normal", cut.normal, direction()),
            key("objects", cut.objects, numbers), key("color", cut.color, color(1), Color(Color::Zero()))};
}

std::vector<Key> keys_of(MaterialSettings& material) {
    return {
        key("type", material.type, choice<MaterialType>({"diffuse", "plastic", "metal", "glass", "emissive"})),
        key("color", material.color, material.type == MaterialType::emissive ? light_color() : color(1)),
        key("roughness", material.roughness, number({0, 1})), key("ior", material.ior, number({1, 4})),
        key("strength", material.strength, number({0, brightest_light}))};
}

Value values_of(Description scene, Listing listing) {
    const auto table_of = [listing](auto& settings) { return values_of(keys_of(settings), listing); };
    scene.objects.resize(scene.own_objects());
    Value::List lights, objects, cuts, insets, labels;
    for (LabelSettings& label : scene.labels) labels.emplace_back(table_of(label));
    for (InsetSettings& inset : scene.insets) insets.emplace_back(table_of(inset));
    for (Cut& cut : scene.cuts) cuts.emplace_back(table_of(cut));
    Value::Table materials;
    for (SceneLight& light : scene.lights) lights.emplace_back(table_of(light));
    for (Object& object : scene.objects) objects.emplace_back(table_of(object));
    for (auto& [name, material] : scene.materials) materials.emplace_back(name, table_of(material));
    return Value::Table{{"version", scene_format_version},
                        {"description", scene.description},
                        {"image", table_of(scene.image)},
                        {"camera", table_of(scene.camera)},
                        {"studio", table_of(scene.studio)},
                        {"light", std::move(lights)},
                        {"materials", std::move(materials)},
                        {"object", std::move(objects)},
                        {"cut", std::move(cuts)},
                        {"text", table_of(scene.text)},
                        {"legend", scene.legend ? Value(table_of(*scene.legend)) : Value()},
                        {"inset", std::move(insets)},
                        {"title", scene.title.empty() ? Value() : Value(scene.title)},
                        {"axes", scene.axes ? Value(table_of(*scene.axes)) : Value()},
                        {"label", std::move(labels)},
                        {"scale_bar", scene.scale_bar ? Value(table_of(*scene.scale_bar)) : Value()}};
}

}  // namespace filigree
