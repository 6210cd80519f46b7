// The part of table_steps.hpp that finds the columns' names.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "primitives/data/data_source.hpp"
#include "primitives/io/table/table_frame.hpp"
#include "primitives/io/table/table_steps.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

using HeaderNames = std::vector<std::string>;

HeaderNames split_header(std::string_view line, char separator) {
    HeaderNames names;
    for (CellCursor cursor(line, {.separator = separator, .brackets = false});
         !cursor.done() && names.size() <= 2 * max_data_columns;) {
        const std::string name = column_name(cursor.take_text());
        const bool is_unit =
            separator == TableDialect::blanks && (name.starts_with('[') || name.starts_with('('));
        if (is_unit && !names.empty()) {
            names.back() += " " + name;
        } else {
            names.push_back(name);
        }
    }
    while (!names.empty() && names.back().empty()) names.pop_back();
    return names;
}

bool names_axes(const HeaderNames& names) {
    const auto has = [&](const char* axis) {
        return std::ranges::find(names, axis, plain_name) != names.end();
    };
    return has("x") && has("y");
}

/// Matches a header's names to the table's columns, and returns them in column order. The result is empty if
/// they do not fit.
HeaderNames fitted_names(HeaderNames names, const std::vector<bool>& filled, bool same_separator) {
    const auto last = std::find(filled.rbegin(), filled.rend(), true);
    const auto width = static_cast<std::size_t>(filled.rend() - last);
    if (names.size() == width || (names.size() > width && names.size() <= filled.size() && same_separator))
        return names;
    if (names.size() == static_cast<std::size_t>(std::ranges::count(filled, true))) {
        HeaderNames spread;
        auto next = names.begin();
        for (const bool is_filled : filled) spread.push_back(is_filled ? *next++ : "");
        return spread;
    }
    if (!names_axes(names)) return {};
    // Extra words may come before the names, as in `FIELDS x y z` and `# columns: x y z`.
    if (names.size() > width) {
        HeaderNames tail(names.end() - static_cast<std::ptrdiff_t>(width), names.end());
        if (names_axes(tail)) return tail;
        names.resize(width);
    }
    return names_axes(names) ? names : HeaderNames();
}

/// Whether a line seems to give the columns' types, as Polars and R print them under the names.
bool gives_types(std::string_view line) {
    constexpr std::array types{"f32", "f64", "i8",  "i16",  "i32",  "i64",    "u8",      "u16",   "u32",
                               "u64", "str", "cat", "bool", "date", "double", "varchar", "int32", "int64"};
    std::size_t words = 0;
    std::size_t typed = 0;
    for (CellCursor cursor(line, {TableDialect::anything}); !cursor.done(); ++words) {
        const std::string_view word = cursor.take_text();
        typed += std::ranges::count(types, word) > 0 || (word.starts_with('<') && word.ends_with('>')) ? 1 : 0;
    }
    return typed >= 2 && 2 * typed > words;
}

/// Evidence from the first rows on whether the first column is an index of row labels, which pandas and R leave
/// unnamed.
struct FirstColumn {
    bool is_marked = true;   ///< Whether the column is text, or is the only numeric column in quotes.
    bool is_set_out = true;  ///< Whether the column ends to the left of the header's first name.
    bool fractions_follow = false;
    std::vector<double> values;

    FirstColumn(std::string_view header, const TableLayout& layout) {
        for (std::string_view rest = layout.body; values.size() < 20 && !rest.empty();) {
            const std::string_view line = take_whole_line(rest);
            CellCursor cursor(line, layout.dialect);
            const auto value = cursor.take_value();
            const std::string_view cell = cursor.cell();
            if (cursor.done() || cell.empty() || is_comment_line(line) || print_note(line) != PrintNote::none)
                continue;
            bool bare_numbers = false;
            while (!cursor.done()) {
                if (!std::isfinite(cursor.take_value().value_or(no_value))) continue;
                bare_numbers = bare_numbers || !cursor.cell().starts_with('"');
                fractions_follow =
                    fractions_follow || cursor.cell().find_first_of(".,") != std::string_view::npos;
            }
            if (values.size() < 3) {
                const auto end = static_cast<std::size_t>(cell.data() - line.data()) + cell.size();
                is_marked =
                    is_marked && (!value || (cell.starts_with('"') && (bare_numbers || lone_count(cell))));
                is_set_out = is_set_out && (header.find_first_not_of(' ') > end || header.starts_with('\t')) &&
                             (line[0] != ' ' || lone_count(cell));
            }
            values.push_back(value.value_or(no_value));
        }
    }

