// Encodes finished frames as MP4, WebM, MOV or GIF, through the ffmpeg program.
#pragma once

#include "renderer/jobs/outputs.hpp"

namespace filigree {

struct VideoFrame {
    Image image;
    /// The settings that the frame was rendered with. Their tone mapping is applied to an EXR frame.
    ImageSettings settings;
};

struct VideoOptions {
    double frames_a_second;
    bool keeps_alpha;  ///< If not, transparent frames are laid over white.
};

/// Refuses a video that could not be encoded, before any frame is made.
void check_video(const std::filesystem::path& video, const Rect& size, const VideoOptions& options);

/// Estimates the memory that the encoder needs for frames of this size.
double video_bytes(const Rect& size);

/// Encodes `count` frames. `frame` may be called more than once for the same index.
void encode_video(const std::filesystem::path& video, int count, const std::function<VideoFrame(int)>& frame,
                  const VideoOptions& options, Cancel cancel);

}  // namespace filigree
