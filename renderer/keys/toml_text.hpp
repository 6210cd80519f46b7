// Writes text as TOML.
#pragma once

#include <string>
#include <string_view>

namespace filigree {

/// Any text as a TOML string.
std::string toml_string(std::string_view text);

}  // namespace filigree
