// The `turntable` and `animate` commands: render numbered frames, resumably and in shards, and encode them as
// video.
#pragma once

#include "renderer/batch/vary.hpp"
#include "renderer/jobs/still.hpp"

namespace filigree {

inline constexpr int usual_frames = 120, max_frames = 100000;

struct TurntableJob {
    Scene scene;
    /// File name patterns for frame_path(). There may be none if the job has a video.
    std::vector<std::string> patterns;
    int frames = usual_frames;
    std::optional<std::array<int, 2>> range = {};  ///< The first frame and the last.
    Shard shard = {};
    std::vector<Sweep> sweeps = {};
    bool spin = true;
    Paths videos = {};
    double frames_a_second = 30;
    bool keeps_alpha = false;  ///< Whether the videos keep the frames' transparency.
};

/// Completes a job as the user gave it. Where nothing else would move, series of files play. If `frames` is 0,
/// a film that does not spin gets one for each file, and any other gets the usual number.
TurntableJob completed(TurntableJob job);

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
