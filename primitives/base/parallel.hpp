// The one form of parallel loop that most of Filigree needs.
#pragma once

#include <atomic>
#include <cstddef>
#include <exception>
#include <functional>
#include <vector>

namespace filigree {

/// Calls `body(first, end)` in parallel on ranges that together cover [0, count). It is not a template, so that
/// TBB's templates are compiled only once.
void parallel_ranges(std::size_t count, const std::function<void(std::size_t, std::size_t)>& body);

/// Calls `body(i)` for each i below `count`, in any order and on any thread.
template <class Body>
void parallel_each(std::size_t count, const Body& body) {
    parallel_ranges(count, [&body](std::size_t first, std::size_t end) {
        for (std::size_t i = first; i < end; ++i) body(i);
    });
}

/// Like parallel_each, for a body that may throw. The exception of the lowest failing `i` is rethrown, so the
/// error does not depend on the number of threads.
template <class Body>
void parallel_try_each(std::size_t count, const Body& body) {
    std::vector<std::exception_ptr> faults(count);
    std::atomic<std::size_t> first = count;
    parallel_each(count, [&](std::size_t i) {
        if (i > first) return;
        try {
            body(i);
        } catch (...) {
            faults[i] = std::current_exception();
            for (std::size_t seen = first; i < seen && !first.compare_exchange_weak(seen, i);) {
            }
        }
    });
    if (first < count) std::rethrow_exception(faults[first]);
}

}  // namespace filigree
