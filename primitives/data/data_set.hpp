// A user's own points, lines or mesh, as plain arrays with named columns.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <variant>

#include "primitives/base/arrays.hpp"
#include "primitives/base/labels.hpp"

namespace filigree {

inline constexpr std::size_t max_data_rows = 1'000'000'000;
inline constexpr std::size_t max_data_columns = 4096;
inline constexpr std::size_t max_data_face_size = 4096;

/// A column's number, counted from 0, or its name.
using ColumnKey = std::variant<std::int64_t, std::string>;

/// What a column is, apart from its values.
struct ColumnTraits {
    enum class Meaning {
        number,
        boolean,  ///< 0 or 1.
        date,     ///< Seconds since 1970, in UTC.
        text,     ///< The number of one of the column's texts.
    };

    Meaning meaning = Meaning::number;
    bool ordered = false;  ///< Whether the order of the texts is the user's, and is to be kept.
    /// A second name, which only the columns of a data frame have: the one that an array's column has there.
    std::string alias = {};

    bool operator==(const ColumnTraits&) const = default;
};

/// One of a file's columns. Those that the positions or the colours hold exactly are not stored again.
struct DataField {
    enum class Store { position, color, floats, doubles, none };

    std::string name;
    Store store = Store::none;  ///< A list in a PLY file keeps its place in the numbering, but has no values.
    int part = 0;               ///< The axis of a position, or the channel of a colour.
    Buffer<float> floats = {};  ///< If they hold every value exactly.
    Buffer<double> doubles = {};
    ColumnTraits traits = {};
    std::vector<std::string> texts = {};  ///< The distinct values of a column of text.

    bool is_text() const { return traits.meaning == ColumnTraits::Meaning::text; }
    bool operator==(const DataField&) const = default;
};

/// How rows are joined.
struct DataLinks {
    Buffer<std::uint32_t> breaks;  ///< The rows after the first that begin a strand, in ascending order.
    Buffer<std::array<std::uint32_t, 2>> edges;
    Buffer<std::uint32_t> corners;         ///< The faces' rows, one face after another.
    Buffer<std::uint32_t> face_starts{0};  ///< Where each face begins in `corners`, and where the last ends.
    Buffer<Srgb8> face_colors;             ///< One a face, or none.
    std::vector<bool> plain_faces;         ///< Whether each face lacks a colour; or empty, if none does.
    std::vector<DataField> face_fields;    ///< Each has one of its `doubles` for each face.

    std::size_t face_count() const { return face_starts.size() - 1; }
    std::span<const std::uint32_t> face(std::size_t f) const {
        return {corners.data() + face_starts[f], corners.data() + face_starts[f + 1]};
    }
    /// Two corners make an edge, and fewer make nothing. Returns whether it was a face.
    bool add_face(std::span<const std::uint32_t> rows);
    void add_path(std::span<const std::uint32_t> rows);
    /// Gives the latest face a colour, or none. It is called for every face, and then end_colors().
    void color_face(const std::optional<Srgb8>& color);
    void end_colors();

    bool operator==(const DataLinks&) const = default;
};

struct DataSet : DataLinks {
    Buffer<Vec3> positions;         ///< One a row, all finite. With two columns, z is 0.
    Buffer<Srgb8> colors;           ///< One a row, or none.
    std::vector<DataField> fields;  ///< In the file's order. Values may be NaN or infinite.
    std::optional<std::array<std::size_t, 3>> normal_fields;
    std::optional<std::size_t> radius_field;  ///< Some of its values are positive, but not always all.
    /// The rows of NaN that became breaks. They got no warning, which points would deserve.
    std::size_t nan_rows = 0;
    bool free_form = false;  ///< A table or an array, whose names follow no standard.
    bool corrected = false;  ///< Whether release 1.1.0 read it otherwise.

    std::size_t size() const { return positions.size(); }
    double value(std::size_t field, std::size_t row) const;
    /// Of length 1, or zero where the file has none.
    Vec3 normal(std::size_t row) const;

    std::vector<std::string> field_names() const;
    /// The number of a field that has values, or else an InputError without a place.
    std::size_t find_field(const ColumnKey& key) const;
    /// Gives a column of the position its own copy of its values, which then stay when the positions are moved.
    void detach(std::size_t field);
};

/// The place of `key` among `names`, or else an InputError without a place. Case counts only between names that
/// differ in nothing else, and a name may go without its unit. `aliases` are tried after the names.
std::size_t find_column(const std::vector<std::string>& names, const ColumnKey& key,
                        const std::vector<std::string>& aliases = {});

/// In lower case, and without a unit in brackets: `x` for `X (mm)`.
std::string plain_name(std::string_view name);

}  // namespace filigree
