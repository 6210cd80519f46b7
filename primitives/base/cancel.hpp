// Lets a caller cancel long-running work.
#pragma once

#include <atomic>
#include <stdexcept>
#include <string>

namespace filigree {

class Interrupted : public std::runtime_error {
public:
    explicit Interrupted(const std::string& message = "interrupted") : std::runtime_error(message) {}
};

/// A view of a flag that the caller owns, and may raise from another thread or a signal handler.
class Cancel {
public:
    /// Makes a token that is never cancelled.
    Cancel() = default;
    explicit Cancel(const std::atomic<bool>& flag) : flag_(&flag) {}

    bool requested() const { return flag_ != nullptr && flag_->load(std::memory_order_relaxed); }
    void throw_if_requested() const {
        if (requested()) throw Interrupted();
    }

private:
    const std::atomic<bool>* flag_ = nullptr;
};

}  // namespace filigree
