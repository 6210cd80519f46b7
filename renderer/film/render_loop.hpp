// Traces a RenderScene onto a Film on all threads, in rounds over the whole picture.
#pragma once

#include "renderer/film/sample_plan.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

/// However it is stopped and carried on, the film ends with the same bits.
class RenderLoop {
public:
    /// The film may hold earlier work, or be given it before the first round.
    RenderLoop(const RenderScene& scene, Film& film, const Shard& shard);

    bool finished() const { return tiles_.empty(); }
    /// Gives each pixel its next round of samples. It stops short at the session's cancel or after `seconds`,
    /// and the next call completes that round. Returns whether the round is complete.
    bool advance(Session& session, const Progress& progress, double seconds = infinity);
    /// Advances until it is finished, which it reports, or until it is stopped in the same ways.
    bool run(Session& session, const Progress& progress, double seconds = infinity);

private:
    struct Tile {
        Rect pixels;
        double done = 0;  // The share of its samples.
    };

    void report_losses(const Warn& warn) const;

    const RenderScene& scene_;
    Film& film_;
    SamplePlan plan_;
    std::vector<Tile> tiles_;  // Those that were not finished when this round began.
    std::size_t next_ = 0;     // The first that has not had this round.
    double tile_count_, done_ = 0;
    double samples_ = 0, cut_off_ = 0;
};

}  // namespace filigree
