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

/// The length in bytes of the white-space character at the start of `text`, or 0 if there is none. `text` must
/// not be empty.
std::size_t blank_length(std::string_view text);

/// Returns `text` without leading and trailing white space.
std::string_view strip_blanks(std::string_view text);

std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// Removes the first word from `rest` and returns it, or returns an empty view if no word is left. No-break
/// spaces separate words too.
std::string_view take_word(std::string_view& rest);

/// Parses the whole word as a number, or returns nothing. It accepts `.5`, `+1`, `1.07E-4`, Fortran's `1D3` and
/// a typographic minus.
std::optional<double> parse_number(std::string_view word);

/// Parses `word`, a view into the file's text. Throws an InputError at the word unless it is a finite number
/// within `max_magnitude`.
double read_number(const TextFile& file, std::string_view word);

/// Returns advice to append to an error message if the line seems to use decimal commas, as `a = 0,5` and
/// `[0,5, 1]` do but `[1,2,3]` does not. Otherwise the result is empty.
std::string_view decimal_comma_hint(std::string_view line);

struct Number {
    double value;
    const char* at;  ///< Where the number starts in the file's text.

    std::string_view place() const { return {at, 1}; }
};

/// Appends a line's numbers, which blanks or commas separate.
void read_numbers(const TextFile& file, std::string_view line, std::vector<Number>& numbers);

/// Encodes bytes as Base64, for a data URL.
std::string base64(std::string_view bytes);

}  // namespace filigree
