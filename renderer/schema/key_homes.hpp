// Which tables have a key, for one that stands in the wrong table.
#pragma once

#include <string>

namespace filigree {

/// Whether some type of the section's tables, "object" or "light", has the key.
bool some_type_has_key(const std::string& section, const std::string& name);

/// "; it belongs in [image]", or nothing if no table has the key.
std::string advice_on_home(const std::string& name);

}  // namespace filigree
