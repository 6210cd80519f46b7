// `type = "mesh"`: polygons, drawn as they are.
#pragma once

#include "renderer/objects/surface_models.hpp"

namespace filigree {

struct MeshObject {
    static constexpr const char* name = "mesh";
    static constexpr std::array colorings{ColorBy::patch};

    FileReference file;

    std::vector<Key> keys() { return {key("file", file, input_file())}; }

    void check(ObjectChecks& checks) const {
        checks.require(file != nullptr, "", "this object needs a 'file'");
    }

    Model load(const Loading& loading) const {
        PolygonMesh mesh = load_polygons(*file, loading);
        const auto count = static_cast<double>(mesh.indices.size() - 2 * mesh.face_count());
        return {{Primitive::triangles, count, count * bytes_per_triangle, "file", "use a coarser mesh"},
                {count_fact("triangles", count)},
                [mesh = std::move(mesh)] {
                    return Body{{.label_count = mesh.face_count(), .may_enclose = true}, triangulate(mesh)};
                }};
    }
};

}  // namespace filigree
