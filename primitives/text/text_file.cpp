#include "primitives/text/text_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>

namespace filigree {
namespace {

using namespace std::string_view_literals;

void append_utf8(std::string& text, char32_t code) {
    if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = 0xFFFD;
    const unsigned trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    constexpr std::array<unsigned, 4> lead{0x00, 0xC0, 0xE0, 0xF0};
    text += static_cast<char>(lead[trailing] | code >> (6 * trailing));
    for (unsigned k = trailing; k-- > 0;) text += static_cast<char>(0x80U | ((code >> (6 * k)) & 0x3FU));
}

std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
    const auto unit = [&](std::size_t at) {
        char32_t value = 0;
        for (std::size_t k = 0; k < width; ++k)
            value = value << 8U | static_cast<unsigned char>(bytes[at + (big_endian ? k : width - 1 - k)]);
        return value;
    };
    std::string text;
    for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
        char32_t code = unit(at);
        if (width == 2 && code >> 10U == 0x36 && at + 4 <= bytes.size() && unit(at + 2) >> 10U == 0x37) {
            at += 2;
            code = 0x10000 + ((code & 0x3FFU) << 10U) + (unit(at) & 0x3FFU);
        }
        append_utf8(text, code);
    }
    return text;
}

/// The length of the well-formed UTF-8 character at the start of `bytes`, or 0.
std::size_t utf8_length(std::string_view bytes) {
    const auto lead = static_cast<unsigned char>(bytes[0]);
    const std::size_t length = lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : lead < 0xF5 ? 4 : 0;
    if (length == 0 || length > bytes.size()) return 0;
    char32_t code = lead & (0x7FU >> length);
    for (std::size_t k = 1; k < length; ++k) code = code << 6U | (static_cast<unsigned char>(bytes[k]) & 0x3FU);
    std::string canonical;
    append_utf8(canonical, code);
    return bytes.starts_with(canonical) ? length : 0;
}

char32_t from_windows_1252(unsigned char byte) {
    constexpr std::u32string_view upper = U"€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
    return byte < 0xA0 ? upper[byte - 0x80] : byte;
}

std::string normalised(std::string_view bytes) {
    bytes = bytes.substr(0, bytes.find('\x1A'));
    bytes = bytes.substr(0, bytes.find_last_not_of('\0') + 1);
    std::string text;
    text.reserve(bytes.size());
    while (!bytes.empty()) {
        const auto byte = static_cast<unsigned char>(bytes[0]);
        std::size_t length = 1;
        if (byte == '\r') {
            // CR CR LF is what converting a file to CRLF twice gives.
            length = bytes.starts_with("\r\n") ? 2 : bytes.starts_with("\r\r\n") ? 3 : 1;
            text += '\n';
        } else if (byte < 0x80) {
            while (length < bytes.size() && bytes[length] != '\r' &&
                   static_cast<unsigned char>(bytes[length]) < 0x80)
                ++length;
            text += bytes.substr(0, length);
        } else if (const std::size_t valid = utf8_length(bytes); valid > 0) {
            length = valid;
            if (!bytes.starts_with("\uFEFF")) text += bytes.substr(0, length);
        } else {
            append_utf8(text, from_windows_1252(byte));
        }
        bytes.remove_prefix(length);
    }
    return text;
}

std::string decoded(std::string_view bytes) {
    // Without a byte-order mark, UTF-16 and UTF-32 are recognised by the zero bytes in the first characters,
    // which are assumed to be ASCII.
    const auto starts_like = [&](std::string_view pattern) {
        return bytes.size() >= pattern.size() &&
               std::ranges::equal(pattern, bytes.substr(0, pattern.size()),
                                  [](char p, char b) { return (p == '0') == (b == '\0'); });
    };
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || starts_like("x000x000"))
        return normalised(from_wide(bytes, 4, false));
    if (bytes.starts_with("\0\0\xFE\xFF"sv) || starts_like("000x000x"))
        return normalised(from_wide(bytes, 4, true));
    if (bytes.starts_with("\xFF\xFE") || starts_like("x0x0")) return normalised(from_wide(bytes, 2, false));
    if (bytes.starts_with("\xFE\xFF") || starts_like("0x0x")) return normalised(from_wide(bytes, 2, true));
    return normalised(bytes);
}

