// Checks the constraints that involve several keys of one scene table.
#pragma once

#include <functional>

#include "renderer/keys/origin.hpp"

namespace filigree {

/// One of two keys that conflict. `drop` resets its field, and is empty if the key cannot be dropped.
struct ConflictingKey {
    std::string key;
    std::function<void()> drop = {};
};

template <class Settings, class Owner, class Field>
ConflictingKey conflicting(std::string key, Settings& settings, Field Owner::*field) {
    return {std::move(key), [&settings, field] { settings.*field = Owner().*field; }};
}

/// Collects warnings. When many tables cause the same kind of warning, the first few are kept and the rest are
/// only counted.
class Notes {
public:
    void add(std::string warning) { lines_.push_back(std::move(warning)); }
    void add_idle(const Origin& origin, const std::string& key, const std::string& reason);
    /// Adds a warning of a kind that may recur. `words` builds its text, and is called only for the first few
    /// of each `kind`. The rest are summed up in one line: "N more " followed by `kind`.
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
    /// If `conflict` is true, drops the key whose Source has the lower rank, so that the command line overrides
    /// the scene file, for example. If the ranks are equal or that key cannot be dropped, throws an InputError
    /// at `first`.
    void forbid(bool conflict, const ConflictingKey& first, const ConflictingKey& second,
                const std::string& cause);
    /// If `idle` is true, warns that each of these keys that the user gave has no effect, because of `reason`.
    void warn_if(bool idle, std::initializer_list<const char*> keys, const std::string& reason);

    void warn(std::string warning) { notes_.add(std::move(warning)); }

    Origin& origin;

private:
    Notes& notes_;
};

}  // namespace filigree
