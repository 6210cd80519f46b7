#include "renderer/schema/description.hpp"

namespace filigree {

bool Description::may_stretch() const {
    const auto is_free = [](const Object& object) {
        return object.is_backdrop() || (object.may_stretch() && object.transform().matrix().isIdentity(0));
    };
    const auto has_place = [](const SceneLight& light) { return light.origin.has("position"); };
    return !keeps_proportions && is_portrait() && !has_aspect() && !scale_bar && cuts.empty() &&
           !camera.position && !camera.look_at && !camera.height && std::ranges::all_of(objects, is_free) &&
           std::ranges::none_of(lights, has_place);
}

}  // namespace filigree
