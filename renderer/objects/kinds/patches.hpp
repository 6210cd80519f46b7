// `type = "patches"`: Bézier patches as an attractor.
#pragma once

#include "primitives/io/models/patch_file.hpp"
#include "renderer/objects/generators/patch_attractor.hpp"
#include "renderer/objects/generators/surface_models.hpp"

namespace filigree {

struct PatchesObject : AttractorKeys {
    static constexpr const char* name = "patches";
    static constexpr std::array colorings{ColorBy::patch, ColorBy::map};

    FileReference file;

    std::vector<Key> keys() {
        std::vector<Key> all{key("file", file, input_file())};
        append(all, attractor_keys());
        return all;
    }

    void check(ObjectChecks& checks) {
        checks.require(file != nullptr, "", "this object needs a 'file'");
        check_attractor(checks);
    }

    Model load(const LoadOptions& loading) const {
        std::vector<Patch> patches = load_patches(*file, loading);
        if (draw != Draw::attractor) return cage_model(*this, control_mesh(patches), patches.size(), loading);
        return patch_attractor(*this, std::move(patches), loading);
    }

    std::optional<PolygonMesh> drawn_cage(const LoadOptions& loading) const {
        return draw == Draw::cage ? std::optional(control_mesh(load_patches(*file, loading))) : std::nullopt;
    }

    std::optional<MapsModel> maps(const LoadOptions& loading) const { return load_patches(*file, loading); }

    /// Any file that no other type knows is taken for patches. They are Z-up, unless the model stands on y = 0,
    /// centred on the Y axis, as Newell's cup does.
    static std::optional<Upright> recognise(const InputFile& bare, const std::string& /*entry*/) {
        if (bare.extension() == ".json") return 'z';
        const Box box = control_bounds(read_patches(bare.text(), [](const std::string&) {}));
        const Vec3 slack = 0.02 * box.sizes();
        const bool stands_on_y = std::abs(box.min().y()) < slack.y() &&
                                 std::abs(box.center().x()) < slack.x() &&
                                 std::abs(box.center().z()) < slack.z();
        return stands_on_y ? 'y' : 'z';
    }

    static Value::Table bare_keys(const BareFile& bare) { return bare_attractor_keys(bare.sets, false, true); }
};

}  // namespace filigree
