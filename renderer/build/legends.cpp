#include "renderer/build/legends.hpp"

#include <utility>

#include "renderer/build/color_scales.hpp"
#include "renderer/image/image_file.hpp"

namespace filigree {
namespace {

constexpr std::size_t most_swatches = 36, most_category_swatches = 120, most_legends = 8;

std::optional<ColorKey> category_key(const Object& object, const FieldSummary& field) {
    const std::vector<std::string>& names = *field.categories;
    if (names.empty() || names.size() > most_category_swatches) return std::nullopt;
    ColorKey key{field.name, distinct_colors(object.palette_for(false), names.size())};
    for (const std::string& name : names) key.names.push_back(image_text(name));
    if (field.has_missing) {
        key.names.emplace_back("missing");
        key.colors.push_back(missing_color());
    }
    return key;
}

/// The heights at the two ends of a gradient that is computed from position. For a user's data they are in the
/// data's own units, and otherwise in the scene's.
ValueSpan ramp_heights(const Object& object, const Paint& paint) {
    const Vec3 up = paint.slope().normalized();
    const double low = paint.start().dot(up);
    ValueSpan range{low, low + (paint.slope().isZero(0) ? 0 : 1 / paint.slope().norm())};
    if (!is_data(object) || up.isZero(0)) return range;
    const double rise = (object.transform().linear() * object.own_axis(up)).dot(up);
    for (double& height : range) height = (height - object.translate.dot(up)) / rise;
    return range;
}

/// The bar of a scale by rank has a logarithmic axis, along which its colours are unevenly spread.
ColorKey density_key(std::size_t object, std::span<const Density> counted) {
    ColorKey key{
        .label = "points per pixel", .colors = {black(), black()}, .range = {1e5, 9e5}, .is_provisional = true};
    const auto density = std::ranges::find(counted, object, &Density::object);
    if (density == counted.end()) return key;
    const DensityScale& scale = *density->scale;
    key = {.label = key.label, .colors = {}, .range = scale.range(), .logarithmic = !scale.is_linear()};
    const auto [low, high] = key.range;
    constexpr int steps = 256;
    for (int k = 0; k <= steps; ++k) {
        const double share = 1.0 * k / steps;
        key.colors.push_back(density->paint.at_share(
            scale.share(key.logarithmic ? low * std::pow(high / low, share) : std::lerp(low, high, share))));
    }
    return key;
}

/// The name of a graph-directed system's set, or nothing if it is not shown.
std::optional<std::string> shown_set_name(const Facts& facts, std::size_t set) {
    const std::string& name = *find_fact(facts, "sets")->as<Value::List>()->at(set).as<std::string>();
    const auto is_it = [&](const Value& shown) { return *shown.as<std::string>() == name; };
    return std::ranges::any_of(*find_fact(facts, "show")->as<Value::List>(), is_it) ? std::optional(name)
                                                                                    : std::nullopt;
}

std::optional<ColorKey> color_key(const Description& scene, std::size_t number, const PlacedObject& placed,
                                  const ShownField& field) {
    const Object& object = scene.objects[number];
    const GeometryTraits& traits = placed.geometry().traits();
    const ColorBy by = object.color_by;
    if (by == ColorBy::none || by == ColorBy::automatic ||
        (object.labels() != ColorBy::none && traits.label_kind == LabelKind::color))
        return std::nullopt;
    if (field.shown && field.shown->categories) return category_key(object, *field.shown);
    const Paint paint = paint_of(scene, number, placed, field);
    ColorKey key{by == ColorBy::along  ? "share of the length"
                 : by == ColorBy::file ? "colour"
                                       : color_by_names()[static_cast<std::size_t>(by)],
                 {}};
    if (object.labels() != ColorBy::none && traits.label_kind == LabelKind::index) {
        const Value orders = by == ColorBy::order ? object.get("orders") : Value();
        const auto first =
            static_cast<std::size_t>(orders.is_nothing() ? 0 : *orders.as<Value::List>()->front().number());
        if (traits.label_count > most_swatches && !(object.palette && object.palette->continuous))
            return std::nullopt;
        key.range = {0, static_cast<double>(traits.label_count - 1)};
        for (std::uint32_t i = 0; traits.label_count <= most_swatches && i < traits.label_count; ++i) {
            const std::optional<std::string> name = by == ColorBy::set
                                                        ? shown_set_name(placed.prototype->model.facts, i)
                                                        : std::to_string(first + i);
            if (!name) continue;
            key.colors.push_back(paint.at(i, Vec3::Zero()));
            key.names.push_back(*name);
        }
        if (!key.names.empty()) return key;
    }
    const bool is_fine =
        (object.color_center && object.color_range) || (object.palette && object.palette->colors.size() > 16);
    const int steps = is_fine ? 256 : 64;
    for (int i = 0; i <= steps; ++i) key.colors.push_back(paint.at_share(static_cast<double>(i) / steps));
    if (field.shown) {
        key.range = field.shown->range;
        key.label = field.shown->name;
        key.logarithmic = object.has_scale() && object.color_scale == ColorScale::log;
        key.dates = field.shown->holds_dates;
    } else if (by == ColorBy::height) {
        key.range = ramp_heights(object, paint);
    }
    return key;
}

}  // namespace

std::vector<ColorKey> legends_of(const Description& scene, const std::vector<PlacedObject>& all_placed,
                                 std::span<const Density> counted, const Warn& warn) {
    const LegendSettings& legend = *scene.legend;
    const std::vector<ShownField> fields = shown_fields(scene, all_placed);
    const auto say = [&](const std::string& message) { warn(legend.origin.table.warning(message)); };
    std::vector<ColorKey> keys;
    std::vector<std::size_t> owners;
    bool explained = false;
    for (std::size_t i = 0; i < scene.own_objects(); ++i) {
        if (legend.object && static_cast<std::size_t>(*legend.object) != i) continue;
        std::optional<ColorKey> key = scene.objects[i].is_density
                                          ? density_key(i, counted)
                                          : color_key(scene, i, all_placed[i], fields[i]);
        const FieldSummary* const shown = fields[i].shown.get();
        if (!key && shown != nullptr && shown->categories && !std::exchange(explained, true))
            say(fmt::format(
                "the legend of {} is left out, because it has {} categories, and a legend holds 1 to {}",
                in_quotes(shown->name), count_text(static_cast<double>(shown->categories->size())),
                most_category_swatches));
        if (!key || std::ranges::count(keys, *key) > 0) continue;
        if (keys.size() == most_legends) {
            say(fmt::format(
                "only {} scales get a legend, and that of object {} is the first without one; give the "
                "objects one color_range, or set legend.object",
                most_legends, i));
            break;
        }
        keys.push_back(std::move(*key));
        owners.push_back(i);
    }
    if (keys.empty() && !explained) {
        say(fmt::format(
            "the legend is left out, because {} colours that it could explain: a gradient, or up to 36 "
            "of a set; give the object a 'field' or a 'color_by'",
            legend.object ? fmt::format("object {} has no", *legend.object) : "no object has"));
    }
    const std::vector<ColorKey> unnumbered = keys;
    for (std::size_t k = 0; k < keys.size(); ++k) {
        if (std::ranges::count(unnumbered, unnumbered[k].label, &ColorKey::label) > 1)
            keys[k].label += fmt::format(" (object {})", owners[k]);
    }
    if (legend.label && !keys.empty()) keys[0].label = *legend.label;
    return keys;
}

}  // namespace filigree
