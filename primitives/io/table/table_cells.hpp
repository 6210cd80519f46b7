// Splits a line of data into cells, and reads the numbers in them however they are spelled.
#pragma once

#include <charconv>
#include <optional>
#include <string>
#include <string_view>

namespace filigree {

struct TableDialect {
    static constexpr char blanks = ' ';
    /// A value of `separator` for which any run of blanks, commas, semicolons, brackets, quotes and equals
    /// signs separates cells.
    static constexpr char anything = '\0';

    char separator = blanks;
    bool brackets = true;  ///< Whether brackets between cells are passed over, as in a printed array.
};

/// Stands for a line break within a quoted cell, so that a row is always one line. It counts as a blank.
inline constexpr char quoted_break = '\v';

/// Returns the number in a cell, NaN if the cell is empty or marks a missing value as `NA` does, or nothing if
/// it is text. `thousands` is the thousands separator, as in `1,234`, or '\0' for none.
std::optional<double> cell_value(std::string_view cell, char thousands = '\0');

/// Returns the cell without the blanks and quotes around it.
std::string_view bare_cell(std::string_view cell);

/// The cell's text: bare_cell() with doubled quotes unescaped, and each `quoted_break` restored to a line feed.
std::string cell_text(std::string_view cell);

/// Whether a line starts with `#`, `%`, `//` or the like.
bool is_comment_line(std::string_view line);

/// Steps through the cells of one line, from left to right.
class CellCursor {
public:
    explicit CellCursor(std::string_view line, TableDialect dialect = {})
        : at_(line.data()), end_(line.data() + line.size()), dialect_(dialect), cell_(line.substr(0, 0)) {
        skip_padding();
        done_ = at_ == end_;
    }

    bool done() const { return done_; }
    /// The cell that was taken last, with any quotes.
    std::string_view cell() const { return cell_; }

    std::string_view take_text();

    /// Takes the next cell and parses it as cell_value() does. For speed, a plain number is parsed without
    /// first finding the end of its cell.
    std::optional<double> take_value(char thousands = '\0') {
        double value = 0;
        const auto [stop, error] = std::from_chars(at_, end_, value);
        if (error == std::errc() && thousands != '.' && finish_cell(stop)) return value;
        return take_spelled_value(thousands);
    }

    /// Whether any number so far may have had a comma or a second point.
    bool met_rare_spelling() const { return rare_; }

    /// Passes over the rest of the line.
    void finish() { done_ = true; }

private:
    std::optional<double> take_spelled_value(char thousands);
    bool splits_at_runs() const {
        return dialect_.separator == TableDialect::blanks || dialect_.separator == TableDialect::anything;
    }
    /// The length in bytes of the padding character at `place`, or 0 if there is none. Padding is white space
    /// and whatever else the dialect skips between cells. `place` must be before the end of the line.
    std::size_t padding_at(const char* place) const {
        if (*place == ' ' || *place == '\r') return 1;
        if (*place >= '-' && *place <= '9') return 0;
        return rare_padding_at(place);
    }
    std::size_t rare_padding_at(const char* place) const;
    /// If a single word in round brackets, such as `(5)`, starts at `place`, returns its end; otherwise null.
    const char* bracketed_cell_end(const char* place) const;
    const char* after_padding(const char* place) const {
        for (std::size_t length = 0; place != end_ && (length = padding_at(place)) > 0;) place += length;
        return place;
    }
    void skip_padding() { at_ = after_padding(at_); }

    /// If the current cell can end at `stop`, moves on to the next cell and returns true.
    bool finish_cell(const char* stop) {
        const bool separated = stop != end_ && *stop == dialect_.separator && !splits_at_runs();
        const char* next = separated ? stop : after_padding(stop);
        if (next != end_ && (splits_at_runs() ? next == stop : *next != dialect_.separator)) return false;
        cell_ = {at_, stop};
        done_ = next == end_;
        at_ = done_ || splits_at_runs() ? next : after_padding(next + 1);
        return true;
    }

    const char* at_;
    const char* end_;
    TableDialect dialect_;
    bool done_ = false;
    bool rare_ = false;
    std::string_view cell_;
};

/// Removes the first line from `rest`, and returns it.
inline std::string_view take_whole_line(std::string_view& rest) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(line.size() < rest.size() ? line.size() + 1 : line.size());
    return line;
}

/// Whether `mark` separates the digits before the decimal mark into groups of three.
bool has_digit_groups(std::string_view number, char mark);

}  // namespace filigree
