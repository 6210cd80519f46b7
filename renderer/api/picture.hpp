// A Film with everything that is needed to develop it into an image.
#pragma once

#include "renderer/figure/figure.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

struct Picture {
    Film film;
    ImageSettings settings;
    Provenance provenance;
    Annotations annotations = {};

    /// Linear R, G, B and A, and then the layers, as an EXR file has them.
    Image image() const { return develop_image(film, settings); }
    /// Writes the picture in the format that the extension names. See Figure::toned_later for that argument.
    void save(const std::filesystem::path& path, Cancel cancel = {}, bool toned_later = false) const;
    /// Call this once the film has all its samples. It denoises the film if the settings ask for that, and
    /// warns if the picture is blank, unless `may_be_blank`. Cancelling the denoiser leaves the film unusable.
    void finish(Session& session, bool may_be_blank = false);
};

}  // namespace filigree
