#include "renderer/build/annotating.hpp"

#include "renderer/build/legends.hpp"
#include "renderer/figure/legend.hpp"
#include "renderer/film/blank_checks.hpp"
#include "renderer/schema/insets.hpp"

namespace filigree {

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
    if (!scene.legend) return all;
    all.legends = legends_of(scene, all_placed, warn);
    all.side = scene.legend->position;
    const Pen pen(all, scene.image.dpi, 12);
    for (const ColorKey& key : all.legends) {
        pen.check(key.label, warn);
        for (const std::string& name : key.names) pen.check(name, warn);
    }
    return all;
}

Annotations annotations_of(const Description& scene, const std::vector<PlacedObject>& all_placed,
                           const RenderScene& built, bool moves, const Warn& warn) {
    Annotations all = legend_annotations(scene, all_placed, warn);
    const SubjectShare in_picture = [&](const Rect& pixels) { return subject_share(built, pixels); };
    all.insets = inset_places(scene, moves ? nullptr : in_picture);
    return all;
}

}  // namespace filigree
