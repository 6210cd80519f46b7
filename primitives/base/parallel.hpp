// The one form of parallel loop that most of Filigree needs.
#pragma once

#include <tbb/parallel_for.h>

#include <atomic>
#include <cstddef>
#include <exception>
#include <vector>

namespace filigree {

/// Calls `body(i)` for each i below `count`, in any order and on any thread.
template <class Body>
void parallel_each(std::size_t count, const Body& body) {
    tbb::parallel_for(std::size_t{0}, count, body);
}

/// The same, for work that may fail. The fault that is thrown is that of the lowest `i`, on any threads.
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
