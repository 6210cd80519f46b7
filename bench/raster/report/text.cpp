#include "bench/raster/report/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "primitives/text/text_file.hpp"

namespace filigree::bench {
namespace {

std::string quoted_by(char quote, std::string_view text) {
    std::string result(1, quote);
    for (const char c : text) result.append(c == quote ? 2 : 1, c);
    return result + quote;
}

bool is_control(char c) {
    return static_cast<unsigned char>(c) < ' ';
}

bool is_ascii(char c) {
    return static_cast<unsigned char>(c) < 0x80;
}

/// UTF-8 with a space for each control character and noncharacter, which HTML and XML forbid.
std::string markup_line(std::string_view bytes) {
    const std::string text = utf8_text(bytes);
    std::string line;
    for (std::size_t at = 0; at < text.size();) {
        const auto lead = static_cast<unsigned char>(text[at]);
        const auto length = static_cast<std::size_t>(std::max(std::countl_one(lead), 1));
        char32_t code = lead & (0xFFU >> length);
        for (std::size_t k = 1; k < length; ++k)
            code = code << 6U | (static_cast<unsigned char>(text[at + k]) & 0x3FU);
        const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
        const bool noncharacter = (code & 0xFFFEU) == 0xFFFE || (code >= 0xFDD0 && code < 0xFDF0);
        line += control || noncharacter ? " " : text.substr(at, length);
        at += length;
    }
    return line;
}

}  // namespace

std::string utf8_text(std::string_view bytes) {
    // TextFile does the decoding, but it treats some control characters and a leading byte order mark
    // specially. So it is given only the runs of non-ASCII bytes, each after a space.
    std::string text;
    for (auto at = bytes.begin(); at != bytes.end();) {
        const auto start = std::find_if_not(at, bytes.end(), is_ascii);
        const auto end = std::find_if(start, bytes.end(), is_ascii);
        text.append(at, start).append(TextFile("", std::string(1, ' ').append(start, end)).text().substr(1));
        at = end;
    }
    return text;
}

std::string html_text(std::string_view text) {
    std::string result;
    for (const char c : markup_line(text)) {
        if (std::string_view("&<>\"'").find(c) != std::string_view::npos) {
            result += fmt::format("&#{};", static_cast<int>(c));
        } else {
            result += c;
        }
    }
    return result;
}

std::string csv_text(std::string_view bytes) {
    const std::string text = utf8_text(bytes);
    const std::size_t first = text.find_first_not_of(' ');
    const bool formula =
        first != std::string_view::npos &&
        (std::string_view("=+-@").find(text[first]) != std::string_view::npos || is_control(text[first]));
    const std::string field = (formula ? "'" : "") + text;
    return field.find_first_of(",;\"\t\r\n") == std::string::npos ? field : quoted_by('"', field);
}

std::string gnuplot_text(std::string_view text) {
    return quoted_by('\'', markup_line(text));
}

std::string rounded_text(double value, int digits) {
    const int magnitude = value == 0 ? 0 : static_cast<int>(std::floor(std::log10(std::abs(value))));
    return fmt::format("{:.{}f}", value, std::clamp(digits - 1 - magnitude, 0, 3));
}

std::string proper_name(std::string name) {
    if (name == "sierpinski") return "Sierpiński";
    std::ranges::replace(name, '-', ' ');
    if (!name.empty()) name[0] = static_cast<char>(std::toupper(name[0]));
    return name;
}

}  // namespace filigree::bench
