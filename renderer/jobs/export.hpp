// The `export` command: writes a scene's geometry or IFS maps for other programs.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/jobs/outputs.hpp"

namespace filigree {

struct ExportJob {
    Scene scene;
    Paths outputs;
    int sides = 12;  ///< The number of sides of a tube or a bead when it is tessellated.
    /// If set, a mesh is scaled so that the longest side of its bounding box is this long.
    std::optional<double> millimetres = {};
    int grid = usual_mesh_grid;  ///< As in LoadOptions.
};

void export_scene(const ExportJob& job, Session& session);

}  // namespace filigree
