// Splits model files into lines, words and numbers, whatever the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "primitives/text/text_file.hpp"

namespace filigree {

/// Coordinates beyond this are taken for mistakes: their products would overflow.
inline constexpr double max_magnitude = 1e30;

/// Removes the first line from `rest`, and returns it up to any of the characters that start a comment.
std::string_view take_line(std::string_view& rest, std::string_view comment_marks);

/// The bytes of the blank that starts `text`, which is not empty; or 0.
std::size_t blank_length(std::string_view text);

/// Without the blanks at its ends.
std::string_view strip_blanks(std::string_view text);

std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// Removes the first word from `rest`, and returns it; an empty one at the end. No-break spaces are blanks too.
std::string_view take_word(std::string_view& rest);

/// Takes `.5`, `+1`, `1.07E-4`, Fortran's `1D3` and a typographic minus.
std::optional<double> parse_number(std::string_view word);

/// The finite number that `word`, a view into the file, spells; or else an error that says what is wrong.
double read_number(const TextFile& file, std::string_view word);

/// For the end of a message about this line: advice on decimal commas if it seems to have them, as in
/// `a = 0,5` or `[0,5, 1]` but not `[1,2,3]`; or else nothing.
std::string_view decimal_comma_hint(std::string_view line);

struct Number {
    double value;
    const char* at;  ///< In the file's text.

    std::string_view place() const { return {at, 1}; }
};

/// Appends a line's numbers, which blanks or commas separate.
void read_numbers(const TextFile& file, std::string_view line, std::vector<Number>& numbers);

/// Any bytes as a word, for a data URL.
std::string base64(std::string_view bytes);

}  // namespace filigree
