#include "renderer/jobs/sheet.hpp"

#include <fmt/format.h>

#include "renderer/api/render.hpp"
#include "renderer/jobs/vary.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/scene/record.hpp"

namespace filigree {
namespace {

struct Panel {
    Picture picture;
    std::vector<float> label;
};

struct Layout {
    int width = 0, height = 0;  // Of the largest panel.
    int columns, rows, font_size = 0, strip = 0;

    Layout(const std::vector<Description>& scenes, int wanted_columns) {
        const auto count = static_cast<int>(scenes.size());
        for (const Description& scene : scenes) {
            width = std::max(width, scene.image.window().width);
            height = std::max(height, scene.image.window().height);
        }
        columns = wanted_columns > 0 ? std::min(wanted_columns, count)
                  : count <= 6       ? count
                                     : static_cast<int>(std::ceil(std::sqrt(count)));
        rows = (count + columns - 1) / columns;
        // About 8 points when the sheet is printed across a page.
        font_size = std::max(std::clamp(width * columns / 64, width / 26, width / 12), 9);
        strip = 2 * font_size;
    }
};

/// "iterations = 3": the key from its last name on, and the value without quotes or folders.
std::string label_of(const Override& variation) {
    const std::size_t last_letter = variation.key.find_last_not_of("0123456789.");
    const std::string key = variation.key.substr(variation.key.rfind('.', last_letter) + 1);
    std::string value =
        key == "file" ? std::filesystem::path(variation.value).filename().string() : variation.value;
    std::erase(value, '"');
    return fmt::format("{} = {}", key, value);
}

std::vector<float> label_ink(const std::string& label, const Layout& layout, const Warn& warn) {
    const std::string text = image_text(label);
    Lettering lettering = image_library().draw_text(text, layout.width, layout.strip, layout.font_size);
    if (lettering.missing > 0) {
        warn(fmt::format(
            "no font has {} of the characters in the label {}, and boxes stand for them; install one "
            "that does, such as fonts-dejavu-core or fonts-noto",
            lettering.missing, in_quotes(text)));
    }
    if (lettering.cut) warn(fmt::format("the label {} does not fit its panel, and is cut", in_quotes(text)));
    return std::move(lettering.ink);
}

/// The panels are developed each by its own settings, onto a film that needs no more than encoding.
Film compose(const std::vector<Panel>& panels, const Layout& layout, const ImageSettings& sheet,
             ImageFormat format) {
    const ImageSettings& first = panels.front().picture.settings;
    const Color paper = first.transparent ? Color::Zero() : first.background.value_or(Color::Ones());
    const Eigen::Array4f blank(paper[0], paper[1], paper[2], first.transparent ? 0 : 1);
    const float shade = !first.transparent && luminance(paper) < 0.18F ? 1 : 0;
    const Eigen::Array4f ink(shade, shade, shade, 1);
    Film film(sheet);
    for (int y = 0; y < sheet.size[1]; ++y) {
        for (int x = 0; x < sheet.size[0]; ++x) {
            const std::size_t index = y / (layout.height + layout.strip) * layout.columns + x / layout.width;
            const int px = x % layout.width;
            const int py = y % (layout.height + layout.strip);
            Eigen::Map<Eigen::Array4f> pixel(film.pixel(x, y));
            pixel = blank;
            if (index >= panels.size()) continue;
            const Panel& panel = panels[index];
            const Rect window = panel.picture.settings.window();
            if (py >= layout.height) {
                // Blending in linear light would make dark letters look thin.
                const float coverage = panel.label[(py - layout.height) * layout.width + px];
                pixel += (ink - blank) *
                         (shade == 0 && !first.transparent ? 1 - srgb_decode(1 - coverage) : coverage);
            } else if (px < window.width && py < window.height) {
                pixel = develop(panel.picture.film.pixel(window.x + px, window.y + py), panel.picture.settings,
                                format == ImageFormat::png ? panel.picture.settings.tone : Tone::none);
            }
        }
    }
    return film;
}

}  // namespace

void render_sheet(const SheetJob& job, Session& session) {
    if (!job.labels.empty() && job.labels.size() != job.variations.size()) {
        throw InputError(
            fmt::format("there are {} panels, but {} labels", job.variations.size(), job.labels.size()));
    }
    std::vector<Description> scenes;
    scenes.reserve(job.variations.size());
    const bool over_time = job.variations.front().key == "at";
    const Scene source = over_time ? job.scene.at(0) : job.scene;
    for (const Override& variation : job.variations)
        scenes.push_back((over_time ? source.at(parse_moment(variation.value, "--vary at"))
                                    : source.with({variation.change()}))
                             .describe());
    for (const Description& scene : scenes) check_pictures(job.outputs, scene.inputs);
    if (const Origin& origin = scenes.front().image.origin; origin.is_meant("layers"))
        session.warn(origin.idle("layers", "a sheet has none"));
    const Layout layout(scenes, job.columns);
    const ImageSettings& first = scenes.front().image;
    ImageSettings sheet;
    sheet.size = {layout.columns * layout.width, layout.rows * (layout.height + layout.strip)};
    sheet.transparent = first.transparent;
    sheet.dpi = first.dpi;
    sheet.png_bits = first.png_bits;
    sheet.exr_type = first.exr_type;

    double bytes = film_bytes(sheet);
    for (const Description& scene : scenes) bytes += film_bytes(scene.image);
    Stage stage(session);
    Extent extent;
    for (auto scene = scenes.rbegin(); scene != scenes.rend(); ++scene)
        extent.add(stage.measure(*scene, bytes));

    std::vector<std::vector<float>> inks;
    std::vector<std::string> recorded;
    for (std::size_t i = 0; i < scenes.size(); ++i) {
        const std::string label = job.labels.empty() ? label_of(job.variations[i]) : job.labels[i];
        inks.push_back(label_ink(label, layout, session.warn));
        recorded.push_back(toml_string(label_of(job.variations[i])));
    }
    std::vector<Panel> panels;
    for (std::size_t i = 0; i < scenes.size(); ++i) {
        panels.push_back({Render(scenes[i], stage.shoot(scenes[i], extent, {}, bytes))
                              .finish(session, session.step(i, scenes.size())),
                          std::move(inks[i])});
    }
    const Provenance provenance{
        scenes.front().name,
        fmt::format("{}\n[sheet]\nvary = {}\npanels = [{}]\n", scene_record(scenes.front()),
                    toml_string(job.variations.front().key), fmt::join(recorded, ", "))};
    for (const std::filesystem::path& output : job.outputs) {
        write_picture(output, compose(panels, layout, sheet, format_of(output)), sheet, provenance,
                      session.cancel);
        session.note(fmt::format("wrote {}", output.string()));
    }
}

}  // namespace filigree
