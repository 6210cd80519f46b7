// Finds what a command's INPUT names.
#pragma once

#include <filesystem>
#include <string>

namespace filigree {

/// The path of the file named `input`, or else of the bundled scene of that name.
std::filesystem::path find_input(const std::string& input);

}  // namespace filigree
