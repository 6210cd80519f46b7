#include "renderer/batch/video.hpp"

#include <fmt/format.h>

#include "primitives/base/cancel.hpp"
#include "primitives/base/parallel.hpp"
#include "primitives/io/write/output_file.hpp"
#include "primitives/text/text_file.hpp"
#include "renderer/film/develop.hpp"
#include "renderer/platform/process.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

using Arguments = std::vector<std::string>;
using Levels = Eigen::Array<std::uint8_t, 3, 1>;

struct Codec {
    std::string encoder;
    int longest_side;
    Arguments options;
};

Codec codec_of(const fs::path& video, bool keeps_alpha) {
    const std::string extension = extension_of(video);
    if (extension == ".gif") return {"gif", 65535, {"-loop", "0", "-f", "gif"}};
    // Left alone, ffmpeg converts with the BT.601 matrix and tags nothing, and players then shift the colours.
    const char* pixels = extension == ".mov" ? (keeps_alpha ? "yuva444p10le" : "yuv422p10le")
                         : keeps_alpha       ? "yuva420p"
                                             : "yuv420p";
    const std::string filters = fmt::format(
        "scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_int,format={},"
        "setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv",
        pixels);
    // The encoded bits depend on the number of threads, so that is fixed.
    Arguments options{"-vf",        filters,        "-colorspace",  "bt709", "-color_primaries", "bt709",
                      "-color_trc", "iec61966-2-1", "-color_range", "tv",    "-threads",         "8"};
    if (extension == ".mp4") {
        if (keeps_alpha)
            throw InputError(fmt::format(
                "cannot write {}: an MP4 has no alpha; name a .webm, .mov or .gif, or leave out --alpha",
                video.string()));
        options.insert(options.end(), {"-crf", "16", "-movflags", "+faststart", "-f", "mp4"});
        return {"libx264", 16384, options};
    }
    if (extension == ".webm") {
        // Some versions of libvpx refuse hidden reference frames beside an alpha plane.
        if (keeps_alpha) options.insert(options.end(), {"-auto-alt-ref", "0"});
        options.insert(options.end(), {"-crf", "22", "-b:v", "0", "-row-mt", "1", "-f", "webm"});
        return {"libvpx-vp9", 65534, options};
    }
    if (extension == ".mov") {
        options.insert(options.end(), {"-profile:v", keeps_alpha ? "4444" : "hq", "-f", "mov"});
        return {"prores_ks", 65534, options};
    }
    throw InputError(
        fmt::format("cannot write {}: a video's name must end in .mp4, .webm, .mov or .gif", video.string()));
}

Levels levels_of(const Color& encoded) {
    return (255 * encoded).round().cast<std::uint8_t>();
}

Color displayed(const Color& linear) {
    return linear.max(0.0F).min(1.0F).unaryExpr(&srgb_encode);
}

/// Locates a frame's channels, and converts its pixels to display colours.
struct FrameView {
    const VideoFrame& frame;
    int alpha_at = frame.image.channel("A");
    int coverage_at = frame.image.channel(coverage_channel);
    int ink_at = frame.image.channel(ink_channel);
    bool linear = frame.image.header.types.front() == ChannelType::single;

    /// Returns the pixel's opaque display colour, sRGB-encoded in [0, 1].
    Color at(int x, int y) const {
        const float* pixel = frame.image.pixel(x, y);
        float alpha = alpha_at < 0 ? 1 : pixel[alpha_at];
        if (!linear && alpha == 1) return Color(pixel);
        Color color = frame.image.color(x, y);
        if (linear && ink_at >= 0 && pixel[ink_at] > 0.5F) return displayed(color + (1 - alpha));
        Color behind = Color::Ones();
        if (linear && coverage_at >= 0) {
            // Subtract the composited background, since tone mapping must not apply to it.
            alpha = pixel[coverage_at];
            behind = frame.settings.background.value_or(behind);
            color -= (1 - alpha) * behind;
        }
        if (linear && alpha > 0)
            color = frame.settings.tone == Tone::filmic ? filmic(color / alpha) : Color(color / alpha);
        return displayed(alpha * color.min(1.0F) + (1 - alpha) * behind);
    }

    float alpha(int x, int y) const {
        return alpha_at < 0 ? 1 : std::clamp(frame.image.pixel(x, y)[alpha_at], 0.0F, 1.0F);
    }

