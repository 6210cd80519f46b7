// Reads text with TeX between dollar signs, as far as a label needs it: letters, signs, accents and scripts.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace filigree {

/// A stretch of text in one style.
struct TextRun {
    std::string text;
    bool italic = false, bold = false;
    /// The size, the height of the baseline, and the space before the run, in units of the text's font size.
    double size = 1, rise = 0, space = 0;
    /// The index of the run at whose start this one starts too, as a superscript does above a subscript; or -1.
    int stacked_on = -1;
};

using TextLine = std::vector<TextRun>;

/// Splits the text into lines and runs. `\$` is a dollar sign. Throws an InputError, with no location, that
/// names whatever cannot be set.
std::vector<TextLine> parse_tex(std::string_view text);

}  // namespace filigree
