#include "renderer/batch/sheet.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "renderer/api/render.hpp"
#include "renderer/batch/series_warnings.hpp"
#include "renderer/batch/vary.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/record/record.hpp"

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

struct SheetPanel {
    Description scene;
    std::string recorded, label;
};

std::vector<SheetPanel> panels_of(const SheetJob& job) {
    if (job.variations.size() > 2)
        throw InputError("a sheet varies one key, or two for a grid, so give --vary once or twice");
    const bool is_grid = job.variations.size() == 2;
    const std::size_t across = job.variations[0].size(),
                      count = across * (is_grid ? job.variations[1].size() : 1);
    if (is_grid && job.variations[0][0].key == job.variations[1][0].key)
        throw InputError("a grid varies two different keys");
    if (count > max_panels) throw InputError(fmt::format("a sheet may have at most {} panels", max_panels));
    if (!job.labels.empty() && job.labels.size() != count)
        throw InputError(fmt::format("there are {} panels, but {} labels", count, job.labels.size()));
    const Scene source = job.scene.has_keyframes() ? job.scene.timed() : job.scene;
    std::vector<SheetPanel> panels;
    for (std::size_t i = 0; i < count; ++i) {
        Scene scene = source;
        std::vector<std::string> words;
        for (std::size_t axis = 0; axis < job.variations.size(); ++axis) {
            const Override& variation = job.variations[axis][axis == 0 ? i % across : i / across];
            scene = variation.key == "at" ? scene.at(parse_moment(variation.value, "--vary at"))
                                          : scene.with({variation.change()});
            words.push_back(label_of(variation));
        }
        const std::string recorded = fmt::format("{}", fmt::join(words, ", "));
        std::string label = image_text(job.labels.empty() ? recorded : job.labels[i]);
        if (job.letters) label = fmt::format("({}){}{}", letter_of(i), label.empty() ? "" : " ", label);
        panels.push_back({scene.describe(), recorded, label});
    }
    return panels;
}

/// Whether the floor of the scene's studio look reaches the picture's edges, where it would not match the
/// neighbouring panel's.
bool is_filled(const Description& scene) {
    return scene.studio.look != Look::paper && !scene.image.transparent;
}

/// Returns a paper-coloured strip along the left edge of the panel at `place`. It covers the edges of two
/// panels rather than adding space, so that a sheet has the same size in every studio look.
FillMark gutter_before(const Rect& place, const Pen& pen) {
    const int half = std::max(place.width / 120, 1);
    return {1.0 * (place.x - half), 1.0 * place.y, 2.0 * half, 1.0 * place.height, {pen.paper}};
}

/// Places the pictures, with a label under each.
class SheetLayout {
public:
    SheetLayout(const SheetJob& job, const std::vector<SheetPanel>& panels, const Warn& warn) {
        const auto count = static_cast<int>(panels.size());
        for (const SheetPanel& panel : panels) {
            width_ = std::max(width_, panel.scene.image.window().width);
            height_ = std::max(height_, panel.scene.image.window().height);
        }
        columns_ = job.columns > 0                            ? std::min(job.columns, count)
                   : job.variations.size() == 2 || count <= 6 ? static_cast<int>(job.variations[0].size())
                                                              : static_cast<int>(std::ceil(std::sqrt(count)));
        // About 8 points when the sheet is printed across a page.
        usual_size_ = std::max(std::clamp(width_ * columns_ / 64, width_ / 26, width_ / 12), 9);
        const Pen pen({panels[0].scene.text}, panels[0].scene.image.dpi, usual_size_);
        strip_ = static_cast<int>(std::ceil(2 * pen.face.size));
        label_size_ = pen.face.size;
        // All labels share one font size, reduced until the longest fits.
        constexpr double least_size = 4;
        for (const SheetPanel& panel : panels) {
            pen.check(panel.label, warn);
            const TextSize size = image_library().measure_text(panel.label, pen.face);
            const double fitting = pen.face.size * std::min(0.94 * width_ / std::max(size.width, 1.0),
                                                            strip_ / std::max(size.height, 1.0));
            if (fitting < least_size)
                warn(fmt::format("the label {} does not fit its panel, and is cut", in_quotes(panel.label)));
            label_size_ = std::min(label_size_, std::max(fitting, least_size));
        }
    }

