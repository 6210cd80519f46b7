#include "renderer/scene/schema.hpp"

#include "primitives/curve/plane_curve.hpp"
#include "primitives/surface/chart.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/keys/typed_color.hpp"
#include "renderer/objects/map_keys.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/scene/presets.hpp"

namespace filigree {
namespace {

constexpr double brightest_light = 1e20;
constexpr double largest_seed = 9e18;
constexpr Range any_whole{-1e9, 1e9};
constexpr Range any_turn{-1e6, 1e6};

/// A lamp's colour may carry its strength, as the Cornell box's [17, 12, 4] does.
Kind<Color> light_color() {
    return color(1e6, 31);
}

void append(std::vector<Key>& keys, const std::vector<Key>& more) {
    keys.insert(keys.end(), more.begin(), more.end());
}

Kind<Rect> rectangle() {
    const auto read = [](const Value& value, Rect& rect) {
        const std::array fields{&rect.x, &rect.y, &rect.width, &rect.height};
        read_items(value, 4, "[x, y, width, height]", [&](std::size_t i, const Value& item) {
            *fields[i] = static_cast<int>(item.whole({i < 2 ? 0.0 : 1.0, max_image_side}));
        });
    };
    return {read, [](const Rect& r) { return fmt::format("[{}, {}, {}, {}]", r.x, r.y, r.width, r.height); }};
}

Kind<Layers> layers() {
    static const std::vector<std::string> names{"albedo", "normal", "depth", "id"};
    static constexpr std::array members{&Layers::albedo, &Layers::normal, &Layers::depth, &Layers::id};
    const auto read = [](const Value& value, Layers& field) {
        if (value.is_unset()) return;
        for (const Value& item : value.items()) field.*members[item.choice(names)] = true;
    };
    const auto show = [](const Layers& field) {
        std::vector<std::string> chosen;
        for (std::size_t i = 0; i < names.size(); ++i) {
            if (field.*members[i]) chosen.push_back(toml_string(names[i]));
        }
        return fmt::format("[{}]", fmt::join(chosen, ", "));
    };
    return {read, show};
}

Kind<int> png_bits() {
    const auto read = [](const Value& value, int& bits) {
        bits = static_cast<int>(value.whole(any_whole));
        if (bits != 8 && bits != 16) value.reject("8 or 16");
    };
    return {read, whole<int>(8, 16).show};
}

Kind<Vec3> direction() {
    const auto read = [](const Value& value, Vec3& field) {
        vector3().read(value, field);
        if (field.norm() == 0) value.fail(fmt::format("{} is zero, and so points nowhere", value.key()));
    };
    return {read, vector3().show};
}

Kind<Vec3> scale() {
    const auto read = [](const Value& value, Vec3& field) {
        if (value.is_list() || value.is_table() || value.items().size() > 1) {
            vector3().read(value, field);
        } else {
            field.setConstant(value.number(any_number));
        }
        if (field.cwiseAbs().minCoeff() < 1 / max_magnitude)
            value.fail(fmt::format("{} is zero or all but zero, and would leave nothing to draw", value.key()));
    };
    return {read, vector3().show};
}

Kind<int> iterations() {
    const auto read = [](const Value& value, int& field) {
        const bool is_word = value.is_text() && value.text().find_first_of("0123456789") == std::string::npos;
        if (is_word && !same_word(value.text(), "limit")) value.reject("a whole number or \"limit\"");
        field = is_word ? limit_iterations : static_cast<int>(value.whole({0, max_iterations}));
    };
    return {read, [](int field) { return field == limit_iterations ? "\"limit\"" : std::to_string(field); }};
}

Kind<Palette> palette() {
    const auto read = [](const Value& value, Palette& field) {
        const bool one_color = parse_color(value.spelling()).has_value();
        const std::vector<Value> items = one_color ? std::vector{value} : value.items();
        const auto names = names_of(palette_presets());
        if (!one_color && !value.is_list() && (items.size() == 1 || find_word(value.text(), names))) {
            field = palette_presets().at(names[value.choice(names)]);
            return;
        }
        for (const Value& item : items) {
            // [1, 0, 0] is more likely one red than three greys.
            if (!parse_color(item.spelling()) && (item.is_number() || parse_fraction(item.spelling())))
                item.reject("a colour", "; a palette is a list of colours, as in [[1, 0, 0], \"navy\"]");
            color(1).read(item, field.colors.emplace_back(Color::Zero()));
        }
        if (field.colors.empty())
            value.reject("a list of one colour or more",
                         "; \"#rrggbb\" needs its quotes, since # starts a comment");
    };
    const auto show = [](const Palette& field) {
        if (!field.name.empty()) return toml_string(field.name);
        std::vector<std::string> colors;
        colors.reserve(field.colors.size());
        for (const Color& c : field.colors) colors.push_back(color(1).show(c).value_or(""));
        return fmt::format("[{}]", fmt::join(colors, ", "));
    };
    return {read, show};
}

Kind<std::array<int, 2>> orders() {
    using Orders = std::array<int, 2>;
    const Kind<Orders> pair = pair_of(whole<int>(1, max_order), "[first, last]", true, split_span);
    const auto read = [pair](const Value& value, Orders& field) {
        const std::vector<Value> items = value.items(split_span);
        if (items.size() > 2) {
            value.reject("two numbers, [first, last]",
                         fmt::format("; every order between them is drawn, so write [{}, {}]",
                                     items.front().whole(any_whole), items.back().whole(any_whole)));
        }
        pair.read(value, field);
        if (field[0] <= field[1]) return;
        // A flag that moves one end past the other takes that along.
        std::array<bool, 2> overridden{};
        read_items(
            value, 2, "", [&](std::size_t i, const Value& item) { overridden[i] = item.is_override(); },
            split_span);
        if (overridden[0] != overridden[1]) field.fill(overridden[0] ? field[0] : field[1]);
    };
    return {read, pair.show};
}

Key radius_key(ObjectSettings& object) {
    return key("radius", object.radius, number(positive));
}

std::vector<Key> attractor_keys(ObjectSettings& object) {
    return {key("method", object.method, choice<Method>({"deterministic", "chaos"})),
            key("iterations", object.iterations, iterations()),
            key("points", object.points, whole<std::int64_t>(1, max_stored_primitives)),
            key("seed", object.seed, whole<std::int64_t>(-largest_seed, largest_seed)),
            key("start", object.start, choice<Start>({"point", "triangle"})),
            key("shape", object.shape, choice<PointShape>({"sphere", "disc"})),
            radius_key(object),
            key("normals", object.normals, choice<Normals>({"shape", "surface"})),
            key("draw", object.draw, choice<Draw>({"attractor", "cage"})),
            key("storage", object.storage, choice<Storage>({"auto", "stored", "descended"}))};
}

}  // namespace

const std::vector<std::string>& object_type_names() {
    static const std::vector<std::string> names{"patches", "subdivision", "ifs", "curves", "mesh", "floor"};
    return names;
}

const std::vector<std::string>& light_type_names() {
    static const std::vector<std::string> names{"environment", "sun", "area", "point"};
    return names;
}

std::vector<Key> keys_of(ImageSettings& image) {
    return {key("size", image.size,
                pair_of(whole<int>(1, max_image_side), "[width, height] or \"WxH\"", false, split_pixels)),
            key("samples", image.samples, whole<int>(1, max_samples)),
            key("bounces", image.bounces, whole<int>(0, max_bounces)),
            key("filter", image.filter, choice<Filter>({"gaussian", "box"})),
            key("seed", image.seed, whole<std::int64_t>(-largest_seed, largest_seed)),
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
            key("exr_type", image.exr_type, choice<Precision>({"float", "half"}))};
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
            key("focus", camera.focus, number(positive))};
}

