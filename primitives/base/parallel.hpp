// The one form of parallel loop that most of Filigree needs.
#pragma once

#include <tbb/parallel_for.h>

#include <cstddef>

namespace filigree {

/// Calls `body(i)` for each i below `count`, in any order and on any thread.
template <class Body>
void parallel_each(std::size_t count, const Body& body) {
    tbb::parallel_for(std::size_t{0}, count, body);
}

}  // namespace filigree
