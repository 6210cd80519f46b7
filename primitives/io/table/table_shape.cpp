#include "primitives/io/table/table_shape.hpp"

#include <cmath>

#include "primitives/data/data_set.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

bool starts_with_two_numbers(std::string_view cell) {
    CellCursor parts(cell.substr(0, 200), {TableDialect::anything});
    return parts.take_value() && !parts.done() && parts.take_value() && (parts.done() || parts.take_value());
}

bool starts_with_fraction_and_comma(std::string_view cell) {
    const std::string_view start = cell.substr(0, cell.find_first_of(",;"));
    return start.size() + 1 < cell.size() && start.find('.') != std::string_view::npos && parse_number(start);
}

CellKind kind_of_cell(std::string_view cell, bool in_field) {
    const auto value = in_field ? field_value(cell) : cell_value(cell);
    if (!value) return in_field && is_overflow(cell) ? CellKind::missing : CellKind::text;
    if (!std::isnan(*value)) return CellKind::number;
    return bare_cell(cell).empty() ? CellKind::empty : CellKind::missing;
}

}  // namespace

LineShape::LineShape(std::string_view line, TableDialect dialect, const TableFields& fields) {
    const bool by_fields = fields.kind != TableFields::Kind::none && line.size() <= longest_lined_up_row;
    const bool by_blanks = dialect.separator == TableDialect::blanks;
    if (by_fields) fields.split(line, texts);
    for (CellCursor cursor(line, dialect); !by_fields && !cursor.done() && texts.size() <= max_data_columns;) {
        const std::string_view cell = cursor.take_text();
        if (!texts.empty() && by_blanks && is_comment_line(cell)) break;
        texts.push_back(cell.substr(0, std::min(cell.find(" #"), cell.find(" //"))));
    }
    texts.resize(std::min(texts.size(), max_data_columns + 1));
    for (const std::string_view cell : texts) {
        cells.push_back(kind_of_cell(cell, by_fields));
        if (cells.back() != CellKind::text || cell.starts_with('"')) continue;
        undivided = undivided || starts_with_two_numbers(cell);
        joined = joined || (by_blanks && starts_with_fraction_and_comma(cell));
    }
}

}  // namespace filigree
