// Defines the Session, through which long work reports messages, progress and statistics, and is cancelled.
#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <string>

#include "primitives/base/cancel.hpp"
#include "primitives/base/error.hpp"

namespace filigree {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
}

/// Receives the fraction of some work that is done, from 0 to 1. It is never called from two threads at once.
using Progress = std::function<void(double)>;

struct Stats {
    std::map<std::string, double> seconds{{"load", 0},  {"generate", 0}, {"build", 0},
                                          {"trace", 0}, {"denoise", 0},  {"write", 0}};
    std::uint64_t rays = 0;
    std::uint64_t samples = 0;
    int builds = 0;  ///< How many times geometry was generated. Copies count once.
    int frames_rendered = 0;
    int frames_skipped = 0;
    Clock::time_point start = Clock::now();
};

/// Adds the seconds between its construction and destruction to one stage in Stats::seconds.
class Stopwatch {
public:
    Stopwatch(Stats& stats, const std::string& stage) : total_(stats.seconds.at(stage)) {}
    Stopwatch(const Stopwatch&) = delete;
    Stopwatch& operator=(const Stopwatch&) = delete;
    ~Stopwatch() { total_ += seconds_since(start_); }

private:
    double& total_;
    Clock::time_point start_ = Clock::now();
};

struct Session {
    Warn warn = [](const std::string&) {};
    Warn note = [](const std::string&) {};
    Progress progress = [](double) {};
    Cancel cancel;
    Stats stats;

    /// Returns a callback for step `index` of `count` equal steps, which maps that step's progress into the
    /// whole.
    Progress step(std::size_t index, std::size_t count) const {
        return [=, this](double share) {
            progress((static_cast<double>(index) + share) / static_cast<double>(count));
        };
    }
};

}  // namespace filigree
