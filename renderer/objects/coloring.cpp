#include "renderer/objects/coloring.hpp"

#include "renderer/keys/spelling.hpp"
#include "renderer/keys/typed_color.hpp"

namespace filigree {
namespace {

Kind<Palette> palette_kind() {
    const auto read = [](const Setting& value, Palette& field) {
        const bool one_color = parse_color(value.spelling()).has_value();
        const std::vector<Setting> items = one_color ? std::vector{value} : value.items();
        const auto names = names_of(palette_presets());
        if (!one_color && !value.is_list() && (items.size() == 1 || find_word(value.text(), names))) {
            field = palette_presets().at(names[value.choice(names)]);
            return;
        }
        for (const Setting& item : items) {
            // [1, 0, 0] is more likely one red than three greys.
            if (!parse_color(item.spelling()) && (item.is_number() || parse_fraction(item.spelling())))
                item.reject("a colour", "; a palette is a list of colours, as in [[1, 0, 0], \"navy\"]");
            color(1).read(item, field.colors.emplace_back(Color::Zero()));
        }
        if (field.colors.empty())
            value.reject("a list of one colour or more",
                         "; \"#rrggbb\" needs its quotes, since # starts a comment");
    };
    const auto get = [](const Palette& field) {
        if (!field.name.empty()) return Value(field.name);
        Value::List colors;
        for (const Color& c : field.colors) colors.push_back(color(1).get(c));
        return Value(std::move(colors));
    };
    return {read, get};
}

}  // namespace

const std::vector<std::string>& color_by_names() {
    static const std::vector<std::string> names{"none", "patch", "map", "order", "position", "height"};
    return names;
}

std::vector<Key> Coloring::coloring_keys(bool varied) {
    std::vector<Key> keys{key("color", color, filigree::color(1), Color(Color::Zero()))};
    if (varied)
        append(keys, {key("color_by", color_by, choice<ColorBy>(color_by_names())),
                      key("palette", palette, palette_kind())});
    return keys;
}

void Coloring::check_coloring(Checker& checker) const {
    checker.warn_if(color && color_by != ColorBy::none, {"color"},
                    "the object has a 'color_by'; set that to none");
    checker.warn_if(palette && color_by == ColorBy::none, {"palette"}, "the object has no 'color_by'");
}

Paint Coloring::paint(const Color& material_color, const Body& body, const Extent& extent) const {
    if (color_by == ColorBy::none) return Paint(color.value_or(material_color));
    if (labels() != ColorBy::none)
        return {palette.value_or(palette_presets().at("okabe-ito")), body.label_count};
    // Height runs up Z, or up Y for what lies flat on the ground; position runs along the box's diagonal.
    const Box box = extent.core();
    Vec3 axis = box.sizes();
    if (color_by == ColorBy::height)
        axis = plane_through(extent.witnesses) == Vec3::UnitZ() ? Vec3::UnitY() : Vec3::UnitZ();
    return {palette.value_or(palette_presets().at("viridis")), box, axis};
}

}  // namespace filigree
