#include "renderer/api/picture.hpp"

#include "renderer/film/blank_checks.hpp"
#include "renderer/film/denoise.hpp"

namespace filigree {

void Picture::finish(Session& session, bool may_be_blank) {
    if (settings.denoise) {
        const Stopwatch timing(session.stats, "denoise");
        denoise(film, session.cancel);
    }
    if (may_be_blank) return;
    FilmCheck check;
    check.add(film, settings);
    check.report(session.warn);
}

void Picture::save(const std::filesystem::path& path, Cancel cancel, bool toned_later) const {
    Figure figure = figure_of(all_of(film), settings, annotations, format_of(path));
    figure.toned_later = toned_later;
    write_figure(path, figure, provenance, cancel);
}

}  // namespace filigree
