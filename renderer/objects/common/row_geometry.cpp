#include "renderer/objects/common/row_geometry.hpp"

#include "primitives/base/parallel.hpp"
#include "primitives/cloud/spacing.hpp"
#include "primitives/curve/strands.hpp"

namespace filigree {
namespace {

PointSet points_of(DataBalls& rows, const BeadStyle& style) {
    const std::size_t count = rows.data.size();
    PointSet set;
    set.space = rows.space();
    set.points.resize(count);
    set.normals.resize(style.discs && rows.data.normal_fields ? count : 0);
    set.labels.resize(rows.label_kind() != LabelKind::index ? count : 0);
    const auto convert = [&](std::size_t row) {
        set.points[row] = rows.ball(row);
        if (!set.labels.empty()) set.labels[row] = rows.label(row);
        if (set.normals.empty()) return;
        const Vec3 normal = rows.normal(row);
        set.normals[row] = PackedNormal::pack(normal.isZero() ? Vec3::UnitZ() : normal);
    };
    constexpr std::size_t rows_at_a_time = 1U << 20U;
    for (std::size_t first = 0, end = 0; first < count; first = end) {
        end = std::min(first + rows_at_a_time, count);
        parallel_each(end - first, [&](std::size_t k) { convert(first + k); });
        release_pages(rows.data.positions.data(), end * sizeof(Vec3));
    }
    return set;
}

Yarn yarn_of(const DataBalls& rows, const Polylines& lines) {
    Yarn yarn;
    yarn.space = rows.space();
    yarn.strands = lines.chains;
    yarn.vertices.reserve(lines.rows.size());
    for (const std::uint32_t row : lines.rows) {
        yarn.vertices.push_back(rows.ball(row));
        if (rows.label_kind() != LabelKind::index) yarn.labels.push_back(rows.label(row));
        if (!rows.times.empty()) yarn.times.push_back(rows.times[row]);
    }
    // Segments marked `straight` get end spheres, since Embree misses a segment with a ray along its axis.
    // Only a long segment, or one along a coordinate axis, is ever seen end-on over many pixels.
    yarn.straight.assign(yarn.vertices.size(), 0);
    for (std::size_t i = 0; i + 1 < yarn.vertices.size(); ++i) {
        const Vec3 step = yarn.vertices[i + 1].centre() - yarn.vertices[i].centre();
        yarn.straight[i] = step.norm() > 200 || step.lpNorm<1>() < 1.001 * step.norm() ? 1 : 0;
    }
    if (lines.chains.size() == lines.pieces) return yarn;
    constexpr std::uint32_t unseen = ~0U;
    std::vector<std::uint32_t> firsts(rows.data.size(), unseen);
    for (const std::uint32_t row : lines.rows) {
        if (firsts[row] == unseen) firsts[row] = static_cast<std::uint32_t>(yarn.twins.size());
        yarn.twins.push_back(firsts[row]);
    }
    return yarn;
}

}  // namespace

std::function<Geometry()> bead_generator(std::shared_ptr<DataBalls> rows, const BeadStyle& style,
                                         Buffer<float> opacities, Buffer<std::uint32_t> breaks) {
    return [rows = std::move(rows), style, opacities = std::move(opacities),
            breaks = std::move(breaks)]() mutable {
        PointsGeometry beads(points_of(*rows, style), style);
        beads.set.opacities = std::move(opacities);
        beads.times = std::move(rows->times);
        beads.breaks = std::move(breaks);
        return rows->geometry(std::move(beads), rows->label_kind());
    };
}

double usual_tube_radius(const DataBalls& rows, const Polylines& lines, const LoadOptions& loading) {
    return std::max(tube_radius(rows.data.positions, lines, rows.core()),
                    printable_radius(lines, rows.core(), loading.printed_width));
}

Yarn yarn_through(const DataBalls& rows, const Polylines& lines, const Buffer<float>& opacities,
                  const LoadOptions& loading) {
    Yarn yarn = yarn_of(rows, lines);
    for (std::size_t i = 0; !opacities.empty() && i < lines.rows.size(); ++i)
        yarn.opacities.push_back(opacities[lines.rows[i]]);
    if (loading.labels == ColorBy::along) yarn.labels = labels_along(yarn);
    return yarn;
}

LabelKind yarn_label_kind(const DataBalls& rows, const LoadOptions& loading) {
    return loading.labels == ColorBy::along ? LabelKind::share : rows.label_kind();
}

std::function<Geometry()> yarn_generator(const DataBalls& rows, Yarn yarn, const LoadOptions& loading) {
    return generator_of(rows.geometry(YarnGeometry{std::move(yarn)}, yarn_label_kind(rows, loading)));
}

Facts facts_of(const Polylines& lines) {
    return {count_fact("points", static_cast<double>(lines.points)),
            count_fact("segments", static_cast<double>(lines.segments)),
            count_fact("strands", static_cast<double>(lines.pieces)),
            {"length", lines.length, Fact::Unit::length}};
}

}  // namespace filigree
