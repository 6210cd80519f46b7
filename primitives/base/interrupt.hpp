// The request to stop, which a signal makes and long work looks at.
#pragma once

#include <atomic>
#include <stdexcept>

namespace filigree {

class Interrupted : public std::runtime_error {
public:
    explicit Interrupted(const std::string& message = "interrupted") : std::runtime_error(message) {}
};

inline std::atomic<bool> interrupt_requested = false;

inline bool interrupted() {
    return interrupt_requested.load(std::memory_order_relaxed);
}

inline void throw_if_interrupted() {
    if (interrupted()) throw Interrupted();
}

}  // namespace filigree
