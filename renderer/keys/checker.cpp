#include "renderer/keys/checker.hpp"

#include <fmt/format.h>

namespace filigree {
namespace {

constexpr int most_alike = 10;

}  // namespace

void Notes::add_idle(const Origin& origin, const std::string& key, const std::string& reason) {
    add_alike(fmt::format("keys '{}' have no effect, because {}", key, reason),
              [&] { return origin.idle(key, reason); });
}

void Notes::add_alike(const std::string& kind, const std::function<std::string()>& words) {
    if (++counts_[kind] <= most_alike) add(words());
}

std::vector<std::string> Notes::lines() const {
    std::vector<std::string> all = lines_;
    for (const auto& [kind, count] : counts_) {
        if (count > most_alike) all.push_back(fmt::format("{} more {}", count - most_alike, kind));
    }
    return all;
}

void Checker::require(bool holds, const std::string& key, const std::string& cause) const {
    if (!holds) throw InputError(origin.of(key), cause);
}

void Checker::forbid(bool conflict, const ConflictingKey& first, const ConflictingKey& second,
                     const std::string& cause) {
    if (!conflict) return;
    const int lead = origin.rank(first.key) - origin.rank(second.key);
    const ConflictingKey& loser = lead > 0 ? second : first;
    require(lead != 0 && loser.drop && origin.has(loser.key), first.key, cause);
    loser.drop();
    origin.keys.erase(loser.key);
}

void Checker::warn_if(bool idle, std::initializer_list<const char*> keys, const std::string& reason) {
    for (const char* key : keys) {
        if (idle && origin.is_user_set(key)) notes_.add_idle(origin, key, reason);
    }
}

}  // namespace filigree
