// Where the threads that serve the page meet the one that renders: actions go one way, and pictures the other.
#pragma once

#include <nlohmann/json.hpp>

#include <condition_variable>
#include <mutex>

#include "renderer/platform/session.hpp"
#include "renderer/view/adjusted_scene.hpp"
#include "renderer/view/progressive_render.hpp"

namespace filigree {

/// What is on show.
struct Display {
    nlohmann::json state = nlohmann::json::object();
    EncodedPngs pngs = {};
    /// That of the picture; and the same with its camera spelled out, even if it has not been moved.
    std::shared_ptr<const AdjustedScene> scene = {}, placed = {};
    std::vector<std::filesystem::path> watched = {};
};

class ViewChannel {
public:
    /// Returns the action's number. It stops the work in hand, but a gesture waits for a first draft, or a long
    /// drag would show nothing.
    std::uint64_t post(Action action);
    /// It waits, for a few seconds at most, until its state's `version` is another than that.
    Display display(std::optional<std::uint64_t> seen = {}) const;
    void close();

    /// The actions since the last call, and the number of the last; or nothing once the board is closed.
    std::optional<std::pair<std::vector<Action>, std::uint64_t>> take(bool wait);
    /// From then on, a gesture stops the work too.
    void show(Display display);
    Cancel cancel() const { return Cancel(stop_); }

private:
    mutable std::mutex mutex_;
    mutable std::condition_variable changed_;
    std::vector<Action> actions_;
    std::uint64_t posted_ = 0, version_ = 0;
    Display display_{{{"version", 0}}};
    bool drafting_ = false, closed_ = false;
    std::atomic<bool> stop_ = false;
};

}  // namespace filigree
