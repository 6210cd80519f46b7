// Lets slow work on any number of threads tell of its progress, and be cancelled.
#pragma once

#include <chrono>
#include <mutex>
#include "primitives/base/cancel.hpp"
#include "primitives/base/error.hpp"

namespace filigree {

class WorkMeter {
public:
    /// `note` gets a line such as "counting: 40%" after two seconds, and then less and less often.
    explicit WorkMeter(std::string what = "", Warn note = {}, Cancel cancel = {})
        : what_(std::move(what)), note_(std::move(note)), cancel_(cancel) {}

    /// Adds to the share of the work that is done. Throws Interrupted if the work is cancelled.
    void add(double share);
    /// A meter that is cancelled with this one, and tells of nothing.
    WorkMeter silent() const { return WorkMeter("", {}, cancel_); }

private:
    std::string what_;
    Warn note_;
    Cancel cancel_;
    std::mutex mutex_;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    double done_ = 0, next_note_ = 2;
};

}  // namespace filigree
