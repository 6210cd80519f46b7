// Defines DataSource, the one type that files and arrays are all read into: typed views of columns, before any
// column is given a role such as position or colour.
#pragma once

#include "primitives/base/error.hpp"
#include "primitives/base/parallel.hpp"
#include "primitives/data/data_set.hpp"

namespace filigree {

inline constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

/// The binary encoding of a number. `whole` is a signed integer, and `natural` an unsigned one.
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
    /// For an M × N × 3 array of strands, `run` is the number of rows in one strand, and `run_stride` the
    /// number of bytes from one strand to the next.
    std::size_t run = std::numeric_limits<std::size_t>::max();
    std::size_t run_stride = 0;
    double full_color = 0;  ///< The value of a full colour channel, if the format says.
    /// The distinct texts of a column of text, trimmed and unquoted, in any order.
    std::vector<std::string> labels = {};
    /// For each row of a column of text, the index of its label, or `no_code` if it is empty or marked as
    /// missing.
    std::vector<std::uint32_t> codes = {};
    ColumnTraits traits = {};
    /// Whether the file marks this column as row labels, like the index of a data frame.
    bool is_index = false;

    bool is_text() const { return type.family == ScalarType::Family::text; }
    void load(std::size_t row, std::size_t count, double* values) const;
    double at(std::size_t row) const;
};

/// The columns and links that were read from a file or an array. The columns point into the file's bytes,
/// `values` or `storage`, so a DataSource can be moved but not copied.
struct DataSource : DataLinks {
    DataSource() = default;
    DataSource(DataSource&&) = default;
    DataSource& operator=(DataSource&&) = default;

    std::vector<SourceColumn> columns;
    std::size_t rows = 0;
    Buffer<double> values;
    /// Bytes that were unpacked or copied for the columns.
    std::vector<Buffer<char>> storage;
    bool corrected = false;  ///< Whether release 1.1.0 read the same file differently.
    /// Whether the data is a table or an array, whose columns may be anything in any order.
    bool free_form = false;
    /// Whether an intensity column comes before the colours, as in Leica's files.
    bool intensity_first = false;

    /// Whether the data came from a data frame. If so, any columns without an alias were passed separately from
    /// the data frame.
    bool is_frame() const { return !columns.empty() && !columns[0].traits.alias.empty(); }
    /// Adds a column for each name, as views of `values` read as a row-major table, and sets `rows`.
    void name_values(const std::vector<std::string>& names);
};

/// Whether an array without names is more likely to hold a point in each column, as 3 × N does.
inline bool is_transposed(std::size_t rows, std::size_t width) {
    return rows >= 2 && rows <= 16 && width > (rows <= 4 ? 10 : 8 * rows);
}

/// Infers the full scale of colour channels (1, 255 or 65,535) from their lowest and highest values, or returns
/// nothing if no scale fits. `whole` is whether all the values are whole numbers.
std::optional<double> full_channel(double low, double high, bool whole);

/// Values that stay below this are too dark for colours that run to 255, and are more likely something else.
inline constexpr double least_bright_byte = 16;

/// Converts a channel that runs from 0 to `full` to a byte. NaN becomes mid-grey.
inline std::uint8_t color_byte(double value, double full) {
    return std::isnan(value) ? 128
                             : static_cast<std::uint8_t>(std::lrint(std::clamp(value / full, 0.0, 1.0) * 255));
}

/// How many rows are converted at a time: few enough to stay in the processor's cache.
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

/// Builds a DataSet: assigns the columns' roles, copies their values, and drops the rows that have no usable
/// position. `name` is for error messages.
DataSet assemble_data(const std::string& name, DataSource raw, const std::vector<ColumnKey>& columns,
                      const Warn& warn);
/// Like assemble_data(), but it leaves the source intact.
DataSet assemble_copy(const std::string& name, const DataSource& raw, const std::vector<ColumnKey>& columns,
                      const Warn& warn);

}  // namespace filigree
