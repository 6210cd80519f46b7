// Reads numbers, switches and lists from text, as people type them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace filigree {

enum class Quantity {
    real,   ///< May be a percentage.
    whole,  ///< May end in k or M, and "1,000" is a thousand.
    angle,  ///< In degrees, so "30deg" is 30. May end in rad.
};

/// Evaluates a number, a fraction or a Formula. The result may be NaN or infinite. Throws an InputError that
/// has no location.
double evaluate_quantity(std::string_view text, Quantity quantity);

/// Whether an angle was probably meant as radians, as "pi/4" or "atan(2)" would be.
bool looks_like_radians(std::string_view text);

/// Parses a number, or a fraction such as "1/3".
std::optional<double> parse_fraction(std::string_view word);

/// Parses "true", "yes" or "on" as true, and "false", "no" or "off" as false, in any letter case.
std::optional<bool> parse_switch(std::string_view word);

using Splitter = std::vector<std::string> (*)(std::string_view);

/// Splits "1, 2, 3", "(1, 2, 3)" or "1 2 3" into items. "1,5" and "1,000,000" may each be one number, so they
/// are not split.
std::vector<std::string> split_items(std::string_view text);

/// Like split_items(), but it also splits "2x1".
std::vector<std::string> split_sides(std::string_view text);

/// Like split_sides(), but it also splits "800,600", "800*600" and "800x600px".
std::vector<std::string> split_pixels(std::string_view text);

/// Like split_items(), but it also splits the ranges "1,4", "1..4", "1-4", "1:4" and "1 to 4".
std::vector<std::string> split_span(std::string_view text);

/// Cuts at each `separator` that stands outside brackets and double quotes, and strips the parts of blanks.
std::vector<std::string> split_outside_brackets(std::string_view text, char separator);

}  // namespace filigree
