#include "renderer/batch/sheet_panels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include "renderer/batch/vary.hpp"
#include "renderer/schema/figure_checks.hpp"

namespace filigree {
namespace {

/// Returns a label such as "iterations = 3": the key from its last non-numeric component onwards, and the value
/// without quotes or folders.
std::string label_of(const Override& variation) {
    const std::size_t last_letter = variation.key.find_last_not_of("0123456789.");
    const std::string key = variation.key.substr(variation.key.rfind('.', last_letter) + 1);
    std::string value =
        key == "file" ? std::filesystem::path(variation.value).filename().string() : variation.value;
    std::erase(value, '"');
    return fmt::format("{} = {}", key, value);
}

/// Returns a panel's letter: "a" to "z", and then "aa" onwards.
std::string letter_of(std::size_t index) {
    const std::string last(1, static_cast<char>('a' + index % 26));
    return index < 26 ? last : letter_of(index / 26 - 1) + last;
}

/// The counts of panels across and down.
std::array<std::size_t, 2> grid_of(const SheetJob& job) {
    std::vector<std::size_t> counts;
    if (job.joins_scenes()) counts.push_back(job.scenes.size());
    for (const auto& values : job.variations) counts.push_back(values.size());
    if (counts.size() > 2) {
        throw InputError(job.joins_scenes()
                             ? "a sheet of several scenes varies at most one key, so give --vary at most once"
                             : "a sheet varies one key, or two for a grid, so give --vary once or twice");
    }
    if (job.variations.size() == 2 && job.variations[0][0].key == job.variations[1][0].key)
        throw InputError("a grid varies two different keys");
    counts.resize(2, 1);
    if (counts[0] * counts[1] > max_panels)
        throw InputError(fmt::format("a sheet may have at most {} panels", max_panels));
    if (!job.labels.empty() && job.labels.size() != counts[0] * counts[1])
        throw InputError(
            fmt::format("there are {} panels, but {} labels", counts[0] * counts[1], job.labels.size()));
    return {counts[0], counts[1]};
}

SheetPanel panel_at(const SheetJob& job, Scene scene, std::size_t across, std::size_t down) {
    std::vector<std::string> words;
    for (std::size_t k = 0; k < job.variations.size(); ++k) {
        const Override& variation = job.variations[k][k == 0 && !job.joins_scenes() ? across : down];
        scene = variation.key == "at" ? scene.at(parse_moment(variation.value, "--vary at"))
                                      : scene.with({variation.change()});
        words.push_back(label_of(variation));
    }
    SheetPanel panel{scene.describe(), {}, fmt::format("{}", fmt::join(words, ", ")), {}};
    if (job.joins_scenes()) words.insert(words.begin(), panel.scene.name);
    panel.recorded = fmt::format("{}", fmt::join(words, ", "));
    return panel;
}

/// A letter goes before the label below its panel, unless the panels have titles or no labels.
void add_letters(std::vector<SheetPanel>& panels, bool joins_scenes) {
    const bool above =
        std::ranges::any_of(panels, [](const SheetPanel& panel) { return !panel.scene.title.empty(); }) ||
        (joins_scenes && std::ranges::all_of(panels, &std::string::empty, &SheetPanel::label));
    for (std::size_t i = 0; i < panels.size(); ++i) {
        const std::string letter = fmt::format("({})", letter_of(i));
        std::string& text = above ? panels[i].letter : panels[i].label;
        text = text.empty() ? letter : fmt::format("{} {}", letter, text);
    }
}

/// Takes the width off the scenes, since it is the sheet's. Different scenes all get the first one's size, so
/// that they line up.
void align_sizes(std::vector<SheetPanel>& panels, bool joins_scenes, int columns) {
    const Description first = panels[0].scene;
    for (SheetPanel& panel : panels) {
        Description& scene = panel.scene;
        Sourced<ImageSettings>& image = scene.image;
        image.size = scene.proportions.value_or(image.size);
        if (joins_scenes && !image.crop && !first.image.crop)
            image.size = first.proportions.value_or(first.image.size);
        if (joins_scenes || first.image.width) image.dpi = first.image.dpi;
        if (image.crop && (first.image.width || image.width))
            throw InputError(image.origin.of("crop"), "a panel cannot have a crop if the sheet has a width");
        scene.proportions = first.image.width ? std::optional(image.size) : std::nullopt;
        image.width.reset();
        for (Object& object : scene.objects) object.printed_width = first.image.width.value_or(0) / columns;
        if (!first.image.width) continue;
        image.origin.keys["width"] = first.image.origin.keys.at("width");
        scene.text.size = scene.text.size.value_or(
            first.text.size.value_or(usual_text_size(first.image) / image.pixels_per_point()));
    }
}

}  // namespace

SheetPanels panels_of(const SheetJob& job) {
    const auto [across, down] = grid_of(job);
    std::vector<Scene> sources;
    sources.reserve(job.scenes.size());
    for (const Scene& scene : job.scenes) sources.push_back(scene.has_keyframes() ? scene.timed() : scene);
    std::vector<SheetPanel> panels;
    for (std::size_t i = 0; i < across * down; ++i) {
        SheetPanel& panel =
            panels.emplace_back(panel_at(job, sources[i % sources.size()], i % across, i / across));
        panel.label = image_text(job.labels.empty() ? panel.label : job.labels[i]);
        if (!job.labels.empty() && panels[0].scene.text.math)
            check_tex(panel.label, {}, fmt::format("the label {}", in_quotes(panel.label)));
    }
    if (panels[0].scene.text.math) check_tex(job.title, {}, "the sheet's title");
    if (job.letters.value_or(job.scenes.size() > 1)) add_letters(panels, job.joins_scenes());

    const auto count = static_cast<int>(panels.size());
    const bool is_grid = job.variations.size() == (job.joins_scenes() ? 1 : 2);
    const int columns = job.columns > 0         ? std::min(job.columns, count)
                        : is_grid || count <= 6 ? static_cast<int>(across)
                                                : static_cast<int>(std::ceil(std::sqrt(count)));
    const Sourced<ImageSettings> first = panels[0].scene.image;
    align_sizes(panels, job.joins_scenes(), columns);
    if (first.width) set_panel_width(panels, std::max(first.width_in_pixels() / columns, 1));
    return {std::move(panels), columns, first.width, first.origin.of("width")};
}

void set_panel_width(std::vector<SheetPanel>& panels, int width) {
    for (SheetPanel& panel : panels)
        panel.scene.image.size = size_for_width(width, panel.scene.proportions.value());
}

}  // namespace filigree
