#include "primitives/text/words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>

namespace filigree {
namespace {

/// Whether the word would be a number if its one comma were a point.
bool has_decimal_comma(std::string_view word) {
    const std::size_t comma = word.find(',');
    if (comma == std::string_view::npos || comma + 1 == word.size()) return false;
    std::string pointed(word);
    pointed[comma] = '.';
    return parse_number(pointed).has_value();
}

/// Whether `stretch`, a part of a line with no brackets in it, seems to use a decimal comma. In a list, a comma
/// directly between digits is suspect only if other commas are followed by a space.
bool suggests_decimal_comma(std::string_view stretch, bool is_list) {
    const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
    int tight = 0;
    int roomy = 0;
    for (std::size_t i = 1; i + 1 < stretch.size(); ++i) {
        if (stretch[i] != ',' || !is_digit(stretch[i - 1])) continue;
        tight += is_digit(stretch[i + 1]) ? 1 : 0;
        roomy += stretch[i + 1] == ' ' ? 1 : 0;
    }
    return stretch.find('.') == std::string_view::npos && (roomy > 0 ? tight > 0 : tight == 1 && !is_list);
}

}  // namespace

std::size_t blank_length(std::string_view text) {
    if (text[0] == ' ' || (text[0] >= '\t' && text[0] <= '\r')) return 1;
    if (static_cast<unsigned char>(text[0]) < 0x80) return 0;
    for (const std::string_view blank : {"\u00A0", "\u2009", "\u200B", "\u202F", "\u3000"}) {
        if (text.starts_with(blank)) return blank.size();
    }
    return 0;
}

std::string_view strip_blanks(std::string_view text) {
    const std::string_view first = take_word(text);
    std::string_view last = first;
    for (auto word = take_word(text); !word.empty(); word = take_word(text)) last = word;
    return {first.data(), last.data() + last.size()};
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
    std::string result;
    for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
        result.append(text.substr(0, at)).append(to);
        text.remove_prefix(at + from.size());
    }
    return result.append(text);
}

std::string_view take_line(std::string_view& rest, std::string_view comment_marks) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    return line.substr(0, line.find_first_of(comment_marks));
}

std::string_view take_word(std::string_view& rest) {
    while (!rest.empty() && blank_length(rest) > 0) rest.remove_prefix(blank_length(rest));
    std::size_t length = 0;
    while (length < rest.size() && blank_length(rest.substr(length)) == 0) ++length;
    const std::string_view word = rest.substr(0, length);
    rest.remove_prefix(length);
    return word;
}

std::optional<double> parse_number(std::string_view word) {
    double sign = 1;
    for (const std::string_view mark : {"+", "-", "\u2212"}) {
        if (!word.starts_with(mark)) continue;
        word.remove_prefix(mark.size());
        sign = mark == "+" ? 1 : -1;
        break;
    }
    if (word.empty() || word[0] == '-') return std::nullopt;
    double value = 0;
    const auto [stop, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    const auto used = static_cast<std::size_t>(stop - word.data());
    if (error == std::errc::invalid_argument) return std::nullopt;
    if (used < word.size()) {
        if (word[used] != 'D' && word[used] != 'd') return std::nullopt;
        std::string respelled(word);
        respelled[used] = 'e';
        const auto number = parse_number(respelled);
        return number ? std::optional(sign * *number) : std::nullopt;
    }
    if (error == std::errc::result_out_of_range)
        value = word.find('-') == std::string_view::npos ? HUGE_VAL : 0;
    return sign * value;
}

double read_number(const TextFile& file, std::string_view word) {
    const auto number = parse_number(word);
    if (!number && has_decimal_comma(word)) {
        file.fail(word,
                  fmt::format("{} has a decimal comma; write numbers with a decimal point", in_quotes(word)));
    }
    if (!number) file.fail(word, fmt::format("expected a number, but found {}", in_quotes(word)));
    if (!std::isfinite(*number))
        file.fail(word, fmt::format("{} is not a finite number (NaN or infinity)", in_quotes(word)));
    if (std::abs(*number) > max_magnitude) {
        file.fail(word, fmt::format("{} is too large; the limit is {:g}", in_quotes(word), max_magnitude));
    }
    return *number;
}

std::string_view decimal_comma_hint(std::string_view line) {
    for (bool is_list = false;;) {
        const std::size_t end = line.find_first_of("[](){}");
        if (suggests_decimal_comma(line.substr(0, end), is_list))
            return "; write numbers with a decimal point, not a decimal comma";
        if (end == std::string_view::npos) return "";
        is_list = line[end] == '[' || line[end] == '(';
        line.remove_prefix(end + 1);
    }
}

void read_numbers(const TextFile& file, std::string_view line, std::vector<Number>& numbers) {
    // Alone on its line, `3,3` is two numbers. Among words that blanks separate, it is a decimal fraction.
    std::string_view probe = line;
    take_word(probe);
    const bool several_words = !take_word(probe).empty();
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
        const std::string_view bare = word.substr(0, word.find_last_not_of(",;") + 1);
        if (several_words && has_decimal_comma(bare)) read_number(file, bare);
        while (!word.empty()) {
            const std::string_view part = word.substr(0, word.find(','));
            if (!part.empty()) numbers.push_back({read_number(file, part), part.data()});
            word.remove_prefix(std::min(part.size() + 1, word.size()));
        }
    }
}

std::string base64(std::string_view bytes) {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    for (std::size_t at = 0; at < bytes.size(); at += 3) {
        const std::size_t count = std::min<std::size_t>(bytes.size() - at, 3);
        unsigned bits = 0;
        for (std::size_t k = 0; k < 3; ++k)
            bits = bits << 8U | (k < count ? static_cast<unsigned char>(bytes[at + k]) : 0U);
        for (std::size_t k = 0; k < 4; ++k) text += k <= count ? digits[bits >> (18 - 6 * k) & 63U] : '=';
    }
    return text;
}

}  // namespace filigree
