#include "renderer/jobs/video.hpp"

#include <fmt/format.h>

#include "primitives/base/interrupt.hpp"
#include "primitives/base/parallel.hpp"
#include "primitives/formats/output_file.hpp"
#include "primitives/formats/text_file.hpp"
#include "renderer/film/develop.hpp"
#include "renderer/jobs/process.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> codec_arguments(const fs::path& video) {
    const std::string extension = extension_of(video);
    if (extension == ".gif") {
        return {"-filter_complex",
                "split[a][b];[a]palettegen[p];[b][p]paletteuse=dither=bayer:bayer_scale=4",
                "-loop",
                "0",
                "-f",
                "gif"};
    }
    // Left alone, ffmpeg converts with the BT.601 matrix and tags nothing, and players then shift the colours.
    const std::string filters =
        "scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_int,format=yuv420p,"
        "setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv";
    std::vector<std::string> arguments{
        "-vf",   filters,      "-colorspace",  "bt709",        "-color_primaries",
        "bt709", "-color_trc", "iec61966-2-1", "-color_range", "tv"};
    if (extension == ".mp4") {
        arguments.insert(arguments.end(),
                         {"-c:v", "libx264", "-crf", "16", "-movflags", "+faststart", "-f", "mp4"});
    } else if (extension == ".webm") {
        arguments.insert(arguments.end(),
                         {"-c:v", "libvpx-vp9", "-crf", "22", "-b:v", "0", "-row-mt", "1", "-f", "webm"});
    } else {
        throw InputError(
            fmt::format("cannot write {}: a video's name must end in .mp4, .webm or .gif", video.string()));
    }
    return arguments;
}

/// As 8-bit sRGB. A size larger than the frame's repeats its last row or column.
std::string raw_frame(const Image& frame, int width, int height, Tone tone) {
    const int alpha_at = frame.channel("A");
    const bool linear = frame.header.types.front() == ChannelType::single;
    std::string bytes(std::size_t{3} * width * height, '\0');
    parallel_each(height, [&](std::size_t row) {
        const int y = std::min(static_cast<int>(row), frame.header.height - 1);
        for (int column = 0; column < width; ++column) {
            const int x = std::min(column, frame.header.width - 1);
            const float alpha = alpha_at < 0 ? 1 : frame.pixel(x, y)[alpha_at];
            Color encoded(frame.pixel(x, y));
            if (linear || alpha < 1) {
                Color color = frame.color(x, y);
                if (linear && alpha > 0)
                    color = tone == Tone::filmic ? filmic(color / alpha) : Color(color / alpha);
                encoded = (alpha * color + (1 - alpha)).min(1.0F).unaryExpr(&srgb_encode);
            }
            for (int c = 0; c < 3; ++c)
                bytes[3 * (row * width + column) + c] = static_cast<char>(std::lround(255 * encoded[c]));
        }
    });
    return bytes;
}

}  // namespace

void check_video(const fs::path& video) {
    codec_arguments(video);
    if (!is_on_path("ffmpeg"))
        throw InputError(
            "--video needs the ffmpeg program, which is not on the PATH; install the ffmpeg package");
    check_writable(video);
}

void encode_video(const fs::path& video, const Paths& frames, double frames_a_second, Tone tone) {
    const ImageHeader first = read_image(frames.front()).header;
    // Chroma at half resolution needs even sizes.
    const int even = extension_of(video) == ".gif" ? 0 : 1;
    const int width = first.width + even * (first.width % 2);
    const int height = first.height + even * (first.height % 2);
    OutputFile file(video);
    std::vector<std::string> arguments{"ffmpeg",
                                       "-hide_banner",
                                       "-loglevel",
                                       "error",
                                       "-xerror",
                                       "-y",
                                       "-f",
                                       "rawvideo",
                                       "-pixel_format",
                                       "rgb24",
                                       "-video_size",
                                       fmt::format("{}x{}", width, height),
                                       "-framerate",
                                       fmt::format("{}", frames_a_second),
                                       "-i",
                                       "pipe:0"};
    for (const std::string& argument : codec_arguments(video)) arguments.push_back(argument);
    arguments.push_back("file:" + file.temporary_path().string());

    Process ffmpeg(arguments);
    bool fed = true;
    for (auto frame = frames.begin(); fed && frame != frames.end(); ++frame) {
        throw_if_interrupted();
        fed = ffmpeg.write(raw_frame(read_image(*frame), width, height, tone));
    }
    const Process::Result result = ffmpeg.wait();
    throw_if_interrupted();
    // ffmpeg 5 can report a full disk while closing its file, and still exit with 0.
    if (!fed || result.status != 0 || result.errors.find("No space left") != std::string::npos) {
        throw std::runtime_error(fmt::format("ffmpeg could not make {} (status {}); the frames are kept\n{}",
                                             video.string(), result.status, result.errors.substr(0, 2000)));
    }
    file.commit();
}

}  // namespace filigree
