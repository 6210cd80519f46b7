// Parses the command line of `filigree` into an Options.
#pragma once

#include "renderer/cli/flags.hpp"
#include "renderer/platform/limits.hpp"

namespace filigree {

/// The options of all the commands together. Each command reads only some of them.
struct Options {
    std::string command;
    SceneFlags scene;
    std::vector<std::string> outputs, parts, vary, labels, videos, sbatch;
    std::string stats, shard, range, title;
    int frames = 0;  ///< 0 leaves it to the film.
    int slurm = 0;
    int columns = 0;
    int sides = 12;
    int grid = usual_mesh_grid;
    int port = 0;
    double fps = 30;
    double checkpoint_seconds = 60;
    double millimetres = 0;
    bool no_spin = false, dry_run = false, json = false, measure = false, no_open = false, letters = false,
         no_letters = false, own_cameras = false;

    bool makes_frames() const { return command == "turntable" || command == "animate"; }
};

/// Returns an exit status if there is no command to run.
std::optional<int> parse_options(Options& options, int argc, const char* const* argv);

}  // namespace filigree
