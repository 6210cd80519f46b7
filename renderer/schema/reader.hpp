// Reads a scene's values into a Description.
#pragma once

#include "renderer/schema/description.hpp"

namespace filigree {

/// Checks each value, but not whether they go together: see `validate`. The scene may be empty. Its
/// keyframes are passed over.
Description read_description(const Value& root, FileCache& files);

/// The same checks, for only the table that holds the key with these parts.
void check_table(const Value& root, const std::vector<std::string>& parts, FileCache& files);
void check_object_table(const Value& table, const std::string& key, FileCache& files);

}  // namespace filigree
