// Reads a scene's values into a Description.
#pragma once

#include "renderer/schema/description.hpp"

namespace filigree {

/// Refuses a scene of a later format. It is called before any key is read, so that the error does not name a
/// key.
void check_format_version(const Setting& root);

/// Reads the scene, ignoring its keyframes. It checks each value, but not whether the values are consistent:
/// see `validate`. The scene may be empty.
Description read_description(const Value& root, FileCache& files);

/// Makes the checks of read_description on one table only: the one that holds the dotted key split into
/// `parts`.
void check_table(const Value& root, const std::vector<std::string>& parts, FileCache& files);
void check_object_table(const Value& table, const std::string& key, FileCache& files);

}  // namespace filigree
