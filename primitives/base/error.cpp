#include "primitives/base/error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace filigree {
namespace {

constexpr std::size_t longest_word = 60;

bool continues_character(char c) {
    return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U;
}

/// At most `count` characters of UTF-8, from character `first` on, safe to print on a terminal.
std::string printable(std::string_view text, std::size_t first, std::size_t count) {
    std::string result;
    std::size_t seen = 0;
    for (const char c : text) {
        if (!continues_character(c)) ++seen;
        if (seen > first + count) return result + "...";
        if (seen <= first) continue;
        const bool control = static_cast<unsigned char>(c) < 0x20 || c == 0x7F;
        result += c == '\t' ? ' ' : control ? '?' : c;
    }
    return result;
}

std::string describe(const Location& where, const std::string& cause) {
    if (where.file.empty()) return cause;
    if (where.line == 0) return fmt::format("{}: {}", where.file, cause);
    std::string message = fmt::format("{}:{}: {}", where.file, where.line, cause);
    if (where.text.empty()) return message;
    const auto column = static_cast<std::size_t>(std::max(where.column, 1) - 1);
    const std::size_t skipped = column > 80 ? column - 40 : 0;
    return fmt::format("{}\n    {}\n    {}^", message, printable(where.text, skipped, 110),
                       std::string(column - skipped, ' '));
}

/// Returns the edit distance between two words, where swapping adjacent letters counts as one edit.
std::size_t edit_distance(const std::string& a, const std::string& b) {
    std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = std::min(
                {cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a.size()][b.size()];
}

}  // namespace

InputError::InputError(const Location& where, const std::string& cause)
    : std::runtime_error(describe(where, cause)), has_location_(!where.file.empty()) {}

std::string suggestion(std::string_view word, const std::vector<std::string>& known) {
    const std::string typed = lower_case(word.substr(0, longest_word));
    const std::size_t most_edits = std::max<std::size_t>((typed.size() + 1) / 3, 1);
    std::size_t least = most_edits + 1;
    const std::string* nearest = nullptr;
    for (const std::string& candidate : known) {
        const std::string name = lower_case(candidate.substr(0, longest_word));
        std::size_t distance = edit_distance(typed, name);
        const bool abbreviation = name.starts_with(typed) || typed.starts_with(name);
        if (abbreviation && std::min(name.size(), typed.size()) > 2)
            distance = std::min({distance, most_edits, std::size_t{2}});
        if (distance < least) {
            least = distance;
            nearest = &candidate;
        }
    }
    if (nearest != nullptr) return fmt::format("; did you mean {}?", in_quotes(*nearest));
    if (known.empty()) return "";
    constexpr std::size_t most = 40;
    std::string choices;
    for (std::size_t i = 0; i < std::min(known.size(), most); ++i) {
        choices += (i == 0 ? "" : ", ") + printable(known[i], 0, longest_word);
    }
    return fmt::format("; the choices are {}{}", choices, known.size() > most ? ", ..." : "");
}

std::string in_quotes(std::string_view word) {
    return fmt::format("'{}'", printable(word, 0, longest_word));
}

std::string lower_case(std::string_view text) {
    std::string result(text);
    for (char& c : result) {
        if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    }
    return result;
}

std::string bytes_text(double bytes) {
    constexpr std::array units{"bytes", "kB", "MB", "GB", "TB", "PB"};
    std::size_t unit = 0;
    for (; bytes >= 999.5 && unit + 1 < units.size(); ++unit) bytes /= 1000;
    return fmt::format("{:.3g} {}", bytes, units[unit]);
}

std::string count_text(double count) {
    if (!(count < 1e15)) return fmt::format("{:.2g}", count);
    std::string digits = fmt::format("{:.0f}", count);
    for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, 1, ',');
    return digits;
}

}  // namespace filigree
