#include "renderer/batch/sheet.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include "renderer/api/render.hpp"
#include "renderer/batch/series_warnings.hpp"
#include "renderer/batch/sheet_layout.hpp"
#include "renderer/build/annotating.hpp"
#include "renderer/build/color_scales.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/record/record.hpp"

namespace filigree {
namespace {

/// Measures and builds a sheet's panels. Each different scene has a SceneBuilder of its own, so that its
/// geometry is made once.
class PanelBuilders {
public:
    PanelBuilders(const SheetJob& job, const std::vector<SheetPanel>& panels, Session& session)
        : panels_(panels) {
        for (std::size_t i = 0; i < job.scenes.size(); ++i) builders_.emplace_back(session);
        std::vector<Description> scenes;
        for (const SheetPanel& panel : panels) {
            bytes_ += film_bytes(panel.scene.image);
            scenes.push_back(panel.scene);
        }
        if (!job.joins_scenes() && !job.own_cameras) {
            extents_.push_back(builders_[0].measure_together(scenes, bytes_));
            return;
        }
        for (std::size_t i = 0; i < panels.size(); ++i)
            extents_.push_back(builder(i).measure(scenes[i], bytes_));
    }

    std::vector<PlacedObject> placed(std::size_t i) {
        return builder(i).place_objects(arranged(panels_[i].scene, extent(i)), bytes_);
    }
    Annotations legends(std::size_t i) {
        const Description scene = arranged(panels_[i].scene, extent(i));
        return legend_annotations(scene, scene.legend ? placed(i) : std::vector<PlacedObject>(),
                                  [](const std::string&) {});
    }
    BuiltScene build(std::size_t i) {
        return builder(i).build(panels_[i].scene, extent(i), {.in_sheet = true}, bytes_);
    }

private:
    SceneBuilder& builder(std::size_t i) { return builders_[i % builders_.size()]; }
    const SceneExtent& extent(std::size_t i) const { return extents_[i % extents_.size()]; }

