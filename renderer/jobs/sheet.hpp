// The `sheet` command: labelled panels of one scene, with one key varied and one camera.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/jobs/outputs.hpp"

namespace filigree {

struct SheetJob {
    Scene scene;
    std::vector<Override> variations;
    Paths outputs;
    int columns = 0;                       ///< 0 chooses: one row for up to six panels.
    std::vector<std::string> labels = {};  ///< In place of "key = value".
};

void render_sheet(const SheetJob& job, Session& session);

}  // namespace filigree
