#include "primitives/io/table/table_frame.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "primitives/data/data_set.hpp"
#include "primitives/io/table/table_steps.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

using PlacedWords = std::vector<PlacedWord>;

struct PrintedLine {
    std::string_view text;
    PlacedWords words;
    std::size_t values = 0;  ///< How many words are numbers or missing-value markers such as `NA`.

    explicit PrintedLine(std::string_view line) : text(line), words(placed_words(line)) {
        for (const PlacedWord& word : words) values += cell_value(word.text) ? 1 : 0;
    }

    const PlacedWord* word_ending(std::size_t end) const {
        const auto found = std::ranges::lower_bound(words, end, {}, &PlacedWord::end);
        return found != words.end() && found->end == end ? &*found : nullptr;
    }
};

std::vector<PrintedLine> first_printed_lines(std::string_view text) {
    std::vector<PrintedLine> lines;
    while (!text.empty() && lines.size() < 80) {
        const std::string_view line = take_whole_line(text);
        if (line.size() > longest_lined_up_row) break;
        if (!strip_blanks(line).empty() && !is_comment_line(line) && print_note(line) == PrintNote::none)
            lines.emplace_back(line);
    }
    return lines;
}

/// A line that may be the header of a printed data frame, with the rows under it.
class FrameCandidate {
public:
    explicit FrameCandidate(std::span<const PrintedLine> lines) : header_(lines[0]), rows_(lines.subspan(1)) {
        // pandas puts the names of the index on a line of their own.
        if (rows_.size() > 1 && rows_[0].values == 0 && rows_[0].words[0].start == 0 &&
            rows_[0].words.back().end < header_.words.back().start) {
            index_names_ = rows_.data();
            rows_ = rows_.subspan(1);
        }
        const auto stop = std::ranges::find_if(rows_, [](const PrintedLine& row) { return row.values < 2; });
        rows_ = {rows_.begin(), stop};
    }

    bool fill(TableLayout& layout) {
        if (rows_.empty() || header_.text.find('\t') != std::string_view::npos || !find_named_ends() ||
            !find_index())
            return false;
        if (index_columns_ == 0 && header_.words.size() == fields_.ends.size() && !has_uneven_row())
            return false;
        if (fields_.ends.size() > max_data_columns || !holds_one_value_each()) return false;
        std::vector<std::string> names = names_in(header_);
        if (!settle_names(names)) return false;
        layout.fields = fields_;
        layout.width = names.size();
        layout.names = std::move(names);
        layout.index_columns = index_columns_;
        layout.header = header_.text;
        layout.body.remove_prefix(static_cast<std::size_t>(rows_[0].text.data() - layout.body.data()));
        return true;
    }

    /// The names that a line gives, or none if it is not lined up with the columns.
    std::vector<std::string> names_in(const PrintedLine& line) const {
        std::vector<std::string> names(index_columns_);
        TableCells cells;
        if (index_names_ != nullptr) {
            fields_.split(index_names_->text, cells);
            std::copy_n(cells.begin(), index_columns_, names.begin());
        }
        auto word = line.words.begin();
        while (word != line.words.end() && word->end <= name_start_) ++word;
        for (std::size_t c = index_columns_; c < fields_.ends.size(); ++c) {
            const PlacedWord* const last = line.word_ending(fields_.ends[c]);
            if (last == nullptr || word == line.words.end() || word->end > last->end) return {};
            names.push_back(column_name({word->text.data(), last->text.data() + last->text.size()}));
            word = line.words.begin() + (last - line.words.data()) + 1;
        }
        return names;
    }

private:
    template <class Test>
    bool in_most_rows(const Test& test) const {
        return 2 * static_cast<std::size_t>(std::ranges::count_if(rows_, test)) > rows_.size();
    }

    /// Whether some cell is blank or has several words, in a row whose words each keep within one field.
    bool has_uneven_row() const {
        const auto crosses = [&](const PlacedWord& word) {
            const auto end = std::ranges::upper_bound(fields_.ends, word.start);
            return end == fields_.ends.end() || *end < word.end;
        };
        return std::ranges::any_of(
                   rows_, [&](const PrintedLine& row) { return row.words.size() != fields_.ends.size(); }) &&
               std::ranges::none_of(
                   rows_, [&](const PrintedLine& row) { return std::ranges::any_of(row.words, crosses); });
    }

