// What points and lines share: their keys, and a ball for each row of their data.
#pragma once

#include "primitives/cloud/cloud_extent.hpp"
#include "renderer/objects/common/data_table.hpp"

namespace filigree {

struct DataKeys {
    FileReference file;
    std::string entry;
    std::optional<std::vector<ColumnKey>> columns;
    std::optional<double> radius;
    std::optional<ColumnKey> radius_by;

    std::vector<Key> data_keys();
};

/// Which way is up in a bare file of points or lines.
Upright upright_of_data(const InputFile& bare);

class DataBalls : public DataTable {
public:
    /// `also_kept` is a further column whose values are needed.
    DataBalls(const DataKeys& keys, const Loading& loading, const std::optional<ColumnKey>& also_kept = {});

    /// What framing makes room for, without radii. It may have no size.
    const Box& core() const { return core_; }
    /// The automatic radius of points.
    double radius_of_beads();
    /// `automatic` gives the radius that suits the data, and is called only if that is needed.
    void settle_radius(const DataKeys& keys, const Loading& loading, const std::function<double()>& automatic);

    const LocalSpace& space() const { return space_; }
    Ball ball(std::size_t row) const;
    /// With the radius, too.
    Facts facts() const;
    /// The geometry, as it is to be framed.
    Geometry geometry(GeometryKind kind, LabelKind labels) const;

private:
    /// The median of a column's positive values, or 0.
    double usual_value(std::size_t field) const;
    std::optional<std::size_t> own_radii(const InputFile& file, const Loading& loading) const;

    CloudExtent extent_;
    Box core_;
    LocalSpace space_;
    double radius_ = 0;
    std::optional<std::size_t> radius_field_;
    double least_factor_ = 0;
};

}  // namespace filigree
