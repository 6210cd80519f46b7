// Finds the scenes that come with Filigree.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace filigree {

/// Beside the executable in a build folder, or under share/ in an installed tree.
std::filesystem::path bundled_folder();

std::vector<std::string> bundled_names();

/// The file that an INPUT argument means: a file of that name, or else a bundled scene.
std::filesystem::path find_input(const std::string& input);

}  // namespace filigree
