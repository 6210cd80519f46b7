// The checks on a table that span several of its keys.
#pragma once

#include <functional>

#include "renderer/keys/origin.hpp"

namespace filigree {

/// One of two keys that conflict, and how to drop it, if it can be done without.
struct ConflictingKey {
    std::string key;
    std::function<void()> drop = {};
};

template <class Settings, class Owner, class Field>
ConflictingKey conflicting(std::string key, Settings& settings, Field Owner::*field) {
    return {std::move(key), [&settings, field] { settings.*field = Owner().*field; }};
}

/// Warnings, of which those that many tables share are cut short.
class Notes {
public:
    void add(std::string warning) { lines_.push_back(std::move(warning)); }
    void add_idle(const Origin& origin, const std::string& key, const std::string& reason);
    /// `words` makes the warning, and is called only for the first few of a `kind`, which completes "N more".
    void add_alike(const std::string& kind, const std::function<std::string()>& words);
    std::vector<std::string> lines() const;

private:
    std::vector<std::string> lines_;
    std::map<std::string, int> counts_;
};

class Checker {
public:
    Checker(Origin& checked, Notes& notes) : origin(checked), notes_(notes) {}

    /// Throws an InputError at the key, unless the condition holds.
    void require(bool holds, const std::string& key, const std::string& cause) const;
    /// Settles a conflict for the key of higher rank, such as one from the command line. Failing that, it
    /// blames the first.
    void forbid(bool conflict, const ConflictingKey& first, const ConflictingKey& second,
                const std::string& cause);
    /// Warns of those of the keys that were given, if they are `idle`.
    void warn_if(bool idle, std::initializer_list<const char*> keys, const std::string& reason);

    Origin& origin;

private:
    Notes& notes_;
};

}  // namespace filigree
