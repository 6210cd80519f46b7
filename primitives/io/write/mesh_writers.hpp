// Writes triangles, with their colours, as OBJ and as binary glTF.
#pragma once

#include <functional>

#include "primitives/base/arrays.hpp"
#include "primitives/io/write/output_file.hpp"
#include "primitives/mesh/polygon_mesh.hpp"

namespace filigree {

struct ExportMesh {
    using Rgb = std::array<float, 3>;

    std::string name;
    TriangleSet triangles;
    /// Returns the colour at a triangle's corner, in the format's own encoding: sRGB for OBJ, and linear for
    /// glTF, where an emissive mesh's colour may exceed 1.
    std::function<Rgb(std::size_t triangle, int corner)> color;
    bool colored = false;  ///< Whether the mesh has a colour other than its material's.
    bool varied = false;   ///< Whether the colour varies over the mesh.
    bool smooth = false;
    double metallic = 0, roughness = 1, transmission = 0, ior = 1.5, glow = 0, opacity = 1;
};

/// Writes the meshes as OBJ. `units` maps world space to the file's coordinates. If any mesh is coloured, each
/// vertex gets the colour of one of the triangle corners that meet there.
void write_obj(OutputFile& file, const std::vector<ExportMesh>& meshes, const LocalSpace& units);

/// Writes subdivision cages as OBJ, with OpenSubdiv's tags for their creases, corners and holes.
void write_cages(OutputFile& file, const std::vector<PolygonMesh>& cages, const LocalSpace& units);

/// Writes the meshes as binary glTF, rotated from Z up to glTF's Y up. Throws an InputError if the file would
/// exceed the format's limit of 4 GB.
void write_glb(OutputFile& file, const std::vector<ExportMesh>& meshes, const LocalSpace& units);

}  // namespace filigree
