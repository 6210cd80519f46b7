// Reaches into a scene's values by a dotted key, such as object.0.rotate.2.
#pragma once

#include "renderer/keys/value.hpp"

namespace filigree {

struct Change {
    std::string key;
    Value value;
};

using KeyParts = std::vector<std::string>;

/// How many parts of a key name the table that holds it: 1 in camera.zoom, and 2 in object.0.radius.
std::size_t table_depth(std::string_view section_name);

/// Equal for every spelling of a key.
KeyParts plain_parts(const std::string& key, const Source& source = {});

/// Whether the first key is the second, or a part of its value.
bool lies_within(const KeyParts& inner, const KeyParts& outer);

/// Makes the tables and lists that are missing on the way. Returns the key's parts, as the scene spells them.
std::vector<std::string> put(Value& root, Change change);

/// Throws an InputError if there is no such key.
const Value& look_up(const Value& root, const std::string& key);

/// A lone table where a list of them belongs becomes a list of one.
void list_lone_tables(Value& root);

}  // namespace filigree
