// Results in words, and text made safe for each format.
#pragma once

#include <string_view>

#include "bench/raster/measure/results.hpp"

namespace filigree::bench {

std::string html_text(std::string_view text);

/// Quoted where needed. What a spreadsheet would run as a formula gets an apostrophe in front.
std::string csv_text(std::string_view text);

/// A gnuplot string, in which nothing is substituted or run.
std::string gnuplot_text(std::string_view text);

std::string base64(std::string_view bytes);

/// To `digits` significant digits, without an exponent.
std::string rounded_text(double value, int digits = 3);

/// "Sierpiński" or "Riemann sphere", from a curve's or surface's name in a scene.
std::string proper_name(std::string name);

/// The main results, a sentence each.
std::vector<std::string> findings(const Results& results);

/// What the OpenGL figures do and do not stand for.
std::string device_caveat(const Machine& machine);

}  // namespace filigree::bench
