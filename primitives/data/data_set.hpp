// Holds a user's own points, lines or mesh, as plain arrays with named columns.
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
        text,     ///< An index into the column's distinct texts.
    };

    Meaning meaning = Meaning::number;
    bool ordered = false;  ///< Whether the user chose the order of the texts, so that it must be kept.
    /// A second name, which only the columns of a data frame have: the name that a plain array's column would
    /// get in the same position, such as `x`.
    std::string alias = {};

    bool operator==(const ColumnTraits&) const = default;
};

/// One column of the data. A column that `positions` or `colors` already holds exactly is not stored again.
struct DataField {
    enum class Store { position, color, floats, doubles, none };

    std::string name;
    /// Where the values are. A list property of a PLY file has `none`: it keeps its column number, but has no
    /// values.
    Store store = Store::none;
    int part = 0;               ///< The axis of a position, or the channel of a colour.
    Buffer<float> floats = {};  ///< Used if floats represent every value exactly.
    Buffer<double> doubles = {};
    ColumnTraits traits = {};
    std::vector<std::string> texts = {};  ///< The distinct values of a column of text.

    bool is_text() const { return traits.meaning == ColumnTraits::Meaning::text; }
    bool operator==(const DataField&) const = default;
};

/// The connectivity of the rows: strands (polylines through consecutive rows), edges and faces.
struct DataLinks {
    Buffer<std::uint32_t> breaks;  ///< The rows after the first that begin a strand, in ascending order.
    Buffer<std::array<std::uint32_t, 2>> edges;
    Buffer<std::uint32_t> corners;         ///< The row index of each corner, one face after another.
    Buffer<std::uint32_t> face_starts{0};  ///< Where each face begins in `corners`, and where the last ends.
    Buffer<Srgb8> face_colors;             ///< One for each face, or empty.
    /// Whether each face lacks a colour. It is empty if all faces have one, or if none has.
    std::vector<bool> plain_faces;
    /// Per-face columns. Each keeps one value for each face in its `doubles`.
    std::vector<DataField> face_fields;

    std::size_t face_count() const { return face_starts.size() - 1; }
    std::span<const std::uint32_t> face(std::size_t f) const {
        return {corners.data() + face_starts[f], corners.data() + face_starts[f + 1]};
    }
    /// Adds a face and returns true. Given only two rows it adds an edge, and given fewer it adds nothing; both
    /// return false.
    bool add_face(std::span<const std::uint32_t> rows);
    void add_path(std::span<const std::uint32_t> rows);
    /// Sets the colour of the face that was added last, or marks it as having none. Call this for every face,
    /// and then call end_colors().
    void color_face(const std::optional<Srgb8>& color);
    void end_colors();

    bool operator==(const DataLinks&) const = default;
};

struct DataSet : DataLinks {
    Buffer<Vec3> positions;         ///< One for each row, all finite. In 2D data, z is 0.
    Buffer<Srgb8> colors;           ///< One for each row, or empty.
    std::vector<DataField> fields;  ///< In the file's order. Values may be NaN or infinite.
    std::optional<std::array<std::size_t, 3>> normal_fields;
    /// The field of radii. At least one of its values is positive, but others may not be.
    std::optional<std::size_t> radius_field;
    /// How many rows with an all-NaN position were taken as breaks between strands. No warning was given for
    /// them, so a caller that draws points should give one.
    std::size_t nan_rows = 0;
    /// Whether the data is a table or an array, whose column names follow no standard.
    bool free_form = false;
    bool corrected = false;  ///< Whether release 1.1.0 read the same data differently.

    std::size_t size() const { return positions.size(); }
    double value(std::size_t field, std::size_t row) const;
    /// The row's unit normal, or zero if it has none.
    Vec3 normal(std::size_t row) const;

    std::vector<std::string> field_names() const;
    /// The index of the field that `key` names. Throws an InputError, with no location, if there is no such
    /// field or it has no values.
    std::size_t find_field(const ColumnKey& key) const;
    /// Gives a position column its own copy of its values, so that they survive changes to `positions`.
    void detach(std::size_t field);
};

/// The index of `key` among `names`; throws an InputError, with no location, if it is not there. Letter case
/// matters only between names that differ in nothing else, and a name's unit may be omitted. `aliases` are
/// tried after the names.
std::size_t find_column(const std::vector<std::string>& names, const ColumnKey& key,
                        const std::vector<std::string>& aliases = {});

/// Returns the name in lower case and without a unit in brackets: `x` for `X (mm)`.
std::string plain_name(std::string_view name);

}  // namespace filigree