    Figure figure(const std::vector<SheetPanel>& panels, const std::vector<Picture>& pictures,
                  ImageFormat format) const {
        const Annotations& first = pictures[0].annotations;
        const Pen pen(first, pictures[0].settings.dpi, usual_size_);
        const bool beside = first.side == LegendSide::right, has_legends = format != ImageFormat::exr;
        const bool shared = std::ranges::all_of(
            pictures, [&](const Picture& each) { return each.annotations.legends == first.legends; });
        const auto legend_of = [&](const Picture& picture, const Rect& place, Marks& marks) {
            const Annotations own{.legends = picture.annotations.legends, .side = first.side};
            return has_legends ? draw_legends(own, place, pen, marks)[beside ? 0 : 1] : 0;
        };
        int own_legends = 0;
        Marks trial;
        for (const Picture& picture : pictures)
            own_legends =
                std::max(own_legends, shared ? 0 : legend_of(picture, {0, 0, width_, height_}, trial));
        const int step_x = width_ + (beside ? own_legends : 0),
                  step_y = height_ + strip_ + (beside ? 0 : own_legends);
        const int count = static_cast<int>(panels.size());
        Figure figure{columns_ * step_x, (count + columns_ - 1) / columns_ * step_y, {}, first.paper};
        for (int i = 0; i < count; ++i) {
            const Rect place{i % columns_ * step_x, i / columns_ * step_y, width_, height_},
                window = pictures[i].settings.window();
            figure.panels.push_back({all_of(pictures[i].film), pictures[i].settings, place.x, place.y});
            if (place.x > 0 && step_x == width_ &&
                (is_filled(panels[i - 1].scene) || is_filled(panels[i].scene)))
                figure.marks.emplace_back(gutter_before(place, pen));
            const Pen own(pictures[i].annotations, pictures[0].settings.dpi, usual_size_);
            for (const InsetPlace& inset : pictures[i].annotations.insets)
                draw_inset(inset, Vec2(place.x - window.x, place.y - window.y), own, figure.marks);
            if (!shared) legend_of(pictures[i], place, figure.marks);
            figure.marks.emplace_back(
                label_mark(panels[i].label, pen, place.x + width_ / 2.0, place.y + step_y - strip_));
        }
        if (shared)
            (beside ? figure.width : figure.height) += legend_of(
                pictures[0], {0, 0, figure.width, figure.height - (beside ? strip_ : 0)}, figure.marks);
        return figure;
    }

private:
    TextMark label_mark(std::string label, const Pen& pen, double x, int top) const {
        const Typeface face{pen.face.family, label_size_};
        TextSize size = image_library().measure_text(label, face);
        while (size.width > width_ + 1 || size.height > strip_ + 1) {
            // Shorten the label by whole characters, so that it stays valid UTF-8.
            std::size_t end = label.size() * 9 / 10;
            while (end > 0 && (static_cast<unsigned char>(label[end]) & 0xC0U) == 0x80) --end;
            label.resize(end);
            size = end > 0 ? image_library().measure_text(label, face) : TextSize();
        }
        // The baseline lies between two rows of pixels, which keeps the letters' feet sharp.
        return {label, face, pen.ink, x, std::floor(top + (strip_ - size.height) / 2 + size.baseline + 0.75)};
    }

    int width_ = 0, height_ = 0;  // The greatest width and height of any panel, in pixels.
    int columns_, usual_size_, strip_;
    double label_size_;
};

/// Refuses a sheet that is too large for an output's format, by laying it out with blank panels. Finding the
/// legends requires the geometry, so they are included only if the sheet is large enough for them to matter.
void check_sheet_size(const Paths& outputs, const SheetLayout& layout, const std::vector<SheetPanel>& panels,
                      const std::function<Annotations(const Description&)>& annotations_of) {
    ImageSettings one_pixel;
    one_pixel.size = {1, 1};
    std::vector<Picture> blanks;
    blanks.reserve(panels.size());
    for (const SheetPanel& panel : panels) blanks.push_back({Film(one_pixel), panel.scene.image, {}});
    const auto check = [&] {
        int longest = 0;
        for (const std::filesystem::path& output : outputs) {
            const Figure figure = layout.figure(panels, blanks, format_of(output));
            check_image_size(output, figure.width, figure.height);
            longest = std::max({longest, figure.width, figure.height});
        }
        return longest;
    };
    if (check() < max_image_side / 4) return;
    for (std::size_t i = 0; i < panels.size(); ++i) {
        if (panels[i].scene.legend) blanks[i].annotations = annotations_of(panels[i].scene);
    }
    check();
}

}  // namespace

void render_sheet(const SheetJob& job, Session& session) {
    const std::vector<SheetPanel> panels = panels_of(job);
    const Description& first = panels[0].scene;
    double bytes = 0;
    for (const SheetPanel& panel : panels) {
        check_pictures(job.outputs, panel.scene.inputs);
        bytes += film_bytes(panel.scene.image);
    }
    if (first.image.origin.is_user_set("layers"))
        session.warn(first.image.origin.idle("layers", "a sheet has none"));
    SeriesWarnings warnings(session, static_cast<int>(panels.size()), [&](int i) { return panels[i].scene; });
    SceneBuilder scene_builder(session);
    Extent extent;
    for (auto panel = panels.rbegin(); panel != panels.rend(); ++panel)
        extent.add(scene_builder.measure(panel->scene, bytes));
    const SheetLayout layout(job, panels, session.warn);
    check_sheet_size(job.outputs, layout, panels, [&](const Description& scene) {
        return scene_builder.build(scene, extent, {}, bytes).annotations;
    });

    std::vector<Picture> pictures;
    std::vector<std::string> recorded;
    for (const SheetPanel& panel : panels) {
        warnings.begin(panel.scene, "the panel with " + panel.recorded);
        pictures.push_back(
            Render(panel.scene, scene_builder.build(panel.scene, extent, {.in_sheet = true}, bytes))
                .finish(session, session.step(pictures.size(), panels.size())));
        recorded.push_back(toml_string(panel.recorded));
    }
    warnings.finish();
    const Provenance provenance{first.name,
                                fmt::format("{}\n[sheet]\nvary = {}\npanels = [{}]\n", scene_record(first),
                                            toml_string(job.variations[0][0].key), fmt::join(recorded, ", "))};
    for (const std::filesystem::path& output : job.outputs) {
        write_figure(output, layout.figure(panels, pictures, format_of(output)), provenance, session.cancel);
        session.note(fmt::format("wrote {}", output.string()));
    }
}

}  // namespace filigree
