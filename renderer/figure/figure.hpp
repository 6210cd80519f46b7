// What is written to an image file: one picture or several, with marks over them.
#pragma once

#include "renderer/figure/page.hpp"
#include "renderer/film/develop.hpp"

namespace filigree {

/// Returns a Film that holds row `first_row` of a picture's window, and the following rows of the same run.
/// Rows are asked for from the top down, in runs that cross no multiple of `rows_at_once` in the window.
using FilmBands = std::function<const Film&(int first_row)>;

inline FilmBands all_of(const Film& film) {
    return [&film](int) -> const Film& { return film; };
}

struct Figure {
    struct Panel {
        FilmBands bands;
        ImageSettings settings;
        int x = 0, y = 0;
        Marks panes = {};  ///< As in Overlay.
    };

    int width, height;
    /// The first panel decides the figure's transparency, dpi and precision. Layers are written only if there
    /// is just one panel.
    std::vector<Panel> panels;
    Color paper;
    Marks marks = {};
    /// Whether the tone curve will be applied to the file later, as for a video. An EXR that was laid over a
    /// background then gets a coverage channel, to keep the curve off the background.
    bool toned_later = false;
    /// The page's width in millimetres, if one was asked for. A PDF or an SVG has it exactly.
    std::optional<double> printed_width = {};

    /// Adds a picture at (x, y), with its insets' frames, and with its overlay unless the format is EXR.
    void add_panel(Panel panel, const Annotations& annotations, const Pen& pen, ImageFormat format);
};

/// Makes the figure of one picture, with the outlines of its insets, and with its other annotations unless the
/// format is EXR.
Figure figure_of(FilmBands bands, const ImageSettings& image, const Annotations& annotations,
                 ImageFormat format);

/// Writes the figure in the format that the path's extension names.
void write_figure(const std::filesystem::path& path, const Figure& figure, const Provenance& provenance,
                  Cancel cancel = {});

/// Encodes the figure as a PNG in memory.
std::string png_bytes(const Figure& figure, const Provenance& provenance);

}  // namespace filigree
