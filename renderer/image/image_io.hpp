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

/// How a channel is stored. When writing, rows are passed as floats for `half` and `single`, and as 8-bit or
/// 16-bit integers otherwise.
enum class ChannelType { byte, word, half, single };

/// The CIE x and y of the red, green and blue primaries, and of the white point.
using Chromaticities = std::array<float, 8>;

/// The metadata of an image file that says how its pixels are to be interpreted.
struct ImageTraits {
    /// The size of the display window, which is the whole picture.
    int full_width = 0, full_height = 0;
    /// The offset of the stored pixels (the data window) in the display window.
    std::int64_t left = 0, top = 0;
    int orientation = 1;  ///< From 1 to 8, as in TIFF.
    float pixel_aspect = 1;
    bool cube_map = false, straight_alpha = false;
    /// The gamma of integer channels, if they are not sRGB.
    std::optional<float> gamma = {};
    std::optional<Chromaticities> chromaticities = {};
    /// The colour space in words, if the fields above do not describe it.
    std::string other_color_space = {};
};

struct ImageHeader {
    int width = 0, height = 0;
    std::vector<std::string> channels;
    std::vector<ChannelType> types = {};
    /// Text metadata by name. For writing, it must be UTF-8.
    std::map<std::string, std::string> text = {};
    double dpi = 300;
    ImageTraits traits = {};
};

/// The number of rows that are read or written at a time.
inline constexpr int rows_at_once = 64;

/// Fills the rows from `first` up to `end`.
using RowSource = std::function<void(int first, int end, void* rows)>;

/// Receives the encoded file. Either function may throw.
struct ByteSink {
    std::function<void(std::string_view)> write;
    std::function<void(std::size_t)> seek;
};

/// Takes the rows from `first` up to `end`, as floats in the order of the header's channels.
using RowSink = std::function<void(int first, int end, const float* rows)>;

/// The rows from `first` up to but not including `end`, clipped to the image.
struct RowSpan {
    int first = 0, end = 1 << 30;
};

/// The functions that the image module provides. Alpha in a PNG or a TIFF is straight (not premultiplied), in
/// both reading and writing. Failures throw std::runtime_error.
struct ImageLibrary {
    void (*write)(ImageFormat format, const ImageHeader& header, const RowSource& source, const ByteSink& sink);
    /// `begin` sees the header, and returns where the rows should go, or nothing to leave them unread.
    /// `bytes` are the file's, if they have been read already.
    void (*read)(const std::filesystem::path& path, std::optional<std::string_view> bytes,
                 const std::function<RowSink(const ImageHeader&)>& begin, RowSpan span);
    TextSize (*measure_text)(const std::string& text, const Typeface& face);
    bool (*has_font)(const std::string& family);
    /// Rasterises the marks in `rows` of a figure over a transparent background, as premultiplied ARGB.
    std::vector<std::uint32_t> (*paint_marks)(const Marks& marks, int width, RowSpan rows);
    /// Writes a one-page PDF of the picture with the marks over it. The rows are 8-bit, with straight alpha if
    /// they have four channels.
    void (*write_pdf)(const ImageHeader& header, const RowSource& source, const Marks& marks,
                      const ByteSink& sink);
    /// The greatest width or height of a PNG, in pixels. It depends on the version of OpenImageIO.
    int longest_png_side;
};

/// OpenImageIO takes longer to load than a preview takes to render. So it lives in a module of its own, which
/// only commands that handle images load, and which they start loading while they do their other work.
void preload_image_library();

const ImageLibrary& image_library();

}  // namespace filigree
