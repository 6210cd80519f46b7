#include "renderer/view/view_channel.hpp"

#include <utility>

namespace filigree {

std::uint64_t ViewChannel::post(Action action) {
    constexpr std::size_t most_waiting = 1000;
    const std::lock_guard lock(mutex_);
    if (actions_.size() >= most_waiting && !std::holds_alternative<action::Reload>(action))
        throw InputError("too many actions are waiting");
    if (!drafting_ || !is_gesture(action)) stop_ = true;
    actions_.push_back(std::move(action));
    changed_.notify_all();
    return ++posted_;
}

Display ViewChannel::display(std::optional<std::uint64_t> seen) const {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, std::chrono::seconds(10), [&] { return closed_ || seen != version_; });
    return display_;
}

void ViewChannel::close() {
    const std::lock_guard lock(mutex_);
    stop_ = closed_ = true;
    changed_.notify_all();
}

std::optional<std::pair<std::vector<Action>, std::uint64_t>> ViewChannel::take(bool wait) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return closed_ || !wait || !actions_.empty(); });
    if (closed_) return std::nullopt;
    stop_ = false;
    drafting_ = drafting_ || !actions_.empty();
    return std::pair(std::exchange(actions_, {}), posted_);
}

void ViewChannel::show(Display display) {
    const std::lock_guard lock(mutex_);
    display_ = std::move(display);
    display_.state["version"] = ++version_;
    drafting_ = false;
    changed_.notify_all();
}

}  // namespace filigree
