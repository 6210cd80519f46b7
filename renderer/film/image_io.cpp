// The image module: the only code that includes OpenImageIO. image_library.cpp loads it.
#include "renderer/film/image_io.hpp"

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imagebuf.h>
#include <OpenImageIO/imagebufalgo.h>
#include <OpenImageIO/imageio.h>

#include <array>
#include <stdexcept>

namespace filigree {
namespace {

constexpr int rows_at_once = 64;

/// The codecs are C, so a failure to write is kept, and thrown when they have returned.
class SinkProxy final : public OIIO::Filesystem::IOProxy {
public:
    explicit SinkProxy(const ByteSink& sink) : IOProxy("", Write), sink_(sink) {}

    const char* proxytype() const override { return "filigree"; }
    std::size_t write(const void* bytes, std::size_t size) override {
        attempt([&] { sink_.write({static_cast<const char*>(bytes), size}); });
        m_pos += static_cast<std::int64_t>(size);
        return size;
    }
    bool seek(std::int64_t position) override {
        attempt([&] { sink_.seek(static_cast<std::size_t>(position)); });
        m_pos = position;
        return true;
    }
    void throw_any_failure() const {
        if (failure_) std::rethrow_exception(failure_);
    }

private:
    template <class Action>
    void attempt(const Action& action) {
        try {
            if (!failure_) action();
        } catch (...) {
            failure_ = std::current_exception();
        }
    }

