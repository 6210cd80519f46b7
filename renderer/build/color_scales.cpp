#include "renderer/build/color_scales.hpp"

#include <fmt/ranges.h>

#include "primitives/base/random.hpp"
#include "renderer/materials/presets.hpp"

namespace filigree {
namespace {

bool is_unnamed_column(const std::string& name) {
    return name.starts_with("column") && name.size() > 6 &&
           name.find_first_not_of("0123456789", 6) == std::string::npos;
}

/// A text that is equal for objects that share a colour scale, and empty for an object that has its own.
std::string scale_name(const Description& scene, const Object& object, const FieldSummary& field) {
    const bool is_gradient = !field.categories, by_height = object.color_by == ColorBy::height;
    if (is_unnamed_column(field.name) || (is_gradient && (!scene.legend || (object.color_range && !by_height))))
        return "";
    const Palette palette = object.palette_for(is_gradient);
    const std::string name =
        fmt::format("{} {} {} {} {}", is_gradient, by_height, field.holds_dates,
                    is_gradient && !by_height && object.color_scale == ColorScale::log, palette.continuous);
    const std::string_view colors(reinterpret_cast<const char*>(palette.colors.data()),
                                  palette.colors.size() * sizeof(Color));
    return fmt::format("{} {:x} {}", name, digest(colors), field.name);
}

ValueSpan shown_range(const Object& object, const FieldSummary& field) {
    const ValueSpan whole = field.extremes.value_or(ValueSpan{1, 1});
    if (!object.has_scale()) return whole;
    if (object.color_range || !object.color_center) return object.color_range.value_or(whole);
    const double center = *object.color_center;
    if (object.color_scale == ColorScale::log) {
        const double ratio = std::max(whole[1] / center, center / whole[0]);
        return {std::max(center / ratio, 1e-300), std::min(center * ratio, 1e300)};
    }
    const double reach = std::max(whole[1] - center, center - whole[0]);
    return {center - reach, center + reach};
}

/// The name of the key that makes the object multicoloured, for warnings.
std::string coloring_key(const Object& object) {
    return object.origin.has("color_by") ? "color_by" : object.origin.has("field") ? "field" : "file";
}

/// Whether the user probably chose the object's preset material for its colour, and not only for its finish.
/// That holds for gold and copper, and for any coloured or metal preset that was set later than the colouring.
bool wants_preset_color(const Description& scene, const Object& object) {
    const MaterialSettings& material = scene.materials.at(object.material);
    if (!object.origin.is_user_set("material") || !is_reserved_material(object.material) ||
        object.material == default_material(object))
        return false;
    const int later = object.origin.rank("material") - object.origin.rank(coloring_key(object));
    const bool is_tinted = material.color.maxCoeff() > 1.5F * material.color.minCoeff();
    const bool is_metal = material.type == MaterialType::metal;
    if (later > 0) return is_tinted || is_metal;
    return later == 0 && is_tinted && is_metal;
}

}  // namespace

void add_field(const FieldSummary& field, FieldSummary& all) {
    if (const auto& more = field.extremes) {
        const ValueSpan so_far = all.extremes.value_or(*more);
        all.extremes = {std::min(so_far[0], (*more)[0]), std::max(so_far[1], (*more)[1])};
    }
    if (!field.categories || !all.categories) return;
    all.has_missing = all.has_missing || field.has_missing;
    const std::set known(all.categories->begin(), all.categories->end());
    std::ranges::copy_if(*field.categories, std::back_inserter(*all.categories),
                         [&](const std::string& name) { return !known.contains(name); });
    all.ordered = all.ordered || field.ordered;
    if (!all.ordered && all.categories->size() > known.size()) std::ranges::sort(*all.categories, comes_before);
}

std::vector<ShownField> shown_fields(const Description& scene,
                                     const std::vector<std::shared_ptr<const FieldSummary>>& own) {
    std::vector<ShownField> fields(own.size());
    std::map<std::string, std::shared_ptr<FieldSummary>> scales;
    for (std::size_t i = 0; i < own.size(); ++i) {
        if (!own[i] || !scene.objects[i].shows_field()) continue;
        const std::shared_ptr<const FieldSummary>& held = scene.objects[i].held_field;
        FieldSummary whole =
            held && held->categories.has_value() == own[i]->categories.has_value() ? *held : *own[i];
        if (held) add_field(*own[i], whole);
        fields[i] = {own[i], held ? std::make_shared<const FieldSummary>(whole) : own[i]};
        const std::string name = scale_name(scene, scene.objects[i], *own[i]);
        if (name.empty()) continue;
        std::shared_ptr<FieldSummary>& shared = scales[name];
        if (!shared && scene.sheet_scales.contains(name))
            shared = std::make_shared<FieldSummary>(scene.sheet_scales.at(name));
        if (shared) {
            add_field(whole, *shared);
        } else {
            shared = std::make_shared<FieldSummary>(whole);
        }
        fields[i].shown = shared;
    }
    for (std::size_t i = 0; i < own.size(); ++i) {
        if (!fields[i].shown || fields[i].shown->categories) continue;
        FieldSummary shown = *fields[i].shown;
        shown.range = shown_range(scene.objects[i], shown);
        fields[i].shown = std::make_shared<const FieldSummary>(std::move(shown));
    }
    return fields;
}

std::vector<ShownField> shown_fields(const Description& scene, const std::vector<PlacedObject>& all_placed) {
    std::vector<std::shared_ptr<const FieldSummary>> own;
    own.reserve(all_placed.size());
    for (const PlacedObject& placed : all_placed) own.push_back(placed.prototype->model.field);
    return shown_fields(scene, own);
}

void add_scales(const Description& scene, const std::vector<PlacedObject>& all_placed,
                std::map<std::string, FieldSummary>& scales) {
    for (std::size_t i = 0; i < all_placed.size(); ++i) {
        const std::shared_ptr<const FieldSummary>& field = all_placed[i].prototype->model.field;
        const std::string name =
            field && scene.objects[i].shows_field() ? scale_name(scene, scene.objects[i], *field) : "";
        if (name.empty()) continue;
        FieldSummary& all = scales.try_emplace(name, *field).first->second;
        add_field(*field, all);
        if (scene.objects[i].held_field) add_field(*scene.objects[i].held_field, all);
    }
}

Paint paint_of(const Description& scene, std::size_t object, const PlacedObject& placed,
               const ShownField& field) {
    const Object& settings = scene.objects[object];
    return settings.paint(scene.materials.at(settings.material).color, placed.geometry().traits(),
                          placed.uncut ? *placed.uncut : placed.extent, field);
}

Paint density_paint(const Description& scene, const Object& object) {
    if (object.palette) return {*object.palette, ShareMap()};
    const Color behind = scene.image.transparent ? Color::Ones() : scene.image.background.value_or(black());
    const Palette& usual = palette_presets().at(luminance(behind) > 0.18F ? "magma_r" : "magma");
    Palette faded{"", object.color ? std::vector<Color>{*object.color, *object.color} : usual.colors, true};
    faded.colors[0] = 0.94F * behind + 0.06F * faded.colors[1];
    return {faded, ShareMap()};
}

void warn_of_hidden_colors(const Description& scene, const std::vector<PlacedObject>& all_placed,
                           const Warn& warn) {
    std::map<std::string, bool> shown;
    std::set<std::string> hidden_presets;
    for (std::size_t i = 0; i < all_placed.size(); ++i) {
        const Object& object = scene.objects[i];
        // Only loading shows whether a file has colours of its own.
        const bool is_shown = object.takes_material_color(all_placed[i].geometry().traits());
        if (object.takes_material_color()) shown[object.material] |= is_shown;
        if (is_shown || object.color_by == ColorBy::none || !wants_preset_color(scene, object) ||
            !hidden_presets.insert(object.material).second)
            continue;
        const std::string key = coloring_key(object);
        const std::string& name = object.origin.name;
        warn(object.origin.keys.at("material")
                 .warning(fmt::format(
                     "the colour of {} has no effect, because {} wins over it; to see it, set {}.color_by = "
                     "\"none\"",
                     object.material,
                     key == "file" ? "the data's own colouring" : fmt::format("{}.{}", name, key), name)));
    }
    for (const auto& [name, is_shown] : shown) {
        if (const Origin& origin = scene.materials.at(name).origin; !is_shown && origin.is_user_set("color"))
            warn(origin.idle("color", "the file's own colours are drawn; give the object color_by = \"none\""));
    }
}

std::string corrections_of(const Description& scene, const std::vector<PlacedObject>& all_placed) {
    const std::vector<ShownField> fields = shown_fields(scene, all_placed);
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < scene.own_objects(); ++i) {
        if (all_placed[i].prototype->model.corrected)
            parts.push_back(
                fmt::format("object {}{}", i, scene.objects[i].height_axes ? " by its rows' heights" : ""));
        const auto& [own, shown] = fields[i];
        if (own && own->extremes != shown->extremes)
            parts.push_back(fmt::format("object {} from {} to {}", i, shown->range[0], shown->range[1]));
    }
    const std::string text = fmt::format("{}", fmt::join(parts, ", "));
    return parts.size() > 8 ? fmt::format("{} and others, {:016x}", parts[0], digest(text)) : text;
}

}  // namespace filigree
