#include "renderer/build/annotating.hpp"

#include "renderer/animation/timeline.hpp"
#include "renderer/build/legends.hpp"
#include "renderer/figure/legend.hpp"
#include "renderer/figure/page.hpp"
#include "renderer/film/blank_checks.hpp"
#include "renderer/schema/insets.hpp"

namespace filigree {
namespace {

/// The most lines that the title has at any moment.
int title_lines(const Description& scene) {
    int lines = line_count(scene.title);
    for (const Keyframe& keyframe :
         scene.series ? scene.series->timeline->keyframes() : std::vector<Keyframe>()) {
        for (const Change& change : keyframe.changes) {
            const auto* text = change.value.as<std::string>();
            if (text != nullptr && plain_parts(change.key)[0] == "title")
                lines = std::max(lines, line_count(*text));
        }
    }
    return lines;
}

}  // namespace

View inset_view(View view, const InsetPlace& inset) {
    const Vec2 middle = Vec2(view.size[0], view.size[1]) / 2;
    view.shift = view.pixel_size(1) *
                 (inset.centre - middle - (inset.middle() - middle) / inset.zoom).cwiseProduct(Vec2(1, -1));
    view.half_height /= inset.zoom;
    return view;
}

Annotations legend_annotations(const Description& scene, const std::vector<PlacedObject>& all_placed,
                               const Warn& warn) {
    const Color bare =
        scene.studio.look == Look::dark && !scene.image.transparent ? Color::Constant(0.002F) : Color::Ones();
    Annotations all{scene.text, scene.image.transparent ? bare : scene.image.background.value_or(bare)};
    all.title = scene.title;
    all.title_lines = title_lines(scene);
    if (!scene.title.empty()) Pen(all, scene.image.dpi, 12).check(scene.title, warn);
    if (!scene.legend) return all;
    all.legends = legends_of(scene, all_placed, {}, warn);
    all.side = scene.legend->position;
    const Pen pen(all, scene.image.dpi, 12);
    for (const ColorKey& key : all.legends) {
        pen.check(key.label, warn);
        for (const std::string& name : key.names) pen.check(name, warn);
    }
    return all;
}

std::array<int, 2> picture_size(const Description& scene, const Annotations& annotations) {
    if (!scene.image.width) return scene.image.size;
    const Origin& origin = scene.image.origin;
    const std::array<int, 2> size =
        size_beside_legends(scene.image, scene.proportions.value(), annotations, origin.of("width"));
    if (const auto& crop = scene.image.crop;
        crop && (crop->x + crop->width > size[0] || crop->y + crop->height > size[1]))
        throw InputError(origin.of("crop"),
                         fmt::format("image.crop does not lie inside the {}x{} picture", size[0], size[1]));
    return size;
}

std::vector<InsetPlace> place_insets(const Description& scene, const RenderScene& built, bool moves) {
    const SubjectShare in_picture = [&](const Rect& pixels) { return subject_share(built, pixels); };
    return inset_places(scene, moves ? nullptr : in_picture);
}

}  // namespace filigree
