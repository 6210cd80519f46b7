// Merges the files that a scene's `include` names into the scene's values.
#pragma once

#include "renderer/keys/file_cache.hpp"

namespace filigree {

/// Replaces the `include` key of `root`, which was read from `path`, by what those files hold. Returns the
/// paths of all the files that were read. Throws an InputError if one includes itself, directly or not.
std::vector<std::filesystem::path> merge_includes(Value& root, const std::filesystem::path& path,
                                                  FileCache& files);

}  // namespace filigree
