// Measures text that may hold TeX, and breaks it into the plain pieces that Pango sets.
#pragma once

#include "renderer/image/marks.hpp"

namespace filigree {

/// Text whose TeX cannot be set, such as a column's name with one dollar sign, is taken as it stands.
TextSize measure_text_in(const std::string& text, const Typeface& face);

/// A generous guess at the text's size, which is the same whatever fonts a machine has.
TextSize estimate_text_in(const std::string& text, const Typeface& face);

/// The pieces of a mark that holds TeX, each in one style and anchored at its start; or none if it holds no
/// TeX.
std::vector<TextMark> typeset(const TextMark& mark);

/// The marks as the image module takes them: with TeX broken into pieces, and halos as marks of their own.
Marks plain_marks(const Marks& marks);

}  // namespace filigree
