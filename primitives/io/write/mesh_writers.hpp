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
    /// Of a triangle's corner, in the format's own encoding: sRGB for OBJ, and linear for glTF, where that of a
    /// glowing mesh may pass 1.
    std::function<Rgb(std::size_t triangle, int corner)> color;
    bool colored = false;  ///< Whether it has a colour other than its material's.
    bool varied = false;   ///< Whether that differs from place to place.
    bool smooth = false;
    double metallic = 0, roughness = 1, transmission = 0, ior = 1.5, glow = 0;
};

/// `units` takes the world to the file's coordinates. If any mesh is coloured, each vertex has the colour of
/// one of its corners.
void write_obj(OutputFile& file, const std::vector<ExportMesh>& meshes, const LocalSpace& units);

/// As OBJ, with OpenSubdiv's tags for their creases, corners and holes.
void write_cages(OutputFile& file, const std::vector<PolygonMesh>& cages, const LocalSpace& units);

/// It turns Z to glTF's Y, which is up there. Throws an InputError past the format's 4 GB.
void write_glb(OutputFile& file, const std::vector<ExportMesh>& meshes, const LocalSpace& units);

}  // namespace filigree
