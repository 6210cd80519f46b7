// Traces a RenderScene onto a Film on all threads, in rounds over the whole picture.
#pragma once

#include "renderer/film/sample_plan.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

/// The finished film is identical, bit for bit, however the render is stopped and resumed.
class RenderLoop {
public:
    /// The film may hold earlier work, or be given it before the first round.
    RenderLoop(const RenderScene& scene, Film& film, const Shard& shard);

    bool finished() const { return tiles_.empty(); }
    /// Gives each pixel its next round of samples. It stops short at the session's cancel or after `seconds`,
    /// and the next call completes that round. Returns whether the round is complete.
    bool advance(Session& session, const Progress& progress, double seconds = infinity);
    /// Calls `advance` until the render is finished, is cancelled or has run for `seconds`. Returns whether it
    /// is finished.
    bool run(Session& session, const Progress& progress, double seconds = infinity);

private:
    struct Tile {
        Rect pixels;
        double done = 0;  // The share of the tile's samples that are done, from 0 to 1.
    };

    void report_losses(const Warn& warn) const;

    const RenderScene& scene_;
    Film& film_;
    SamplePlan plan_;
    std::vector<Tile> tiles_;  // The tiles that were not finished when this round began.
    std::size_t next_ = 0;     // The first tile that has not had this round.
    double tile_count_, done_ = 0;
    double samples_ = 0, truncated_throughput_ = 0;
};

}  // namespace filigree
