// What is written to an image file: one picture or several, with marks over them.
#pragma once

#include "renderer/figure/legend.hpp"
#include "renderer/film/develop.hpp"

namespace filigree {

/// Gives a film that holds that row of a picture's window, and those after it. Rows are asked for from the top
/// down, in runs that cross no multiple of `rows_at_once` in the figure.
using FilmBands = std::function<const Film&(int first_row)>;

inline FilmBands all_of(const Film& film) {
    return [&film](int) -> const Film& { return film; };
}

struct Figure {
    struct Panel {
        FilmBands bands;
        ImageSettings settings;
        int x = 0, y = 0;
    };

    int width, height;
    /// The first decides the figure's transparency, dpi and precision. Only a lone one has layers.
    std::vector<Panel> panels;
    Color paper;
    Marks marks = {};
    bool toned_later = false;  ///< Adds the coverage channel to an EXR that would need it.
};

/// One picture, with the marks of its insets, and its legend if the format is for display.
Figure figure_of(FilmBands bands, const ImageSettings& image, const Annotations& annotations,
                 ImageFormat format);

/// The format goes by the extension.
void write_figure(const std::filesystem::path& path, const Figure& figure, const Provenance& provenance,
                  Cancel cancel = {});

/// What a PNG file of it would hold.
std::string png_bytes(const Figure& figure, const Provenance& provenance);

}  // namespace filigree
