// Reads and writes image files, and draws text. This is all that Filigree asks of OpenImageIO and Pango.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "renderer/image/marks.hpp"

namespace filigree {

enum class ImageFormat { png, exr, tiff, jpeg, pdf, svg };

/// How a channel is stored. Rows are handed over as floats for `half` and `single`, and as stored otherwise.
enum class ChannelType { byte, word, half, single };

/// The x and y of red, green, blue and white.
using Chromaticities = std::array<float, 8>;

/// What a file that is read says of how its pixels are to be taken.
struct ImageTraits {
    int full_width = 0, full_height = 0;  ///< Of the display window, which is the whole picture.
    std::int64_t left = 0, top = 0;       ///< Where the stored pixels start in it.
    int orientation = 1;                  ///< From 1 to 8, as in TIFF.
    float pixel_aspect = 1;
    bool cube_map = false, straight_alpha = false;
    std::optional<float> gamma = {};  ///< Of integer channels that are not sRGB.
    std::optional<Chromaticities> chromaticities = {};
    std::string other_color_space = {};  ///< In words, if it has one that the fields above do not describe.
};

struct ImageHeader {
    int width = 0, height = 0;
    std::vector<std::string> channels;
    std::vector<ChannelType> types = {};
    std::map<std::string, std::string> text = {};  ///< To be written, it must be UTF-8.
    double dpi = 300;
    ImageTraits traits = {};
};

/// Files are read and written so many rows at a time.
inline constexpr int rows_at_once = 64;

/// Fills the rows from `first` up to `end`.
using RowSource = std::function<void(int first, int end, void* rows)>;

/// Where the encoded file goes. Either may throw.
struct ByteSink {
    std::function<void(std::string_view)> write;
    std::function<void(std::size_t)> seek;
};

/// Takes the rows from `first` up to `end`, as floats in the order of the header's channels.
using RowSink = std::function<void(int first, int end, const float* rows)>;

/// The rows from `first` up to `end`, as far as there are any.
struct RowSpan {
    int first = 0, end = 1 << 30;
};

/// A PNG's or a TIFF's alpha is straight, both ways. Failures are std::runtime_error.
struct ImageLibrary {
    void (*write)(ImageFormat format, const ImageHeader& header, const RowSource& source, const ByteSink& sink);
    /// `begin` sees the header, and returns where the rows should go, or nothing to leave them unread.
    /// `bytes` are the file's, if they have been read already.
    void (*read)(const std::filesystem::path& path, std::optional<std::string_view> bytes,
                 const std::function<RowSink(const ImageHeader&)>& begin, RowSpan span);
    TextSize (*measure_text)(const std::string& text, const Typeface& face);
    bool (*has_font)(const std::string& family);
    /// Those rows of a figure, with nothing under the marks, as premultiplied ARGB.
    std::vector<std::uint32_t> (*paint_marks)(const Marks& marks, int width, RowSpan rows);
    /// One page: the picture, of bytes with straight alpha if it has four channels, and the marks over it.
    void (*write_pdf)(const ImageHeader& header, const RowSource& source, const Marks& marks,
                      const ByteSink& sink);
    /// In pixels. It depends on the version of OpenImageIO.
    int longest_png_side;
};

/// OpenImageIO takes longer to load than a preview takes to render. So it lives in a module of its own, which
/// only commands that handle images load, and which they start loading while they do their other work.
void preload_image_library();

const ImageLibrary& image_library();

}  // namespace filigree