    /// Whether the column counts up from `start` in its first `rows` rows.
    bool counts_from(double start, std::size_t rows) const {
        for (std::size_t row = 0; row < std::min(values.size(), rows); ++row) {
            if (values[row] != start + static_cast<double>(row)) return false;
        }
        return true;
    }

    /// Whether the column could be an index: it rises evenly, as a time does, or has distinct whole numbers
    /// beside columns of fractions.
    bool may_be_keys() const {
        const double step = values.size() > 2 ? values[1] - values[0] : 0;
        const auto uneven = [&](double a, double b) { return !(std::abs(b - a - step) < 1e-3 * step); };
        if (step > 0 && std::ranges::adjacent_find(values, uneven) == values.end()) return true;
        return fractions_follow && values.size() > 1 &&
               std::ranges::all_of(values, [](double value) { return value == std::floor(value); }) &&
               std::set(values.begin(), values.end()).size() == values.size();
    }
};

/// Whether the line has three or more names and uses the rows' separator, which is not a blank. A title seldom
/// does, so such a line is probably a header.
bool is_divided_like_rows(std::string_view line, const HeaderNames& names, const TableLayout& layout) {
    return layout.dialect.separator != TableDialect::blanks && names.size() > 2 &&
           line.find(layout.dialect.separator) != std::string_view::npos;
}

/// Under a header that is one name short: whether the unnamed column is the first rather than the last, and
/// whether that is certain.
struct Nameless {
    bool first;
    bool sure;
};

/// Decides which column lacks a name. A line that does not name the x and y axes may be a title, so it needs
/// stronger evidence before the first column is taken for an index.
Nameless nameless_column(std::string_view header, const HeaderNames& names, bool comment,
                         const TableLayout& layout) {
    const auto puts_axis_on_text = [&](std::size_t shift) {
        for (std::size_t k = 0; k < names.size(); ++k) {
            if ((names[k] == "x" || names[k] == "y" || names[k] == "z") && layout.is_text(k + shift))
                return true;
        }
        return false;
    };
    if (puts_axis_on_text(0) != puts_axis_on_text(1)) return {puts_axis_on_text(0), true};
    const FirstColumn column(header, layout);
    const bool trusted = names_axes(names) || is_divided_like_rows(header, names, layout);
    const std::size_t rows = column.values.size();
    const bool counts = column.counts_from(0, rows) || column.counts_from(1, rows);
    if (column.is_marked) return {trusted || !comment, true};
    // NumPy writes its header as a comment, and never writes an index.
    if (comment) return {false, !counts && !column.may_be_keys()};
    if (column.is_set_out && (trusted || counts)) return {true, true};
    // R numbers its rows from 1, and keeps their numbers when some are left out.
    if ((counts && trusted) || column.counts_from(1, 3)) return {true, counts && column.fractions_follow};
    return {counts ? names.size() > 2 : trusted && column.may_be_keys(), false};
}

/// Whether the header starts with `count` empty names. When the separator is a single blank, pandas begins the
/// header with one blank for each unnamed level of the index.
bool starts_with_empty_names(std::string_view header, std::size_t count, const TableLayout& layout) {
    std::string_view body = layout.body;
    const std::string_view row = take_whole_line(body);
    return layout.dialect.separator == TableDialect::blanks && header.find_first_not_of(' ') == count &&
           header.find("  ", count) == std::string_view::npos && !row.starts_with(' ') &&
           row.find("  ") == std::string_view::npos;
}

/// One way to read a line as the header.
struct HeaderReading {
    HeaderNames names;
    std::size_t index_columns = 0;
    std::string doubt = {};
};

