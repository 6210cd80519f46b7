// Reads and writes image files, and draws text. This is all that Filigree asks of OpenImageIO.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace filigree {

enum class ImageFormat { png, exr };

/// How a channel is stored. Rows are handed over as floats for `half` and `single`, and as stored otherwise.
enum class ChannelType { byte, word, half, single };

struct ImageHeader {
    int width = 0, height = 0;
    std::vector<std::string> channels;
    std::vector<ChannelType> types = {};
    std::map<std::string, std::string> text = {};
    double dpi = 300;
};

/// Fills the rows from `first` up to `end`.
using RowSource = std::function<void(int first, int end, void* rows)>;

/// Where the encoded file goes. Either may throw.
struct ByteSink {
    std::function<void(std::string_view)> write;
    std::function<void(std::size_t)> seek;
};

/// Takes the rows from `first` up to `end`, as floats in the order of the header's channels.
using RowSink = std::function<void(int first, int end, const float* rows)>;

/// A PNG's alpha is straight, both ways. Failures are std::runtime_error.
struct ImageLibrary {
    void (*write)(ImageFormat format, const ImageHeader& header, const RowSource& source, const ByteSink& sink);
    /// `begin` sees the header, and returns where the rows should go, or nothing to leave them unread.
    void (*read)(const std::filesystem::path& path, const std::function<RowSink(const ImageHeader&)>& begin);
    /// The ink of one centred line, by rows, made smaller than `font_size` if it would not fit.
    std::vector<float> (*draw_text)(const std::string& text, int width, int height, int font_size);
};

/// OpenImageIO takes longer to load than a preview takes to render. So it lives in a module of its own, which
/// only commands that handle images load, and which they start loading while they do their other work.
void preload_image_library();

const ImageLibrary& image_library();

}  // namespace filigree
