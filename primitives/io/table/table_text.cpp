#include "primitives/io/table/table_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "primitives/base/parallel.hpp"
#include "primitives/io/table/table_cells.hpp"

namespace filigree {
namespace {

constexpr std::size_t not_in_text = std::string_view::npos;

/// How far into a file the start of a printed array or box is looked for.
constexpr std::size_t print_start_bytes = 4096;

bool leaves_quote_open(std::string_view text) {
    for (std::size_t at = text.find('"'); at != not_in_text; at = text.find('"')) {
        text.remove_prefix(at);
        if (std::ranges::count(take_whole_line(text), '"') % 2 != 0) return true;
    }
    return false;
}

/// Whether a quote that follows `before`, the line so far, would be the first character of a cell.
bool ends_between_cells(std::string_view before) {
    constexpr std::string_view separators = ",;\t|";
    const std::size_t last = before.find_last_not_of(' ');
    if (last == not_in_text || separators.find(before[last]) != not_in_text) return true;
    return before.back() == ' ' &&
           (before[last] == '"' || before.substr(0, 200).find_first_of(";\t|") == not_in_text);
}

/// The offset of the quote that closes the one at `opening`. Returns npos if there is none, or if more of the
/// cell follows it.
std::size_t closing_quote(std::string_view text, std::size_t opening) {
    std::size_t at = text.find('"', opening + 1);
    while (at != not_in_text && text.substr(at).starts_with("\"\"")) at = text.find('"', at + 2);
    const bool ends_cell =
        at != not_in_text && (at + 1 == text.size() || text.substr(at + 1, 1).find_first_of(",;\t| \r\n") == 0);
    return ends_cell ? at : not_in_text;
}

/// Whether any line of a quoted cell, after its first, is mostly numbers. That happens when two stray quotes
/// enclose rows.
bool encloses_row(std::string_view cell) {
    for (take_whole_line(cell); !cell.empty();) {
        std::size_t words = 0;
        std::size_t numbers = 0;
        for (CellCursor cursor(take_whole_line(cell), {TableDialect::anything}); !cursor.done(); ++words)
            numbers += cursor.take_value() ? 1 : 0;
        if (numbers >= 2 && 2 * numbers > words) return true;
    }
    return false;
}

}  // namespace

std::vector<std::string_view> split_into_chunks(std::string_view text) {
    constexpr std::size_t chunk_bytes = std::size_t{1} << 18U;
    std::vector<std::string_view> chunks;
    while (!text.empty()) {
        chunks.push_back(text.substr(0, std::min(text.find('\n', chunk_bytes), text.size() - 1) + 1));
        text.remove_prefix(chunks.back().size());
    }
    return chunks;
}

TableText::TableText(const TextFile& file, const Warn& warn) : file_(file) {
    const std::string_view start = file.text().substr(0, print_start_bytes);
    if (start.starts_with("│") || start.find("\n│") != not_in_text) {
        remove_box();
        return;
    }
    unwrap_array();
    const std::vector<std::string_view> chunks = split_into_chunks(file.text());
    std::atomic<bool> open = false;
    parallel_each(chunks.size(), [&](std::size_t k) {
        if (!open && leaves_quote_open(chunks[k])) open = true;
    });
    if (open) join_quoted_lines(warn);
}

void TableText::respell(std::size_t at, std::string_view bytes) {
    if (respelled_.empty()) respelled_ = file_.text();
    std::ranges::copy(bytes, respelled_.data() + at);
}

void TableText::join_quoted_lines(const Warn& warn) {
    const std::string_view all = file_.text();
    bool warned = false;
    std::size_t row_start = 0;
    for (std::size_t done = 0, at = all.find('"'); at != not_in_text; at = all.find('"', done)) {
        if (const std::size_t end = all.substr(done, at - done).rfind('\n'); end != not_in_text)
            row_start = done + end + 1;
        done = at + 1;
        const std::string_view before = all.substr(row_start, at - row_start);
        if (!ends_between_cells(before) || is_comment_line(before.substr(0, 200))) continue;
        const std::size_t closing = closing_quote(all, at);
        if (closing == not_in_text) continue;
        done = closing + 1;
        const std::string_view cell = all.substr(at + 1, closing - at - 1);
        for (std::size_t k = cell.find('\n'); k != not_in_text; k = cell.find('\n', k + 1))
            respell(at + 1 + k, {&quoted_break, 1});
        if (warned || !encloses_row(cell)) continue;
        warned = true;
        warn(
            fmt::format("line {}: a quote opens a cell that ends on line {}, so the numbers in it are text; if "
                        "they are rows, "
                        "remove the quotes",
                        file_.locate(cell).line, file_.locate(all.substr(closing)).line));
    }
}

void TableText::unwrap_array() {
    const std::string_view all = file_.text();
    const std::size_t first = all.substr(0, print_start_bytes).find("[[");
    if (first == not_in_text) return;
    const std::size_t line = all.rfind('\n', first) + 1;
    const std::string_view before = all.substr(line, first - line);
    const bool called = before == "array(" || before == "tensor(";
    if (!called && before.find_first_not_of(' ') != not_in_text) return;
    if (called) respell(line, std::string(before.size(), ' '));
    int depth = 0;
    bool in_row = false;
    std::size_t at = first;
    for (; at < all.size() && (at == first || depth > 0); ++at) {
        const char c = all[at];
        if (c == '[' || c == ']') {
            in_row = c == '[';
            depth += in_row ? 1 : -1;
        } else if (c == '\n' && in_row) {
            respell(at, " ");
        }
    }
    // Blank out the shape and dtype that follow the rows in `array(...)` or `tensor(...)`.
    const std::size_t end = all.rfind(')', all.find('[', at));
    if (!called || end == not_in_text || end < at || end - at > 100) return;
    respell(at, std::string(end + 1 - at, ' '));
}

void TableText::remove_box() {
    const std::string_view all = file_.text();
    // Unicode's box drawing runs from E2 94 80 to E2 95 BF in UTF-8.
    for (std::size_t at = all.find('\xE2'); at != not_in_text; at = all.find('\xE2', at + 1)) {
        const std::string_view sign = all.substr(at, 3);
        if (sign.size() == 3 && (sign[1] == '\x94' || sign[1] == '\x95'))
            respell(at, sign == "│" || sign == "┆" || sign == "┃" ? " | " : "   ");
    }
}

}  // namespace filigree
