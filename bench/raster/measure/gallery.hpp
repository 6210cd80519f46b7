// Keeps each technique's picture from the sweeps, and writes them with their difference images.
#pragma once

#include "bench/raster/measure/trials.hpp"

namespace filigree::bench {

class Gallery {
public:
    /// Each technique is shown at the depth nearest to that of `subject` at which it finished.
    explicit Gallery(const Subject& subject) : subject_(subject) {}

    /// Returns the sink that receives the frames of a step at this depth and at the subject's image size.
    FilmSink sink(int depth);

    /// Writes the kept pictures and their difference images. It adds a path-traced picture with as many samples
    /// a pixel as about twice `budget` seconds allow, up to `samples`. The returned file names are relative to
    /// `folder`.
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
