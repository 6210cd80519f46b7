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

/// Splits a dotted key into normalised parts, which are equal for every spelling of the key.
KeyParts plain_parts(const std::string& key, const Source& source = {});

/// Whether `inner` is the key `outer`, or lies under it, as object.0.rotate.2 lies under object.0.rotate.
bool lies_within(const KeyParts& inner, const KeyParts& outer);

/// Sets a key in the scene `root`, creating any tables and lists that are missing on the way. Returns the key's
/// parts, as the scene spells them.
std::vector<std::string> put(Value& root, Change change);

/// Returns the value at a dotted key. Throws an InputError if there is no such key.
const Value& look_up(const Value& root, const std::string& key);

/// Wherever a section that should be a list of tables, such as `object`, is a single table, wraps it in a list.
void list_lone_tables(Value& root);

}  // namespace filigree
