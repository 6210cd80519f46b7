// Interprets paths as people type them.
#pragma once

#include <filesystem>
#include <string_view>

namespace filigree {

/// Expands `~` to the home folder and turns backslashes into slashes, even those that TOML took for escapes, as
/// it does in "models\teapot.bpt". Callers should first look for a file with the name exactly as it was typed.
std::filesystem::path respelled_path(std::string_view typed);

}  // namespace filigree
