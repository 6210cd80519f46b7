// A film with all that is needed to develop it.
#pragma once

#include "renderer/film/develop.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

struct Picture {
    Film film;
    ImageSettings settings;
    Provenance provenance;

    /// Linear R, G, B and A, and then the layers, as an EXR file has them.
    Image image() const { return develop_image(film, settings); }
    /// PNG or EXR, by the extension.
    void save(const std::filesystem::path& path, Cancel cancel = {}) const {
        write_picture(path, film, settings, provenance, cancel);
    }
    /// For a film that has all its samples: denoises it if that is asked for, and warns if it shows nothing.
    /// Cancelling that spoils the film.
    void finish(Session& session, bool may_be_blank = false);
};

}  // namespace filigree
