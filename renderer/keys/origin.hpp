// Records where a table and its keys were given, so that errors found after reading can point there.
#pragma once

#include <map>

#include "renderer/keys/value.hpp"

namespace filigree {

struct Origin {
    std::string name;  ///< Such as "object.2".
    Source table;
    std::map<std::string, Source> keys;

    bool has(const std::string& key) const { return keys.contains(key); }
    /// The key's location, or the table's if the key was not given.
    Location of(const std::string& key = "") const { return (has(key) ? keys.at(key) : table).location(); }
    /// The key's Source::rank. A key that was guessed or left out ranks as if the scene file gave it.
    int rank(const std::string& key) const {
        return has(key) ? std::max<int>(keys.at(key).rank, Source::in_file) : Source::in_file;
    }
    /// Whether the user gave the key, as opposed to Filigree guessing it.
    bool is_user_set(const std::string& key) const { return has(key) && keys.at(key).rank != Source::guessed; }
    /// The text of the warning that `key` has no effect, because of `reason`.
    std::string idle(const std::string& key, const std::string& reason) const {
        return keys.at(key).warning(name + "." + key + " has no effect, because " + reason);
    }
};

/// If a warning says that something has no effect, returns its subject, such as "camera.fov"; otherwise
/// nothing. Such warnings are recognised by the words "has no effect", "is not used" and "is left out", so each
/// must use one of those.
std::optional<std::string> idle_subject(std::string_view warning);

/// Adds an Origin to a settings struct from a lower layer of the code, which knows nothing of scene files.
template <class Settings>
struct Sourced : Settings {
    Origin origin = {};
};

}  // namespace filigree
