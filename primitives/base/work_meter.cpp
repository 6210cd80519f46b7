#include "primitives/base/work_meter.hpp"

#include <fmt/format.h>
#include <algorithm>

namespace filigree {

void WorkMeter::add(double share) {
    cancel_.throw_if_requested();
    if (!note_) return;
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    const std::lock_guard lock(mutex_);
    done_ += share;
    if (seconds < next_note_) return;
    next_note_ = seconds + std::clamp(seconds / 4, 2.0, 60.0);
    note_(fmt::format("{}: {:.0f}%", what_, 100 * std::min(done_, 0.99)));
}

}  // namespace filigree
