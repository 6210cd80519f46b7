// A user's data as the types of object that draw it need it: read, placed, and labelled for its colours.
#pragma once

#include "primitives/io/read/data_file.hpp"
#include "renderer/objects/common/field_labels.hpp"

namespace filigree {

/// Whether a bare file holds data, rather than patches or maps, and then the most that it has.
std::optional<DataKind> bare_data_kind(const InputFile& bare);

/// What is wanted of a file of data.
struct DataRequest {
    std::vector<ColumnKey> columns = {};  ///< Those of the position, or none.
    std::string entry = {};               ///< The array of an archive.
    FileReference materials = {};         ///< An OBJ file's MTL file.
    bool with_faces = false;              ///< Whether the faces' colours and values may colour the object.
    /// Columns whose values are needed as the data has them, even if they are part of the position.
    std::vector<std::optional<ColumnKey>> kept = {};
};

/// From a file's bytes, or from the columns that a program handed over. Warnings do not name the file.
DataSet data_of(const InputFile& file, const DataRequest& request, const Warn& warn);

/// Its labels refer to its data, so it is never copied.
class DataTable {
public:
    /// It settles what the labels will be, unless they are heights.
    DataTable(const InputFile& file, const DataRequest& request, const Loading& loading);
    DataTable(const DataTable&) = delete;
    DataTable& operator=(const DataTable&) = delete;

    /// The column that a key names. A fault is placed at the key.
    std::size_t find(const ColumnKey& column, const std::string& key, const Loading& loading) const;

    /// `index` if the data does not colour the object.
    LabelKind label_kind() const {
        return field_ ? field_->kind() : own_colors_ ? LabelKind::color : LabelKind::index;
    }
    /// Whether the labels are the faces', and the rows have none.
    bool labels_faces() const { return by_face_; }
    /// Of a row, or of a face.
    std::uint32_t label(std::size_t item) const {
        if (field_) return field_->at(item);
        if (!by_face_) return color_label(data.colors[item]);
        return !data.plain_faces.empty() && data.plain_faces[item] ? plain_label
                                                                   : color_label(data.face_colors[item]);
    }
    /// The direction across which a row's disc lies, or zero.
    Vec3 normal(std::size_t row) const { return (normal_map_ * data.normal(row)).normalized(); }

    /// The names of the columns.
    Facts facts() const;
    /// Adds what the labels stand for, and whether the data was corrected.
    Model described(Model model) const;

    DataSet data;

protected:
    /// Labels each row by its height in the data's own units. The rows in `core` set the range.
    void label_heights(const Box& core, const Loading& loading);

private:
    void place(const DataRequest& request, const Loading& loading);
    void choose_field(const DataRequest& request, const Loading& loading);
    void choose_own_colors(const InputFile& file, const DataRequest& request, const Loading& loading);

    Mat3 normal_map_;
    std::optional<FieldLabels> field_;
    Buffer<double> heights_;
    bool own_colors_ = false;
    bool by_face_ = false;
};

}  // namespace filigree
