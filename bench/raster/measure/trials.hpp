// Times the techniques on one scene, each from scratch: generation, build or upload, and frames.
#pragma once

#include <set>

#include "bench/raster/gl/device.hpp"
#include "bench/raster/gl/form.hpp"
#include "bench/raster/measure/subject.hpp"
#include "renderer/film/film.hpp"

namespace filigree::bench {

/// Takes the last frame of a technique that kept to the budget, with its form if it was rasterized.
using FilmSink = std::function<void(Technique, const Film&, const std::optional<RasterForm>&)>;

/// Measures the steps of one sweep, in order of rising cost. A technique whose frame exceeds the time budget is
/// left out from then on.
class Sweep {
public:
    /// It times the techniques up to and including `last`.
    Sweep(Device& device, const Rules& rules, Technique last) : device_(device), rules_(rules), last_(last) {}

    /// Throws an InputError if the scene is too large for the memory or the device.
    Step measure(const Subject& subject, const FilmSink& sink = {});
    bool all_stopped() const { return stopped_.size() > static_cast<std::size_t>(last_); }

private:
    void rasterize(const Subject& subject, Trial& trial, const FilmSink& sink);
    void trace(const Subject& subject, Step& step, const FilmSink& sink) const;
    void retime_interleaved(const Subject& subject, Step& step);

    Device& device_;
    Rules rules_;
    Technique last_;
    std::set<Technique> stopped_;
    std::map<Technique, RasterForm> best_forms_;
};

}  // namespace filigree::bench
