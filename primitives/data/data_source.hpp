// What the reader of a format finds: columns of numbers where they lie, before any is given a meaning.
#pragma once

#include "primitives/base/error.hpp"
#include "primitives/base/parallel.hpp"
#include "primitives/data/data_set.hpp"

namespace filigree {

inline constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

/// How a number is held in bytes.
struct ScalarType {
    enum class Family { whole, natural, real, text };

    Family family = Family::real;
    std::size_t size = 8;
    bool big_endian = false;

    bool is_byte() const { return family == Family::natural && size == 1; }
    bool fits_float() const { return size <= (family == Family::real ? 4 : 2); }
    /// Reads `count` numbers that lie `stride` bytes apart. Text gives NaN.
    void load(const char* bytes, std::size_t stride, std::size_t count, double* values) const;
    double load(const char* bytes) const;
};

struct SourceColumn {
    static constexpr std::uint32_t no_code = std::numeric_limits<std::uint32_t>::max();

    std::string name;  ///< Empty if the file gives none.
    ScalarType type = {};
    const char* first = nullptr;
    std::size_t stride = 0;
    /// In an array of strands, the rows of one, and the bytes from one to the next.
    std::size_t run = std::numeric_limits<std::size_t>::max();
    std::size_t run_stride = 0;
    double full_color = 0;  ///< The value of a full colour channel, if the format says.
    /// The distinct texts of a column of text, trimmed and unquoted, in any order.
    std::vector<std::string> labels = {};
    /// For each row of a column of text, the index of its label, or `no_code` if it is empty or marked as
    /// missing.
    std::vector<std::uint32_t> codes = {};
    ColumnTraits traits = {};
    bool is_index = false;  ///< Whether the file shows that it labels the rows, as the index of a frame does.

    bool is_text() const { return type.family == ScalarType::Family::text; }
    void load(std::size_t row, std::size_t count, double* values) const;
    double at(std::size_t row) const;
};

/// Its columns point into the file's bytes, `values` or `storage`, so it is moved and never copied.
struct DataSource : DataLinks {
    DataSource() = default;
    DataSource(DataSource&&) = default;
    DataSource& operator=(DataSource&&) = default;

    std::vector<SourceColumn> columns;
    std::size_t rows = 0;
    Buffer<double> values;
    /// Bytes that were unpacked or copied for the columns.
    std::vector<Buffer<char>> storage;
    bool corrected = false;        ///< Whether release 1.1.0 read the file otherwise.
    bool free_form = false;        ///< A table or an array, whose columns may be anything in any order.
    bool intensity_first = false;  ///< As in Leica's files, where it comes before the colours.

    /// Whether it began as a data frame. Its columns without an alias were then given beside that.
    bool is_frame() const { return !columns.empty() && !columns[0].traits.alias.empty(); }
    /// Takes `values` for rows of as many numbers as there are names.
    void name_values(const std::vector<std::string>& names);
};

/// Whether an array without names is more likely to hold a point in each column, as 3 × N does.
inline bool lies_sideways(std::size_t rows, std::size_t width) {
    return rows >= 2 && rows <= 16 && width > (rows <= 4 ? 10 : 8 * rows);
}

/// The value of a full colour channel, as far as the channels' lowest and highest values show it: 1, 255 or
/// 65,535. `whole` is whether all are whole numbers.
std::optional<double> full_channel(double low, double high, bool whole);

/// Values that stay below this are too dark for colours that run to 255, and are more likely something else.
inline constexpr double least_bright_byte = 16;

/// A channel that runs from 0 to `full`, as a byte. NaN is grey.
inline std::uint8_t color_byte(double value, double full) {
    return std::isnan(value) ? 128
                             : static_cast<std::uint8_t>(std::lrint(std::clamp(value / full, 0.0, 1.0) * 255));
}

/// The rows that are converted at a time, while they are in the cache.
inline constexpr std::size_t rows_in_block = 1024;
using ValueBlock = std::array<double, rows_in_block>;

/// Calls `body(first, count)` for blocks that cover the rows, on any thread.
template <class Body>
void each_row_block(std::size_t rows, const Body& body) {
    parallel_each((rows + rows_in_block - 1) / rows_in_block, [&](std::size_t block) {
        body(block * rows_in_block, std::min(rows_in_block, rows - block * rows_in_block));
    });
}

/// Whether any of a column's values passes the test.
template <class Test>
bool any_value(const SourceColumn& column, std::size_t rows, const Test& test) {
    ValueBlock values;
    for (std::size_t first = 0; first < rows; first += rows_in_block) {
        const std::size_t count = std::min(rows_in_block, rows - first);
        column.load(first, count, values.data());
        if (std::any_of(values.data(), values.data() + count, test)) return true;
    }
    return false;
}

/// Finds the columns' meanings, copies them, and drops the rows that have no position.
DataSet assemble_data(const std::string& name, DataSource raw, const std::vector<ColumnKey>& columns,
                      const Warn& warn);
/// The same, for data that is kept.
DataSet assemble_copy(const std::string& name, const DataSource& raw, const std::vector<ColumnKey>& columns,
                      const Warn& warn);

}  // namespace filigree
