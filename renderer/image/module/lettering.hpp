// Draws marks, into pixels or a PDF. It is part of the image module, and the only code that includes Pango and
// Cairo. ImageLibrary says what each function does.
#pragma once

#include "renderer/image/image_io.hpp"

namespace filigree {

TextSize measure_text(const std::string& text, const Typeface& face);
bool has_font(const std::string& family);
std::vector<std::uint32_t> paint_marks(const Marks& marks, int width, RowSpan rows);
void write_pdf(const ImageHeader& header, const RowSource& source, const Marks& marks, const ByteSink& sink);

}  // namespace filigree
