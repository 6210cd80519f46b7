// The `sheet` command: renders labelled panels of several scenes, or of one with one or two keys varied.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/jobs/outputs.hpp"

namespace filigree {

struct SheetJob {
    /// Several scenes go across the sheet, and each has its own camera.
    std::vector<Scene> scenes;
    /// The values of each varied key. With one scene, the first key varies across the sheet and a second down
    /// it.
    std::vector<std::vector<Override>> variations;
    Paths outputs;
    int columns = 0;                       ///< 0 is automatic, which gives one row for up to six panels.
    std::vector<std::string> labels = {};  ///< One for each panel, replacing the default "key = value".
    /// Whether the panels are lettered. By default, those of several scenes are.
    std::optional<bool> letters = {};
    std::string title = {};
    bool own_cameras = false;

    /// Whether the panels differ by their scenes, and not only by varied keys.
    bool joins_scenes() const { return scenes.size() > 1 || variations.empty(); }
};

void render_sheet(const SheetJob& job, Session& session);

}  // namespace filigree
