// Encodes finished frames as MP4, WebM or GIF, through the ffmpeg program.
#pragma once

#include "renderer/jobs/outputs.hpp"

namespace filigree {

/// Refuses a video that could not be made, before any frame is.
void check_video(const std::filesystem::path& video);

/// Transparent frames are laid over white. `tone` is for EXR frames, which have had none.
void encode_video(const std::filesystem::path& video, const Paths& frames, double frames_a_second, Tone tone);

}  // namespace filigree
