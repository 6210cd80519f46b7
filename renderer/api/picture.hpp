// A film with all that is needed to develop it.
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
    /// The format goes by the extension. `toned_later` is as in Figure.
    void save(const std::filesystem::path& path, Cancel cancel = {}, bool toned_later = false) const;
    /// For a film that has all its samples: denoises it if that is asked for, and warns if it shows nothing.
    /// Cancelling that spoils the film.
    void finish(Session& session, bool may_be_blank = false);
};

}  // namespace filigree