std::vector<Key> keys_of(StudioSettings& studio) {
    return {key("floor", studio.floor, flag()), key("rotate", studio.rotate, angle(any_turn)),
            key("strength", studio.strength, number({0, brightest_light}))};
}

std::vector<Key> keys_of(LightSettings& light) {
    std::vector<Key> keys{key("type", light.type, choice<LightType>(light_type_names())),
                          key("color", light.color, light_color()),
                          key("strength", light.strength, number({0, brightest_light}))};
    switch (light.type) {
        case LightType::environment:
            append(keys, {key("file", light.file, file()), key("rotate", light.rotate, angle(any_turn))});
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

std::vector<Key> keys_of(MaterialSettings& material) {
    return {
        key("type", material.type, choice<MaterialType>({"diffuse", "plastic", "metal", "glass", "emissive"})),
        key("color", material.color, material.type == MaterialType::emissive ? light_color() : color(1)),
        key("roughness", material.roughness, number({0, 1})), key("ior", material.ior, number({1, 4})),
        key("strength", material.strength, number({0, brightest_light}))};
}

std::vector<Key> geometry_keys_of(ObjectSettings& object) {
    using enum ObjectType;
    std::vector<Key> keys{key("type", object.type, choice<ObjectType>(object_type_names()))};
    if (object.type == floor) {
        append(keys, {key("height", object.height, number(any_number)),
                      key("shadow_only", object.shadow_only, flag())});
    } else {
        append(keys, {key("file", object.file, file()),
                      key("color_by", object.color_by,
                          choice<ColorBy>({"none", "patch", "map", "order", "position", "height"}))});
    }
    append(keys, {key("scale", object.scale, scale()), key("rotate", object.rotate, angles()),
                  key("translate", object.translate, vector3())});
    if (object.type == subdivision || object.type == curves)
        keys.push_back(key("refine", object.refine, whole<int>(0, 10)));
    if (object.type == ifs)
        append(keys, {key("entry", object.entry, text()), key("maps", object.maps, affine_maps())});
    if (object.is_attractor()) append(keys, attractor_keys(object));
    if (object.type == curves) {
        append(keys, {key("curve", object.curve, word(curve_names())), key("orders", object.orders, orders()),
                      radius_key(object), key("surface", object.surface, word(surface_names()))});
        // A model takes the surface's place, and a record that showed both could not be read back.
        if (!object.file.empty()) keys.back().show = [] { return std::nullopt; };
    }
    return keys;
}

std::vector<Key> keys_of(ObjectSettings& object) {
    std::vector<Key> keys = geometry_keys_of(object);
    append(keys, {key("material", object.material, text()),
                  key("color", object.color, color(1), Color(Color::Zero()))});
    if (object.type != ObjectType::floor) keys.push_back(key("palette", object.palette, palette()));
    return keys;
}

}  // namespace filigree
