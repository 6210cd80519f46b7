// The `raster` command: runs the sweeps, and writes their results into a folder.
#pragma once

#include "bench/raster/measure/results.hpp"
#include "renderer/api/request.hpp"
#include "renderer/platform/session.hpp"

namespace filigree::bench {

/// The most that llvmpipe's multisampling offers, and a usual setting on graphics cards.
inline constexpr int default_samples = 4;

struct ComparisonJob {
    SceneRequest scene;
    std::filesystem::path folder;
    std::string command = {};  ///< The command line, for the report to quote.
    Rules rules = {};
    std::optional<std::array<int, 2>> depths = {};
    /// The factors by which the size sweep scales the image's width and height.
    std::vector<double> scales{0.5, 1, 2};
    bool sweeps_depth = true, sweeps_size = true, remakes_paper = true;
    int paper_orders = 6;
};

Results compare_with_rasterization(const ComparisonJob& job, Session& session);

}  // namespace filigree::bench
