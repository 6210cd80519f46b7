// The `~` at the start of a path.
#pragma once

#include <string>
#include <utility>

namespace filigree {

/// The home folder that a path's `~` or `~user` stands for, and the rest of the path. The folder is empty, and
/// the rest is the whole, if it starts with no known user's.
std::pair<std::string, std::string> split_home(const std::string& path);

}  // namespace filigree
