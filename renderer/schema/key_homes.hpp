// Finds which tables accept a key, for advice when the key is written in the wrong table.
#pragma once

#include <string>

namespace filigree {

/// Whether any type of object has the key `name`, or any type of light if `section` is "light".
bool some_type_has_key(const std::string& section, const std::string& name);

/// The end of an error message, such as "; it belongs in [image]"; or an empty string if no table has the key.
std::string advice_on_table(const std::string& name);

}  // namespace filigree
