#include "primitives/io/table/table_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "primitives/io/table/table_frame.hpp"
#include "primitives/io/table/table_labels.hpp"
#include "primitives/io/table/table_shape.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

/// Whole lines that one thread reads.
struct TableChunk {
    std::string_view text;
    /// The output row at which this chunk starts, assuming that every earlier line long enough to be a row is
    /// one.
    std::size_t first_slot = 0;
    std::size_t slots = 0;
    TableRows rows = {};
    /// Each column's use of commas and points, if this pass collects that.
    std::vector<ColumnMarks> marks = {};
    /// Whether a pass that was not collecting `marks` met a number that calls for them.
    bool met_marks = false;
};

/// How the commas and points in numbers are treated in one pass over the rows.
struct MarkPolicy {
    std::string thousands;  ///< Each column's thousands separator, or '\0'.
    /// Whether to collect each column's ColumnMarks. Tables of plain numbers skip that cost.
    bool noting = false;
};

/// Goes through cells that are already divided, as a CellCursor goes through a line.
class ListCursor {
public:
    explicit ListCursor(const TableCells& cells) : next_(cells.begin()), end_(cells.end()) {}

    bool done() const { return next_ == end_; }
    std::string_view cell() const { return next_[-1]; }
    std::string_view take_text() { return *next_++; }
    std::optional<double> take_value(char thousands = '\0') { return field_value(take_text(), thousands); }
    bool met_rare_spelling() const { return true; }
    void finish() { next_ = end_; }

private:
    TableCells::const_iterator next_, end_;
};

/// Whether the line starts with a label such as `Total` or `Mean`, as a spreadsheet's last row may.
bool is_summary_row(std::string_view line, TableDialect dialect) {
    const std::string_view label = bare_cell(CellCursor(line, dialect).take_text());
    constexpr std::array<std::string_view, 7> words{"total", "totals", "total:", "grand total",
                                                    "sum",   "mean",   "average"};
    return label.size() < 12 && std::ranges::find(words, lower_case(label)) != words.end();
}

class ChunkReader {
public:
    ChunkReader(const TableLayout& layout, const MarkPolicy& policy, TableChunk& chunk, double* values)
        : layout_(layout), policy_(policy), chunk_(chunk), rows_(chunk.rows), row_(values) {
        rows_ = {};
        chunk.marks.assign(policy.noting ? layout.width : 0, {});
        numbers_.resize(chunk.marks.size());
        for (std::size_t c = 0; c < layout.width; ++c)
            plan_ += layout.is_text(c) ? holds_text : policy.thousands[c];
    }

    void read() {
        for (std::string_view rest = chunk_.text; !rest.empty();) {
            const std::string_view line = take_whole_line(rest);
            const bool starts_with_number =
                !line.empty() && (line[0] == '-' || (line[0] >= '0' && line[0] <= '9'));
            if (!starts_with_number && is_comment_line(line)) {
                if (is_row_in_comment(line, layout_)) rows_.rows_in_comments.note(line);
                if (print_note(line) == PrintNote::omission) rows_.omissions.note(line);
            } else if (line.size() >= shortest_row && !is_footer(line) && read_row(line)) {
                row_ += layout_.width;
                ++rows_.count;
            } else {
                pass_over(line);
            }
        }
    }

private:
    static constexpr char holds_text = 't';

    /// A tally of what the cells of one line held.
    struct CellTally {
        std::size_t cells = 0, numbers = 0;
        TableFlaw bad, overflows;
        bool has_more = false, is_long = false, rare = false;
    };

    static bool is_footer(std::string_view line) {
        return line[0] == '[' && line.find('w') != std::string_view::npos &&
               print_note(line) == PrintNote::size;
    }

