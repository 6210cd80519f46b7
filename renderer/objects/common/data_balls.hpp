// What the `points`, `lines` and `arrows` objects share: their keys, and a ball (a centre and a radius) for
// each row of their data.
#pragma once

#include "primitives/cloud/cloud_extent.hpp"
#include "renderer/objects/common/data_source_keys.hpp"
#include "renderer/objects/common/data_table.hpp"

namespace filigree {

struct RadiusKeys {
    std::optional<double> radius;
    std::optional<ColumnKey> radius_by;
};

struct DataKeys : DataSourceKeys, RadiusKeys {
    std::string entry;
    std::optional<std::vector<ColumnKey>> columns;

    std::vector<Key> data_keys();
};

/// Reads and writes a key that names two or three columns.
Kind<std::vector<ColumnKey>> column_list();

/// Which axis is up in a file of points or lines that is given in place of a scene.
Upright upright_of_data(const InputFile& bare);

class DataBalls : public DataTable {
public:
    /// `also_kept` is a further column whose values are needed. `derive` is as in DataRequest.
    DataBalls(const DataKeys& keys, const LoadOptions& loading, const std::optional<ColumnKey>& also_kept = {},
              const std::function<void(DataSet&)>& derive = {});
    /// For generated rows, all of which are framed. `kept` is as in DataRequest.
    DataBalls(DataSet generated, const std::vector<std::optional<ColumnKey>>& kept, const LoadOptions& loading);

    /// The box around the points that the camera should frame, not counting their radii. It may have zero size.
    const Box& core() const { return core_; }
    /// Makes the camera frame this point too. It must be called before `settle_radius`.
    void frame_also(const Vec3& point) { core_.extend(point); }
    /// The radius for a `points` object that gives none, estimated from how closely the points lie.
    double radius_of_beads();
    /// Chooses the radius of the rows and the local space, and so must be called before `ball`. `automatic`
    /// estimates a radius from the data, and is called only if neither the keys nor the file give one.
    void settle_radius(const RadiusKeys& keys, const LoadOptions& loading,
                       const std::function<double()>& automatic);

    const LocalSpace& space() const { return space_; }
    Ball ball(std::size_t row) const;
    /// The table's facts, preceded by the radius.
    Facts facts() const;
    /// As DataTable::described, with the box of the rows too.
    Model described_with_box(Model model) const;
    /// Wraps `kind` in a Geometry that is marked as a user's data, and framed on `core()` if some points lie
    /// outside that box.
    Geometry geometry(GeometryKind kind, LabelKind labels) const;

    Buffer<double> times;  ///< The value of `reveal_by` in each row, or empty.

private:
    void read_times(const LoadOptions& loading);
    /// The median of a column's finite, positive values, estimated from a sample; or 0 if it has none.
    double usual_value(std::size_t field) const;
    std::optional<std::size_t> own_radii(const LoadOptions& loading) const;

    CloudExtent extent_;
    Box core_;
    bool is_scan_ = false;  // Whether the points are many, and thin out far from their middle.
    LocalSpace space_;
    double radius_ = 0;
    std::optional<std::size_t> radius_field_;
    double least_factor_ = 0;
    RadiusChoice radius_choice_ = RadiusChoice::given;
    std::optional<ValueSpan> time_range_;
};

}  // namespace filigree