    bool find_named_ends() {
        for (const PlacedWord& word : header_.words) {
            if (index_names_ != nullptr && word.start == 0) continue;
            if (in_most_rows([&](const PrintedLine& row) { return row.word_ending(word.end) != nullptr; }))
                fields_.ends.push_back(word.end);
        }
        if (fields_.ends.size() < 2 || fields_.ends.back() != header_.words.back().end) return false;
        const PlacedWord* first = header_.word_ending(fields_.ends[0]);
        while (first != header_.words.data() && first[-1].end + 1 == first->start) --first;
        name_start_ = first->start;
        return (first == header_.words.data() || index_names_ != nullptr) &&
               in_most_rows(
                   [&](const PrintedLine& row) { return row.words.back().end <= fields_.ends.back(); });
    }

    /// Finds the index columns, and inserts their fields before the named ones. Returns false if the index does
    /// not fit the header, as when a column name overlaps it.
    bool find_index() {
        const std::size_t first_end = fields_.ends[0];
        std::vector<bool> used(first_end);
        for (const PrintedLine& row : rows_) {
            for (const PlacedWord& word : row.words) {
                for (std::size_t at = word.start; at < std::min(word.end, first_end); ++at) used[at] = true;
            }
        }
        // For each run of character positions that some row occupies: its start, and the width of the gap
        // before it.
        std::vector<std::pair<std::size_t, std::size_t>> runs;
        for (std::size_t at = 0, gap = 0; at < first_end; gap = used[at++] ? 0 : gap + 1) {
            if (used[at] && (gap > 0 || at == 0)) runs.emplace_back(at, gap);
        }
        const bool numeric = in_most_rows([&](const PrintedLine& row) {
            return row.word_ending(first_end) != nullptr && cell_value(row.word_ending(first_end)->text);
        });
        // Single blanks may lie within a text, such as a date with its time.
        if (!numeric) {
            const auto wide =
                std::find_if(runs.rbegin(), runs.rend() - 1, [](const auto& run) { return run.second > 1; });
            const auto has_index = [&](const PrintedLine& row) { return row.words[0].end < runs.back().first; };
            if (wide != runs.rend() - 1 || !std::ranges::all_of(rows_, has_index))
                runs.erase(wide.base(), runs.end());
        }
        if (runs.size() < 2) return index_names_ == nullptr;
        const std::size_t index_end = runs.back().first - runs.back().second;
        if (index_end > name_start_) return false;
        std::vector<std::size_t> ends;
        for (std::size_t k = 1; k + 1 < runs.size(); ++k) {
            if (begins_level(runs[k].first, index_end)) ends.push_back(runs[k].first - 1);
        }
        ends.push_back(numeric ? first_end - 1 : runs.back().first - 1);
        index_columns_ = ends.size();
        fields_.ends.insert(fields_.ends.begin(), ends.begin(), ends.end());
        return true;
    }

    /// Whether a new level of the index begins at offset `start`. If the levels are named, each begins under
    /// its name. If not, they are separated only when the first row's index is all numbers.
    bool begins_level(std::size_t start, std::size_t index_end) const {
        if (index_names_ != nullptr)
            return std::ranges::count(index_names_->words, start, &PlacedWord::start) > 0;
        return std::ranges::all_of(rows_[0].words, [&](const PlacedWord& word) {
            return word.end > index_end || cell_value(word.text);
        });
    }

    /// Whether most rows have two or more values, and no field with several. This rejects a title whose words
    /// happen to end where some columns do, since the other columns would then share its fields.
    bool holds_one_value_each() const {
        TableCells cells;
        return in_most_rows([&](const PrintedLine& row) {
            fields_.split(row.text, cells);
            std::size_t values = 0;
            for (std::size_t c = 0; c < cells.size(); ++c) {
                const PrintedLine cell(cells[c]);
                if (c >= index_columns_ && cell.values > 1 && cell.values == cell.words.size()) return false;
                values += cell.words.size() == 1 ? cell.values : 0;
            }
            return values >= 2;
        });
    }

