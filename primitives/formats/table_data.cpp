// The part of data_readers.hpp that reads the rows of a text table, in parallel.
#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <unordered_map>

#include "primitives/formats/data_readers.hpp"
#include "primitives/formats/table_labels.hpp"
#include "primitives/formats/table_layout.hpp"
#include "primitives/formats/words.hpp"

namespace filigree {
namespace {

/// One kind of thing that is amiss: how often, and where first.
struct TableFlaw {
    std::size_t count = 0;
    std::string_view first;

    void note(std::string_view place, std::size_t times = 1) {
        if (count == 0) first = place;
        count += times;
    }
};

/// The lines that are no rows, before a row.
struct TableGap {
    std::uint32_t row, lines;
};

/// Whole lines that one thread reads. Where chunks end depends on the text alone.
struct TableChunk {
    std::string_view text;
    std::size_t first_slot = 0;  ///< Where its rows go, if all the lines before it that might be rows are.
    std::size_t slots = 0;
    std::size_t rows = 0;
    std::vector<TableGap> gaps = {};
    double announced = 0;
    TableFlaw stray_lines = {}, bad_cells = {}, ragged_rows = {};
    std::string_view last_row = {};
    bool last_is_short = false;
};

/// Shorter lines hold no two numbers.
constexpr std::size_t shortest_row = 3;

std::vector<TableChunk> split_into_chunks(std::string_view text) {
    constexpr std::size_t chunk_bytes = std::size_t{1} << 18U;
    std::vector<TableChunk> chunks;
    while (!text.empty()) {
        const std::size_t length = std::min(text.find('\n', chunk_bytes), text.size() - 1) + 1;
        chunks.push_back({.text = text.substr(0, length)});
        text.remove_prefix(length);
    }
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

class ChunkReader {
public:
    ChunkReader(const TableLayout& layout, TableChunk& chunk, double* values)
        : layout_(layout), chunk_(chunk), row_(values) {}

    void read() {
        for (std::string_view rest = chunk_.text; !rest.empty();) {
            const std::string_view line = take_whole_line(rest);
            const bool starts_with_number =
                !line.empty() && (line[0] == '-' || (line[0] >= '0' && line[0] <= '9'));
            if (!starts_with_number && is_comment_line(line)) continue;
            if (line.size() >= shortest_row && read_row(line)) {
                row_ += layout_.width;
                ++chunk_.rows;
            } else {
                pass_over(line);
            }
        }
    }

private:
    bool read_row(std::string_view line) {
        CellCursor cursor(line, layout_.dialect);
        std::size_t column = 0;
        std::size_t numbers = 0;
        TableFlaw bad;
        for (; column < layout_.width && !cursor.done(); ++column) {
            if (layout_.is_text(column)) {
                row_[column] = cell_place(cursor.take_text(), layout_.body);
                continue;
            }
            auto value = cursor.take_value();
            if (!value) value = before_remark(cursor);
            if (!value) bad.note(cursor.cell());
            row_[column] = value.value_or(no_value);
            numbers += std::isnan(row_[column]) ? 0 : 1;
        }
        const bool is_short = column < layout_.least_width;
        if (numbers < 2 || bad.count > 0 || is_short) {
            if (bad.count > 0 && (numbers < bad.count || is_short)) return false;
            if (!layout_.count_line.empty() && lone_count(line)) return false;
            if (numbers == 0 && line.find_first_of("nN") == std::string_view::npos) return false;
            if (bad.count > 0) chunk_.bad_cells.note(bad.first, bad.count);
        }
        std::fill(row_ + column, row_ + layout_.width, no_value);
        chunk_.last_row = line;
        chunk_.last_is_short = is_short && numbers > 0;
        const bool is_long = !cursor.done() && !std::isnan(cursor.take_value().value_or(no_value));
        if (chunk_.last_is_short || is_long) chunk_.ragged_rows.note(line);
        return true;
    }

    /// The value of a cell that ends in a remark, which also ends the row.
    std::optional<double> before_remark(CellCursor& cursor) const {
        const std::string_view cell = cursor.cell();
        const std::size_t remark = std::min(cell.find('#'), cell.find("//"));
        if (remark == std::string_view::npos) return std::nullopt;
        const auto value = cell_value(cell.substr(0, remark), layout_.dialect.thousands);
        if (value) cursor = CellCursor("");
        return value;
    }

    void pass_over(std::string_view line) {
        const auto row = static_cast<std::uint32_t>(chunk_.rows);
        if (chunk_.gaps.empty() || chunk_.gaps.back().row != row) chunk_.gaps.push_back({row, 0});
        ++chunk_.gaps.back().lines;
        // GMT begins each strand with `>`.
        if (CellCursor(line, {TableDialect::anything}).done() || line.starts_with('>')) return;
        if (const auto count = lone_count(line); count && !layout_.count_line.empty()) {
            chunk_.announced += *count;
        } else if (strip_blanks(line) != strip_blanks(layout_.header)) {
            chunk_.stray_lines.note(line);
        }
    }

    const TableLayout& layout_;
    TableChunk& chunk_;
    double* row_;
};

/// Moves the chunks' rows together, and returns what they found as one.
TableChunk join_chunks(const std::vector<TableChunk>& chunks, std::size_t width, Buffer<double>& values) {
    TableChunk all;
    for (const TableChunk& chunk : chunks) {
        if (chunk.first_slot != all.rows) {
            std::memmove(values.data() + all.rows * width, values.data() + chunk.first_slot * width,
                         chunk.rows * width * sizeof(double));
        }
        for (const TableGap& gap : chunk.gaps) {
            const auto row = static_cast<std::uint32_t>(all.rows + gap.row);
            if (all.gaps.empty() || all.gaps.back().row != row) all.gaps.push_back({row, 0});
            all.gaps.back().lines += gap.lines;
        }
        all.rows += chunk.rows;
        all.announced += chunk.announced;
        for (const auto flaw : {&TableChunk::stray_lines, &TableChunk::bad_cells, &TableChunk::ragged_rows})
            (all.*flaw).note((chunk.*flaw).first, (chunk.*flaw).count);
        if (chunk.rows == 0) continue;
        all.last_row = chunk.last_row;
        all.last_is_short = chunk.last_is_short;
    }
    return all;
}

/// Where there is a gap between all rows, only the wider ones are breaks.
Buffer<std::uint32_t> breaks_at_gaps(std::vector<TableGap> gaps, std::size_t rows) {
    std::erase_if(gaps, [&](const TableGap& gap) { return gap.row == 0 || gap.row >= rows; });
    const bool everywhere = !gaps.empty() && gaps.size() + 1 == rows;
    const std::uint32_t usual = everywhere ? std::ranges::min(gaps, {}, &TableGap::lines).lines : 0;
    Buffer<std::uint32_t> breaks;
    for (const TableGap& gap : gaps) {
        if (gap.lines > usual) breaks.push_back(gap.row);
    }
    return breaks;
}

void check_table_is_whole(const TextFile& file, const TableLayout& layout, const TableChunk& all,
                          const Warn& warn) {
    const std::string_view last = layout.body.substr(layout.body.rfind('\n') + 1);
    // What was cut within its first two characters is too short to have been taken for a row.
    const bool stub = last.size() < shortest_row && last.find_first_of("-0123456789") == 0;
    const bool unfinished = all.last_row.data() == last.data();
    const bool broken_number = unfinished && last.find_last_of("eE+-") + 1 == last.size() &&
                               last.find_first_not_of("0123456789.,;eE+- \t") == std::string_view::npos;
    if (stub || broken_number || (all.last_is_short && unfinished))
        file.fail(last, fmt::format("the file is cut short: its last row lacks some of the {} columns",
                                    layout.width));
    if (layout.count_line.empty()) return;
    const double announced = all.announced + *lone_count(layout.count_line);
    const auto rows = static_cast<double>(all.rows);
    const std::string mismatch =
        fmt::format("announces {} rows, but holds {}", count_text(announced), count_text(rows));
    if (announced > rows) file.fail(layout.count_line, "the file is cut short: it " + mismatch);
    if (announced < rows) warn(fmt::format("the file {}; all are read", mismatch));
}

void report_flaws(const TextFile& file, const TableLayout& layout, const TableChunk& all, const Warn& warn) {
    const auto report = [&](const TableFlaw& flaw, const std::string& what) {
        if (flaw.count == 0) return;
        warn(fmt::format(
            "line {}: {} {}{}", file.locate(flaw.first).line, in_quotes(strip_blanks(flaw.first)), what,
            flaw.count > 1
                ? fmt::format(" (and {} more like it)", count_text(static_cast<double>(flaw.count - 1)))
                : ""));
    };
    report(all.stray_lines, "is no row of numbers, and is passed over");
    report(all.bad_cells, "is not a number, and is taken for NaN");
    report(all.ragged_rows, fmt::format("does not have the table's {} columns", layout.width));
}

/// A spreadsheet's last row may sum up the others.
bool is_summary_row(std::string_view line, TableDialect dialect) {
    const std::string label = lower_case(bare_cell(CellCursor(line, dialect).take_text()));
    constexpr std::array words{"total", "totals", "total:", "grand total", "sum", "mean", "average"};
    return std::ranges::find(words, label) != words.end();
}

/// SWC, the format of traced neurons: a number, a type, x, y, z, a radius, and an earlier number or -1.
bool link_swc_rows(RawData& raw) {
    if (raw.columns.size() != 7 || raw.rows < 2 || raw.columns[6].at(0) != -1) return false;
    std::unordered_map<double, std::uint32_t> row_of;
    Buffer<std::array<std::uint32_t, 2>> edges;
    for (std::uint32_t row = 0; row < raw.rows; ++row) {
        const double number = raw.columns[0].at(row);
        if (!is_index(number, max_data_rows) || !is_index(raw.columns[1].at(row), 256) ||
            !row_of.emplace(number, row).second)
            return false;
    }
    for (std::uint32_t row = 0; row < raw.rows; ++row) {
        const double parent = raw.columns[6].at(row);
        if (parent == -1) continue;
        const auto found = row_of.find(parent);
        if (found == row_of.end()) return false;
        edges.push_back({found->second, row});
    }
    if (edges.empty()) return false;
    constexpr std::array names{"id", "type", "x", "y", "z", "radius", "parent"};
    for (std::size_t c = 0; c < names.size(); ++c) raw.columns[c].name = names[c];
    raw.edges = std::move(edges);
    raw.breaks.clear();
    return true;
}

void describe_columns(const TextFile& file, const TableLayout& layout, RawData& raw, const Warn& warn) {
    const std::size_t rows = raw.values.size() / layout.width;
    if (layout.header.empty() && lies_sideways(rows, layout.width)) {
        if (rows > 4)
            warn(
                fmt::format("the table has {} rows of {} numbers, so each row is taken for a column; columns "
                            "chooses among them",
                            rows, layout.width));
        const std::size_t labels = layout.is_text(0) || !layout.names.empty() ? 1 : 0;
        raw.rows = layout.width - labels;
        raw.breaks.clear();
        for (std::size_t r = 0; r < rows; ++r) {
            for (std::size_t c = 0; c < layout.text_columns.size(); ++c) {
                if (layout.is_text(c)) raw.values[r * layout.width + c] = no_value;
            }
            const double* const first = raw.values.data() + r * layout.width + labels;
            raw.columns.push_back(
                {.name = "", .first = reinterpret_cast<const char*>(first), .stride = sizeof(double)});
        }
        return;
    }
    if (layout.width > max_data_columns) {
        file.fail(layout.body,
                  fmt::format("the table has {} columns, and the limit is {}", layout.width, max_data_columns));
    }
    raw.name_values(layout.names.empty() ? std::vector<std::string>(layout.width) : layout.names);
    for (std::size_t c = 0; c < layout.width; ++c) {
        if (!layout.is_text(c)) continue;
        raw.columns[c].type.family = ScalarType::Family::text;
        if (rows > 0) label_column(layout.body, raw.values.data() + c, rows, layout.width, raw.columns[c]);
    }
    // A separator at the end of each line makes no column.
    const auto is_void = [&](const RawColumn& column) {
        return column.name.empty() && !column.is_text() &&
               !any_value(column, rows, [](double v) { return !std::isnan(v); });
    };
    while (raw.columns.size() > 2 && is_void(raw.columns.back())) raw.columns.pop_back();
    link_swc_rows(raw);
}

}  // namespace

RawData read_table_data(const TextFile& file, const Warn& warn) {
    const TableLayout layout = find_layout(file, warn);
    std::vector<TableChunk> chunks = split_into_chunks(layout.body);
    if (chunks.empty() || layout.width == 0)
        throw InputError(file.end(), "the data is empty: the file has no rows");
    const std::size_t slots = chunks.back().first_slot + chunks.back().slots;
    // Each cell takes a byte at least, so this is a few long rows among many short lines.
    if (slots > (8 * layout.body.size() + 4096) / layout.width)
        file.fail(layout.body,
                  fmt::format("this row has {} columns, but most lines have far fewer", layout.width));
    RawData raw;
    raw.free_form = true;
    raw.intensity_first = !layout.count_line.empty() || extension_of(file.name()) == ".pts";
    raw.values.resize(slots * layout.width);
    parallel_each(chunks.size(), [&](std::size_t k) {
        ChunkReader(layout, chunks[k], raw.values.data() + chunks[k].first_slot * layout.width).read();
    });
    TableChunk all = join_chunks(chunks, layout.width, raw.values);
    if (all.rows > 1 && is_summary_row(all.last_row, layout.dialect)) {
        --all.rows;
        if (all.bad_cells.first.data() >= all.last_row.data()) all.bad_cells = {};
        all.stray_lines.note(all.last_row);
        all.last_is_short = false;
    }
    check_table_is_whole(file, layout, all, warn);
    report_flaws(file, layout, all, warn);
    raw.values.resize(all.rows * layout.width);
    raw.breaks = breaks_at_gaps(std::move(all.gaps), all.rows);
    describe_columns(file, layout, raw, warn);
    return raw;
}

bool starts_like_swc(const TextFile& file) {
    return !read_table_data(file, [](const std::string&) {}).edges.empty();
}

}  // namespace filigree