    /// Returns the pixel's display colour before it is laid over anything. Its alpha must be above 0.
    Color unassociated(int x, int y) const {
        const float* pixel = frame.image.pixel(x, y);
        if (!linear) return Color(pixel);
        const Color color = frame.image.color(x, y) / alpha(x, y);
        const bool is_toned = frame.settings.tone == Tone::filmic && !(ink_at >= 0 && pixel[ink_at] > 0.5F);
        return displayed(is_toned ? filmic(color) : color);
    }

    /// As `unassociated`, but a clear pixel takes the colour of those near it. A codec blurs colours, and would
    /// otherwise draw a fringe of whatever the clear pixels hold.
    Color bled(int x, int y) const {
        constexpr int reach = 2;
        if (alpha(x, y) > 0) return unassociated(x, y);
        Color sum = Color::Zero();
        float weight = 0;
        for (int j = std::max(y - reach, 0); j <= std::min(y + reach, frame.image.header.height - 1); ++j) {
            for (int i = std::max(x - reach, 0); i <= std::min(x + reach, frame.image.header.width - 1); ++i) {
                if (alpha(i, j) == 0) continue;
                sum += alpha(i, j) * unassociated(i, j);
                weight += alpha(i, j);
            }
        }
        return weight > 0 ? Color(sum / weight) : Color::Ones();
    }
};

/// The frames as ffmpeg is given them: 8-bit sRGB.
class Footage {
public:
    Footage(const fs::path& video, int count, const std::function<VideoFrame(int)>& frame,
            const VideoOptions& options, Cancel cancel)
        : video_(video), count_(count), frame_(frame), options_(options), cancel_(cancel) {
        const VideoFrame first = frame(0);
        // Chroma at half resolution needs even sizes.
        width_ = first.image.header.width + (gif() ? 0 : first.image.header.width % 2);
        height_ = first.image.header.height + (gif() ? 0 : first.image.header.height % 2);
        flat_ = {Levels::Constant(255),
                 levels_of(displayed(first.settings.background.value_or(Color::Ones())))};
    }

    bool gif() const { return extension_of(video_) == ".gif"; }
    /// White and the background, which a GIF must hold exactly, as they meet the page around it.
    const std::array<Levels, 2>& flat_colors() const { return flat_; }

    /// Runs ffmpeg with the frames as its first input, and returns its standard output.
    std::string through_ffmpeg(const Arguments& rest) const {
        Arguments arguments{"ffmpeg", "-hide_banner", "-loglevel", "error", "-xerror", "-y"};
        arguments.insert(arguments.end(),
                         {"-f", "rawvideo", "-pixel_format", options_.keeps_alpha ? "rgba" : "rgb24"});
        arguments.insert(arguments.end(), {"-video_size", fmt::format("{}x{}", width_, height_), "-framerate",
                                           fmt::format("{}", options_.frames_a_second), "-i", "pipe:0"});
        arguments.insert(arguments.end(), rest.begin(), rest.end());
        Process ffmpeg(arguments);
        bool fed = true;
        for (int i = 0; fed && i < count_; ++i) {
            cancel_.throw_if_requested();
            fed = ffmpeg.write(raw(frame_(i)));
        }
        Process::Result result = ffmpeg.wait();
        cancel_.throw_if_requested();
        // ffmpeg 5 can report a full disk while closing its file, and still exit with 0.
        if (!fed || result.status != 0 || result.errors.find("No space left") != std::string::npos) {
            throw std::runtime_error(
                fmt::format("ffmpeg could not make {} (status {}); the frames are kept\n{}", video_.string(),
                            result.status, result.errors.substr(0, 2000)));
        }
        return std::move(result.output);
    }

private:
    /// An ordered dither, which does not flicker. ffmpeg's own would speckle the flat colours too.
    Levels dithered(const Levels& levels, std::size_t x, std::size_t y) const {
        if ((levels == flat_[0]).all() || (levels == flat_[1]).all()) return levels;
        constexpr std::array offsets{-2, 1, 2, -1};
        return (levels.cast<int>() + offsets[y % 2 * 2 + x % 2]).max(0).min(255).cast<std::uint8_t>();
    }

    /// Returns the frame as packed RGB or RGBA bytes. Where the video is padded to an even size, the frame's
    /// last row or column is repeated.
    std::string raw(const VideoFrame& frame) const {
        const FrameView view{frame};
        const ImageHeader& header = frame.image.header;
        const bool dither = gif();
        const std::size_t channels = options_.keeps_alpha ? 4 : 3;
        std::string bytes(channels * width_ * height_, '\0');
        parallel_each(height_, [&](std::size_t y) {
            for (int x = 0; x < width_; ++x) {
                const int i = std::min(x, header.width - 1),
                          j = std::min(static_cast<int>(y), header.height - 1);
                Levels levels = levels_of(options_.keeps_alpha ? view.bled(i, j) : view.at(i, j));
                if (dither) levels = dithered(levels, x, y);
                char* pixel = &bytes[channels * (y * width_ + x)];
                std::copy_n(levels.data(), 3, pixel);
                if (options_.keeps_alpha) pixel[3] = static_cast<char>(std::lround(255 * view.alpha(i, j)));
            }
        });
        return bytes;
    }

