// The `sheet` command: renders labelled panels of one scene, with one or two keys varied and one camera.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/jobs/outputs.hpp"

namespace filigree {

struct SheetJob {
    Scene scene;
    /// The values of each varied key. The first key varies across the sheet, and a second, if any, down it.
    std::vector<std::vector<Override>> variations;
    Paths outputs;
    int columns = 0;                       ///< 0 is automatic, which gives one row for up to six panels.
    std::vector<std::string> labels = {};  ///< One for each panel, replacing the default "key = value".
    bool letters = false;
};

void render_sheet(const SheetJob& job, Session& session);

}  // namespace filigree
