// The `sheet` command: labelled panels of one scene, with one or two keys varied, and one camera.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/jobs/outputs.hpp"

namespace filigree {

struct SheetJob {
    Scene scene;
    std::vector<std::vector<Override>> variations;  ///< The first runs across, and a second down.
    Paths outputs;
    int columns = 0;                       ///< 0 chooses: one row for up to six panels.
    std::vector<std::string> labels = {};  ///< In place of "key = value".
    bool letters = false;
};

void render_sheet(const SheetJob& job, Session& session);

}  // namespace filigree
