// Runs the many similar tasks of setting up a scene, in parallel if there are enough of them.
#pragma once

#include <algorithm>

#include "primitives/base/parallel.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

/// Up to this many tasks run one after another: when there are few, each is likely to be large and to use all
/// the threads by itself.
inline constexpr std::size_t most_tasks_in_turn = 8;

/// Calls `work(i, warn)` for each i below `count`. Warnings are reported in order of i, and if several tasks
/// throw, the exception from the lowest i is the one that propagates.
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
