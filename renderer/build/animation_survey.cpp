#include "renderer/build/animation_survey.hpp"

#include "renderer/build/annotating.hpp"
#include "renderer/build/color_scales.hpp"
#include "renderer/build/geometry_cache.hpp"
#include "renderer/figure/legend.hpp"

namespace filigree {

std::vector<int> AnimationSurvey::spread(int most) const {
    const int count = std::min(most, frames_ - 1);
    std::vector<int> frames;
    for (int k = 1; k <= count; ++k)
        frames.push_back(static_cast<int>(std::lround((frames_ - 1.0) * k / count)));
    return frames;
}

std::vector<int> AnimationSurvey::further_frames() const {
    constexpr int few = 8, many = 240;
    const Description first = scene_at_(0);
    const auto first_keys = prototype_keys(first.objects);
    bool has_legend = first.legend.has_value(), has_one_geometry = true;
    for (const int frame : spread(few)) {
        const Description scene = for_loading(scene_at_(frame), first);
        has_legend = has_legend || scene.legend;
        has_one_geometry = has_one_geometry && prototype_keys(scene.objects) == first_keys;
    }
    if (has_legend) return spread(has_one_geometry ? many : few);
    const auto has_file = [](const Object& object) {
        return is_data(object) || !object.get("fit").is_nothing();
    };
    return spread(!has_one_geometry && std::ranges::any_of(first.objects, has_file) ? 1 : 0);
}

Description AnimationSurvey::for_loading(Description scene, const Description& first) {
    for (std::size_t i = 0; i < std::min(scene.objects.size(), first.objects.size()); ++i)
        scene.objects[i].color_range = first.objects[i].color_range;
    return scene;
}

void AnimationSurvey::add(const Description& scene, const std::vector<PlacedObject>& all_placed) {
    if (corrections_.empty()) corrections_ = corrections_of(scene, all_placed);
    const Annotations all = legend_annotations(scene, all_placed, [](const std::string&) {});
    ImageSettings image = scene.image;
    image.size = picture_size(scene, all);
    const Rect window = image.window();
    const Pen pen(all, image.dpi, usual_text_size(image));
    slots_.push_back(legend_slots(all, {0, 0, window.width, window.height}, pen));
    const auto has_moved_heights = [](const Object& object) {
        return is_data(object) && object.color_by == ColorBy::height &&
               !object.transform().matrix().isIdentity(0);
    };
    legends_corrected_ = legends_corrected_ || all.legends.size() > 1 || slots_.back() != slots_.front() ||
                         (scene.legend && std::ranges::any_of(scene.objects, has_moved_heights));
}

AnimationLook AnimationSurvey::look() const {
    const std::string legends = !legends_corrected_    ? ""
                                : corrections_.empty() ? "the legends"
                                                       : ", the legends";
    return {widest_slots(slots_), corrections_ + legends};
}

}  // namespace filigree
