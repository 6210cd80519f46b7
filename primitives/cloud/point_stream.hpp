// Points that are made a block at a time and never all kept, so that any number of them can be counted.
#pragma once

#include "primitives/base/arrays.hpp"
#include "primitives/base/work_meter.hpp"

namespace filigree {

inline constexpr double max_streamed_points = 1e12;

/// Columns of numbers, the first three of which are x, y and z. A point may be NaN or infinite. Each column may
/// be read up to the next multiple of 16 rows.
struct PointBlock {
    static constexpr std::size_t most_rows = 256;

    const double* first;
    std::size_t stride;  ///< From one column to the next.
    std::size_t count;

    const double* column(std::size_t number) const { return first + number * stride; }
    Vec3 point(std::size_t row) const { return {column(0)[row], column(1)[row], column(2)[row]}; }
};

using PointSink = std::function<void(const PointBlock&)>;

/// The batches are independent, and any thread may generate any of them. Their points are always the same.
struct PointStream {
    std::size_t batches = 0;
    /// It adds the batch's share of the whole to the meter. It returns a warning if some of the batch's points
    /// could not be made, and otherwise an empty text.
    std::function<std::string(std::size_t batch, const PointSink&, WorkMeter&)> generate;
};

/// Gathers single points into blocks.
class BlockWriter {
public:
    explicit BlockWriter(const PointSink& sink) : sink_(sink) {}

    void add(const Vec3& point) {
        for (int axis = 0; axis < 3; ++axis) columns_[axis * PointBlock::most_rows + count_] = point[axis];
        if (++count_ == PointBlock::most_rows) flush();
    }
    /// It must be called after the last point.
    void flush() {
        if (count_ > 0) sink_({columns_.data(), PointBlock::most_rows, count_});
        count_ = 0;
    }

private:
    const PointSink& sink_;
    std::array<double, 3 * PointBlock::most_rows> columns_{};
    std::size_t count_ = 0;
};

/// A stream of stored points.
PointStream stream_of(std::shared_ptr<const Buffer<Vec3>> points);

/// The stream's finite points, in the order of its batches.
Buffer<Vec3> collect_points(const PointStream& stream, WorkMeter& meter);

}  // namespace filigree
