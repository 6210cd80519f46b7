// Formats numbers and names for the report, and escapes text for each output format.
#pragma once

#include <string>
#include <string_view>

namespace filigree::bench {

/// Converts any bytes to UTF-8. Bytes that are not valid UTF-8 are read as Windows-1252, as in a scene file.
std::string utf8_text(std::string_view bytes);

/// Escapes text for HTML. Like csv_text() and gnuplot_text(), it accepts any bytes and returns UTF-8.
std::string html_text(std::string_view text);

/// Returns a CSV field, quoted where needed. Text that a spreadsheet would run as a formula gets an apostrophe
/// in front.
std::string csv_text(std::string_view bytes);

/// A gnuplot string, in which nothing is substituted or run.
std::string gnuplot_text(std::string_view text);

/// Formats `value` to `digits` significant digits, without an exponent.
std::string rounded_text(double value, int digits = 3);

/// "Sierpiński" or "Riemann sphere", from a curve's or surface's name in a scene.
std::string proper_name(std::string name);

}  // namespace filigree::bench
