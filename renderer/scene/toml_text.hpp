// Between TOML as people type it and TOML as its standard has it.
#pragma once

#include <string>
#include <string_view>

#include "primitives/formats/text_file.hpp"

namespace filigree {

/// The text with `.5`, `5.`, no-break spaces and typographic minus signs respelled, line for line. Refuses keys
/// nested deeply enough to exhaust the parser's stack.
std::string as_strict_toml(const TextFile& file);

/// The parser's description of a fault in `line`, with the likely reason where there is one.
std::string syntax_cause(std::string_view line, std::string_view description);

/// Any text as a TOML string.
std::string toml_string(std::string_view text);

}  // namespace filigree
