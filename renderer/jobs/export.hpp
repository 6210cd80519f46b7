// The `export` command: a scene's geometry or maps, for other programs.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/jobs/outputs.hpp"

namespace filigree {

struct ExportJob {
    Scene scene;
    Paths outputs;
    int sides = 12;                          ///< Of a tube or a bead, in a mesh.
    std::optional<double> millimetres = {};  ///< The longest side of a mesh.
};

void export_scene(const ExportJob& job, Session& session);

}  // namespace filigree