    const std::vector<SheetPanel>& panels_;
    std::vector<SceneBuilder> builders_;
    std::vector<SceneExtent> extents_;
    double bytes_ = 0;
};

/// Makes the panels of different scenes share their colour scales, as the objects of one scene do. A panel that
/// shows a scale which another's legend explains joins that legend.
void share_scales(std::vector<SheetPanel>& panels, PanelBuilders& builders) {
    std::map<std::string, FieldSummary> scales;
    std::optional<LegendSettings> legend;
    for (std::size_t i = 0; i < panels.size(); ++i) {
        if (!panels[i].scene.legend) continue;
        add_scales(panels[i].scene, builders.placed(i), scales);
        if (!legend) legend = panels[i].scene.legend;
    }
    const std::map<std::string, FieldSummary> explained = scales;
    for (std::size_t i = 0; i < panels.size(); ++i) {
        Description& scene = panels[i].scene;
        if (scene.legend) continue;
        const std::vector<PlacedObject> placed = builders.placed(i);
        scene.legend = legend;
        std::map<std::string, FieldSummary> own;
        add_scales(scene, placed, own);
        if (std::ranges::none_of(own, [&](const auto& scale) { return explained.contains(scale.first); }))
            scene.legend.reset();
        if (scene.legend) scene.legend->object.reset();
        add_scales(scene, placed, scales);
    }
    for (SheetPanel& panel : panels) panel.scene.sheet_scales = scales;
}

/// Pictures that stand in for the panels' until those are traced, for laying the sheet out.
std::vector<Picture> blank_pictures(const std::vector<SheetPanel>& panels, PanelBuilders* with_legends) {
    ImageSettings one_pixel;
    one_pixel.size = {1, 1};
    std::vector<Picture> blanks;
    blanks.reserve(panels.size());
    for (const SheetPanel& panel : panels)
        blanks.push_back(
            {Film(one_pixel),
             panel.scene.image,
             {},
             with_legends != nullptr ? with_legends->legends(blanks.size()) : Annotations{panel.scene.text}});
    return blanks;
}

/// Narrows the panels until the legends fit in the sheet's width too.
void fit_to_width(const SheetJob& job, SheetPanels& sheet, PanelBuilders& builders) {
    const std::vector<Picture> blanks = blank_pictures(sheet.panels, &builders);
    const ImageSettings& first = sheet.panels[0].scene.image;
    const Pen pen(blanks[0].annotations, first.dpi, 0);
    const auto whole = static_cast<int>(std::lround(*sheet.width / 25.4 * first.dpi));
    for (;;) {
        const int excess =
            SheetLayout(job, sheet, [](const std::string&) {}).figure(blanks, ImageFormat::png).width - whole;
        const int width = first.size[0] - (excess + sheet.columns - 1) / sheet.columns;
        if (width < 3 * pen.face.size) fail_for_width(sheet.width_place, "the panels have no room");
        if (excess <= 0) return;
        set_panel_width(sheet.panels, width);
    }
}

/// Refuses a sheet that is too large for an output's format. Finding the legends requires the geometry, so they
/// are included only if the sheet is large enough for them to matter.
void check_sheet_size(const Paths& outputs, const SheetLayout& layout, const std::vector<SheetPanel>& panels,
                      PanelBuilders& builders) {
    const auto check = [&](const std::vector<Picture>& blanks) {
        int longest = 0;
        for (const std::filesystem::path& output : outputs) {
            const Figure figure = layout.figure(blanks, format_of(output));
            check_image_size(output, figure.width, figure.height);
            longest = std::max({longest, figure.width, figure.height});
        }
        return longest;
    };
    if (check(blank_pictures(panels, nullptr)) >= max_image_side / 4) check(blank_pictures(panels, &builders));
}

Provenance sheet_provenance(const SheetJob& job, const std::vector<SheetPanel>& panels) {
    std::vector<std::string> recorded;
    recorded.reserve(panels.size());
    for (const SheetPanel& panel : panels) recorded.push_back(toml_string(panel.recorded));
    const std::string varied =
        job.variations.empty() ? "" : fmt::format("vary = {}\n", toml_string(job.variations[0][0].key));
    return {panels[0].scene.name, fmt::format("{}\n[sheet]\n{}panels = [{}]\n", scene_record(panels[0].scene),
                                              varied, fmt::join(recorded, ", "))};
}

}  // namespace

void render_sheet(const SheetJob& job, Session& session) {
    SheetPanels sheet = panels_of(job);
    std::vector<SheetPanel>& panels = sheet.panels;
    for (const SheetPanel& panel : panels) check_pictures(job.outputs, panel.scene.inputs);
    if (const Origin& origin = panels[0].scene.image.origin; origin.is_user_set("layers"))
        session.warn(origin.idle("layers", "a sheet has none"));
    std::optional<SeriesWarnings> warnings;
    if (!job.joins_scenes())
        warnings.emplace(session, static_cast<int>(panels.size()), [&](int i) { return panels[i].scene; });
    PanelBuilders builders(job, panels, session);
    if (job.joins_scenes()) share_scales(panels, builders);
    if (sheet.width) fit_to_width(job, sheet, builders);
    const SheetLayout layout(job, sheet, session.warn);
    check_sheet_size(job.outputs, layout, panels, builders);
    const Provenance provenance = sheet_provenance(job, panels);

    const std::optional<double> text_size = panels[0].scene.text.size;
    std::vector<Picture> pictures;
    for (SheetPanel& panel : panels) {
        Description& scene = panel.scene;
        // What is written in a panel has the size of the sheet's own text.
        if (!scene.text.size && (scene.axes || scene.scale_bar || !scene.labels.empty()))
            scene.text.size = text_size.value_or(layout.usual_size() / scene.image.pixels_per_point());
        if (warnings) warnings->begin(scene, "the panel with " + panel.recorded);
        pictures.push_back(Render(scene, builders.build(pictures.size()))
                               .finish(session, session.step(pictures.size(), panels.size())));
    }
    if (warnings) warnings->finish();
    for (const std::filesystem::path& output : job.outputs) {
        write_figure(output, layout.figure(pictures, format_of(output)), provenance, session.cancel);
        session.note(fmt::format("wrote {}", output.string()));
    }
}

}  // namespace filigree