/// Reads `text` as a header split at `separator`. `below` is the line between it and the rows, if there is
/// exactly one.
HeaderReading read_header(std::string_view text, char separator, bool comment, std::string_view below,
                          const std::vector<bool>& filled, const TableLayout& layout) {
    const bool same = separator == layout.dialect.separator;
    HeaderReading reading{split_header(text, separator)};
    HeaderNames& names = reading.names;
    const auto width =
        static_cast<std::size_t>(filled.rend() - std::find(filled.rbegin(), filled.rend(), true));
    const bool is_short =
        !names.empty() && names.size() < width && std::ranges::count(filled, true) != std::ssize(names);
    const std::size_t lacking = is_short ? width - names.size() : 0;
    const std::string counts = fmt::format("the header has {} names for {} columns", names.size(), width);
    std::string index_name;
    if (lacking > 0 && same && starts_with_empty_names(text, lacking, layout)) {
        reading.index_columns = lacking;
    } else if (lacking == 1 && filled[0] && !names[0].empty()) {
        // pandas prints the name of the index on a line of its own.
        const HeaderNames lone = split_header(below, separator);
        if (same && lone.size() == 1 && !cell_value(lone[0]) && !is_comment_line(below) && names_axes(names))
            index_name = lone[0];
        const Nameless nameless =
            index_name.empty() ? nameless_column(text, names, comment, layout) : Nameless{true, true};
        const bool indexed = nameless.first && (same || names_axes(names));
        reading.index_columns = indexed ? 1 : 0;
        if (!indexed && same && !comment && is_divided_like_rows(text, names, layout)) names.emplace_back();
        if (!nameless.sure) {
            reading.doubt =
                fmt::format("{}, so the {} is taken to have none; if the {} lacks its name instead, add one",
                            counts, indexed ? "first, as an index," : "last", indexed ? "last" : "first");
        }
    } else if (lacking > 1 && !comment) {
        reading.doubt =
            counts + ", so they are given to the first ones; if they belong to others, add the rest";
    }
    names.insert(names.begin(), reading.index_columns, index_name);
    names = fitted_names(std::move(names), filled, same);
    return reading;
}

}  // namespace

std::string column_name(std::string_view cell) {
    const std::string text = cell_text(cell);
    std::string name;
    for (std::string_view rest = text; !rest.empty();) {
        const std::string_view line = strip_blanks(take_whole_line(rest));
        if (!name.empty() && !line.empty()) name += ' ';
        name += line;
    }
    if (!cell.ends_with('"')) name.erase(name.find_last_not_of(",;") + 1);
    return name;
}

int header_merit(const HeaderNames& names) {
    if (names_axes(names)) return 3;
    const auto is_name = [](const std::string& name) {
        return !cell_value(name) && name.find_first_not_of("-=_*:+ ") != std::string::npos;
    };
    const auto count = static_cast<std::size_t>(std::ranges::count_if(names, is_name));
    // An index, or the bar at the start of a line, makes a column without a name.
    const auto first = std::ranges::find_if(names, [](const std::string& name) { return !name.empty(); });
    const std::size_t others = static_cast<std::size_t>(names.end() - first) - count;
    if (count < 2 || count <= others) return 0;
    // Distinct names score higher, since a line of units under the names tends to have repeats.
    return std::set(first, names.end()).size() == count + others ? 2 : 1;
}

std::string find_header(const TextLines& lines, const std::vector<bool>& filled, TableLayout& layout) {
    constexpr std::size_t most_lines = 40;
    int best = 0;
    std::string doubt;
    std::size_t tried = 0;
    for (auto line = lines.rbegin(); line != lines.rend() && tried < most_lines; ++line) {
        if (print_note(*line) == PrintNote::rule) continue;
        const bool types = gives_types(*line);
        const bool comment = is_comment_line(*line);
        const std::string_view unmarked =
            line->substr(comment ? std::min(line->find_first_not_of("#%/!@ \t"), line->size()) : 0);
        const std::string_view below = tried == 1 ? lines.back() : "";
        for (const std::string_view text : {unmarked, *line}) {
            for (const char separator : {layout.dialect.separator, ',', ';', '\t', TableDialect::blanks}) {
                // Once names such as `pos x` fit with the rows' separator, their line is not split again by
                // another separator, and a title split by another does not replace them.
                const bool taken = layout.header.data() == line->data();
                if (best == 2 && separator != layout.dialect.separator && (taken || !comment)) continue;
                HeaderReading reading = read_header(text, separator, comment, below, filled, layout);
                int merit = header_merit(reading.names);
                if (types && merit == 2) merit = 1;
                // A title or a comment may happen to have one word for each column, so a doubtful line is
                // accepted only if it names the axes.
                const bool doubtful = tried > 1 || text.size() > unmarked.size() ||
                                      (separator != layout.dialect.separator && !comment);
                if (merit <= best || (doubtful && merit < 3)) continue;
                best = merit;
                layout.names = std::move(reading.names);
                layout.index_columns = reading.index_columns;
                layout.header = *line;
                doubt = std::move(reading.doubt);
            }
        }
        if (!types) ++tried;
    }
    if (best > 0) layout.names.resize(layout.width);
    return doubt;
}

}  // namespace filigree
