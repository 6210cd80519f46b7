#include "primitives/io/read/gzip.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "primitives/base/error.hpp"

namespace filigree {
namespace {

/// Hands the unpacked bytes to `take`, a piece at a time.
void inflate_members(const std::string& name, std::string_view bytes,
                     const std::function<void(std::string_view)>& take) {
    constexpr int gzip_window_bits = 16 + MAX_WBITS;
    constexpr std::size_t piece_size = 1U << 18U;
    z_stream stream{};
    if (inflateInit2(&stream, gzip_window_bits) != Z_OK) throw std::bad_alloc();
    const std::unique_ptr<z_stream, int (*)(z_stream*)> closing(&stream, inflateEnd);
    std::vector<char> piece(piece_size);
    while (true) {
        const auto offered = static_cast<uInt>(std::min(bytes.size(), piece_size));
        stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
        stream.avail_in = offered;
        stream.next_out = reinterpret_cast<Bytef*>(piece.data());
        stream.avail_out = piece_size;
        const int status = inflate(&stream, Z_NO_FLUSH);
        if (status == Z_BUF_ERROR) throw InputError({name}, "the compressed file is cut short");
        if (status != Z_OK && status != Z_STREAM_END) {
            throw InputError({name}, fmt::format("the compressed file is damaged: {}",
                                                 stream.msg != nullptr ? stream.msg : zError(status)));
        }
        bytes.remove_prefix(offered - stream.avail_in);
        take({piece.data(), piece_size - stream.avail_out});
        if (status == Z_OK) continue;
        // Some programs pad the file with zeros.
        if (bytes.find_first_not_of('\0') == std::string_view::npos) return;
        inflateReset(&stream);
    }
}

}  // namespace

std::string unpack_gzip(const std::string& name, std::string_view bytes, const SizeGuard& guard) {
    // A gzip file does not reliably state its unpacked size. Output beyond this limit is only counted, and is
    // unpacked a second time once it is known to fit, so that a small file cannot take much memory before it is
    // refused.
    constexpr std::size_t most_unchecked = std::size_t{64} << 20U;
    std::string content;
    std::size_t size = 0;
    inflate_members(name, bytes, [&](std::string_view piece) {
        guard(size += piece.size());
        if (size <= most_unchecked) content += piece;
    });
    if (size <= most_unchecked) return content;
    std::string().swap(content);
    content.reserve(size);
    inflate_members(name, bytes, [&](std::string_view piece) { content += piece; });
    return content;
}

}  // namespace filigree
