// Whole images to and from files, atomically and with errors that name the file.
#pragma once

#include "primitives/base/cancel.hpp"
#include "renderer/image/color.hpp"
#include "renderer/image/image_io.hpp"
#include "renderer/platform/input_file.hpp"

namespace filigree {

struct Image {
    ImageHeader header;
    /// The pixels as the file encodes them, with integers scaled to [0, 1].
    std::vector<float> values;

    const float* pixel(int x, int y) const {
        return &values[(static_cast<std::size_t>(y) * header.width + x) * header.channels.size()];
    }
    /// The position of a channel in a pixel, or -1.
    int channel(const std::string& name) const;
    /// The colour in linear light.
    Color color(int x, int y) const;
};

/// Converts `bytes` to valid UTF-8, for an image's text and labels. Bytes that are not UTF-8, as in an old file
/// name, are taken for Windows-1252.
std::string image_text(std::string_view bytes);

/// The image format that the path's extension names. Throws InputError if the extension is unknown.
ImageFormat format_of(const std::filesystem::path& path);

/// Throws InputError if the format of `path` cannot hold an image of this width or height.
void check_image_size(const std::filesystem::path& path, int width, int height);

void write_image(const std::filesystem::path& path, const ImageHeader& header, const RowSource& source,
                 Cancel cancel = {});

/// Encodes an image in memory, and returns the bytes of its file.
std::string encode_image(ImageFormat format, const ImageHeader& header, const RowSource& source);

/// Reads an image. `begin` is given the header, and returns the sink for the rows, or an empty one to leave
/// them unread. This and the three readers below throw InputError if the file is missing or damaged.
void read_image(const std::filesystem::path& path, const std::function<RowSink(const ImageHeader&)>& begin,
                RowSpan span = {});
void read_image(const InputFile& file, const std::function<RowSink(const ImageHeader&)>& begin);
Image read_image(const std::filesystem::path& path);
ImageHeader read_image_header(const std::filesystem::path& path);

}  // namespace filigree
