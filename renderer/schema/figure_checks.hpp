// The checks on what is drawn on or beside a picture, and the size that a figure's width gives it.
#pragma once

#include "renderer/keys/checker.hpp"
#include "renderer/schema/description.hpp"

namespace filigree {

/// Checks the legend, the axes, the labels, the scale bar and the title.
void validate_figure(Description& scene, Notes& notes);

/// Throws an InputError at `where` if the text has TeX that cannot be set. `what` names the text.
void check_tex(const std::string& text, const Location& where, const std::string& what);

/// The size of a picture that is `width` pixels wide, and has these proportions.
std::array<int, 2> size_for_width(int width, const std::array<int, 2>& proportions);

/// If the image has a `width`, makes the picture that wide. SceneBuilder later takes the legends' room off it.
void apply_width(Description& scene);

}  // namespace filigree
