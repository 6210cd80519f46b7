// Loads the patches and polygons that several types of object are made of.
#pragma once

#include "primitives/mesh/polygon_mesh.hpp"
#include "renderer/objects/common/kind.hpp"

namespace filigree {

/// Reads a file of exported maps as a `Wanted`. If it holds the other kind of maps, this throws an InputError
/// that names `other_type` as the object type to use.
template <class Wanted>
Wanted read_maps_as(const InputFile& file, const LoadOptions& loading, const char* other_type) {
    MapsModel model = read_maps(file.text());
    if (auto* wanted = std::get_if<Wanted>(&model)) return std::move(*wanted);
    throw InputError(loading.origin.of("file"), fmt::format("the maps in {} are for an object of type \"{}\"",
                                                            file.path.string(), other_type));
}

/// Reads a file of Bézier patches, or of their exported maps, and applies the loading's transform.
std::vector<Patch> load_patches(const InputFile& file, const LoadOptions& loading);

PolygonMesh load_polygons(const InputFile& file, const LoadOptions& loading);

/// Whether an OBJ file's MTL file has more than one material with a colour.
bool has_several_colors(const InputFile& obj);

/// Converts a Catmull-Clark cage to patches, after checking that they fit in memory. `file` is named in
/// warnings.
std::vector<Patch> subdivide(const PolygonMesh& cage, int refine, const InputFile& file,
                             const LoadOptions& loading);

/// The patches' control nets, as quads that share the points which coincide.
PolygonMesh control_mesh(const std::vector<Patch>& patches);

}  // namespace filigree
