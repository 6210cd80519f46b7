#include "primitives/formats/ply_file.hpp"

#include <fmt/format.h>

#include <bit>

namespace filigree {
namespace {

static_assert(std::endian::native == std::endian::little, "binary outputs are written as they lie in memory");

/// A closed strand's repeated vertex is written once.
std::uint32_t distinct_count(const Strand& strand) {
    return strand.count - (strand.closed ? 1 : 0);
}

struct Counts {
    std::size_t vertices = 0, edges = 0, faces = 0;

    void operator()(const PointSet* set) { vertices += set->points.size(); }
    void operator()(const Yarn* yarn) {
        for (const Strand& strand : yarn->strands) vertices += distinct_count(strand);
        edges += yarn->segment_count();
    }
    void operator()(const TriangleSet* set) {
        vertices += set->vertices.size();
        faces += set->triangles.size();
    }
};

struct VertexWriter {
    OutputFile& file;
    const PlyPart& part;
    bool with_colors;

    void write(const Frame& frame, const Ball& ball, std::size_t owner) const {
        const Vec3 position = frame.to_world(ball.centre());
        file.write_raw(Frame().ball(position, ball.radius / frame.scale));
        if (with_colors) file.write_raw(part.color(position, owner));
    }
    void operator()(const PointSet* set) const {
        for (std::size_t i = 0; i < set->points.size(); ++i) write(set->frame, set->points[i], i);
    }
    void operator()(const Yarn* yarn) const {
        for (std::size_t s = 0; s < yarn->strands.size(); ++s) {
            const Strand& strand = yarn->strands[s];
            for (std::uint32_t i = 0; i < distinct_count(strand); ++i)
                write(yarn->frame, yarn->vertices[strand.first + i], s);
        }
    }
    void operator()(const TriangleSet* set) const {
        std::vector<std::size_t> owners(set->vertices.size());
        for (std::size_t t = 0; t < set->triangles.size(); ++t) {
            for (const std::uint32_t vertex : set->triangles[t]) owners[vertex] = t;
        }
        for (std::size_t i = 0; i < owners.size(); ++i) write(set->frame, set->vertices[i], owners[i]);
    }
};

void write_edges(OutputFile& file, const Yarn& yarn, std::uint32_t base) {
    for (const Strand& strand : yarn.strands) {
        const std::uint32_t count = distinct_count(strand);
        for (std::uint32_t i = 0; i + 1 < strand.count; ++i)
            file.write_raw(std::array{base + i, base + (i + 1) % count});
        base += count;
    }
}

void write_faces(OutputFile& file, const TriangleSet& set, std::uint32_t base) {
    for (const auto& [a, b, c] : set.triangles) {
        file.write_raw(std::uint8_t{3});
        file.write_raw(std::array{base + a, base + b, base + c});
    }
}

/// Calls `write` for the parts of one kind, with the number of their first vertex.
template <class Kind, class Write>
void write_element(OutputFile& file, const std::vector<PlyPart>& parts, const Write& write) {
    Counts before;
    for (const PlyPart& part : parts) {
        if (const auto* geometry = std::get_if<const Kind*>(&part.geometry))
            write(file, **geometry, static_cast<std::uint32_t>(before.vertices));
        std::visit(before, part.geometry);
    }
}

}  // namespace

void write_ply(OutputFile& file, const std::vector<PlyPart>& parts, bool with_colors) {
    Counts counts;
    for (const PlyPart& part : parts) std::visit(counts, part.geometry);
    file.write(fmt::format("ply\nformat binary_little_endian 1.0\ncomment Filigree " FILIGREE_VERSION
                           "\nelement vertex {}\n",
                           counts.vertices));
    file.write("property float x\nproperty float y\nproperty float z\nproperty float radius\n");
    if (with_colors) file.write("property uchar red\nproperty uchar green\nproperty uchar blue\n");
    if (counts.edges > 0)
        file.write(fmt::format("element edge {}\nproperty int vertex1\nproperty int vertex2\n", counts.edges));
    if (counts.faces > 0)
        file.write(fmt::format("element face {}\nproperty list uchar int vertex_indices\n", counts.faces));
    file.write("end_header\n");
    for (const PlyPart& part : parts) std::visit(VertexWriter{file, part, with_colors}, part.geometry);
    write_element<Yarn>(file, parts, write_edges);
    write_element<TriangleSet>(file, parts, write_faces);
}

}  // namespace filigree
