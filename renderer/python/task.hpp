// Runs one piece of work on a Python thread without the GIL, while another thread polls its progress and may
// cancel it.
#pragma once

#include <pybind11/pybind11.h>
#include <tbb/task_arena.h>

#include <mutex>
#include <set>
#include <utility>

#include "renderer/platform/resources.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

class Task {
public:
    /// With `threads` = 0, all available threads are used. A larger request is capped at that number, since
    /// more would gain nothing.
    explicit Task(int threads)
        : threads_(threads > 0 ? std::min(threads, default_threads()) : default_threads()) {}

    /// Calls `work` with a Session and returns its result. The GIL is released, so `work` must not touch any
    /// Python object.
    template <class Work>
    auto run(const Work& work) {
        const pybind11::gil_scoped_release unlocked;
        Session session;
        session.cancel = Cancel(cancelled_);
        session.progress = [this](double share) { share_ = share; };
        session.warn = [this](const std::string& message) {
            const std::lock_guard lock(mutex_);
            if (seen_.insert(message).second) warnings_.push_back(message);
        };
        return tbb::task_arena(threads_).execute([&] { return work(session); });
    }

    void cancel() { cancelled_ = true; }
    double share() const { return share_; }
    std::vector<std::string> take_warnings() {
        const std::lock_guard lock(mutex_);
        return std::exchange(warnings_, {});
    }

private:
    int threads_;
    std::atomic<bool> cancelled_ = false;
    std::atomic<double> share_ = 0;
    std::mutex mutex_;
    std::set<std::string> seen_;
    std::vector<std::string> warnings_;
};

}  // namespace filigree
