// Reads a user's data for the object types that draw it, transforms it, and labels it for colouring.
#pragma once

#include "primitives/io/read/data_file.hpp"
#include "renderer/objects/common/field_labels.hpp"

namespace filigree {

/// The richest kind of element (faces, edges or points) in a data file that is given in place of a scene.
/// Returns nothing if the file holds patches, maps or an L-system instead.
std::optional<DataKind> bare_data_kind(const InputFile& bare);

/// Which parts of a data file to read.
struct DataRequest {
    /// The columns that hold the position. If it is empty, the reader chooses them.
    std::vector<ColumnKey> columns = {};
    std::string entry = {};        ///< The array to read from an .npz archive.
    FileReference materials = {};  ///< An OBJ file's MTL file.
    bool with_faces = false;       ///< Whether the faces' colours and values may colour the object.
    /// Columns whose values must be kept untransformed, even if they are also part of the position.
    std::vector<std::optional<ColumnKey>> kept = {};
    /// If it is set, it may add columns to the data before that is labelled and transformed.
    std::function<void(DataSet&)> derive = {};
};

/// Reads the data from a file's bytes, or from the columns that a program passed in memory. The warnings do not
/// name the file.
DataSet data_of(const InputFile& file, const DataRequest& request, const Warn& warn);

/// A loaded DataSet and its colour labels. The labels refer into the data, so a table cannot be copied.
class DataTable {
public:
    /// Reads and transforms the data, and chooses its labels. Height labels are left to `label_heights`.
    DataTable(const InputFile& file, const DataRequest& request, const LoadOptions& loading);
    /// The same for data that is already at hand. Messages call it `name`.
    DataTable(DataSet given, std::string name, const DataRequest& request, const LoadOptions& loading);
    DataTable(const DataTable&) = delete;
    DataTable& operator=(const DataTable&) = delete;

    /// The index of `column` among the data's fields. If there is no such column, it throws an InputError
    /// located at the scene key `key`.
    std::size_t find(const ColumnKey& column, const std::string& key, const LoadOptions& loading) const;

    /// What the labels encode. It is `index` if the data does not colour the object.
    LabelKind label_kind() const {
        return field_ ? field_->kind() : own_colors_ ? LabelKind::color : LabelKind::index;
    }
    /// Whether the labels belong to the faces rather than to the rows.
    bool labels_faces() const { return by_face_; }
    /// The label of row `item`, or of face `item` if `labels_faces()`.
    std::uint32_t label(std::size_t item) const {
        if (field_) return field_->at(item);
        if (!by_face_) return color_label(data.colors[item]);
        return !data.plain_faces.empty() && data.plain_faces[item] ? plain_label
                                                                   : color_label(data.face_colors[item]);
    }
    /// A row's unit normal after the transform, which orients its disc; or zero if it has none.
    Vec3 normal(std::size_t row) const { return (normal_map_ * data.normal(row)).normalized(); }

    /// The factors on an object's opacity that its `opacity_by` column gives.
    struct Opacities {
        Buffer<float> factors;  ///< It is empty if there is no such column.
        bool by_face = false;
    };
    Opacities opacities(const std::optional<ColumnKey>& column, bool with_faces,
                        const LoadOptions& loading) const;

    /// The names of the columns, as facts for `info`.
    Facts facts() const;
    /// Returns `model` with this table's FieldSummary, position columns and `corrected` flag added.
    Model described(Model model) const;

    DataSet data;

protected:
    /// Puts the data's name before the message.
    void warn_of_data(const LoadOptions& loading, const std::string& message) const {
        loading.warn(name_ + ": " + message);
    }
    /// Labels each row by its height in the data's own units. Only the rows inside `core` set the colour range.
    void label_heights(const Box& core, const LoadOptions& loading);

private:
    void place(const DataRequest& request, const LoadOptions& loading);
    void choose_field(const DataRequest& request, const LoadOptions& loading);
    void choose_own_colors(const DataRequest& request, const LoadOptions& loading);

    std::string name_;
    Mat3 normal_map_;
    std::array<PositionColumn, 3> position_columns_;
    std::optional<FieldLabels> field_;
    Buffer<double> heights_;
    bool own_colors_ = false;
    bool by_face_ = false;
};

}  // namespace filigree
