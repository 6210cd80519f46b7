#include "primitives/io/write/export_part.hpp"

namespace filigree {

void ExportPart::each_vertex(bool with_colors,
                             const std::function<void(const Vec3&, double, const Srgb8&)>& visit) const {
    for (std::size_t i = 0; i < vertices.size(); ++i) {
        const Vec3 position = space.to_world(vertices[i].centre());
        visit(position, vertices[i].radius / space.scale,
              with_colors ? color(labels.empty() ? 0 : labels[i], position) : Srgb8());
    }
}

ExportPart export_part(PointSet set) {
    return {set.space, std::move(set.points), std::move(set.labels)};
}

ExportPart export_part(Yarn yarn, StrandLabel strand_label) {
    // The vertices that are kept move towards the front of their arrays, so no second copy is needed.
    const std::size_t segments = yarn.segment_count();
    ExportPart part{yarn.space, std::move(yarn.vertices), std::move(yarn.labels)};
    const bool has_labels = !part.labels.empty();
    part.labels.resize(part.vertices.size());
    part.edges.reserve(segments);
    Buffer<std::uint32_t> numbers(part.vertices.size());
    std::uint32_t count = 0;
    for (const Strand& strand : yarn.strands) {
        const std::uint32_t end = strand.first + strand.count;
        for (std::uint32_t i = strand.first; i < end; ++i) {
            const std::uint32_t twin = !yarn.twins.empty()             ? yarn.twins[i]
                                       : strand.closed && i + 1 == end ? strand.first
                                                                       : i;
            numbers[i] = twin == i ? count++ : numbers[twin];
            if (i > strand.first) part.edges.push_back({numbers[i - 1], numbers[i]});
            if (twin != i) continue;
            part.vertices[numbers[i]] = part.vertices[i];
            part.labels[numbers[i]] = has_labels ? part.labels[i] : strand.*strand_label;
        }
    }
    part.vertices.resize(count);
    part.labels.resize(count);
    return part;
}

ExportPart export_part(TriangleSet set) {
    Buffer<std::uint32_t> labels(set.labels.empty() && set.vertex_labels.empty() ? 0 : set.vertices.size());
    for (std::size_t i = 0; i < labels.size(); ++i) labels[i] = corner_label(set, 0, i);
    for (std::size_t t = 0; !labels.empty() && t < set.triangles.size(); ++t) {
        for (const std::uint32_t vertex : set.triangles[t]) labels[vertex] = corner_label(set, t, vertex);
    }
    return {set.space, std::move(set.vertices), std::move(labels), {}, std::move(set.triangles)};
}

std::uint32_t corner_label(const TriangleSet& set, std::size_t triangle, std::size_t vertex) {
    const std::uint32_t own = set.labels.empty() ? 0 : set.labels[triangle];
    return set.vertex_labels.empty() || own >= first_cut_label ? own : set.vertex_labels[vertex];
}

}  // namespace filigree
