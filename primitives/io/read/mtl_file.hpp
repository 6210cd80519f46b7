// Reads the colours of the materials that OBJ files keep in MTL files.
#pragma once

#include <map>

#include "primitives/base/labels.hpp"
#include "primitives/text/text_file.hpp"

namespace filigree {

/// Maps a material's name to its colour.
using MaterialColors = std::map<std::string, Srgb8, std::less<>>;

/// Reads each material's `Kd` as sRGB. A `Kd` that cannot be parsed gives a warning, and no colour.
MaterialColors read_material_colors(const TextFile& file, const Warn& warn);

/// The text after each `mtllib` in an OBJ file: either one file name, which may contain spaces, or several.
std::vector<std::string> material_library_lines(const TextFile& obj);

}  // namespace filigree
