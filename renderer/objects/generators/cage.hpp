// The keys that give an object its Catmull-Clark cage: a file's own, or one that is fitted to its mesh.
#pragma once

#include "primitives/mesh/polygon_mesh.hpp"
#include "primitives/surface/bezier.hpp"
#include "renderer/objects/common/kind.hpp"

namespace filigree {

struct Cage {
    PolygonMesh polygons;
    std::vector<Patch> patches;
    Facts facts;
    bool corrected = false;  ///< See Model::corrected.

    Model with_facts(Model model) const {
        model.facts.insert(model.facts.end(), facts.begin(), facts.end());
        model.corrected = model.corrected || corrected;
        return model;
    }
};

struct CageKeys {
    FileReference file;
    int refine = 0;
    std::optional<int> fit;

    std::vector<Key> cage_keys();
    Cage load_cage(const LoadOptions& loading) const;
    /// Throws an InputError that advises `fit`, if the file is a mesh which cannot be a cage.
    void check_needs_no_fit(const ObjectChecks& checks) const;
};

}  // namespace filigree
