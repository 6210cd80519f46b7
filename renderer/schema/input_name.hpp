// Finds what a command's INPUT names.
#pragma once

#include <filesystem>
#include <string>

namespace filigree {

/// A file of that name, or else a bundled scene.
std::filesystem::path find_input(const std::string& input);

}  // namespace filigree
