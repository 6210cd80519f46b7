// Unpacks files that gzip compressed.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace filigree {

/// Called during decompression with the unpacked size so far, in bytes. It throws if that is too large.
using SizeGuard = std::function<void(std::size_t bytes)>;

inline bool is_gzip(std::string_view bytes) {
    return bytes.starts_with("\x1F\x8B\x08");
}

/// Decompresses all the members of a gzip file, and returns them concatenated. `name` is for error messages.
std::string unpack_gzip(const std::string& name, std::string_view bytes, const SizeGuard& guard);

}  // namespace filigree
