// Whole images to and from files, atomically and with errors that name the file.
#pragma once

#include "primitives/base/cancel.hpp"
#include "renderer/image/color.hpp"
#include "renderer/image/image_io.hpp"
#include "renderer/platform/input_file.hpp"

namespace filigree {

struct Image {
    ImageHeader header;
    std::vector<float> values;  ///< As the file encodes them, scaled to [0, 1] if they are integers.

    const float* pixel(int x, int y) const {
        return &values[(static_cast<std::size_t>(y) * header.width + x) * header.channels.size()];
    }
    /// The position of a channel in a pixel, or -1.
    int channel(const std::string& name) const;
    /// The colour in linear light.
    Color color(int x, int y) const;
};

/// Valid UTF-8, for an image's text and labels. Bytes that are not UTF-8, as in an old file name, are taken
/// for Windows-1252.
std::string image_text(std::string_view bytes);

/// By the extension. Throws InputError for one that is unknown.
ImageFormat format_of(const std::filesystem::path& path);

/// Throws InputError if that file's format cannot hold so many pixels across or down.
void check_image_size(const std::filesystem::path& path, int width, int height);

void write_image(const std::filesystem::path& path, const ImageHeader& header, const RowSource& source,
                 Cancel cancel = {});

/// What that file would hold.
std::string encode_image(ImageFormat format, const ImageHeader& header, const RowSource& source);

/// Each throws InputError if the file is missing or damaged.
void read_image(const std::filesystem::path& path, const std::function<RowSink(const ImageHeader&)>& begin,
                RowSpan span = {});
void read_image(const InputFile& file, const std::function<RowSink(const ImageHeader&)>& begin);
Image read_image(const std::filesystem::path& path);
ImageHeader read_image_header(const std::filesystem::path& path);

}  // namespace filigree
