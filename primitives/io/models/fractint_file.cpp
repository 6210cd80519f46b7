#include "primitives/io/models/fractint_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "primitives/text/words.hpp"

namespace filigree {
namespace {

constexpr std::size_t max_entries = 10000;

bool is_blank(std::string_view line) {
    return take_word(line).empty();
}

bool is_all_numbers(std::string_view line) {
    std::string spaced(line);
    std::ranges::replace(spaced, ',', ' ');
    std::string_view rest = spaced;
    for (auto word = take_word(rest); !word.empty(); word = take_word(rest)) {
        if (!parse_number(word)) return false;
    }
    return true;
}

FractintEntry begin_entry(std::string_view head) {
    FractintEntry entry{.name = {}, .head = head, .rows = {}, .closed = false};
    if (const std::size_t mark = lower_case(head).rfind("(3d)"); mark != std::string::npos) {
        entry.dimensions = 3;
        head = head.substr(0, mark);
    }
    for (auto word = take_word(head); !word.empty(); word = take_word(head)) {
        entry.name.append(entry.name.empty() ? "" : " ").append(word);
    }
    return entry;
}

FractintEntry bare_rows(const TextFile& file) {
    FractintEntry entry{
        .name = std::filesystem::path(file.name()).stem().string(), .head = file.text(), .rows = {}};
    for (std::string_view rest = file.text(); !rest.empty();) {
        if (const std::string_view line = take_line(rest, ";"); !is_blank(line)) entry.rows.push_back(line);
    }
    std::vector<Number> first_row;
    if (!entry.rows.empty()) read_numbers(file, entry.rows.front(), first_row);
    if (first_row.size() == 13) entry.dimensions = 3;
    return entry;
}

/// The probability with which Fractint picks each map. It takes the first map whose running total of weights
/// reaches a random number in [0, 1], or else the last.
std::vector<double> fractint_probabilities(const std::vector<double>& weights) {
    std::vector<double> probabilities;
    double total = 0;
    double taken = 0;
    for (const double weight : weights) {
        total += weight;
        const double reached = probabilities.size() + 1 == weights.size() ? 1 : std::clamp(total, taken, 1.0);
        probabilities.push_back(reached - taken);
        taken = reached;
    }
    return probabilities;
}

}  // namespace

std::vector<FractintEntry> fractint_entries(const TextFile& file, bool words_after_brace) {
    std::vector<FractintEntry> entries;
    std::string_view last_outside;  // A name may stand on the line before its brace.
    bool inside = false;
    bool in_comment = false;
    for (std::string_view rest = file.text(); !rest.empty();) {
        std::string_view line = take_line(rest, ";");
        do {
            const std::size_t open = line.find('{');
            const bool opens = open < line.find('}') && !(inside && in_comment);
            if (opens) {
                const std::string_view head = line.substr(0, open);
                if (entries.size() == max_entries)
                    file.fail(head, fmt::format("the file has more than {} entries, which is the limit",
                                                count_text(max_entries)));
                entries.push_back(begin_entry(is_blank(head) && !last_outside.empty() ? last_outside : head));
                in_comment = lower_case(entries.back().name) == "comment";
                inside = true;
                last_outside = {};
                line.remove_prefix(open + 1);
            }
            if (!inside) {
                if (!is_blank(line)) last_outside = line;
                break;
            }
            const std::string_view row = line.substr(0, line.find('}'));
            if (!is_blank(row) && (!opens || words_after_brace || is_all_numbers(row)))
                entries.back().rows.push_back(row);
            inside = row.size() == line.size();
            entries.back().closed = !inside;
            line.remove_prefix(std::min(row.size() + 1, line.size()));
        } while (!line.empty());
    }
    if (entries.empty()) entries.push_back(bare_rows(file));
    std::erase_if(entries, [](const FractintEntry& entry) { return lower_case(entry.name) == "comment"; });
    if (entries.empty()) throw InputError(file.end(), "the model is empty: the file has no entries");
    return entries;
}

const FractintEntry& find_entry(const TextFile& file, const std::vector<FractintEntry>& entries,
                                const std::string& name) {
    if (name.empty() && entries.size() == 1) return entries.front();
    std::vector<std::string> names;
    for (const FractintEntry& entry : entries) {
        if (entry.name == name && !name.empty()) return entry;
        names.push_back(entry.name);
    }
    if (name.empty()) {
        throw InputError(
            {file.name()},
            fmt::format("the file has {} entries, so name one with --entry, or 'entry' in a scene{}",
                        entries.size(), suggestion(std::string(60, '?'), names)));
    }
    for (const FractintEntry& entry : entries) {
        if (lower_case(entry.name) == lower_case(name)) return entry;
    }
    throw InputError({file.name()},
                     fmt::format("there is no entry {}{}", in_quotes(name), suggestion(name, names)));
}

AffineSystem read_entry(const TextFile& file, const FractintEntry& entry, const Warn& warn) {
    std::vector<Number> numbers;
    for (const std::string_view row : entry.rows) read_numbers(file, row, numbers);
    const std::string name = in_quotes(entry.name);
    if (!entry.closed) {
        file.fail(entry.rows.empty() ? entry.head : entry.rows.back(),
                  fmt::format("entry {} ends without its closing brace", name));
    }
    if (numbers.empty()) file.fail(entry.head, fmt::format("the model is empty: entry {} has no maps", name));
    const std::size_t width = entry.dimensions == 3 ? 13 : 7;
    if (numbers.size() % width != 0) {
        const auto odd_row = std::ranges::find_if(entry.rows, [&](std::string_view row) {
            std::vector<Number> in_row;
            read_numbers(file, row, in_row);
            return in_row.size() % width != 0;
        });
        file.fail(*odd_row, fmt::format("entry {} has {} numbers, but each {}D map takes {}", name,
                                        numbers.size(), entry.dimensions, width));
    }
    if (numbers.size() > width * max_maps)
        file.fail(entry.head,
                  fmt::format("entry {} has more than {} maps, which is the limit", name, max_maps));

    AffineSystem system;
    std::vector<double> weights;
    for (std::size_t first = 0; first < numbers.size(); first += width) {
        std::vector<double> row;
        row.reserve(width);
        for (std::size_t k = 0; k < width; ++k) row.push_back(numbers[first + k].value);
        system.maps.push_back(affine_map(row));
        weights.push_back(row.back());
    }
    system.probabilities = fractint_probabilities(weights);
    for (std::size_t k = 0; k < weights.size(); ++k) {
        if (system.probabilities[k] > 0) continue;
        warn(fmt::format("the probabilities of entry {} leave map {} unused in the chaos game, as in Fractint",
                         name, k + 1));
    }
    return system;
}

}  // namespace filigree
