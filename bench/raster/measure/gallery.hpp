// Keeps each technique's picture from the sweeps, and writes them with their difference images.
#pragma once

#include "bench/raster/measure/trials.hpp"

namespace filigree::bench {

class Gallery {
public:
    /// Each technique is shown at the depth nearest to that of `subject` at which it finished.
    explicit Gallery(const Subject& subject) : subject_(subject) {}

    /// For the frames of a step at this depth and the subject's size.
    FilmSink sink(int depth);

    /// Adds a path-traced picture with up to `samples`, as many as about two budgets allow. The files' names
    /// are relative to `folder`.
    std::vector<Picture> write(Device& device, const std::filesystem::path& folder, int samples,
                               double budget) const;

private:
    struct Kept {
        int depth;
        Film film;
        std::optional<RasterForm> form;
    };

    const Subject& subject_;
    std::map<Technique, Kept> kept_;
};

}  // namespace filigree::bench
