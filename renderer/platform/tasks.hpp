// Runs the many like steps of setting a scene up.
#pragma once

#include <algorithm>

#include "primitives/base/parallel.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

/// A few are likely to be large, and each to use all threads by itself.
inline constexpr std::size_t most_tasks_in_turn = 8;

/// Calls `chore(i, warn)` for each i below `count`. Warnings and faults come as they would from one thread.
template <class Work>
void run_tasks(std::size_t count, const Session& session, const Work& work) {
    if (count <= most_tasks_in_turn) {
        for (std::size_t i = 0; i < count; ++i) {
            session.cancel.throw_if_requested();
            work(i, session.warn);
        }
        return;
    }
    std::vector<std::vector<std::string>> warnings(count);
    parallel_try_each(count, [&](std::size_t i) {
        session.cancel.throw_if_requested();
        work(i, [&warnings, i](const std::string& message) { warnings[i].push_back(message); });
    });
    for (const std::vector<std::string>& messages : warnings) std::ranges::for_each(messages, session.warn);
}

}  // namespace filigree
