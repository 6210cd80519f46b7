#include "primitives/io/table/table_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "primitives/data/data_set.hpp"
#include "primitives/io/table/table_frame.hpp"
#include "primitives/io/table/table_shape.hpp"
#include "primitives/io/table/table_steps.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

/// Samples a table: its first lines, and short runs from all through the rest. Blank lines, comments and the
/// lines that print_note() recognises are skipped.
TextLines sample_lines(std::string_view text) {
    TextLines lines;
    std::string_view rest = text;
    const auto take = [&](std::size_t count) {
        for (const std::size_t goal = lines.size() + count; lines.size() < goal && !rest.empty();) {
            const std::string_view line = take_whole_line(rest);
            if (!is_blank_line(line) && !is_comment_line(line) && print_note(line) == PrintNote::none)
                lines.push_back(line);
        }
    };
    take(60);
    for (std::size_t stops = 16; stops > 0; --stops) {
        rest.remove_prefix(rest.size() / (stops + 1));
        take_whole_line(rest);
        take(8);
    }
    return lines;
}

/// Sets which columns are text and how the others use commas and points. Returns whether each column has any
/// non-empty cell in the sample.
std::vector<bool> classify_columns(const TextLines& sample, TableLayout& layout) {
    const bool printed = layout.fields.kind == TableFields::Kind::printed;
    std::vector<int> texts(layout.width), numbers(layout.width), sodium(layout.width);
    std::vector<bool> filled(layout.width);
    layout.sampled_marks.resize(layout.width);
    for (const std::string_view line : sample) {
        if (line.data() < layout.body.data()) continue;
        const LineShape shape(line, layout);
        if (shape.cells.size() != layout.width || shape.count(CellKind::number) < (printed ? 1U : 2U)) continue;
        if (printed && LineShape(line, layout.dialect).texts != shape.texts) layout.needs_fields = true;
        for (std::size_t c = 0; c < layout.width; ++c) {
            texts[c] += shape.cells[c] == CellKind::text ? 1 : 0;
            numbers[c] += shape.cells[c] == CellKind::number ? 1 : 0;
            sodium[c] += bare_cell(shape.texts[c]) == "Na" ? 1 : 0;
            filled[c] = filled[c] || shape.cells[c] != CellKind::empty;
            if (shape.cells[c] == CellKind::number) layout.sampled_marks[c].note(shape.texts[c]);
        }
    }
    for (std::size_t c = 0; c < layout.width; ++c) {
        layout.text_columns.push_back(texts[c] > (c < layout.index_columns ? 0 : numbers[c]) ||
                                      (sodium[c] > 0 && numbers[c] == 0));
        if (layout.is_text(c)) layout.sampled_marks[c] = {};
        if (filled[c] && !layout.is_text(c)) layout.least_width = c + 1;
    }
    return filled;
}

/// If the text is a chemist's XYZ file, returns the atom lines of its first frame (time step); otherwise the
/// result is empty. Such a file has a count, a line that may say anything, and then an atom on each line.
std::string_view first_molecule(std::string_view text, const Warn& warn) {
    const auto is_atom = [](std::string_view line) {
        const std::vector<CellKind> cells =
            LineShape(line, TableDialect{}, {TableFields::Kind::touching}).cells;
        return cells.size() >= 4 && cells[0] != CellKind::number && !is_comment_line(line) &&
               std::count(cells.begin() + 1, cells.begin() + 4, CellKind::number) == 3;
    };
    const auto count = lone_count(take_whole_line(text));
    if (!count || is_atom(take_whole_line(text))) return {};
    std::string_view rest = text;
    if (!is_atom(take_whole_line(rest))) return {};
    for (std::size_t atoms = 1; static_cast<double>(atoms) < *count && !rest.empty(); ++atoms)
        take_whole_line(rest);
    std::string_view after = rest.substr(std::min(rest.find_first_not_of(" \t\r\n"), rest.size()));
    if (!lone_count(take_whole_line(after))) return text;
    warn("the file holds several frames, and only the first is read");
    return text.substr(0, text.size() - rest.size());
}

/// Sets the width from the first row, for a table so wide that sampling stopped counting its cells.
void widen_to_first_row(TableLayout& layout) {
    std::string_view rest = layout.body;
    layout.width = 0;
    for (CellCursor cursor(take_whole_line(rest), layout.dialect); !cursor.done(); ++layout.width)
        cursor.take_text();
    layout.least_width = layout.width;
    layout.names.clear();
}

}  // namespace

std::optional<double> lone_count(std::string_view line) {
    CellCursor cursor(line, {TableDialect::anything});
    const std::string_view word = cursor.take_text();
    if (!cursor.done() || word.empty() || word.find_first_not_of("0123456789") != std::string_view::npos)
        return std::nullopt;
    return parse_number(word);
}

bool is_row_in_comment(std::string_view line, const TableLayout& layout) {
    if (!layout.is_text(0) || strip_blanks(line).find_first_of(" \t") == 1) return false;
    const LineShape shape(line, layout);
    return shape.cells.size() == layout.width && shape.count(CellKind::number) >= 2;
}

std::string TableLayout::describe(std::size_t column) const {
    return column < names.size() && !names[column].empty() ? "the column " + in_quotes(names[column])
                                                           : fmt::format("column {}, counted from 0", column);
}

TableLayout find_layout(const TableText& table, const Warn& warn) {
    TableLayout layout;
    const std::string_view atoms = first_molecule(table.text(), warn);
    const std::string_view text = atoms.empty() ? table.text() : atoms;
    const TextLines sample = sample_lines(text);
    if (sample.empty()) throw InputError({table.file().name()}, "the data is empty: the file has no rows");
    layout.body = text;
    divide_columns(table, sample, layout, warn);
    const std::vector<bool> filled = classify_columns(sample, layout);
    TextLines preamble =
        layout.header.empty() ? take_preamble(layout, filled, warn) : lines_above_frame(text, layout);
    if (!atoms.empty()) {
        std::string_view top = table.text();
        layout.count_line = take_whole_line(top);
        preamble = {take_whole_line(top)};
    }
    if (layout.width > max_data_columns) {
        widen_to_first_row(layout);
    } else if (layout.names.empty()) {
        const std::string doubt = find_header(preamble, filled, layout);
        // A molecule's title is no header, unless it names the axes.
        if (!atoms.empty() && std::ranges::find(layout.names, "x", plain_name) == layout.names.end())
            layout.names.clear();
        if (!doubt.empty() && !layout.names.empty())
            warn(fmt::format("line {}: {}", table.locate(layout.header).line, doubt));
    }
    if (atoms.empty()) account_for_preamble(table, std::move(preamble), layout, warn);
    return layout;
}

}  // namespace filigree
