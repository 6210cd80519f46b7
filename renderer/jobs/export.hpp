// The `export` command: a scene's geometry or maps, for other programs.
#pragma once

#include "renderer/jobs/outputs.hpp"
#include "renderer/scene/request.hpp"

namespace filigree {

struct ExportJob {
    SceneRequest scene;
    Paths outputs;
    int sides = 12;                          ///< Of a tube in an STL file.
    std::optional<double> millimetres = {};  ///< The longest side of an STL model.
};

void export_scene(const ExportJob& job, Session& session);

}  // namespace filigree
