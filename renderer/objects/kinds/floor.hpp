// `type = "floor"`: an endless, level plane.
#pragma once

#include "renderer/objects/common/kind.hpp"

namespace filigree {

struct FloorObject {
    static constexpr const char* name = "floor";
    static constexpr const char* material = "paper";
    /// An object type with an empty list takes no `color_by` key at all.
    static constexpr std::array<ColorBy, 0> colorings{};

    std::optional<double> height;
    bool shadow_only = false;

    std::vector<Key> keys() {
        return {key("height", height, number(any_number)), key("shadow_only", shadow_only, flag())};
    }

    void check(ObjectChecks& checks) const {
        ObjectBasics& object = checks.object;
        checks.forbid(!object.rotate.head<2>().isZero(0), conflicting("rotate", object, &Placement::rotate),
                      {"type"}, "a floor is level, and cannot be tilted; use a mesh");
        checks.warn_if(true, {"rotate"}, "a floor is endless");
        checks.warn_if(object.translate.z() == 0, {"translate"},
                       "a floor is endless, and only moves up or down");
        checks.warn_if(!height, {"scale"}, "a floor is endless, and has no 'height' to scale");
    }

    Model load(const LoadOptions& loading) const {
        FloorGeometry floor(height, loading.transform.translation().z(), shadow_only);
        if (height) *floor.height *= loading.transform(2, 2);
        return {{}, {}, generator_of(Geometry(floor))};
    }
};

}  // namespace filigree