    /// Returns whether `names` are column names rather than a row of data. Names that merely number the columns
    /// are cleared.
    bool settle_names(std::vector<std::string>& names) const {
        const std::span named = std::span(names).subspan(index_columns_);
        bool counted = index_columns_ > 0;
        std::size_t numbers = 0;
        for (std::size_t k = 0; k < named.size(); ++k) {
            counted = counted && (named[k] == std::to_string(k) || named[k] == fmt::format("[,{}]", k + 1));
            if (!cell_value(named[k])) continue;
            if (!counted && (index_columns_ == 0 || !lone_count(named[k]))) return false;
            ++numbers;
        }
        if (counted) std::ranges::fill(named, "");
        // Names that are all whole numbers, such as years, are accepted only if the first row has a decimal
        // point.
        return counted || numbers < named.size() || rows_[0].text.find('.') != std::string_view::npos;
    }

    const PrintedLine& header_;
    std::span<const PrintedLine> rows_;
    const PrintedLine* index_names_ = nullptr;
    TableFields fields_{TableFields::Kind::printed};
    std::size_t index_columns_ = 0;
    std::size_t name_start_ = 0;  ///< Where the name of the first column after the index starts.
};

[[noreturn]] void refuse_wrapped_print(const TableText& table, std::string_view place) {
    table.fail(
        place,
        "this print is wrapped: its further columns follow below the first ones; save the frame as CSV, or "
        "print it wider");
}

/// Throws if the printout is wrapped. R prints the columns that do not fit the width as a second block, with
/// its own header and the same index again.
void check_frame_is_one_block(const TableText& table, const TableLayout& layout) {
    std::string_view rest = layout.body;
    const std::string_view first_row = take_whole_line(rest);
    const std::string_view label = placed_words(first_row)[0].text;
    const std::size_t again =
        rest.find(fmt::format("\n{} ", std::string_view(first_row.data(), label.data() + label.size())));
    if (again == std::string_view::npos) return;
    const std::string_view above = rest.substr(0, again).substr(rest.substr(0, again).rfind('\n') + 1);
    const PlacedWords words = placed_words(above);
    const bool has_index = words.empty() || words[0].start < placed_words(first_row)[0].end;
    if (!has_index && layout.index_columns == 1 && strip_blanks(above) != strip_blanks(layout.header))
        refuse_wrapped_print(table, words[0].text);
}

}  // namespace

bool find_printed_frame(const TableText& table, TableLayout& layout) {
    const std::vector<PrintedLine> lines = first_printed_lines(layout.body);
    for (std::size_t k = 0; k + 1 < lines.size() && k < 40; ++k) {
        const PrintedLine& line = lines[k];
        if (line.words.size() > 1 && line.words.back().text == "\\" && line.words[0].start > 0)
            refuse_wrapped_print(table, line.words.back().text);
        FrameCandidate frame{std::span(lines).subspan(k)};
        if (frame.fill(layout)) {
            // The names may have a line of units or types under them.
            std::vector<std::string> upper = k > 0 ? frame.names_in(lines[k - 1]) : std::vector<std::string>();
            if (header_merit(upper) > header_merit(layout.names)) {
                layout.names = std::move(upper);
                layout.header = lines[k - 1].text;
            }
            if (layout.index_columns > 0) check_frame_is_one_block(table, layout);
            return true;
        }
        if (line.values >= 2 && 2 * line.values > line.words.size()) break;
    }
    return false;
}

bool is_ellipsis(std::string_view cell) {
    return cell == "..." || cell == ".." || cell == "…" || cell == "⋮";
}

PrintNote print_note(std::string_view line) {
    if (line.size() > longest_lined_up_row) return PrintNote::none;
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    line = line.substr(0, line.find_last_not_of(" \t\r") + 1);
    if (line.starts_with("shape: (") || (line.starts_with('[') && line.ends_with(" columns]") &&
                                         line.find(" rows x ") != std::string_view::npos))
        return PrintNote::size;
    if (line.starts_with("# ") && line.substr(0, 40).find(" more row") != std::string_view::npos)
        return PrintNote::omission;
    if (line == "```") return PrintNote::rule;
    if (line.find_first_not_of("+-=|: ") == std::string_view::npos)
        return line.find("---") != std::string_view::npos || line.find("===") != std::string_view::npos
                   ? PrintNote::rule
                   : PrintNote::none;
    CellCursor cursor(line, {TableDialect::anything});
    if (cursor.done()) return PrintNote::none;
    while (!cursor.done()) {
        if (!is_ellipsis(cursor.take_text())) return PrintNote::none;
    }
    return PrintNote::omission;
}

}  // namespace filigree