    bool read_row(std::string_view line) {
        const CellTally tally = read_line(line);
        const bool is_short = tally.cells < layout_.least_width;
        if (tally.numbers < 2 || tally.bad.count > 0 || is_short) {
            if (tally.bad.count > 0 && (tally.numbers < tally.bad.count || is_short)) return false;
            if (!layout_.count_line.empty() && lone_count(line)) return false;
            if (tally.numbers == 0 && line.find_first_of("nN") == std::string_view::npos) return false;
            if (tally.bad.count > 0) rows_.bad_cells.note(tally.bad.first, tally.bad.count);
        }
        if (tally.overflows.count > 0) rows_.overflows.note(tally.overflows.first, tally.overflows.count);
        std::fill(row_ + tally.cells, row_ + layout_.width, no_value);
        rows_.last_row = line;
        rows_.last_is_short = is_short && tally.numbers > 0;
        if (rows_.last_is_short || tally.is_long) rows_.ragged_rows.note(line);
        if (policy_.noting || tally.rare) note_marks(line, tally);
        return true;
    }

    /// Reads a line's cells into the current row. It splits at the separator first, and falls back on the
    /// fixed-width fields if that gives bad cells or the wrong count.
    CellTally read_line(std::string_view line) {
        const bool printed = layout_.fields.kind == TableFields::Kind::printed;
        CellTally tally = layout_.needs_fields ? CellTally() : read_cells(CellCursor(line, layout_.dialect));
        const bool amiss = tally.bad.count > 0 ||
                           tally.cells < (printed ? layout_.width : layout_.least_width) ||
                           (printed && tally.has_more);
        if (amiss && layout_.fields.kind != TableFields::Kind::none) read_fields(line, tally);
        return tally;
    }

    void read_fields(std::string_view line, CellTally& tally) {
        layout_.fields.split(line, cells_);
        if (cells_.size() < layout_.least_width) return;
        // If no number in the row has an exponent letter, `1.5-109` could equally be two numbers, so it gets a
        // warning.
        const auto bare = std::ranges::find_if(cells_, has_bare_exponent);
        if (bare != cells_.end() && line.find_first_of("EeDd") == std::string_view::npos)
            rows_.bare_exponents.note(*bare);
        const std::size_t numbers_before = tally.numbers;
        tally = read_cells(ListCursor(cells_));
        rows_.corrected = rows_.corrected || tally.numbers > numbers_before;
    }

    template <class Cursor>
    CellTally read_cells(Cursor&& cursor) {
        CellTally tally;
        const std::string_view plan = plan_;
        double* const row = row_;
        const bool noting = policy_.noting;
        std::size_t column = 0;
        for (; column < plan.size() && !cursor.done(); ++column) {
            if (plan[column] == holds_text) {
                const std::string_view cell = cursor.take_text();
                row[column] = cell.empty() ? no_value : cell_place(cell, layout_.body);
                continue;
            }
            const auto value = cursor.take_value(plan[column]);
            if (noting) numbers_[column] = cursor.cell();
            row[column] = value ? *value : read_odd_cell(cursor, column, tally);
            tally.numbers += std::isnan(row[column]) ? 0 : 1;
        }
        tally.cells = column;
        tally.rare = cursor.met_rare_spelling();
        tally.has_more = !cursor.done();
        tally.is_long = tally.has_more && !std::isnan(cursor.take_value().value_or(no_value));
        return tally;
    }

    /// Handles a cell that did not parse as a number. A number followed by a comment is returned, and ends the
    /// row. Anything else is tallied as a defect, and gives NaN.
    template <class Cursor>
    double read_odd_cell(Cursor& cursor, std::size_t column, CellTally& tally) {
        const std::string_view cell = cursor.cell();
        const std::string_view number = cell.substr(0, std::min(cell.find('#'), cell.find("//")));
        const auto value = number.size() < cell.size() ? cell_value(number, plan_[column]) : std::nullopt;
        if (!value) {
            (is_overflow(cell) ? tally.overflows : tally.bad).note(cell);
            return no_value;
        }
        if (policy_.noting) numbers_[column] = number;
        cursor.finish();
        return *value;
    }

    void note_marks(std::string_view line, const CellTally& tally) {
        if (!policy_.noting) {
            chunk_.met_marks = chunk_.met_marks || has_marked_number(line);
            return;
        }
        if ((layout_.is_text(0) || tally.bad.count > 0) && is_summary_row(line, layout_.dialect)) return;
        for (std::size_t c = 0; c < tally.cells; ++c) {
            if (!layout_.is_text(c) && !std::isnan(row_[c])) chunk_.marks[c].note(numbers_[c]);
        }
    }