    fs::path video_;
    int count_;
    const std::function<VideoFrame(int)>& frame_;
    VideoOptions options_;
    Cancel cancel_;
    int width_ = 0, height_ = 0;
    std::array<Levels, 2> flat_;
};

/// Returns a palette of 256 RGBA colours. Choosing them in a separate pass spares ffmpeg from holding every
/// frame in memory.
std::string gif_palette(const Footage& footage) {
    // max_colors=254 gives 253 colours, two spare entries (for the flat colours), and a last entry that is
    // transparent.
    std::string palette = footage.through_ffmpeg(
        {"-vf", "palettegen=max_colors=254", "-frames:v", "1", "-f", "rawvideo", "-pix_fmt", "rgba", "pipe:1"});
    if (palette.size() != std::size_t{4} * 256)
        throw std::runtime_error("ffmpeg gave no palette for the GIF; the frames are kept");
    std::size_t entry = 253;
    for (const Levels& color : footage.flat_colors()) std::copy_n(color.data(), 3, &palette[4 * entry++]);
    return palette;
}

}  // namespace

void check_video(const fs::path& video, const Rect& size, const VideoOptions& options) {
    const Codec codec = codec_of(video, options.keeps_alpha);
    const auto refusal = [&](const std::string& cause) {
        return InputError(fmt::format("cannot write {}: {}", video.string(), cause));
    };
    if (codec.encoder == "gif" && options.frames_a_second > 50) {
        throw refusal(
            fmt::format("a GIF plays at 50 frames a second at most, and browsers slow a faster one to 10; "
                        "lower --fps from {}, or use .mp4 or .webm",
                        options.frames_a_second));
    }
    // The second condition is ffmpeg's limit on the area of any picture.
    if (std::max(size.width, size.height) > codec.longest_side ||
        (size.width + 129.0) * (size.height + 129.0) >= 0x1p28)
        throw refusal(
            fmt::format("frames of {}x{} are too large for this kind of video", size.width, size.height));
    if (!is_on_path("ffmpeg"))
        throw InputError(
            "--video needs the ffmpeg program, which is not on the PATH; install the ffmpeg package");
    const std::string encoders = Process({"ffmpeg", "-hide_banner", "-encoders"}).wait().output;
    if (encoders.starts_with("Encoders:") &&
        encoders.find(fmt::format(" {} ", codec.encoder)) == std::string::npos) {
        throw refusal(
            fmt::format("this ffmpeg was built without the {} encoder; install another, or choose another "
                        "kind of video",
                        codec.encoder));
    }
}

double video_bytes(const Rect& size) {
    // The encoders hold dozens of frames to look ahead. x264, the hungrier, takes 600 MB at 1080p.
    return 100e6 + 300 * static_cast<double>(size.area());
}

void encode_video(const fs::path& video, int count, const std::function<VideoFrame(int)>& frame,
                  const VideoOptions& options, Cancel cancel) {
    const Codec codec = codec_of(video, options.keeps_alpha);
    const Footage footage(video, count, frame, options, cancel);
    Arguments arguments;
    // A temporary file: it is never committed, so its destructor deletes it.
    std::optional<OutputFile> palette;
    if (footage.gif()) {
        palette.emplace(video).write(gif_palette(footage));
        palette->flush();
        arguments = {"-f",
                     "rawvideo",
                     "-pixel_format",
                     "rgba",
                     "-video_size",
                     "16x16",
                     "-i",
                     "file:" + palette->temporary_path().string(),
                     "-filter_complex",
                     "[0][1]paletteuse=dither=none"};
    }
    OutputFile file(video, cancel);
    // Without bitexact, a WebM gets random identifiers.
    arguments.insert(arguments.end(), {"-c:v", codec.encoder, "-fflags", "+bitexact"});
    arguments.insert(arguments.end(), codec.options.begin(), codec.options.end());
    arguments.push_back("file:" + file.temporary_path().string());
    footage.through_ffmpeg(arguments);
    file.commit();
}

}  // namespace filigree
