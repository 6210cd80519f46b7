// Lists a sheet's panels, each with its scene and its texts.
#pragma once

#include "renderer/batch/sheet.hpp"

namespace filigree {

struct SheetPanel {
    Description scene;
    std::string recorded;  ///< What sets it apart, such as "iterations = 3".
    std::string label;     ///< The text below it.
    std::string letter;    ///< Such as "(a)", if that goes above it, before its scene's title.
};

struct SheetPanels {
    std::vector<SheetPanel> panels;
    int columns;
    /// The sheet's width in millimetres, which is its first scene's, and where that was given.
    std::optional<double> width;
    Location width_place;
};

SheetPanels panels_of(const SheetJob& job);

/// Gives the panels of a sheet that has a width their size in pixels.
void set_panel_width(std::vector<SheetPanel>& panels, int width);

}  // namespace filigree
