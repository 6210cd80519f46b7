// Traces a Shot onto a Film on all threads.
#pragma once

#include "renderer/film/sample_plan.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

class Exposure {
public:
    /// The film may hold earlier work, which is carried on.
    Exposure(const Shot& shot, Film& film, const Shard& shard);

    /// Works until the shard is done, which it reports, or until an interrupt or the end of `seconds`.
    bool run(double seconds, const Progress& progress, Stats& stats);

private:
    void report_losses() const;

    const Shot& shot_;
    Film& film_;
    SamplePlan plan_;
    std::vector<Rect> tiles_;  // Those that are not finished.
    double tile_count_;
    double samples_ = 0, cut_off_ = 0;
};

/// Traces a whole picture, or throws Interrupted.
void expose(const Shot& shot, Film& film, const Progress& progress, Stats& stats);

/// Denoises a whole film if that is asked for, and warns if it shows nothing.
void finish_film(Film& film, const ImageSettings& image, Session& session);

}  // namespace filigree
