// The `turntable` and `animate` commands: render numbered frames, resumably and in shards, and encode them as
// video.
#pragma once

#include "renderer/batch/vary.hpp"
#include "renderer/jobs/still.hpp"

namespace filigree {

inline constexpr int max_frames = 100000;

struct TurntableJob {
    Scene scene;
    /// File name patterns for frame_path(). There may be none if the job has a video.
    std::vector<std::string> patterns;
    int frames = 120;
    std::optional<std::array<int, 2>> range = {};  ///< The first frame and the last.
    Shard shard = {};
    std::vector<Sweep> sweeps = {};
    bool spin = true;
    Paths videos = {};
    double frames_a_second = 30;
};

/// Returns the job's frame patterns. If it has none, returns one for temporary frames in a folder beside its
/// first video, which are kept until the videos are made.
std::vector<std::string> frame_patterns(const TurntableJob& job);

/// The frames of every shard, and the videos.
Paths files_of_turntable(const TurntableJob& job);

/// Refuses a job that could not be finished, without rendering anything. Returns the scenes of some
/// frames, which bound what the job costs.
std::vector<Description> check_turntable(const TurntableJob& job);

void render_turntable(const TurntableJob& job, Session& session);

}  // namespace filigree
