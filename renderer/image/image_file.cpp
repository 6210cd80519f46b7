#include "renderer/image/image_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "primitives/io/write/output_file.hpp"
#include "primitives/text/text_file.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {

int Image::channel(const std::string& name) const {
    const auto found = std::ranges::find(header.channels, name);
    return found == header.channels.end() ? -1 : static_cast<int>(found - header.channels.begin());
}

Color Image::color(int x, int y) const {
    const Color stored = header.channels.size() >= 3 ? Color(pixel(x, y)) : Color::Constant(*pixel(x, y));
    return header.types.front() == ChannelType::single ? stored : Color(stored.unaryExpr(&srgb_decode));
}

std::string image_text(std::string_view bytes) {
    // The leading space keeps the first bytes from being taken for a UTF-16 byte order mark.
    return std::string(TextFile("", std::string(" ").append(bytes)).text().substr(1));
}

ImageFormat format_of(const std::filesystem::path& path) {
    const std::string extension = extension_of(path);
    using enum ImageFormat;
    static const std::map<std::string, ImageFormat> formats{{".png", png},   {".exr", exr},  {".tif", tiff},
                                                            {".tiff", tiff}, {".jpg", jpeg}, {".jpeg", jpeg},
                                                            {".pdf", pdf},   {".svg", svg}};
    if (formats.contains(extension)) return formats.at(extension);
    throw InputError(fmt::format(
        "cannot write {}: an image's name must end in .png, .exr, .tif, .jpg, .pdf or .svg", path.string()));
}

void check_image_size(const std::filesystem::path& path, int width, int height) {
    // libjpeg's limit is the least, and OpenImageIO's for TIFF and EXR the greatest.
    constexpr int longest_jpeg_side = 65500, longest_side = 1 << 20;
    const ImageFormat format = format_of(path);
    const int side = std::max(width, height);
    // PDF and SVG have no limit, because a large picture is split into tiles in them.
    if (side <= longest_jpeg_side || format == ImageFormat::pdf || format == ImageFormat::svg) return;
    const int longest = format == ImageFormat::jpeg  ? longest_jpeg_side
                        : format == ImageFormat::png ? image_library().longest_png_side
                                                     : longest_side;
    if (side <= longest) return;
    throw InputError(
        fmt::format("cannot write {}: it would be {}x{} pixels, but a {} file may have at most {} a side; "
                    "lower the size{}",
                    path.string(), width, height, extension_of(path), count_text(longest),
                    side <= longest_side ? ", or write a .tif" : ""));
}

void write_image(const std::filesystem::path& path, const ImageHeader& header, const RowSource& source,
                 Cancel cancel) {
    check_image_size(path, header.width, header.height);
    OutputFile file(path, cancel);
    image_library().write(
        format_of(path), header, source,
        {[&](std::string_view bytes) { file.write(bytes); }, [&](std::size_t at) { file.seek(at); }});
    file.commit();
}

std::string encode_image(ImageFormat format, const ImageHeader& header, const RowSource& source) {
    std::string file;
    std::size_t place = 0;
    const auto write = [&](std::string_view bytes) {
        file.resize(std::max(file.size(), place + bytes.size()));
        place += bytes.copy(file.data() + place, bytes.size());
    };
    image_library().write(format, header, source, {write, [&](std::size_t at) { place = at; }});
    return file;
}

namespace {

void decode_image(const std::filesystem::path& path, std::optional<std::string_view> bytes,
                  const std::function<RowSink(const ImageHeader&)>& begin, RowSpan span) {
    const ImageLibrary& library = image_library();
    std::error_code error;
    try {
        if (!bytes && !std::filesystem::is_regular_file(path, error))
            throw std::runtime_error(error ? lower_case(error.message()) : "it is not a file");
        library.read(path, bytes, begin, span);
    } catch (const InputError&) {
        throw;
    } catch (const std::runtime_error& failure) {
        throw InputError(fmt::format("cannot read {}: {}", path.string(), failure.what()));
    }
}

}  // namespace

void read_image(const std::filesystem::path& path, const std::function<RowSink(const ImageHeader&)>& begin,
                RowSpan span) {
    decode_image(path, std::nullopt, begin, span);
}

void read_image(const InputFile& file, const std::function<RowSink(const ImageHeader&)>& begin) {
    decode_image(file.path, file.bytes, begin, {});
}

Image read_image(const std::filesystem::path& path) {
    Image image;
    read_image(path, [&](const ImageHeader& header) {
        const std::size_t row = header.channels.size() * header.width;
        check_memory(3.0 * sizeof(float) * static_cast<double>(row) * header.height, {path.string()},
                     "the image", "use a smaller one");
        image.header = header;
        return [&image, row](int first, int end, const float* rows) {
            image.values.insert(image.values.end(), rows, rows + (end - first) * row);
        };
    });
    if (image.values.empty()) throw InputError({path.string()}, "the image has no pixels");
    return image;
}

ImageHeader read_image_header(const std::filesystem::path& path) {
    ImageHeader header;
    read_image(path, [&](const ImageHeader& found) {
        header = found;
        return RowSink();
    });
    return header;
}

}  // namespace filigree
