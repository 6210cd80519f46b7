// The part of table_layout.hpp that finds the columns' names.
#include <algorithm>
#include <cmath>
#include <set>

#include "primitives/formats/data_set.hpp"
#include "primitives/formats/table_layout.hpp"
#include "primitives/formats/words.hpp"

namespace filigree {
namespace {

using HeaderNames = std::vector<std::string>;

HeaderNames split_header(std::string_view line, char separator) {
    HeaderNames names;
    for (CellCursor cursor(line, {.separator = separator, .brackets = false});
         !cursor.done() && names.size() <= 2 * max_data_columns;) {
        const std::string name = replace_all(bare_cell(cursor.take_text()), "\"\"", "\"");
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

/// Gives each column its name, or returns none if these do not fit.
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
    // As in `FIELDS x y z` and `# columns: x y z`.
    if (names.size() > width) {
        HeaderNames tail(names.end() - static_cast<std::ptrdiff_t>(width), names.end());
        if (names_axes(tail)) return tail;
        names.resize(width);
    }
    return names_axes(names) ? names : HeaderNames();
}

/// How much the names look like a header: 0 for not at all.
int header_merit(const HeaderNames& names) {
    const auto is_name = [](const std::string& name) {
        return !cell_value(name) && name.find_first_not_of("-=_*:+ ") != std::string::npos;
    };
    const auto count = static_cast<std::size_t>(std::ranges::count_if(names, is_name));
    if (count < 2 || 2 * count <= names.size()) return 0;
    if (names_axes(names)) return 3;
    // A line of units under the names tends to repeat itself.
    return std::set(names.begin(), names.end()).size() == names.size() ? 2 : 1;
}

/// R gives no name to its first column, which holds the rows' own names or numbers.
bool starts_with_row_name(const TableLayout& layout) {
    std::string_view rest = layout.body;
    for (int row = 1; row <= 3 && !rest.empty(); ++row) {
        CellCursor cursor(take_whole_line(rest), layout.dialect);
        const auto value = cursor.take_value();
        if (value && *value != row && !(cursor.cell().starts_with('"') && lone_count(cursor.cell())))
            return false;
    }
    return true;
}

}  // namespace

void find_header(const std::vector<std::string_view>& lines, const std::vector<bool>& filled,
                 TableLayout& layout) {
    constexpr std::size_t most_lines = 40;
    const bool row_names = starts_with_row_name(layout);
    int best = 0;
    std::size_t tried = 0;
    for (auto line = lines.rbegin(); line != lines.rend() && tried < most_lines; ++line, ++tried) {
        const bool comment = is_comment_line(*line);
        const std::string_view unmarked =
            line->substr(comment ? std::min(line->find_first_not_of("#%/!@ \t"), line->size()) : 0);
        for (const std::string_view text : {unmarked, *line}) {
            for (const char separator : {layout.dialect.separator, ',', ';', '\t', TableDialect::blanks}) {
                const bool same = separator == layout.dialect.separator;
                HeaderNames names = split_header(text, separator);
                if (row_names && same && !comment && names.size() + 1 == layout.width && filled.back())
                    names.insert(names.begin(), "");
                names = fitted_names(std::move(names), filled, same);
                const int merit = header_merit(names);
                // A title or a remark may have as many words as there are columns.
                const bool doubtful = tried > 1 || text.size() > unmarked.size() || (!same && !comment);
                if (merit <= best || (doubtful && merit < 3)) continue;
                best = merit;
                layout.names = std::move(names);
                layout.header = *line;
            }
        }
    }
    if (best > 0) layout.names.resize(layout.width);
}

}  // namespace filigree
