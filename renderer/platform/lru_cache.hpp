// Keeps the results of slow steps of loading, for other objects and later frames that need the same.
#pragma once

#include <tbb/collaborative_call_once.h>

#include <algorithm>
#include <deque>
#include <memory>
#include <mutex>
#include <string>

namespace filigree {

/// A thread-safe cache of a few results. The one that was used least recently is evicted first.
class LruCache {
public:
    /// Returns the result cached under `key`, and calls `make` to compute it if there is none. `key` must
    /// identify everything that `make` depends on, including the type of its result.
    template <class Make>
    auto get(const std::string& key, const Make& make) {
        using Result = const decltype(make());
        const std::shared_ptr<Entry> entry = find(key);
        tbb::collaborative_call_once(entry->once, [&] { entry->result = std::make_shared<Result>(make()); });
        return std::static_pointer_cast<Result>(entry->result);
    }

private:
    struct Entry {
        std::string key;
        tbb::collaborative_once_flag once;
        std::shared_ptr<const void> result;
    };

    std::shared_ptr<Entry> find(const std::string& key) {
        constexpr std::size_t most_kept = 8;
        const std::lock_guard lock(mutex_);
        const auto found = std::ranges::find(latest_, key, &Entry::key);
        if (found != latest_.end()) {
            std::rotate(found, std::next(found), latest_.end());
            return latest_.back();
        }
        if (latest_.size() == most_kept) latest_.pop_front();
        latest_.push_back(std::make_shared<Entry>());
        latest_.back()->key = key;
        return latest_.back();
    }

    std::mutex mutex_;
    std::deque<std::shared_ptr<Entry>> latest_;
};

}  // namespace filigree
