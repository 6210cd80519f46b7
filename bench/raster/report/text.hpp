// Numbers and names in words, and text made safe for each format.
#pragma once

#include <string>
#include <string_view>

namespace filigree::bench {

/// Any bytes as UTF-8. Those that are not are read as Windows-1252, as in a scene file.
std::string utf8_text(std::string_view bytes);

/// Like the next two, it takes any bytes and gives UTF-8.
std::string html_text(std::string_view text);

/// Quoted where needed. What a spreadsheet would run as a formula gets an apostrophe in front.
std::string csv_text(std::string_view bytes);

/// A gnuplot string, in which nothing is substituted or run.
std::string gnuplot_text(std::string_view text);

/// To `digits` significant digits, without an exponent.
std::string rounded_text(double value, int digits = 3);

/// "Sierpiński" or "Riemann sphere", from a curve's or surface's name in a scene.
std::string proper_name(std::string name);

}  // namespace filigree::bench
