// Writes values as TOML.
#pragma once

#include <string>
#include <string_view>

#include "renderer/keys/value.hpp"

namespace filigree {

/// Any text as a TOML string.
std::string toml_string(std::string_view text);

/// On one line. A file appears by its name and a digest of its content. Its folder is left out, as images carry
/// this text, and must not show where their author keeps things.
std::string toml_text(const Value& value);

/// A line for each key of a table that is set.
std::string toml_lines(const Value::Table& table);

}  // namespace filigree
