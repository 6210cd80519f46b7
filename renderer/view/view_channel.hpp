// Connects the threads that serve the page with the one that renders: actions go one way, and pictures the
// other.
#pragma once

#include <nlohmann/json.hpp>

#include <condition_variable>
#include <mutex>

#include "renderer/platform/session.hpp"
#include "renderer/view/adjusted_scene.hpp"
#include "renderer/view/progressive_render.hpp"

namespace filigree {

/// Everything that the page displays.
struct Display {
    nlohmann::json state = nlohmann::json::object();
    EncodedPngs pngs = {};
    /// `scene` is the displayed picture's scene. `placed` is the same scene with explicit camera coordinates,
    /// even if the user has not moved the camera.
    std::shared_ptr<const AdjustedScene> scene = {}, placed = {};
    std::vector<std::filesystem::path> watched = {};
};

class ViewChannel {
public:
    /// Queues an action, and returns its sequence number. It cancels the rendering in progress, except that a
    /// gesture lets a first draft finish; otherwise a long drag would show nothing.
    std::uint64_t post(Action action);
    /// Returns the current display. Given `seen`, it first waits, for ten seconds at most, until the state's
    /// `version` differs from it.
    Display display(std::optional<std::uint64_t> seen = {}) const;
    void close();

    /// Returns the actions posted since the last call and the sequence number of the latest, or nullopt once
    /// the channel is closed. With `wait`, it blocks until there is an action.
    std::optional<std::pair<std::vector<Action>, std::uint64_t>> take(bool wait);
    /// Publishes a display. From then until more actions are taken, a gesture cancels rendering as other
    /// actions do.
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
