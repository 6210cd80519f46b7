#include "renderer/build/held_look.hpp"

#include <fmt/ranges.h>
#include <set>

#include "renderer/build/color_scales.hpp"

namespace filigree {

namespace {

bool holds_look(const Object& object) {
    return object.files || (object.is_orbit() && !object.is_density);
}

std::string held_name(const Object& object) {
    return object.origin.name + object.companion;
}

double middle_of(std::vector<double> values) {
    std::ranges::sort(values);
    return values[values.size() / 2];
}

/// The nearest whole power of the fourth root of two.
double steady_size(double size) {
    return std::exp2(std::round(4 * std::log2(size)) / 4);
}

}  // namespace

std::optional<double> HeldLook::Choices::series_radius() const {
    if (padding_scale == 0) return radii.empty() ? std::nullopt : std::optional(steady_size(middle_of(radii)));
    const double size = hull->extent(0).bounds.diagonal().norm() / padding_scale;
    if (!(size > 0 && size < infinity)) return 1;
    // Data that is small in the whole picture must still be seen.
    return steady_size(radii.empty() ? size / 60 : std::max(middle_of(radii), size / 1200));
}

std::optional<double> HeldLook::Choices::series_length() const {
    return arrow_length < infinity ? std::optional(steady_size(arrow_length)) : std::nullopt;
}

HeldLook::Choices HeldLook::choices_of(const Object& object, const PlacedObject& placed) {
    using enum RadiusChoice;
    const Model& model = placed.prototype->model;
    const auto number = [&](const char* name) {
        const Value* fact = find_fact(model.facts, name);
        return fact != nullptr ? fact->number().value_or(0) : 0;
    };
    const double scale = placed.placement.scale, own_radius = number("radius");
    Choices choices{1};
    if (model.field && (object.files ? object.shows_field() : object.color_by == ColorBy::data))
        choices.field = *model.field;
    if (own_radius > 0 && (!object.files || model.radius_choice == radius || model.radius_choice == factor))
        choices.radii.push_back(own_radius * scale / object.radius_scale());
    if (!object.files) return choices;
    choices.file = object.files->paths[object.step].string();
    choices.has_own_range = object.has_scale() && object.color_range;
    const bool is_arrows = find_fact(model.facts, "arrows") != nullptr;
    if (is_arrows && !object.origin.has("length")) choices.arrow_length = number("length");
    const bool is_padded = !is_arrows && (model.radius_choice == radius || model.radius_choice == arbitrary) &&
                           !object.origin.has("radius_by");
    choices.hull.emplace().add(placed.extent, is_padded ? own_radius * scale : 0);
    if (is_padded) choices.padding_scale = object.radius_scale();
    return choices;
}

void HeldLook::add(const std::string& name, const Choices& more) {
    const auto [entry, is_new] = objects_.try_emplace(name, more);
    if (is_new) return;
    Choices& all = entry->second;
    all.pictures += more.pictures;
    all.radii.insert(all.radii.end(), more.radii.begin(), more.radii.end());
    all.has_own_range = all.has_own_range && more.has_own_range;
    all.padding_scale = std::max(all.padding_scale, more.padding_scale);
    all.arrow_length = std::min(all.arrow_length, more.arrow_length);
    if (more.hull) (all.hull ? *all.hull : all.hull.emplace()).add(*more.hull);
    if (!more.field) return;
    if (!all.field) {
        all.field = more.field;
        all.file = more.file;
    }
    const auto in_words = [](const FieldSummary& field) {
        return fmt::format("the {} in {}", field.categories ? "categories" : "numbers", in_quotes(field.name));
    };
    if (all.hull && in_words(*more.field) != in_words(*all.field))
        throw InputError(
            {more.file},
            fmt::format("this file is coloured by {}, and {} by {}; a series has one scale of colours",
                        in_words(*more.field), all.file, in_words(*all.field)));
    add_field(*more.field, *all.field);
}

void HeldLook::add(const Description& scene, const std::vector<PlacedObject>& all_placed) {
    for (std::size_t i = 0; i < all_placed.size(); ++i) {
        if (holds_look(scene.objects[i]))
            add(held_name(scene.objects[i]), choices_of(scene.objects[i], all_placed[i]));
    }
}

void HeldLook::add(const HeldLook& other) {
    for (const auto& [name, choices] : other.objects_) add(name, choices);
    if (!moments) moments = other.moments;
}

void HeldLook::apply(Description& scene, double size) const {
    for (Object& object : scene.objects) {
        const auto found = objects_.find(held_name(object));
        if (found == objects_.end() || !holds_look(object)) continue;
        const Choices& held = found->second;
        if (held.pictures < 2 && !held.hull) continue;
        if (held.field) object.held_field = std::make_shared<const FieldSummary>(*held.field);
        const auto offer = [&](const char* key, const std::optional<double>& value) {
            if (value && object.get(key).is_nothing()) object.set(key, *value);
        };
        if (held.hull) {
            object.held_extent = std::make_shared<const Extent>(held.extent());
            offer("radius", held.series_radius());
            offer("length", held.series_length());
        } else if (!held.radii.empty() && object.get("radius_by").is_nothing()) {
            // An orbit that is small in the whole picture must still be seen.
            offer("radius", std::max(middle_of(held.radii), size / 1200 / object.radius_scale()));
        }
    }
}

Extent HeldLook::series_extent() const {
    Extent extent;
    for (const auto& [name, held] : objects_) {
        if (held.hull) extent.add(held.extent());
    }
    return extent;
}

std::string HeldLook::series_record() const {
    std::string record;
    for (const auto& [name, held] : objects_) {
        if (!held.hull) continue;
        record +=
            fmt::format("{} {} {}\n", name, held.series_radius().value_or(0), held.series_length().value_or(0));
        if (!held.field) continue;
        const ValueSpan extremes =
            held.has_own_range ? ValueSpan() : held.field->extremes.value_or(ValueSpan());
        record += fmt::format("{} {} {}\n", extremes, held.field->has_missing,
                              held.field->categories.value_or(std::vector<std::string>()));
    }
    for (std::size_t k = 0; !record.empty() && moments && k < moments->size(); ++k) {
        for (const Object& object : (*moments)[k].objects) {
            if (object.is_density && !object.color_range) record += geometry_record(object);
        }
    }
    return record;
}

void HeldLook::choose_moments(int count, const std::function<Description(int)>& scene_at) {
    if (count < 2 || !scene_at(0).image.has_density) return;
    std::vector<Description> chosen;
    for (const int i : std::set{0, count / 2, count - 1}) chosen.push_back(scene_at(i));
    moments = std::make_shared<const std::vector<Description>>(std::move(chosen));
}

}  // namespace filigree