    const ByteSink& sink_;
    std::exception_ptr failure_;
};

OIIO::TypeDesc type_of(ChannelType type) {
    constexpr std::array types{OIIO::TypeDesc::UINT8, OIIO::TypeDesc::UINT16, OIIO::TypeDesc::HALF,
                               OIIO::TypeDesc::FLOAT};
    return types[static_cast<std::size_t>(type)];
}

OIIO::ImageSpec spec_of(ImageFormat format, const ImageHeader& header) {
    OIIO::ImageSpec spec(header.width, header.height, static_cast<int>(header.channels.size()),
                         type_of(header.types.front()));
    spec.channelnames = header.channels;
    spec.alpha_channel = spec.channelindex("A");
    spec.z_channel = spec.channelindex("Z");
    for (const auto& [name, value] : header.text) spec.attribute(name, value);
    // With no date in them, equal pictures are equal files.
    spec.attribute("DateTime", "");
    spec.attribute("XResolution", static_cast<float>(header.dpi));
    spec.attribute("YResolution", static_cast<float>(header.dpi));
    spec.attribute("ResolutionUnit", "inch");
    if (format == ImageFormat::png) {
        spec.attribute("oiio:ColorSpace", "sRGB");
        // OpenImageIO would otherwise divide by alpha after quantising, which leaves fringes.
        spec.attribute("oiio:UnassociatedAlpha", 1);
        spec.attribute("png:compressionLevel", 2);
        spec.attribute("png:filter", 32);  // Up: the best of the cheap filters for dithered pictures.
    } else {
        for (const ChannelType type : header.types) spec.channelformats.push_back(type_of(type));
        spec.attribute("compression", "zip");
    }
    return spec;
}

void write(ImageFormat format, const ImageHeader& header, const RowSource& source, const ByteSink& sink) {
    const std::string name = format == ImageFormat::png ? "png" : "exr";
    SinkProxy proxy(sink);
    const auto output = OIIO::ImageOutput::create(name, &proxy);
    const auto check = [&](bool succeeded) {
        proxy.throw_any_failure();
        if (!succeeded)
            throw std::runtime_error("cannot encode the image: " +
                                     (output ? output->geterror() : OIIO::geterror()));
    };
    check(output && output->open("image." + name, spec_of(format, header)));
    const OIIO::TypeDesc type =
        format == ImageFormat::png ? type_of(header.types.front()) : OIIO::TypeDesc(OIIO::TypeDesc::FLOAT);
    std::vector<float> rows(header.channels.size() * header.width * rows_at_once);
    for (int first = 0; first < header.height; first += rows_at_once) {
        const int end = std::min(first + rows_at_once, header.height);
        source(first, end, rows.data());
        check(output->write_scanlines(first, end, 0, type, rows.data()));
    }
    check(output->close());
}

void read(const std::filesystem::path& path, const std::function<RowSink(const ImageHeader&)>& begin) {
    OIIO::ImageSpec wishes;
    wishes.attribute("oiio:UnassociatedAlpha", 1);
    // A bare name could be taken for one of the library's made-up images, and a file is all that is wanted
    // here.
    const auto input = OIIO::ImageInput::open(std::filesystem::absolute(path).string(), &wishes);
    if (!input) {
        OIIO::geterror();
        throw std::runtime_error("it is not an image, or it is damaged");
    }
    const OIIO::ImageSpec& spec = input->spec();
    ImageHeader header{spec.width, spec.height, spec.channelnames};
    header.types.assign(1, spec.format == OIIO::TypeDesc::UINT8    ? ChannelType::byte
                           : spec.format == OIIO::TypeDesc::UINT16 ? ChannelType::word
                                                                   : ChannelType::single);
    for (const auto& attribute : spec.extra_attribs) {
        if (attribute.type() == OIIO::TypeDesc::STRING)
            header.text[attribute.name().string()] = attribute.get_ustring().string();
    }
    header.dpi = spec.get_float_attribute("XResolution");
    const RowSink sink = begin(header);
    if (!sink) return;
    // Tiled and odd files are simplest to read whole; they are environment maps, which are kept whole anyway.
    const int step = spec.tile_width > 0 ? spec.height : rows_at_once;
    std::vector<float> rows(header.channels.size() * spec.width * step);
    for (int first = 0; first < spec.height; first += step) {
        const int end = std::min(first + step, spec.height);
        const bool done = spec.tile_width > 0
                              ? input->read_image(0, 0, 0, spec.nchannels, OIIO::TypeDesc::FLOAT, rows.data())
                              : input->read_scanlines(0, 0, spec.y + first, spec.y + end, 0, 0, spec.nchannels,
                                                      OIIO::TypeDesc::FLOAT, rows.data());
        if (!done || input->has_error()) {
            input->geterror();
            throw std::runtime_error("it is damaged or cut short");
        }
        sink(first, end, rows.data());
    }
}

/// OpenImageIO 2.5 looks for a font by name less deeply than Debian puts it.
std::string find_font() {
    namespace fs = std::filesystem;
    std::error_code error;
    for (fs::recursive_directory_iterator entry("/usr/share/fonts",
                                                fs::directory_options::skip_permission_denied, error);
         !error && entry != fs::recursive_directory_iterator(); entry.increment(error)) {
        if (entry->path().filename() == "DejaVuSans.ttf") return entry->path().string();
    }
    return "DejaVuSans";
}

std::vector<float> draw_text(const std::string& text, int width, int height, int font_size) {
    namespace algo = OIIO::ImageBufAlgo;
    static const std::string font = find_font();
    const OIIO::ROI natural = algo::text_size(text, font_size, font);
    if (natural.defined() && natural.width() > 0.94 * width)
        font_size = std::max(static_cast<int>(0.94 * font_size * width / natural.width()), 4);
    OIIO::ImageBuf canvas(OIIO::ImageSpec(width, height, 1, OIIO::TypeDesc::FLOAT));
    const std::array ink{1.0F};
    if (!algo::render_text(canvas, width / 2, (height + 2 * font_size / 3) / 2, text, font_size, font, ink,
                           algo::TextAlignX::Center)) {
        throw std::runtime_error("cannot draw the labels (" + canvas.geterror() +
                                 "); install the DejaVu fonts, fonts-dejavu-core");
    }
    const auto* pixels = static_cast<const float*>(canvas.localpixels());
    return {pixels, pixels + static_cast<std::ptrdiff_t>(width) * height};
}

}  // namespace

extern "C" [[gnu::visibility("default")]] const ImageLibrary* filigree_image_library(int threads) {
    OIIO::attribute("threads", threads);
    OIIO::attribute("exr_threads", threads > 1 ? threads : -1);
    static const ImageLibrary library{write, read, draw_text};
    return &library;
}

}  // namespace filigree
