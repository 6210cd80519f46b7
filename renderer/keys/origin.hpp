// Where a table and its keys were given, for faults that show only later.
#pragma once

#include <map>

#include "renderer/keys/value.hpp"

namespace filigree {

struct Origin {
    std::string name;  ///< Such as "object.2".
    Source table;
    std::map<std::string, Source> keys;

    bool has(const std::string& key) const { return keys.contains(key); }
    /// The key's place, or the table's if it has no such key.
    Location of(const std::string& key = "") const { return (has(key) ? keys.at(key) : table).location(); }
    /// Keys that are guessed or left out count as the file's.
    int rank(const std::string& key) const {
        return has(key) ? std::max<int>(keys.at(key).rank, Source::in_file) : Source::in_file;
    }
    /// Whether someone gave the key, and it is not a guess of Filigree's.
    bool is_meant(const std::string& key) const { return has(key) && keys.at(key).rank != Source::guessed; }
    /// The warning for a key that was given in vain.
    std::string idle(const std::string& key, const std::string& reason) const {
        return keys.at(key).warning(name + "." + key + " has no effect, because " + reason);
    }
};

/// What a warning calls idle, such as "camera.fov"; or nothing, for a warning of another kind. It goes by the
/// words "has no effect", "is not used" and "is left out", so every warning of this kind must use one of those.
std::optional<std::string> idle_subject(std::string_view warning);

/// Settings of a lower layer, with where they were given.
template <class Settings>
struct Sourced : Settings {
    Origin origin = {};
};

}  // namespace filigree
