// Expands the `~` at the start of a path.
#pragma once

#include <string>
#include <utility>

namespace filigree {

/// Returns the home folder that a leading `~` or `~user` stands for, and the rest of the path. If there is no
/// `~` or the user is unknown, returns an empty folder and the whole path.
std::pair<std::string, std::string> split_home(const std::string& path);

}  // namespace filigree
