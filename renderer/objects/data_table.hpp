// A user's data as the types of object that draw it need it: read, placed, and labelled for its colours.
#pragma once

#include "primitives/formats/data_file.hpp"
#include "renderer/objects/kind.hpp"

namespace filigree {

/// Whether a bare file holds data, rather than patches or maps, and then the most that it has.
std::optional<DataKind> bare_data_kind(const InputFile& bare);

class DataTable {
public:
    /// Of `color_by = "file"` and `"data"`, it settles what the labels will be.
    DataTable(const InputFile& file, const std::vector<ColumnKey>& columns, const Loading& loading,
              bool with_faces = false);

    /// The column that a key names. A fault is placed at the key.
    std::size_t find(const ColumnKey& column, const std::string& key, const Loading& loading) const;

    /// `index` if the data does not colour the object.
    LabelKind label_kind() const { return label_kind_; }
    /// Whether the colours are the faces', and the rows have no labels.
    bool colors_faces() const { return label_kind_ == LabelKind::color && data.colors.empty(); }
    std::uint32_t label(std::size_t row) const {
        return label_kind_ == LabelKind::color ? color_label(data.colors[row])
                                               : share_label(share(data.value(field_, row)));
    }
    /// The direction across which a row's disc lies, or zero.
    Vec3 normal(std::size_t row) const { return (normal_map_ * data.normal(row)).normalized(); }

    /// The names of the columns, and the range of the colours.
    Facts facts() const;

    DataSet data;

private:
    void choose_field(const Loading& loading);
    double share(double value) const;

    Mat3 normal_map_;
    LabelKind label_kind_ = LabelKind::index;
    std::size_t field_ = 0;
    std::array<double, 2> range_{0, 1};
    bool logarithmic_ = false;
};

}  // namespace filigree
