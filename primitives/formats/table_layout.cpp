#include "primitives/formats/table_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "primitives/formats/data_set.hpp"
#include "primitives/formats/words.hpp"

namespace filigree {
namespace {

using TextLines = std::vector<std::string_view>;

bool is_blank_line(std::string_view line) {
    return CellCursor(line, {TableDialect::anything}).done();
}

/// The first lines that hold anything, and some from all over the rest.
TextLines sample_lines(std::string_view text) {
    TextLines lines;
    std::string_view rest = text;
    const auto take = [&](std::size_t count) {
        for (const std::size_t goal = lines.size() + count; lines.size() < goal && !rest.empty();) {
            const std::string_view line = take_whole_line(rest);
            if (!is_blank_line(line) && !is_comment_line(line)) lines.push_back(line);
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

enum class CellKind : char { empty, missing, number, text };

/// What the cells of a line hold, up to a remark at its end.
struct LineShape {
    std::vector<CellKind> cells;
    bool undivided = false;  ///< A cell holds several numbers, so the separator is another.

    LineShape(std::string_view line, TableDialect dialect) {
        for (CellCursor cursor(line, dialect); !cursor.done() && cells.size() <= max_data_columns;) {
            std::string_view cell = cursor.take_text();
            const std::size_t remark = std::min(cell.find(" #"), cell.find(" //"));
            if (!cells.empty() && dialect.separator == TableDialect::blanks && is_comment_line(cell)) break;
            cell = cell.substr(0, remark);
            const auto value = cell_value(cell);
            cells.push_back(!value                    ? CellKind::text
                            : !std::isnan(*value)     ? CellKind::number
                            : bare_cell(cell).empty() ? CellKind::empty
                                                      : CellKind::missing);
            if (!value && !cell.starts_with('"')) undivided = undivided || starts_with_two_numbers(cell);
        }
    }

    std::size_t count(CellKind kind) const { return static_cast<std::size_t>(std::ranges::count(cells, kind)); }

    static bool starts_with_two_numbers(std::string_view cell) {
        CellCursor parts(cell.substr(0, 200), {TableDialect::anything});
        return parts.take_value() && !parts.done() && parts.take_value() &&
               (parts.done() || parts.take_value());
    }
};

/// How well a separator divides the sample.
struct SeparatorFit {
    char separator;
    std::size_t width = 0;    ///< The commonest among the lines that have numbers.
    std::size_t lines = 0;    ///< Of that width.
    std::size_t numbers = 0;  ///< The most in one of those.

    SeparatorFit(const TextLines& sample, char tried) : separator(tried) {
        std::map<std::size_t, std::pair<std::size_t, std::size_t>> by_width;
        for (const std::string_view line : sample) {
            const LineShape shape(line, {separator});
            if (shape.count(CellKind::number) < 2) continue;
            // Commas and tabs may be only some of the separators, or the commas decimal ones.
            if (shape.undivided &&
                (separator == ',' || (separator == '\t' && line.find(' ') != std::string_view::npos)))
                continue;
            auto& [seen, most] = by_width[shape.cells.size()];
            most = std::max(most, shape.count(CellKind::number));
            if (++seen < lines) continue;
            width = shape.cells.size();
            lines = seen;
            numbers = most;
        }
    }
};

/// The first separator that is about as regular as any. Blanks also divide what tabs or `, ` do, but would
/// split a name in two and lose an empty cell, so they come late.
SeparatorFit best_separator(const TextLines& sample) {
    std::vector<SeparatorFit> fits;
    for (const char separator : {'\t', ';', '|', ',', TableDialect::blanks})
        fits.emplace_back(sample, separator);
    SeparatorFit best = fits[0];
    for (const SeparatorFit& fit : fits) {
        // Tabs that only line the columns up come in varying numbers.
        const bool aligned = best.separator == '\t' && fit.separator == TableDialect::blanks &&
                             fit.numbers >= best.numbers && fit.lines > best.lines;
        // In `1,5, 2,5`, every other comma is a decimal one.
        const bool decimals = best.separator == ',' && fit.lines >= best.lines && fit.numbers == fit.width &&
                              2 * fit.numbers == best.numbers;
        if (aligned || decimals || fit.lines > 2 * best.lines) best = fit;
    }
    const SeparatorFit loose(sample, TableDialect::anything);
    return loose.lines > 2 * best.lines ? loose : best;
}

/// A mark groups thousands if it always could, and the other one is seen as a decimal mark.
char thousands_mark(const TextLines& sample, char separator) {
    std::array<bool, 2> decimal{};
    std::array<bool, 2> grouping{};
    constexpr std::array marks{',', '.'};
    for (const std::string_view line : sample) {
        CellCursor cursor(line, {separator});
        for (std::size_t c = 0; !cursor.done() && c < max_data_columns; ++c) {
            if (!cursor.take_value()) continue;
            std::string_view cell = bare_cell(cursor.cell());
            cell = cell.substr(0, cell.find_last_not_of(",;") + 1);
            for (std::size_t k = 0; k < 2; ++k) {
                if (cell.find(marks[k]) != std::string_view::npos)
                    (has_digit_groups(cell, marks[k]) ? grouping : decimal)[k] = true;
            }
        }
    }
    for (std::size_t k = 0; k < 2; ++k) {
        if (grouping[k] && !decimal[k] && decimal[1 - k]) return marks[k];
    }
    return '\0';
}

/// Sets which columns are text, and returns which hold anything.
std::vector<bool> classify_columns(const TextLines& sample, TableLayout& layout) {
    std::vector<int> lead_of_text(layout.width);
    std::vector<bool> filled(layout.width);
    for (const std::string_view line : sample) {
        const LineShape shape(line, layout.dialect);
        if (shape.cells.size() != layout.width || shape.count(CellKind::number) < 2) continue;
        for (std::size_t c = 0; c < layout.width; ++c) {
            lead_of_text[c] += shape.cells[c] == CellKind::text     ? 1
                               : shape.cells[c] == CellKind::number ? -1
                                                                    : 0;
            filled[c] = filled[c] || shape.cells[c] != CellKind::empty;
        }
    }
    for (std::size_t c = 0; c < layout.width; ++c) {
        layout.text_columns.push_back(lead_of_text[c] > 0);
        if (filled[c] && !layout.is_text(c)) layout.least_width = c + 1;
    }
    return filled;
}

/// Whether the line is a row of the table, rather than a title that has numbers in it.
bool is_table_row(std::string_view line, const TableLayout& layout, const std::vector<bool>& filled) {
    if (is_comment_line(line)) return false;
    const LineShape shape(line, layout.dialect);
    std::size_t numbers = 0;
    std::size_t missing = 0;
    std::size_t words = 0;
    std::size_t absent = 0;
    for (std::size_t c = 0; c < layout.width; ++c) {
        if (layout.is_text(c) || !filled[c]) continue;
        const bool present = c < shape.cells.size();
        ++(!present                             ? absent
           : shape.cells[c] == CellKind::number ? numbers
           : shape.cells[c] == CellKind::text   ? words
                                                : missing);
    }
    if (words > 0)
        return shape.cells.size() == layout.width && numbers > words && shape.cells[0] != CellKind::text;
    if (absent > 0) return numbers >= 3;
    return numbers >= 2 || shape.count(CellKind::missing) == std::max<std::size_t>(missing, 1);
}

/// pandas names columns that have no names 0, 1, 2…, after an empty cell if it writes an index.
bool is_numbered_header(std::string_view line, std::string_view rest, TableLayout& layout, const Warn& warn) {
    CellCursor cursor(line, layout.dialect);
    const bool indexed = bare_cell(CellCursor(cursor).take_text()).empty();
    if (indexed) cursor.take_text();
    std::size_t count = 0;
    for (; !cursor.done(); ++count) {
        if (bare_cell(cursor.take_text()) != std::to_string(count)) return false;
    }
    if (count < 2) return false;
    if (indexed) {
        if (count > max_data_columns) return true;
        layout.names.assign(layout.width, "");
        layout.names[0] = "index";
        return true;
    }
    // pandas writes even whole values with a point, so a row that has a cell without one is not from there.
    for (CellCursor next(take_whole_line(rest), layout.dialect); count > 0; --count) {
        if (next.take_text().find_first_of(".,e") == std::string_view::npos) return false;
    }
    warn(
        "the first row counts 0, 1…, so it is taken for the columns' numbers; if it is a point, put a header "
        "above it");
    return true;
}

/// A chemist's XYZ file has a count, a line that may say anything, and then an atom on each line. Returns the
/// atoms of its first frame, or nothing for any other table.
std::string_view first_molecule(std::string_view text, const Warn& warn) {
    const auto is_atom = [](std::string_view line) {
        const std::vector<CellKind> cells = LineShape(line, {}).cells;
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

/// Moves the start of the body to the first row, and returns the lines before it that hold anything.
TextLines take_preamble(TableLayout& layout, const std::vector<bool>& filled, const Warn& warn) {
    TextLines lines;
    for (std::string_view rest = layout.body; !rest.empty(); layout.body = rest) {
        const std::string_view line = take_whole_line(rest);
        if (is_blank_line(line)) continue;
        if (is_table_row(line, layout, filled)) {
            TableLayout named = layout;
            find_header(lines, filled, named);
            if (named.names.empty() && is_numbered_header(line, rest, layout, warn)) layout.body = rest;
            break;
        }
        lines.push_back(line);
    }
    return lines;
}

/// Of the lines of numbers above the table, a single count is understood, and the others deserve a word.
void find_count(const TextFile& file, const TextLines& preamble, TableLayout& layout, const Warn& warn) {
    TextLines numeric;
    for (const std::string_view line : preamble) {
        const LineShape shape(line, {TableDialect::anything});
        if (!is_comment_line(line) && shape.count(CellKind::number) == shape.cells.size())
            numeric.push_back(line);
    }
    if (!preamble.empty() && !is_comment_line(preamble.back())) {
        const LineShape last(preamble.back(), layout.dialect);
        if (last.cells.size() == layout.width && last.count(CellKind::text) > 0 &&
            last.count(CellKind::number) > last.count(CellKind::text))
            warn(fmt::format("line {} is taken for a title, since it does not start with a number",
                             file.locate(preamble.back()).line));
    }
    if (numeric.size() == 1 && lone_count(numeric[0])) {
        layout.count_line = numeric[0];
    } else if (!numeric.empty()) {
        warn(fmt::format("line {} is passed over: it has numbers, but not the table's {} columns",
                         file.locate(numeric[0]).line, layout.width));
    }
}

}  // namespace

std::optional<double> lone_count(std::string_view line) {
    CellCursor cursor(line, {TableDialect::anything});
    const std::string_view word = cursor.take_text();
    if (!cursor.done() || word.empty() || word.find_first_not_of("0123456789") != std::string_view::npos)
        return std::nullopt;
    return parse_number(word);
}

TableLayout find_layout(const TextFile& file, const Warn& warn) {
    TableLayout layout;
    const std::string_view atoms = first_molecule(file.text(), warn);
    layout.body = atoms.empty() ? file.text() : atoms;
    const TextLines sample = sample_lines(layout.body);
    const SeparatorFit fit = best_separator(sample);
    if (sample.empty()) throw InputError({file.name()}, "the data is empty: the file has no rows");
    if (fit.lines == 0) {
        file.fail(
            sample[std::min<std::size_t>(sample.size() - 1, 1)],
            "expected a table with two or more numbers in each row, or a PLY, OBJ, STL, OFF or NumPy file");
    }
    layout.dialect = {fit.separator, thousands_mark(sample, fit.separator)};
    layout.width = fit.width;
    const std::vector<bool> filled = classify_columns(sample, layout);
    TextLines preamble = take_preamble(layout, filled, warn);
    if (atoms.empty()) {
        find_count(file, preamble, layout, warn);
    } else {
        std::string_view top = file.text();
        layout.count_line = take_whole_line(top);
        preamble = {take_whole_line(top)};
    }
    if (layout.width > max_data_columns) {
        std::string_view rest = layout.body;
        layout.width = 0;
        for (CellCursor cursor(take_whole_line(rest), layout.dialect); !cursor.done(); ++layout.width)
            cursor.take_text();
        layout.least_width = layout.width;
        layout.names.clear();
    } else if (layout.names.empty()) {
        find_header(preamble, filled, layout);
        // A molecule's title is no header, unless it names the axes.
        if (!atoms.empty() && std::ranges::find(layout.names, "x", plain_name) == layout.names.end())
            layout.names.clear();
    }
    return layout;
}

}  // namespace filigree
