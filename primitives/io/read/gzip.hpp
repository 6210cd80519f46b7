// Unpacks files that gzip compressed.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace filigree {

/// Is told how many bytes something that is being unpacked has reached, and throws if those are too many.
using SizeGuard = std::function<void(std::size_t bytes)>;

inline bool is_gzip(std::string_view bytes) {
    return bytes.starts_with("\x1F\x8B\x08");
}

/// All its members, one after another. `name` is for errors.
std::string unpack_gzip(const std::string& name, std::string_view bytes, const SizeGuard& guard);

}  // namespace filigree
