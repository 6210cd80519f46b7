#include "renderer/objects/common/coloring.hpp"

#include "renderer/keys/spelling.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/keys/typed_color.hpp"

namespace filigree {
namespace {

void read_palette(const Setting& value, Palette& field) {
    if (value.is_table()) {
        read_table(value, {{"gradient", [&field](const Setting& stops) { read_palette(stops, field); }}},
                   "a palette");
        if (field.colors.empty()) value.reject("a name, a list of colours, or {gradient = [colours]}");
        field = {"", field.colors, true};
        return;
    }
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
}

Kind<Palette> palette_kind() {
    const auto get = [](const Palette& field) {
        if (!field.name.empty()) return Value(field.name);
        Value::List colors;
        for (const Color& c : field.colors) colors.push_back(color(1).get(c));
        return field.continuous ? Value(Value::Table{{"gradient", std::move(colors)}})
                                : Value(std::move(colors));
    };
    return {read_palette, get};
}

Key color_by_key(ColorBy& color_by, ColorBy blank) {
    const auto read = [&color_by, blank](const Setting& value) {
        const bool automatic = value.is_text() && same_word(value.text(), "auto");
        color_by = automatic ? blank : static_cast<ColorBy>(value.choice(color_by_names()));
    };
    const auto get = [&color_by] {
        return color_by == ColorBy::automatic ? Value()
                                              : Value(color_by_names()[static_cast<std::size_t>(color_by)]);
    };
    return {"color_by", read, get};
}

Paint category_paint(const Palette& palette, const ShownField& field) {
    const std::vector<std::string>& all = *field.shown->categories;
    const std::vector<Color> colors = distinct_colors(palette, all.size());
    std::map<std::string_view, std::size_t> places;
    for (std::size_t k = 0; k < all.size(); ++k) places.emplace(all[k], k);
    std::vector<Color> own;
    for (const std::string& name : *field.own->categories) own.push_back(colors[places.at(name)]);
    own.push_back(missing_color());
    return Paint::of_categories(std::move(own));
}

ShareMap share_map(const Coloring& coloring, const ShownField& field) {
    ShareMap map;
    if (!field.own) return map;
    const auto place = [&](double value) {
        return share_in(field.shown->range, value,
                        coloring.color_scale == ColorScale::log && !coloring.height_axes);
    };
    if (const ValueSpan& own = field.own->range; own != field.shown->range && field.own->extremes) {
        map.offset = place(own[0]);
        map.scale = place(own[1]) - map.offset;
    }
    if (coloring.color_center && coloring.color_range && coloring.color_by == ColorBy::data)
        map.middle = std::clamp(place(*coloring.color_center), 1e-9, 1 - 1e-9);
    return map;
}

}  // namespace

const std::vector<std::string>& color_by_names() {
    static const std::vector<std::string> names{"none", "patch", "map",   "order",    "position", "height",
                                                "file", "data",  "along", "category", "trap",     "set"};
    return names;
}

Kind<ColumnKey> column_key() {
    const auto read = [](const Setting& value, ColumnKey& field) {
        if (!value.is_text() && !value.is_number()) value.reject("a column's name, or its number from 0");
        field = value.is_text() ? ColumnKey(value.text()) : value.whole({0, max_data_columns - 1});
    };
    return {read, [](const ColumnKey& field) {
                return std::visit([](const auto& own) { return Value(own); }, field);
            }};
}

std::vector<Key> FieldScale::scale_keys() {
    const Kind<ColorScale> kind = choice<ColorScale>({"linear", "log", "rank"});
    Key scale = quiet_key("color_scale", color_scale, kind);
    // A density has another default.
    if (is_density) scale = key("color_scale", color_scale, kind);
    return {key("color_range", color_range, pair_of(number({-1e300, 1e300}), "[low, high]", false, split_span)),
            scale};
}

std::vector<Key> FieldScale::field_keys() {
    std::vector<Key> keys{key("field", field, column_key())};
    append(keys, scale_keys());
    return keys;
}

std::string FieldScale::label_record() const {
    if (height_axes)
        return toml_text(Value::List{Value::list_of((*height_axes)[0]), Value::list_of((*height_axes)[1])});
    FieldScale copy = *this;
    return toml_lines(values_of(copy.field_keys())) + (gradient_asked ? "gradient" : "");
}

ColorBy default_color_by(std::span<const ColorBy> own) {
    return std::ranges::count(own, ColorBy::data) > 0 ? ColorBy::automatic : ColorBy::none;
}

std::vector<Key> Coloring::coloring_keys(std::span<const ColorBy> own) {
    std::vector<Key> keys{key("color", color, filigree::color(1), Color(Color::Zero()))};
    if (!own.empty())
        append(keys, {color_by_key(color_by, default_color_by(own)), key("palette", palette, palette_kind())});
    if (std::ranges::count(own, ColorBy::trap) > 0) append(keys, scale_keys());
    if (std::ranges::count(own, ColorBy::data) == 0) return keys;
    append(keys, field_keys());
    keys.push_back(key("color_center", color_center, number({-1e300, 1e300})));
    return keys;
}

void Coloring::check_density_coloring(Checker& checker) {
    if (!checker.origin.has("color_scale")) color_scale = ColorScale::log;
    // If the command line asks for a density, the file's keys for beads are overridden on purpose.
    for (const char* name :
         {"color_by", "field", "color_center", "material", "radius", "radius_by", "opacity_by", "shape"})
        checker.warn_if(checker.origin.rank(name) >= checker.origin.rank("draw"), {name},
                        "a density is coloured by its counts, and has no beads");
    checker.warn_if(color && palette, {"color"}, "the object has a 'palette'");
    color_by = ColorBy::none;
    field.reset();
    color_center.reset();
    if (!color_range) return;
    const auto [low, high] = *color_range;
    checker.require(low != high, "color_range", "color_range is [low, high], and the two may not be the same");
    checker.require(color_scale == ColorScale::linear || std::min(low, high) > 0, "color_range",
                    "both ends of a density's color_range must be above 0, unless color_scale = \"linear\"");
}

void Coloring::check_coloring(Checker& checker, std::span<const ColorBy> own) {
    using enum ColorBy;
    if (is_density) return check_density_coloring(checker);
    checker.require(color_scale != ColorScale::rank, "color_scale",
                    "color_scale = \"rank\" is for draw = \"density\"");
    gradient_asked = color_by == data;
    if (color_by == automatic) color_by = color ? none : field ? data : automatic;
    checker.warn_if(color && color_by != none, {"color"}, "the object has a 'color_by'; set that to none");
    checker.warn_if(palette && (color_by == none || color_by == automatic), {"palette"},
                    "the object has no 'color_by'");

    const std::string for_data =
        fmt::format("it is for color_by = \"{}\"", std::ranges::count(own, trap) > 0 ? "trap" : "data");
    checker.warn_if(field && color_by != data && color_by != category, {"field"}, for_data);
    checker.warn_if(color_range && !has_scale(), {"color_range"}, for_data);
    checker.warn_if(!has_scale(), {"color_scale"}, for_data);
    checker.warn_if(color_center && color_by != data, {"color_center"}, for_data);
    checker.require(color_scale == ColorScale::linear || color_center.value_or(1) > 0, "color_center",
                    "with color_scale = \"log\", color_center must be above 0");
    if (!color_range) return;
    const auto [low, high] = *color_range;
    checker.require(low != high, "color_range", "color_range is [low, high], and the two may not be the same");
    checker.require(color_scale == ColorScale::linear || std::min(low, high) > 0, "color_range",
                    "with color_scale = \"log\", both ends of color_range must be above 0");
    checker.require(
        !color_center || (*color_center > std::min(low, high) && *color_center < std::max(low, high)),
        "color_center", "color_center must lie between the ends of color_range");
}

Palette Coloring::palette_for(bool gradient) const {
    return palette ? *palette : palette_presets().at(gradient ? "viridis" : "okabe-ito");
}

Paint Coloring::paint(const Color& material_color, const GeometryTraits& traits, const Extent& own_extent,
                      const ShownField& shown) const {
    if (color_by == ColorBy::none || takes_material_color(traits)) return Paint(color.value_or(material_color));
    if (labels() != ColorBy::none) {
        switch (traits.label_kind) {
            case LabelKind::index:
                return {palette_for(false), traits.label_count};
            case LabelKind::color:
                return Paint::of_colors(material_color);
            case LabelKind::share:
                return {palette_for(true), share_map(*this, shown)};
            case LabelKind::category:
                return category_paint(palette_for(false), shown);
        }
    }
    // A height gradient runs along Z, or along Y for an object that lies flat on the ground. A position
    // gradient runs along the diagonal of the box.
    const Extent& extent = held_extent ? *held_extent : own_extent;
    const Box box = extent.core();
    Vec3 axis = box.sizes();
    if (color_by == ColorBy::height)
        axis = plane_through(extent.flatness_samples) == Vec3::UnitZ() ? Vec3::UnitY() : Vec3::UnitZ();
    return {palette_for(true), box, axis};
}

}  // namespace filigree
