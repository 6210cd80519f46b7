#include "renderer/schema/figure_checks.hpp"

#include "primitives/text/tex.hpp"
#include "renderer/platform/limits.hpp"

namespace filigree {
namespace {

void check_object_number(const Description& scene, const std::optional<int>& object, const Origin& origin) {
    if (static_cast<std::size_t>(object.value_or(0)) < scene.own_objects()) return;
    throw InputError(origin.of("object"), fmt::format("there is no object {}: the scene has {}, counted from 0",
                                                      object.value_or(0), scene.own_objects()));
}

void validate_axes(Description& scene, Notes& notes) {
    AxesSettings& axes = *scene.axes;
    Checker checker(axes.origin, notes);
    check_object_number(scene, axes.object, axes.origin);
    checker.require(!axes.object || !scene.objects[*axes.object].is_backdrop(), "object",
                    "the axes cannot follow a floor");
    checker.require(!std::ranges::all_of(scene.objects, &Object::is_backdrop), "",
                    "the axes need an object other than a floor");
    for (std::size_t k = 0; k < 3; ++k) {
        if (!axes.limits[k]) continue;
        const auto [low, high] = *axes.limits[k];
        checker.require(
            high - low > 1e-14 * std::max(std::abs(low), std::abs(high)), "limits",
            fmt::format(
                "axes.limits hold nothing: those of {} are [{}, {}], and the second must be above the first{}",
                "xyz"[k], low, high,
                high < low ? "; to reverse an axis, give the objects a 'scale' of -1 along it" : ""));
    }
    checker.warn_if(axes.style == AxesStyle::triad, {"ticks", "grid"}, "a triad has none");
}

void validate_label(Sourced<LabelSettings>& label, Notes& notes) {
    Checker checker(label.origin, notes);
    checker.require(label.origin.has("text"), "", "a label needs a 'text'");
    checker.require(label.point || label.at, "",
                    "a label needs a 'point' in space, or 'at' for a place in the picture");
    checker.forbid(label.point && label.at, conflicting("at", label, &LabelSettings::at),
                   conflicting("point", label, &LabelSettings::point),
                   "a label takes a 'point' or 'at', but not both");
}

/// Checks each text's TeX; or, without `text.math`, warns of one that looks like TeX.
void check_texts(const Description& scene, Notes& notes) {
    const auto check = [&](const std::string& text, const Source& source, const std::string& what) {
        if (scene.text.math) return check_tex(text, source.location(), what);
        const std::size_t first = text.find('$'), last = text.rfind('$');
        if (first == last || scene.text.origin.has("math") || text.find_first_of("\\^_", first) > last) return;
        notes.add_alike("texts look like TeX", [&] {
            return source.warning(what +
                                  " is drawn as it is typed; to set its $…$ as TeX, give [text] math = true");
        });
    };
    const auto check_key = [&](const std::optional<std::string>& text, const Origin& origin,
                               const std::string& key) {
        if (text && origin.has(key)) check(*text, origin.keys.at(key), origin.name + "." + key);
    };
    check(scene.title, scene.title_source, "the title");
    if (scene.legend) check_key(scene.legend->label, scene.legend->origin, "label");
    if (scene.scale_bar) check_key(scene.scale_bar->unit, scene.scale_bar->origin, "unit");
    for (std::size_t k = 0; scene.axes && k < 3; ++k)
        check_key(scene.axes->labels[k], scene.axes->origin, "labels");
    for (const auto& label : scene.labels) check_key(label.text, label.origin, "text");
}

}  // namespace

void validate_figure(Description& scene, Notes& notes) {
    if (scene.legend) check_object_number(scene, scene.legend->object, scene.legend->origin);
    if (scene.axes) validate_axes(scene, notes);
    for (auto& label : scene.labels) validate_label(label, notes);
    check_texts(scene, notes);
}

void check_tex(const std::string& text, const Location& where, const std::string& what) {
    try {
        parse_tex(text);
    } catch (const InputError& error) {
        throw InputError(where, fmt::format("cannot set the TeX in {}: {}", what, error.what()));
    }
}

std::array<int, 2> size_for_width(int width, const std::array<int, 2>& proportions) {
    return {width,
            static_cast<int>(std::clamp(std::round(1.0 * width * proportions[1] / proportions[0]), 1.0, 1e9))};
}

void apply_width(Description& scene) {
    ImageSettings& image = scene.image;
    if (!image.width) return;
    scene.proportions = image.size;
    for (Object& object : scene.objects) object.printed_width = *image.width;
    image.size = size_for_width(image.width_in_pixels(), image.size);
    if (image.size[0] < 1 || std::max(image.size[0], image.size[1]) > max_image_side) {
        throw InputError(
            scene.image.origin.of("width"),
            fmt::format("at {} dpi, image.width gives {}x{} pixels, but a side must have from 1 to {}",
                        image.dpi, image.size[0], image.size[1], max_image_side));
    }
}

}  // namespace filigree
