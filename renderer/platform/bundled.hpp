// Finds the scenes that come with Filigree.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace filigree {

/// The folder of the bundled scenes: beside the executable in a build folder, or under share/ in an installed
/// tree.
std::filesystem::path bundled_folder();

std::vector<std::string> bundled_names();

}  // namespace filigree
