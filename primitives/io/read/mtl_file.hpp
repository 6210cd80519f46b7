// Reads the colours of the materials that OBJ files keep in MTL files.
#pragma once

#include <map>

#include "primitives/base/labels.hpp"
#include "primitives/text/text_file.hpp"

namespace filigree {

/// By the materials' names.
using MaterialColors = std::map<std::string, Srgb8, std::less<>>;

/// Each material's `Kd`, as sRGB. One that cannot be read gets a warning, and no colour.
MaterialColors read_material_colors(const TextFile& file, const Warn& warn);

/// What follows each `mtllib` of an OBJ file: one name that may have blanks, or several names.
std::vector<std::string> material_library_lines(const TextFile& obj);

}  // namespace filigree
