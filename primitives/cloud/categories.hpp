// The distinct values of a column, for colouring by category and for grouping rows into strands.
#pragma once

#include "primitives/data/data_set.hpp"

namespace filigree {

/// The values of a column, by row or by face.
struct ColumnValues {
    const DataField* field;
    std::size_t count;
    std::function<double(std::size_t)> at;

    static ColumnValues of_rows(const DataSet& data, std::size_t field);
    static ColumnValues of_faces(const DataField& field);
};

struct Categories {
    /// In ascending order, unless the column has an order of its own.
    std::vector<std::string> names;
    /// For each row, the index of its value in `names`, or names.size() if its value is missing.
    Buffer<std::uint32_t> numbers;
    bool has_missing = false;
};

Categories categories_of(const ColumnValues& values);

/// Compares in natural sort order: numbers come first, by their values, and "run 2" is before "run 10".
bool comes_before(const std::string& a, const std::string& b);

/// Formats a date and time in the order of ISO 8601, leaving out the trailing parts of the time that are zero.
std::string date_text(double seconds_since_1970);

}  // namespace filigree
