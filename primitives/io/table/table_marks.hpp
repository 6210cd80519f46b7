// Settles for each column of a table whether the mark in a number like `1,234` groups thousands or is decimal.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace filigree {

/// What the numbers of a column show of how they use one mark, a comma or a point.
struct MarkUse {
    bool decimal = false;       ///< As in `0,5`.
    bool grouping = false;      ///< As in `1,234,567` and `1,234.5`.
    std::string_view doubtful;  ///< The first number that may be read in both ways.
    bool ends_in_zero = false;  ///< Whether one of those does.

    void add(const MarkUse& later);
};

struct ColumnMarks {
    MarkUse comma, point;
    std::size_t whole_digits = 0;  ///< The most in a number other than 0 that has no mark.

    /// The cell holds a number.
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
    std::string_view example = {};  ///< A number that has two readings, unless they are settled.

    /// The two readings of the example, which is taken, and how to choose.
    std::string explanation() const;
};

/// One reading for each column. Its own numbers count first, and then those of the other columns.
std::vector<MarkReading> settle_marks(const std::vector<ColumnMarks>& columns, char separator);

}  // namespace filigree
