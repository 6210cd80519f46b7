// Keeps the results of slow steps of loading, for other objects and later frames that need the same.
#pragma once

#include <tbb/collaborative_call_once.h>

#include <deque>
#include <memory>
#include <mutex>
#include <string>

namespace filigree {

/// A thread-safe cache of the last few results that were computed. The oldest is evicted first, even if it was
/// used recently.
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
        for (const std::shared_ptr<Entry>& entry : latest_) {
            if (entry->key == key) return entry;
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
