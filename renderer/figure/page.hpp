// The room that a title and legends take on the page, and the picture's size in a figure of a given width.
#pragma once

#include "renderer/figure/legend.hpp"

namespace filigree {

/// The marks, scaled about the origin and then moved.
Marks transformed(Marks marks, double scale, const Vec2& shift);

/// The count of a text's lines, which is 0 if it is empty.
int line_count(const std::string& text);

/// The height in pixels of the strip that holds so many lines of a title.
int title_room(int lines, const Pen& pen);

/// The mark of a title whose strip begins at `top`. It is made smaller if it would be wider than `room`.
TextMark title_mark(const std::string& title, const Pen& pen, double x, int top, double room);

/// Throws an InputError at `where`, the place of `image.width`, if `text` is wider than `room` pixels.
void check_text_fits(const std::string& text, const Typeface& face, double room, const Location& where);

/// Throws an InputError at `where`, which says that the width is too small because of `cause`.
[[noreturn]] void fail_for_width(const Location& where, const std::string& cause);

/// The size of a picture with these proportions that leaves the legends their room in `image.width`.
std::array<int, 2> size_beside_legends(const ImageSettings& image, const std::array<int, 2>& proportions,
                                       const Annotations& annotations, const Location& where);

}  // namespace filigree
