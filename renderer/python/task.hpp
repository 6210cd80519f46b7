// One piece of work that a Python thread does without the GIL, while another watches and may cancel it.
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
    /// 0 threads are all that may be used. More than that would gain nothing.
    explicit Task(int threads)
        : threads_(threads > 0 ? std::min(threads, default_threads()) : default_threads()) {}

    /// `work` takes a Session, and must touch nothing of Python's.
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