/// Whether the bytes are ASCII text whose lines end in LF or CR LF. The loop has no branch, so it is
/// vectorised.
bool needs_no_decoding(std::string_view bytes) {
    const auto* const byte = reinterpret_cast<const signed char*>(bytes.data());
    unsigned char odd = 0;
    for (std::size_t i = 0; i + 1 < bytes.size(); ++i) {
        odd |= static_cast<int>(byte[i] <= 0) | static_cast<int>(byte[i] == '\x1A') |
               (static_cast<int>(byte[i] == '\r') & static_cast<int>(byte[i + 1] != '\n'));
    }
    return odd == 0 && !bytes.empty() && (bytes.back() == '\n' || byte[bytes.size() - 1] >= ' ');
}

}  // namespace

TextFile TextFile::in_place(std::string name, std::string_view bytes) {
    const std::string_view unmarked = bytes.substr(bytes.starts_with("\uFEFF") ? 3 : 0);
    if (!needs_no_decoding(unmarked)) return {std::move(name), bytes};
    TextFile file(std::move(name), "");
    file.borrowed_ = unmarked;
    return file;
}

TextFile::TextFile(std::string name, std::string_view bytes) : name_(std::move(name)), text_(decoded(bytes)) {
    if (const std::size_t at = text_.find('\0'); at != std::string::npos) {
        throw InputError({name_, locate(text().substr(at)).line},
                         "this is not a text file: it holds a NUL byte");
    }
}

Location TextFile::locate(std::string_view part) const {
    const std::string_view before = text().substr(0, static_cast<std::size_t>(part.data() - text().data()));
    const std::string_view in_line = before.substr(before.rfind('\n') + 1);
    const auto characters =
        std::ranges::count_if(in_line, [](char c) { return (static_cast<unsigned char>(c) & 0xC0U) != 0x80U; });
    return locate(static_cast<int>(std::ranges::count(before, '\n')) + 1, static_cast<int>(characters) + 1);
}

Location TextFile::locate(int line, int column) const {
    std::string_view rest = text();
    for (int n = 1; n < line && !rest.empty(); ++n)
        rest.remove_prefix(std::min(rest.find('\n'), rest.size() - 1) + 1);
    return {name_, line, column, std::string(rest.substr(0, rest.find_first_of("\r\n")))};
}

Location TextFile::end() const {
    return locate(text().substr(text().find_last_not_of(" \t\r\n") + 1));
}

std::string read_bytes(const std::filesystem::path& path, std::size_t limit) {
    const auto failure = [&](const std::string& cause) {
        return InputError(fmt::format("cannot read {}: {}", path.string(), cause));
    };
    std::error_code error;
    const auto status = std::filesystem::status(path, error);
    if (error) throw failure(lower_case(error.message()));
    if (std::filesystem::is_directory(status)) throw failure("it is a folder");
    if (!std::filesystem::is_regular_file(status)) throw failure("it is not a regular file");
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    if (error) throw failure(lower_case(error.message()));
    if (size > limit) {
        throw failure(fmt::format("it holds {}, and the limit is {}", bytes_text(static_cast<double>(size)),
                                  bytes_text(static_cast<double>(limit))));
    }
    std::ifstream stream(path, std::ios::binary);
    std::string bytes(size, '\0');
    if (!stream || !stream.read(bytes.data(), static_cast<std::streamsize>(size))) {
        throw failure(lower_case(std::generic_category().message(errno)));
    }
    return bytes;
}

}  // namespace filigree