    /// Whether a cell that should be a number has a comma or a second point between digits.
    bool has_marked_number(std::string_view line) const {
        CellCursor cursor(line, layout_.dialect);
        ColumnMarks marks;
        for (std::size_t c = 0; !cursor.done(); ++c) {
            const std::string_view cell = cursor.take_text();
            if (!layout_.is_text(c)) marks.note(cell);
        }
        return !marks.is_plain();
    }

    void pass_over(std::string_view line) {
        const auto row = static_cast<std::uint32_t>(rows_.count);
        if (rows_.gaps.empty() || rows_.gaps.back().row != row) rows_.gaps.push_back({row, 0});
        ++rows_.gaps.back().lines;
        if (is_blank_line(line)) return;
        const PrintNote note = print_note(line);
        if (note == PrintNote::omission) rows_.omissions.note(line);
        if (note == PrintNote::size) rows_.footer = line;
        // GMT (the Generic Mapping Tools) begins each strand with `>`.
        if (note != PrintNote::none || line.starts_with('>')) return;
        if (const auto count = lone_count(line); count && !layout_.count_line.empty()) {
            rows_.announced += *count;
        } else if (strip_blanks(line) != strip_blanks(layout_.header)) {
            rows_.stray_lines.note(line);
        }
    }

    const TableLayout& layout_;
    const MarkPolicy& policy_;
    TableChunk& chunk_;
    TableRows& rows_;
    double* row_;
    std::string plan_;  ///< For each column, `holds_text` or its thousands mark.
    TableCells cells_;  ///< The cells of a line that was split by the fixed-width fields.
    /// The text of each number in the row, kept only while marks are being collected.
    TableCells numbers_;
};

std::vector<TableChunk> chunks_with_slots(std::string_view body) {
    std::vector<TableChunk> chunks;
    for (const std::string_view text : split_into_chunks(body)) chunks.push_back({.text = text});
    parallel_each(chunks.size(), [&](std::size_t k) {
        std::size_t slots = 0;
        for (std::string_view rest = chunks[k].text; !rest.empty();)
            slots += take_whole_line(rest).size() >= shortest_row ? 1 : 0;
        chunks[k].slots = slots;
    });
    for (std::size_t k = 1; k < chunks.size(); ++k)
        chunks[k].first_slot = chunks[k - 1].first_slot + chunks[k - 1].slots;
    return chunks;
}

/// Closes the gaps between the chunks' rows in `values`, and returns the chunks' findings merged.
TableRows join_chunks(const std::vector<TableChunk>& chunks, std::size_t width, Buffer<double>& values) {
    TableRows all;
    for (const TableChunk& chunk : chunks) {
        const TableRows& rows = chunk.rows;
        if (chunk.first_slot != all.count) {
            std::memmove(values.data() + all.count * width, values.data() + chunk.first_slot * width,
                         rows.count * width * sizeof(double));
        }
        for (const TableGap& gap : rows.gaps) {
            const auto row = static_cast<std::uint32_t>(all.count + gap.row);
            if (all.gaps.empty() || all.gaps.back().row != row) all.gaps.push_back({row, 0});
            all.gaps.back().lines += gap.lines;
        }
        all.count += rows.count;
        all.announced += rows.announced;
        all.corrected = all.corrected || rows.corrected;
        for (const auto flaw :
             {&TableRows::stray_lines, &TableRows::bad_cells, &TableRows::ragged_rows, &TableRows::overflows,
              &TableRows::bare_exponents, &TableRows::rows_in_comments, &TableRows::omissions})
            (all.*flaw).note((rows.*flaw).first, (rows.*flaw).count);
        if (!rows.footer.empty()) all.footer = rows.footer;
        if (rows.count == 0) continue;
        all.last_row = rows.last_row;
        all.last_is_short = rows.last_is_short;
    }
    return all;
}

std::string thousands_marks(const std::vector<MarkReading>& readings, std::size_t width) {
    std::string marks(width, '\0');
    for (std::size_t c = 0; c < std::min(readings.size(), width); ++c) marks[c] = readings[c].thousands;
    return marks;
}

