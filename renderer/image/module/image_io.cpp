// The image module: the only code that includes OpenImageIO. image_library.cpp loads it.
#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include <lcms2.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <mutex>
#include <stdexcept>

#include "renderer/image/image_io.hpp"
#include "renderer/image/module/lettering.hpp"

namespace filigree {
namespace {

/// Passes OpenImageIO's output to a ByteSink. Exceptions cannot cross the codecs, which are C, so a failure to
/// write is kept, and thrown when they have returned.
class SinkProxy final : public OIIO::Filesystem::IOProxy {
public:
    explicit SinkProxy(const ByteSink& sink) : IOProxy("", Write), sink_(sink) {}

    const char* proxytype() const override { return "filigree"; }
    std::size_t write(const void* bytes, std::size_t size) override {
        attempt([&] { sink_.write({static_cast<const char*>(bytes), size}); });
        m_pos += static_cast<std::int64_t>(size);
        size_ = std::max(size_, static_cast<std::size_t>(m_pos));
        return size;
    }
    std::size_t size() const override { return size_; }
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
    std::size_t size_ = 0;
};

OIIO::TypeDesc type_of(ChannelType type) {
    constexpr std::array types{OIIO::TypeDesc::UINT8, OIIO::TypeDesc::UINT16, OIIO::TypeDesc::HALF,
                               OIIO::TypeDesc::FLOAT};
    return types[static_cast<std::size_t>(type)];
}

/// OpenImageIO puts all text in a PNG's tEXt chunks, which are Latin-1, and so right only for ASCII.
bool suits_text_chunk(const std::string& text) {
    return std::ranges::all_of(text, [](char c) { return (c >= ' ' && c <= '~') || c == '\n'; });
}

/// Encodes the header's text that does not suit a tEXt chunk as PNG iTXt chunks, which are UTF-8.
std::string international_chunks(const ImageHeader& header) {
    std::string chunks;
    const auto add_number = [&](std::uint64_t number) {
        for (const unsigned shift : {24U, 16U, 8U, 0U}) chunks += static_cast<char>(number >> shift & 0xFFU);
    };
    for (const auto& [name, value] : header.text) {
        if (suits_text_chunk(value)) continue;
        // The zeros end the name, and say: not compressed, in no language, and with no translated name.
        const std::string chunk = std::string("iTXt").append(name).append(5, '\0').append(value);
        add_number(chunk.size() - 4);
        chunks += chunk;
        add_number(crc32_z(0, reinterpret_cast<const Bytef*>(chunk.data()), chunk.size()));
    }
    return chunks;
}

/// Encodes `text` as a JPEG comment segment. Returns an empty string if it is too long for one.
std::string comment_segment(const std::string& text) {
    const std::size_t size = text.size() + 3;
    if (size > 0xFFFF) return "";
    return std::string{'\xFF', '\xFE', static_cast<char>(size >> 8U), static_cast<char>(size & 0xFFU)} + text +
           '\0';
}

/// An sRGB ICC profile, with a fixed creation date so that the output is reproducible.
std::vector<unsigned char> srgb_profile() {
    const std::unique_ptr<void, decltype(&cmsCloseProfile)> profile(cmsCreate_sRGBProfile(), cmsCloseProfile);
    cmsUInt32Number size = 0;
    if (!profile || cmsSaveProfileToMem(profile.get(), nullptr, &size) == 0) throw std::bad_alloc();
    std::vector<unsigned char> bytes(size);
    cmsSaveProfileToMem(profile.get(), bytes.data(), &size);
    constexpr std::array<unsigned char, 12> new_year_2000{0x07, 0xD0, 0, 1, 0, 1};
    std::ranges::copy(new_year_2000, bytes.begin() + 24);
    return bytes;
}

/// A sink that forwards to `sink`, inserting `chunks` after the first `start` bytes.
ByteSink with_chunks(const ByteSink& sink, std::size_t start, std::string chunks) {
    return {[&sink, chunks = std::move(chunks), before = start](std::string_view bytes) mutable {
                if (before > 0) {
                    const std::size_t size = std::min(before, bytes.size());
                    sink.write(bytes.substr(0, size));
                    bytes.remove_prefix(size);
                    before -= size;
                    if (before == 0) sink.write(chunks);
                }
                sink.write(bytes);
            },
            sink.seek};
}

std::string settings_of(const ImageHeader& header) {
    return header.text.contains("FiligreeSettings") ? header.text.at("FiligreeSettings") : "";
}

OIIO::ImageSpec spec_of(ImageFormat format, const ImageHeader& header) {
    OIIO::ImageSpec spec(header.width, header.height, static_cast<int>(header.channels.size()),
                         type_of(header.types.front()));
    spec.channelnames = header.channels;
    spec.alpha_channel = spec.channelindex("A");
    spec.z_channel = spec.channelindex("Z");
    for (const auto& [name, value] : header.text) {
        if (format == ImageFormat::exr ||
            (format == ImageFormat::png ? suits_text_chunk(value) : name == "Software"))
            spec.attribute(name, value);
    }
    // Leave the date out, so that equal pictures give identical files. OpenImageIO adds a date if none is set,
    // but omits one whose type no file can hold, such as a pointer.
    const void* const no_date = nullptr;
    spec.attribute("DateTime", OIIO::TypeDesc(OIIO::TypeDesc::PTR), &no_date);
    spec.attribute("XResolution", static_cast<float>(header.dpi));
    spec.attribute("YResolution", static_cast<float>(header.dpi));
    spec.attribute("ResolutionUnit", "inch");
    if (format == ImageFormat::png) {
        spec.attribute("oiio:ColorSpace", "sRGB");
        // OpenImageIO would otherwise divide by alpha after quantising, which leaves fringes.
        spec.attribute("oiio:UnassociatedAlpha", 1);
        spec.attribute("png:compressionLevel", 2);
        spec.attribute("png:filter", 32);  // Up: the best of the cheap filters for dithered pictures.
    } else if (format != ImageFormat::exr) {
        const std::vector<unsigned char> profile = srgb_profile();
        spec.attribute("ICCProfile", OIIO::TypeDesc(OIIO::TypeDesc::UINT8, static_cast<int>(profile.size())),
                       profile.data());
        spec.attribute("ResolutionUnit", "in");
        spec.attribute("oiio:UnassociatedAlpha", 1);
        // Halved chroma would blur coloured beads.
        spec.attribute("jpeg:subsampling", "4:4:4");
        spec.attribute("compression", format == ImageFormat::jpeg ? "jpeg:95" : "lzw");
        if (format == ImageFormat::tiff) spec.attribute("ImageDescription", settings_of(header));
    } else {
        for (const ChannelType type : header.types) spec.channelformats.push_back(type_of(type));
        spec.attribute("compression", "zip:2");
    }
    return spec;
}

void write(ImageFormat format, const ImageHeader& header, const RowSource& source, const ByteSink& sink) {
    const std::string name = std::array{"png", "exr", "tif", "jpg"}.at(static_cast<std::size_t>(format));
    // The extra chunks go after a PNG's signature and IHDR (33 bytes), or a JPEG's signature and JFIF header
    // (20).
    const ByteSink whole = format == ImageFormat::png ? with_chunks(sink, 33, international_chunks(header))
                           : format == ImageFormat::jpeg
                               ? with_chunks(sink, 20, comment_segment(settings_of(header)))
                               : sink;
    SinkProxy proxy(whole);
    const auto output = OIIO::ImageOutput::create(name, &proxy);
    const auto check = [&](bool succeeded) {
        proxy.throw_any_failure();
        if (!succeeded)
            throw std::runtime_error("cannot encode the image: " +
                                     (output ? output->geterror() : OIIO::geterror()));
    };
    check(output && output->open("image." + name, spec_of(format, header)));
    const OIIO::TypeDesc type =
        format != ImageFormat::exr ? type_of(header.types.front()) : OIIO::TypeDesc(OIIO::TypeDesc::FLOAT);
    std::vector<float> rows(header.channels.size() * header.width * rows_at_once);
    for (int first = 0; first < header.height; first += rows_at_once) {
        const int end = std::min(first + rows_at_once, header.height);
        source(first, end, rows.data());
        check(output->write_scanlines(first, end, 0, type, rows.data()));
    }
    check(output->close());
}

std::string other_color_space(const OIIO::ImageSpec& spec) {
    using namespace std::string_view_literals;
    if (const OIIO::ParamValue* profile = spec.find_attribute("ICCProfile")) {
        // The profile's name may be in ASCII or in UTF-16.
        const std::string_view bytes(static_cast<const char*>(profile->data()), profile->type().size());
        if (bytes.find("sRGB") == std::string_view::npos &&
            bytes.find("s\0R\0G\0B"sv) == std::string_view::npos)
            return "an ICC profile other than sRGB";
    }
    const std::string name = spec.get_string_attribute("oiio:ColorSpace");
    return name == "AdobeRGB" || name == "KodakLog" ? name : "";
}

ImageTraits traits_of(const OIIO::ImageSpec& spec) {
    ImageTraits traits{spec.full_width, spec.full_height, std::int64_t{spec.x} - spec.full_x,
                       std::int64_t{spec.y} - spec.full_y};
    if (const int orientation = spec.get_int_attribute("Orientation"); orientation >= 1 && orientation <= 8)
        traits.orientation = orientation;
    traits.pixel_aspect = spec.get_float_attribute("PixelAspectRatio", 1);
    traits.cube_map = spec.get_string_attribute("textureformat") == "CubeFace Environment";
    traits.straight_alpha = spec.get_int_attribute("oiio:UnassociatedAlpha") != 0;
    if (const float gamma = spec.get_float_attribute("oiio:Gamma"); gamma > 0) traits.gamma = gamma;
    if (const OIIO::ParamValue* xy =
            spec.find_attribute("chromaticities", OIIO::TypeDesc(OIIO::TypeDesc::FLOAT, 8)))
        std::copy_n(static_cast<const float*>(xy->data()), 8, traits.chromaticities.emplace().begin());
    traits.other_color_space = other_color_space(spec);
    return traits;
}

/// Throws a read failure. OpenImageIO's `error` is mostly about its plug-ins, so it is used only to spot a
/// cause that a user can act on. For any other, the message is `otherwise`.
[[noreturn]] void fail_to_read(const std::string& error, const char* otherwise) {
    throw std::runtime_error(error.find("ubsampl") == std::string::npos
                                 ? otherwise
                                 : "its channels are subsampled, as in a luminance-chroma EXR; save it as RGB");
}

/// Opens an image from `memory` if that is given and the format allows it, or else from `path`. Returns null on
/// failure.
std::unique_ptr<OIIO::ImageInput> open_input(const std::filesystem::path& path,
                                             OIIO::Filesystem::IOProxy* memory) {
    OIIO::ImageSpec wishes;
    wishes.attribute("oiio:UnassociatedAlpha", 1);
    // The path is made absolute, because OpenImageIO could take a bare name for one of its procedural images.
    const std::string name = std::filesystem::absolute(path).string();
    if (memory) {
        memory->seek(0);
        // The EXR reader looks for the proxy only in the configuration hints.
        OIIO::ImageSpec from_memory = wishes;
        from_memory.attribute("oiio:ioproxy", OIIO::TypeDesc::PTR, &memory);
        if (auto input = OIIO::ImageInput::open(name, &from_memory, memory)) return input;
    }
    // Some of the library's formats can be read only from a file.
    OIIO::geterror();
    return OIIO::ImageInput::open(name, &wishes);
}

/// OpenImageIO 2.5 has two readers of EXR files. For luminance and chroma, the usual one needs the chroma to be
/// subsampled, and the "core" one needs it not to be. The choice between them holds for the whole process.
std::unique_ptr<OIIO::ImageInput> open_with_fitting_reader(const std::filesystem::path& path,
                                                           OIIO::Filesystem::IOProxy* memory) {
    static std::mutex choosing;
    const std::scoped_lock lock(choosing);
    auto input = open_input(path, memory);
    if (!input || input->spec().get_int_attribute("openexr:luminancechroma") == 0) return input;
    input.reset();
    OIIO::attribute("openexr:core", 1);
    input = open_input(path, memory);
    OIIO::attribute("openexr:core", 0);
    return input ? std::move(input) : open_input(path, memory);
}

void read(const std::filesystem::path& path, std::optional<std::string_view> bytes,
          const std::function<RowSink(const ImageHeader&)>& begin, RowSpan span) {
    std::optional<OIIO::Filesystem::IOMemReader> memory;
    if (bytes) memory.emplace(const_cast<char*>(bytes->data()), bytes->size());
    const auto input = open_with_fitting_reader(path, memory ? &*memory : nullptr);
    if (!input) fail_to_read(OIIO::geterror(), "it is not an image, or it is damaged");
    const OIIO::ImageSpec& spec = input->spec();
    if (spec.deep || spec.depth > 1) throw std::runtime_error("it is a deep image or a volume; flatten it");
    ImageHeader header{spec.width, spec.height, spec.channelnames};
    header.types.assign(1, spec.format == OIIO::TypeDesc::UINT8    ? ChannelType::byte
                           : spec.format == OIIO::TypeDesc::UINT16 ? ChannelType::word
                                                                   : ChannelType::single);
    for (const auto& attribute : spec.extra_attribs) {
        if (attribute.type() == OIIO::TypeDesc::STRING)
            header.text[attribute.name().string()] = attribute.get_ustring().string();
    }
    header.dpi = spec.get_float_attribute("XResolution");
    header.traits = traits_of(spec);
    const RowSink sink = begin(header);
    if (!sink) return;
    // Tiled and odd files are simplest to read whole; they are environment maps, which are kept whole anyway.
    const int step = spec.tile_width > 0 ? spec.height : rows_at_once;
    std::vector<float> rows(header.channels.size() * spec.width * step);
    const int last = std::min(span.end, spec.height);
    for (int first = span.first; first < last; first += step) {
        const int end = std::min(first + step, last);
        const bool done = spec.tile_width > 0
                              ? input->read_image(0, 0, 0, spec.nchannels, OIIO::TypeDesc::FLOAT, rows.data())
                              : input->read_scanlines(0, 0, spec.y + first, spec.y + end, 0, 0, spec.nchannels,
                                                      OIIO::TypeDesc::FLOAT, rows.data());
        if (!done || input->has_error()) fail_to_read(input->geterror(), "it is damaged or cut short");
        sink(first, end, &rows[spec.tile_width > 0 ? header.channels.size() * spec.width * first : 0]);
    }
}

}  // namespace

extern "C" [[gnu::visibility("default")]] const ImageLibrary* filigree_image_library(int threads) {
    OIIO::attribute("debug", 0);  // Debian's build would remark on each date that is left out.
    OIIO::attribute("threads", threads);
    OIIO::attribute("exr_threads", threads > 1 ? threads : -1);
    // OpenImageIO from 2.5 until 3.0.5 limits a PNG's side to 65,535 pixels. 1,000,000 is libpng's own limit.
    const int version = OIIO::openimageio_version();
    const int longest_png_side = version >= 20500 && version < 30005 ? 65535 : 1'000'000;
    static const ImageLibrary library{write,       read,      measure_text,    has_font,
                                      paint_marks, write_pdf, longest_png_side};
    return &library;
}

}  // namespace filigree
