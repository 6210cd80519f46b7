#include "bench/raster/gl/clusters.hpp"

#include <numeric>

namespace filigree::bench {
namespace {

/// The grid has 2^cell_bits cells along each axis.
constexpr unsigned cell_bits = 5;

Eigen::Vector3f centre_of(const Float4& ball) {
    return {ball[0], ball[1], ball[2]};
}

/// In Morton's order, neighbours mostly follow one another and can share a draw call.
std::uint16_t morton_code(const Eigen::Vector3i& cell) {
    unsigned code = 0;
    for (unsigned bit = 0; bit < cell_bits; ++bit) {
        for (unsigned axis = 0; axis < 3; ++axis)
            code |= (static_cast<unsigned>(cell[axis]) >> bit & 1U) << (3 * bit + axis);
    }
    return static_cast<std::uint16_t>(code);
}

/// A counting sort of primitives of `stride` fields. Returns where each cell starts, and where the last ends.
std::vector<std::size_t> sort_by_cell(Buffer<Float4>& fields, std::size_t stride) {
    Eigen::AlignedBox3f box;
    for (std::size_t i = 0; i < fields.size(); i += stride) box.extend(centre_of(fields[i]));
    const float scale = ((1U << cell_bits) - 0.01F) / std::max(box.sizes().maxCoeff(), 1e-30F);
    std::vector<std::uint16_t> cells(fields.size() / stride);
    std::vector<std::size_t> starts((1U << 3 * cell_bits) + 1);
    for (std::size_t i = 0; i < cells.size(); ++i) {
        cells[i] = morton_code(((centre_of(fields[i * stride]) - box.min()) * scale).cast<int>());
        ++starts[cells[i] + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<std::size_t> next = starts;
    Buffer<Float4> sorted(fields.size());
    for (std::size_t i = 0; i < cells.size(); ++i)
        std::copy_n(&fields[i * stride], stride, &sorted[next[cells[i]]++ * stride]);
    fields = std::move(sorted);
    return starts;
}

}  // namespace

std::vector<Cluster> sort_into_clusters(Records& records, double radius_scale) {
    if (records.fields.empty()) return {};
    const Layout& layout = records.layout;
    const std::size_t corners = layout.kind == Kind::triangle ? 3 : 1;
    const std::size_t ends = layout.kind == Kind::segment ? 2 : 1;
    const auto reach = static_cast<float>(layout.kind == Kind::triangle ? 0 : radius_scale);
    const std::vector<std::size_t> starts = sort_by_cell(records.fields, corners * layout.fields);
    std::vector<Cluster> clusters;
    for (std::size_t cell = 0; cell + 1 < starts.size(); ++cell) {
        const Run run{corners * starts[cell], corners * (starts[cell + 1] - starts[cell])};
        if (run.count == 0) continue;
        const auto each_ball = [&](const auto& visit) {
            for (std::size_t i = run.first; i < run.first + run.count; ++i) {
                for (std::size_t end = 0; end < ends; ++end) visit(records.fields[i * layout.fields + end]);
            }
        };
        Eigen::AlignedBox3f box;
        each_ball([&](const Float4& ball) { box.extend(centre_of(ball)); });
        const Eigen::Vector3f centre = box.center();
        float radius = 0;
        each_ball([&](const Float4& ball) {
            radius = std::max(radius, (centre_of(ball) - centre).norm() + reach * ball[3]);
        });
        clusters.push_back({run, layout.space.to_world(centre.cast<double>()), radius / layout.space.scale});
    }
    return clusters;
}

}  // namespace filigree::bench
