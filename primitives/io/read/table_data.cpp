// The part of data_readers.hpp that makes columns of a text table's rows, and says what is amiss with them.
#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "primitives/io/read/data_readers.hpp"
#include "primitives/io/table/table_frame.hpp"
#include "primitives/io/table/table_labels.hpp"
#include "primitives/io/table/table_rows.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

/// Turns the gaps between rows into strand breaks. If every row is followed by a gap, as in a double-spaced
/// file, only the gaps wider than the narrowest count.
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

void check_table_is_whole(const TableText& table, const TableLayout& layout, const TableRows& all,
                          const Warn& warn) {
    const std::string_view last = layout.body.substr(layout.body.rfind('\n') + 1);
    // A last row that was truncated within its first two characters is too short to have been read as a row.
    const bool stub = last.size() < shortest_row && last.find_first_of("-0123456789") == 0;
    const bool unfinished = all.last_row.data() == last.data();
    const bool broken_number = unfinished && last.find_last_of("eE+-") + 1 == last.size() &&
                               last.find_first_not_of("0123456789.,;eE+- \t") == std::string_view::npos;
    if (stub || broken_number || (all.last_is_short && unfinished))
        table.fail(last, fmt::format("the file is cut short: its last row lacks some of the {} columns",
                                     layout.width));
    if (layout.count_line.empty()) return;
    const double announced = all.announced + *lone_count(layout.count_line);
    const auto rows = static_cast<double>(all.count);
    const std::string mismatch =
        fmt::format("announces {} rows, but holds {}", count_text(announced), count_text(rows));
    if (announced > rows) table.fail(layout.count_line, "the file is cut short: it " + mismatch);
    if (announced < rows) warn(fmt::format("the file {}; all are read", mismatch));
}

void report_flaws(const TableText& table, const TableLayout& layout, const TableRows& all, const Warn& warn) {
    const auto report = [&](const TableFlaw& flaw, const std::string& what) {
        if (flaw.count == 0) return;
        warn(fmt::format(
            "line {}: {} {}{}", table.locate(flaw.first).line, in_quotes(strip_blanks(flaw.first)), what,
            flaw.count > 1
                ? fmt::format(" (and {} more like it)", count_text(static_cast<double>(flaw.count - 1)))
                : ""));
    };
    report(all.stray_lines, "is no row of numbers, and is passed over");
    report(all.bad_cells, "is not a number, and is taken for NaN");
    report(all.overflows, "stands for a number that was too wide for its field, and is taken for NaN");
    report(all.bare_exponents,
           "is taken for one number, whose exponent lacks its E; if it is two, put a blank between them");
    report(all.rows_in_comments, "is passed over as a comment; if it is a row, put its first cell in quotes");
    report(all.ragged_rows, fmt::format("does not have the table's {} columns", layout.width));
}

/// Warns if the table is an abridged printout: that of a large data frame shows only its first and last rows
/// and columns.
void report_omissions(const TableText& table, const TableRows& all, const DataSource& raw, const Warn& warn) {
    const auto shown = static_cast<double>(all.count);
    const double whole = CellCursor(all.footer, {TableDialect::anything}).take_value().value_or(no_value);
    const char* const advice = "save the whole table, as to_csv, write_csv and savetxt do";
    if (all.omissions.count > 0 || whole > shown) {
        warn(fmt::format("line {}: the print leaves rows out, so only {}{} are read; {}",
                         table.locate(all.omissions.count > 0 ? all.omissions.first : all.footer).line,
                         count_text(shown), whole > shown ? " of " + count_text(whole) : "", advice));
    }
    const auto elided = std::ranges::find_if(raw.columns, [](const SourceColumn& column) {
        return column.labels.size() == 1 && is_ellipsis(column.labels[0]);
    });
    if (elided != raw.columns.end()) {
        warn(fmt::format("the print leaves columns out at column {}, counted from 0; {}",
                         elided - raw.columns.begin(), advice));
    }
}

/// pandas leaves an outer level of the index blank where it is the same as in the row above.
void fill_index_levels(const TableLayout& layout, Buffer<double>& values) {
    for (std::size_t c = 0; c + 1 < layout.index_columns; ++c) {
        for (std::size_t at = layout.width + c; at < values.size(); at += layout.width) {
            if (std::isnan(values[at])) values[at] = values[at - layout.width];
        }
    }
}

/// If the table is SWC, the format of traced neurons, names its columns, joins each row to its parent by an
/// edge, and returns true. An SWC row is an id, a type, x, y, z, a radius, and the parent's id or -1.
bool link_swc_rows(DataSource& raw) {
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

void describe_columns(const TableText& table, const TableLayout& layout, DataSource& raw, const Warn& warn) {
    const std::size_t rows = raw.values.size() / layout.width;
    if (layout.header.empty() && is_transposed(rows, layout.width)) {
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
        table.fail(layout.body, fmt::format("the table has {} columns, and the limit is {}", layout.width,
                                            max_data_columns));
    }
    raw.name_values(layout.names.empty() ? std::vector<std::string>(layout.width) : layout.names);
    for (std::size_t c = 0; c < layout.width; ++c) {
        raw.columns[c].is_index = c < layout.index_columns;
        if (!layout.is_text(c)) continue;
        raw.columns[c].type.family = ScalarType::Family::text;
        if (rows > 0) label_column(layout.body, raw.values.data() + c, rows, layout.width, raw.columns[c]);
    }
    // A separator at the end of each line makes no column.
    const auto is_void = [&](const SourceColumn& column) {
        return column.name.empty() && !column.is_text() &&
               !any_value(column, rows, [](double v) { return !std::isnan(v); });
    };
    while (raw.columns.size() > 2 && is_void(raw.columns.back())) raw.columns.pop_back();
    link_swc_rows(raw);
}

}  // namespace

DataSource read_table_data(const TextFile& file, const Warn& warn) {
    const TableText table(file, warn);
    const TableLayout layout = find_layout(table, warn);
    if (layout.body.empty() || layout.width == 0)
        throw InputError(file.end(), "the data is empty: the file has no rows");
    DataSource raw;
    raw.free_form = true;
    raw.intensity_first = !layout.count_line.empty() || content_extension(file.name()) == ".pts";
    TableRows all = read_table_rows(table, layout, raw.values, warn);
    check_table_is_whole(table, layout, all, warn);
    report_flaws(table, layout, all, warn);
    // Release 1.1.0 recognised an index column only by an empty name at the start of the header, and could not
    // read a column name that spans two lines.
    const bool has_bare_index =
        layout.index_columns > 0 && layout.header.find_first_not_of('"') != layout.header.find_first_of(",;\t");
    raw.corrected =
        all.corrected || has_bare_index || layout.header.find(quoted_break) != std::string_view::npos;
    fill_index_levels(layout, raw.values);
    raw.breaks = breaks_at_gaps(std::move(all.gaps), all.count);
    describe_columns(table, layout, raw, warn);
    report_omissions(table, all, raw, warn);
    return raw;
}

bool starts_like_swc(const TextFile& file) {
    return !read_table_data(file, [](const std::string&) {}).edges.empty();
}

}  // namespace filigree
