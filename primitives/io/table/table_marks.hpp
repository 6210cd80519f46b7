// Decides for each column of a table whether the mark (comma or point) in a number like `1,234` is a thousands
// separator or a decimal mark.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace filigree {

/// The evidence in a column's numbers for how one mark, the comma or the point, is used.
struct MarkUse {
    bool decimal = false;       ///< Seen as a decimal mark, as in `0,5`.
    bool grouping = false;      ///< Seen grouping digits, as in `1,234,567` and `1,234.5`.
    std::string_view doubtful;  ///< The first ambiguous number, such as `1,234`.
    bool ends_in_zero = false;  ///< Whether any ambiguous number ends in 0.

    void add(const MarkUse& later);
};

struct ColumnMarks {
    MarkUse comma, point;
    std::size_t whole_digits = 0;  ///< The most digits in any number, other than 0, that has no mark.

    /// Adds the evidence from one cell, which must hold a number.
    void note(std::string_view cell);
    void add(const ColumnMarks& later);
    /// Whether there is no sign that a point is anything but the decimal mark.
    bool is_plain() const {
        return !comma.decimal && !comma.grouping && comma.doubtful.empty() && !point.grouping;
    }
};

struct MarkReading {
    enum class Certainty { settled, likely, open };

    char thousands = '\0';  ///< The mark that groups digits, if one does.
    Certainty certainty = Certainty::settled;
    /// An ambiguous number, to quote in a message if the reading is not settled.
    std::string_view example = {};

    /// A message that gives both readings of `example`, which one is used, and how the user can choose.
    std::string explanation() const;
};

/// Returns a reading for each column. A column's own numbers decide first, and then those of the other columns.
std::vector<MarkReading> settle_marks(const std::vector<ColumnMarks>& columns, char separator);

}  // namespace filigree
