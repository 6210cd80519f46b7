// Encodes finished frames as MP4, WebM or GIF, through the ffmpeg program.
#pragma once

#include "renderer/jobs/outputs.hpp"

namespace filigree {

struct VideoFrame {
    Image image;
    ImageSettings settings;  ///< That made it. An EXR frame is given their tone.
};

/// Refuses a video that could not be encoded, before any frame is made.
void check_video(const std::filesystem::path& video, const Rect& size, double frames_a_second);

/// About what the encoder takes.
double video_bytes(const Rect& size);

/// Transparent frames are laid over white. `frame` may be asked for each one twice.
void encode_video(const std::filesystem::path& video, int count, const std::function<VideoFrame(int)>& frame,
                  double frames_a_second, Cancel cancel);

}  // namespace filigree
