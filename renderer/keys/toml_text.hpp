// Writes values as TOML.
#pragma once

#include <string>
#include <string_view>

#include "renderer/keys/value.hpp"

namespace filigree {

/// Quotes and escapes any text as a TOML string.
std::string toml_string(std::string_view text);

/// Writes a value as TOML on one line. A file is written as its name and a digest of its content. Its folder is
/// left out, because images embed this text, and must not reveal their author's paths.
std::string toml_text(const Value& value);

/// Writes a `key = value` line for each entry of the table that is set.
std::string toml_lines(const Value::Table& table);

}  // namespace filigree
