// Makes the file names of an animation's frames from a printf-style pattern.
#pragma once

#include <filesystem>
#include <string>

namespace filigree {

/// The pattern holds %d or %04d once; %% is a per cent sign.
std::filesystem::path frame_path(const std::string& pattern, int frame);

}  // namespace filigree