/// The policy for the first pass, guessed from the layout's sample. The full table nearly always confirms it.
MarkPolicy first_mark_policy(const TableLayout& layout) {
    const std::vector<MarkReading> readings = settle_marks(layout.sampled_marks, layout.dialect.separator);
    const bool plain =
        std::ranges::all_of(layout.sampled_marks, &ColumnMarks::is_plain) &&
        std::ranges::all_of(readings, [](const MarkReading& reading) { return reading.example.empty(); });
    return {thousands_marks(readings, layout.width), !plain};
}

std::vector<MarkReading> settle_chunks(const std::vector<TableChunk>& chunks, const TableLayout& layout) {
    std::vector<ColumnMarks> marks(layout.width);
    for (const TableChunk& chunk : chunks) {
        for (std::size_t c = 0; c < layout.width; ++c) marks[c].add(chunk.marks[c]);
    }
    // A table this wide is transposed, with one quantity in each row, so the evidence of all its columns is
    // pooled.
    if (layout.width > max_data_columns) {
        ColumnMarks all;
        for (const ColumnMarks& column : marks) all.add(column);
        std::ranges::fill(marks, all);
    }
    return settle_marks(marks, layout.dialect.separator);
}

/// Throws for the first column whose numbers stay ambiguous. If there is none, warns of the first whose reading
/// is only likely.
void report_marks(const TableText& table, const TableLayout& layout, const std::vector<MarkReading>& readings,
                  const Warn& warn) {
    const auto worst = std::ranges::max_element(readings, {}, &MarkReading::certainty);
    if (worst->certainty == MarkReading::Certainty::settled) return;
    const std::string cause = fmt::format(
        "in {}, {}", layout.describe(static_cast<std::size_t>(worst - readings.begin())), worst->explanation());
    if (worst->certainty == MarkReading::Certainty::open) table.fail(worst->example, cause);
    warn(fmt::format("line {}: {}", table.locate(worst->example).line, cause));
}

}  // namespace

TableRows read_table_rows(const TableText& table, const TableLayout& layout, Buffer<double>& values,
                          const Warn& warn) {
    std::vector<TableChunk> chunks = chunks_with_slots(layout.body);
    const std::size_t slots = chunks.back().first_slot + chunks.back().slots;
    // Every cell takes at least a byte, so far more cells than bytes means a few long rows among many short
    // lines.
    if (slots > (8 * layout.body.size() + 4096) / layout.width)
        table.fail(layout.body,
                   fmt::format("this row has {} columns, but most lines have far fewer", layout.width));
    values.resize(slots * layout.width);
    const auto read_all = [&](const MarkPolicy& policy) {
        parallel_each(chunks.size(), [&](std::size_t k) {
            ChunkReader(layout, policy, chunks[k], values.data() + chunks[k].first_slot * layout.width).read();
        });
    };
    MarkPolicy first = first_mark_policy(layout);
    read_all(first);
    if (std::ranges::any_of(chunks, &TableChunk::met_marks)) {
        first.noting = true;
        read_all(first);
    }
    bool has_thousands = false;
    if (first.noting) {
        const std::vector<MarkReading> readings = settle_chunks(chunks, layout);
        report_marks(table, layout, readings, warn);
        for (std::size_t c = 0; c < readings.size(); ++c) {
            has_thousands = has_thousands || (readings[c].thousands != '\0' &&
                                              std::ranges::any_of(chunks, [&](const TableChunk& chunk) {
                                                  return !chunk.marks[c].comma.doubtful.empty();
                                              }));
        }
        const MarkPolicy settled{thousands_marks(readings, layout.width)};
        if (settled.thousands != first.thousands) read_all(settled);
    }
    TableRows all = join_chunks(chunks, layout.width, values);
    all.corrected = all.corrected || has_thousands;
    if (all.count > 1 && is_summary_row(all.last_row, layout.dialect)) {
        --all.count;
        if (all.bad_cells.first.data() >= all.last_row.data()) all.bad_cells = {};
        all.stray_lines.note(all.last_row);
        all.last_is_short = false;
    }
    values.resize(all.count * layout.width);
    return all;
}

}  // namespace filigree
