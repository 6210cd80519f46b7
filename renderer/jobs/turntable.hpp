// The `turntable` command: numbered frames of a turning model, resumable and shardable, and their video.
#pragma once

#include "renderer/jobs/still.hpp"
#include "renderer/jobs/vary.hpp"

namespace filigree {

inline constexpr int max_frames = 100000;

struct TurntableJob {
    Scene scene;
    std::vector<std::string> patterns;  ///< For frame_path.
    int frames = 120;
    std::optional<std::array<int, 2>> range = {};  ///< The first frame and the last.
    Shard shard = {};
    std::vector<Sweep> sweeps = {};
    bool spin = true;
    Paths videos = {};
    double frames_a_second = 30;
};

/// The frames of every shard, and the videos.
Paths files_of_turntable(const TurntableJob& job);

/// Refuses a job that could not be finished, without rendering anything. Returns the scenes of the first and
/// last frames, which bound what a sweep costs; without a sweep, one.
std::vector<Description> check_turntable(const TurntableJob& job);

void render_turntable(const TurntableJob& job, Session& session);

}  // namespace filigree
