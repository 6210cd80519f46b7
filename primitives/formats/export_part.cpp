#include "primitives/formats/export_part.hpp"

namespace filigree {

namespace {

/// Calls `visit(i, strand, twin)` for each vertex, with the first that is the same point.
template <class Visit>
void each_yarn_vertex(const Yarn& yarn, const Visit& visit) {
    for (std::size_t s = 0; s < yarn.strands.size(); ++s) {
        const Strand& strand = yarn.strands[s];
        const std::uint32_t end = strand.first + strand.count;
        for (std::uint32_t i = strand.first; i < end; ++i)
            visit(i, s, !yarn.twins.empty() ? yarn.twins[i] : strand.closed && i + 1 == end ? strand.first : i);
    }
}

}  // namespace

std::size_t ExportPart::vertex_count() const {
    if (const auto* set = std::get_if<const PointSet*>(&geometry)) return (*set)->points.size();
    if (const auto* set = std::get_if<const TriangleSet*>(&geometry)) return (*set)->vertices.size();
    std::size_t count = 0;
    each_yarn_vertex(*std::get<const Yarn*>(geometry),
                     [&](std::uint32_t i, std::size_t, std::uint32_t twin) { count += twin == i ? 1 : 0; });
    return count;
}

std::size_t ExportPart::edge_count() const {
    const auto* yarn = std::get_if<const Yarn*>(&geometry);
    return yarn != nullptr ? (*yarn)->segment_count() : 0;
}

std::size_t ExportPart::face_count() const {
    const auto* set = std::get_if<const TriangleSet*>(&geometry);
    return set != nullptr ? (*set)->triangles.size() : 0;
}

const Frame& ExportPart::frame() const {
    return *std::visit([](const auto* own) { return &own->frame; }, geometry);
}

void ExportPart::each_vertex(bool with_colors,
                             const std::function<void(const Vec3&, double, const Srgb8&)>& visit) const {
    const Frame& own = frame();
    const auto give = [&](const Buffer<Ball>& balls, std::size_t i, std::size_t owner) {
        const Vec3 position = own.to_world(balls[i].centre());
        visit(position, balls[i].radius / own.scale, with_colors ? color(position, i, owner) : Srgb8());
    };
    if (const auto* points = std::get_if<const PointSet*>(&geometry)) {
        for (std::size_t i = 0; i < (*points)->points.size(); ++i) give((*points)->points, i, i);
    } else if (const auto* yarn = std::get_if<const Yarn*>(&geometry)) {
        each_yarn_vertex(**yarn, [&](std::uint32_t i, std::size_t strand, std::uint32_t twin) {
            if (twin == i) give((*yarn)->vertices, i, strand);
        });
    } else {
        const TriangleSet& set = *std::get<const TriangleSet*>(geometry);
        std::vector<std::size_t> owners(set.vertices.size());
        for (std::size_t t = 0; t < set.triangles.size(); ++t) {
            for (const std::uint32_t vertex : set.triangles[t]) owners[vertex] = t;
        }
        for (std::size_t i = 0; i < owners.size(); ++i) give(set.vertices, i, owners[i]);
    }
}

void ExportPart::each_edge(const std::function<void(std::uint32_t, std::uint32_t)>& visit) const {
    if (edge_count() == 0) return;
    const Yarn& yarn = *std::get<const Yarn*>(geometry);
    Buffer<std::uint32_t> numbers(yarn.vertices.size());
    std::uint32_t count = 0;
    each_yarn_vertex(yarn, [&](std::uint32_t i, std::size_t strand, std::uint32_t twin) {
        numbers[i] = twin == i ? count++ : numbers[twin];
        if (i > yarn.strands[strand].first) visit(numbers[i - 1], numbers[i]);
    });
}

void ExportPart::each_face(const std::function<void(const std::array<std::uint32_t, 3>&)>& visit) const {
    if (face_count() == 0) return;
    for (const auto& triangle : std::get<const TriangleSet*>(geometry)->triangles) visit(triangle);
}

}  // namespace filigree
