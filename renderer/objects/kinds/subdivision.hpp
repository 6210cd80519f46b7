// `type = "subdivision"`: a Catmull-Clark cage as an attractor.
#pragma once

#include "renderer/objects/patch_attractor.hpp"
#include "renderer/objects/surface_models.hpp"

namespace filigree {

struct SubdivisionObject : AttractorKeys {
    static constexpr const char* name = "subdivision";
    static constexpr std::array colorings{ColorBy::patch, ColorBy::map};

    FileReference file;
    int refine = 0;

    std::vector<Key> keys() {
        std::vector<Key> all{key("file", file, input_file()), refine_key(refine)};
        append(all, attractor_keys());
        return all;
    }

    void check(ObjectChecks& checks) {
        checks.require(file != nullptr, "", "this object needs a 'file'");
        check_attractor(checks);
        checks.warn_if(draw == Draw::cage, {"refine"}, "the cage is drawn as the file has it");
    }

    Model load(const Loading& loading) const {
        PolygonMesh cage = load_polygons(*file, loading);
        std::vector<Patch> patches = subdivide(cage, refine, *file, loading);
        if (draw == Draw::cage) return cage_model(*this, std::move(cage), patches.size(), loading);
        return patch_attractor(*this, std::move(patches), loading);
    }

    std::optional<MapsModel> maps(const Loading& loading) const {
        return subdivide(load_polygons(*file, loading), refine, *file, loading);
    }

    static std::optional<Upright> recognise(const InputFile& bare, const std::string& /*entry*/) {
        if (bare.extension() != ".obj") return std::nullopt;
        return bare.bytes.starts_with("# Filigree") && bare.bytes.find(", with Z up") < 40 ? 'z' : 'y';
    }

    static Value::Table bare_keys(const Bare& bare) { return bare_attractor_keys(bare.sets, false, true); }
};

}  // namespace filigree
