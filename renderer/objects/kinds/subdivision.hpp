// `type = "subdivision"`: a Catmull-Clark cage as an attractor.
#pragma once

#include "renderer/objects/generators/cage.hpp"
#include "renderer/objects/generators/patch_attractor.hpp"
#include "renderer/objects/generators/surface_models.hpp"

namespace filigree {

struct SubdivisionObject : AttractorKeys, CageKeys {
    static constexpr const char* name = "subdivision";
    static constexpr std::array colorings{ColorBy::patch, ColorBy::map};

    std::vector<Key> keys() {
        std::vector<Key> all = cage_keys();
        append(all, attractor_keys());
        return all;
    }

    void check(ObjectChecks& checks) {
        checks.require(file != nullptr, "", "this object needs a 'file'");
        check_needs_no_fit(checks);
        check_attractor(checks);
        checks.warn_if(draw != Draw::attractor, {"refine"}, "the cage is drawn as the file has it");
    }

    Model load(const LoadOptions& loading) const {
        if (!loading.origin.is_user_set("type") && loading.labels == ColorBy::none && has_several_colors(*file))
            loading.warn_of (*file)(
                "it is taken for a cage, which has one colour; for the colours of its MTL file, "
                "use --set object.0.type=mesh");
        Cage cage = load_cage(loading);
        return cage.with_facts(draw != Draw::attractor
                                   ? cage_model(*this, std::move(cage.polygons), cage.patches.size(), loading)
                                   : patch_attractor(*this, std::move(cage.patches), loading));
    }

    std::optional<MapsModel> maps(const LoadOptions& loading) const { return load_cage(loading).patches; }

    std::optional<PolygonMesh> drawn_cage(const LoadOptions& loading) const {
        return draw == Draw::cage ? std::optional(load_cage(loading).polygons) : std::nullopt;
    }

    static std::optional<Upright> recognise(const InputFile& bare, const std::string& /*entry*/) {
        if (bare.extension() != ".obj") return std::nullopt;
        return bare.bytes.starts_with("# Filigree") && bare.bytes.find(", with Z up") < 40 ? 'z' : 'y';
    }

    /// The default keys for a bare cage. If the user sets a key of `curves`, the object gets that type instead.
    static Value::Table bare_keys(const BareFile& bare) {
        if (std::ranges::any_of(std::array{"join", "curve", "orders", "backing"}, bare.sets))
            return {{"type", "curves"}};
        Value::Table all = bare_attractor_keys(bare.sets, false, true);
        all.emplace_back("type", name);
        return all;
    }
};

}  // namespace filigree
