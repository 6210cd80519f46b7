#include "primitives/io/table/table_marks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "primitives/io/table/table_cells.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

using MarkCertainty = MarkReading::Certainty;

/// Whether the column mixes numbers like `999` and `2,500`, which shows that the mark groups thousands. If it
/// were decimal, a program that writes three decimals would write `999,000`, and one that drops trailing zeros
/// would write `2,5`.
bool looks_grouped(const ColumnMarks& column, const MarkUse& use) {
    return use.ends_in_zero && !use.decimal && column.whole_digits > 0 && column.whole_digits <= 3;
}

/// The combined evidence of all the columns.
struct TableMarks {
    ColumnMarks all;
    char separator;
    bool decimal_commas = false;
    bool decimal_points = false;

    TableMarks(const std::vector<ColumnMarks>& columns, char between) : separator(between) {
        for (const ColumnMarks& column : columns) {
            all.add(column);
            decimal_points = decimal_points || (separator != ';' && looks_grouped(column, column.comma));
        }
        decimal_commas = all.comma.decimal || all.point.grouping;
        decimal_points = decimal_points || all.point.decimal || all.comma.grouping ||
                         (separator == ',' && !all.point.doubtful.empty() && !decimal_commas);
    }
};

MarkReading settle_comma(const ColumnMarks& column, const TableMarks& table) {
    const MarkUse& comma = column.comma;
    const MarkReading open{'\0', MarkCertainty::open, comma.doubtful};
    if (comma.decimal || column.point.grouping) return comma.grouping ? open : MarkReading{};
    if (comma.grouping || column.point.decimal) return {','};
    if (table.decimal_commas)
        return table.decimal_points || looks_grouped(column, comma) ? open : MarkReading{};
    if (table.decimal_points) return {','};
    // If the column also has whole numbers in the hundreds, `1,234` is more likely 1234 than 1.234.
    if (column.whole_digits == 3) return {',', MarkCertainty::likely, comma.doubtful};
    // Semicolons are the usual separator in locales that write decimal commas.
    if (table.separator == ';' && !looks_grouped(column, comma))
        return {'\0', MarkCertainty::likely, comma.doubtful};
    return open;
}

/// A point is decimal unless something speaks against that.
MarkReading settle_point(const ColumnMarks& column, const TableMarks& table) {
    const MarkUse& point = column.point;
    if (point.decimal) return {};
    if (point.grouping) return {'.'};
    if (table.decimal_points) return {};
    if (table.decimal_commas) {
        const bool sure = table.all.point.grouping || column.whole_digits > 0 || table.separator == ';';
        return {'.', sure ? MarkCertainty::settled : MarkCertainty::likely, point.doubtful};
    }
    if (table.separator == ',' || column.whole_digits != 3 || !looks_grouped(column, point)) return {};
    return {'\0', table.separator == ';' ? MarkCertainty::open : MarkCertainty::likely, point.doubtful};
}

}  // namespace

void MarkUse::add(const MarkUse& later) {
    decimal = decimal || later.decimal;
    grouping = grouping || later.grouping;
    ends_in_zero = ends_in_zero || later.ends_in_zero;
    if (doubtful.empty()) doubtful = later.doubtful;
}

void ColumnMarks::add(const ColumnMarks& later) {
    comma.add(later.comma);
    point.add(later.point);
    whole_digits = std::max(whole_digits, later.whole_digits);
}

void ColumnMarks::note(std::string_view cell) {
    const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
    while (!cell.empty() && !is_digit(cell.back())) cell.remove_suffix(1);
    while (!cell.empty() && !is_digit(cell[0]) && cell[0] != '.' && cell[0] != ',') cell.remove_prefix(1);
    std::size_t marks = 0;
    char first = '\0';
    char last = '\0';
    for (const char c : cell) {
        if (c != ',' && c != '.') continue;
        if (marks++ == 0) first = c;
        last = c;
    }
    const auto use_of = [&](char mark) -> MarkUse& { return mark == ',' ? comma : point; };
    if (marks == 0) {
        if (cell.size() > whole_digits && cell != "0" && std::ranges::all_of(cell, is_digit))
            whole_digits = cell.size();
    } else if (marks > 1) {
        use_of(first).grouping = true;
        if (last != first) use_of(last).decimal = true;
    } else if (MarkUse& use = use_of(first);
               cell.size() > 7 || (use.decimal && !use.doubtful.empty()) || !has_digit_groups(cell, first)) {
        use.decimal = true;
    } else {
        if (use.doubtful.empty()) use.doubtful = cell;
        use.ends_in_zero = use.ends_in_zero || cell.back() == '0';
    }
}

std::string MarkReading::explanation() const {
    const bool comma = example.find(',') != std::string_view::npos;
    const std::string whole = replace_all(example, comma ? "," : ".", "");
    const std::string fraction = replace_all(example, ",", ".");
    const std::string taken = certainty == Certainty::open
                                  ? ""
                                  : fmt::format(", and is taken for {}", thousands != '\0' ? whole : fraction);
    return fmt::format(
        "'{0}' may be {1}, with a thousands mark, or {2}, with a decimal {3}{4}; to choose for the whole "
        "column, "
        "write it as '{0}{5}0' for the first or as '{0}0' for the second, or save the table without thousands "
        "marks "
        "and with decimal points",
        example, whole, fraction, comma ? "comma" : "point", taken, comma ? '.' : ',');
}

std::vector<MarkReading> settle_marks(const std::vector<ColumnMarks>& columns, char separator) {
    const TableMarks table(columns, separator);
    std::vector<MarkReading> readings;
    for (const ColumnMarks& column : columns) {
        MarkReading reading = column.comma.doubtful.empty() ? MarkReading{} : settle_comma(column, table);
        if (reading.thousands == '\0' && reading.certainty == MarkCertainty::settled &&
            !column.point.doubtful.empty())
            reading = settle_point(column, table);
        readings.push_back(reading);
    }
    return readings;
}

}  // namespace filigree
