// Turns TOML, as people type it, into values.
#pragma once

#include "renderer/keys/value.hpp"

namespace filigree {

Value parse_toml(TextFile file);

/// A value as a flag gives it. What is no TOML is text, for its key to make sense of; but if it opens a
/// bracket, only a key of text takes it.
Value parse_flag_value(const std::string& text);

}  // namespace filigree
