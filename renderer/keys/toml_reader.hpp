// Turns TOML, as people type it, into values.
#pragma once

#include "renderer/keys/value.hpp"

namespace filigree {

/// `is_included` goes into each value's Source.
Value parse_toml(TextFile file, bool is_included = false);

/// Parses a value from the command line. Anything that is not valid TOML becomes text, for its key to
/// interpret; but if it opens a bracket, only a key that takes text will accept it.
Value parse_flag_value(const std::string& text);

}  // namespace filigree
