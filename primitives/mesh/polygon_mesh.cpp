#include "primitives/mesh/polygon_mesh.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "primitives/mesh/ear_clipping.hpp"

namespace filigree {
namespace {

struct HalfEdge {
    int low, high;  // Its vertices, in ascending order.
    int face;
    int slot;  // Its start, in PolygonMesh::indices.

    bool same_edge(const HalfEdge& other) const { return low == other.low && high == other.high; }
};

/// Returns all half-edges, sorted so that those of one edge are adjacent.
std::vector<HalfEdge> half_edges(const PolygonMesh& mesh) {
    std::vector<HalfEdge> edges;
    edges.reserve(mesh.indices.size());
    for (std::size_t f = 0; f < mesh.face_count(); ++f) {
        const auto face = mesh.face(f);
        for (std::size_t i = 0; i < face.size(); ++i) {
            const auto [low, high] = std::minmax(face[i], face[(i + 1) % face.size()]);
            edges.push_back({low, high, static_cast<int>(f), static_cast<int>(edges.size())});
        }
    }
    tbb::parallel_sort(edges, [](const HalfEdge& a, const HalfEdge& b) {
        return std::tie(a.low, a.high, a.slot) < std::tie(b.low, b.high, b.slot);
    });
    return edges;
}

}  // namespace

Box PolygonMesh::bounds() const {
    Box box;
    for (const int index : indices) box.extend(vertices[index]);
    return box;
}

void orient_faces(PolygonMesh& mesh) {
    struct Neighbour {
        int face = -1;
        bool agrees = true;
    };
    const std::vector<HalfEdge> edges = half_edges(mesh);
    std::vector<Neighbour> across(edges.size());
    for (std::size_t first = 0, end = 0; first < edges.size(); first = end) {
        while (end < edges.size() && edges[end].same_edge(edges[first])) ++end;
        if (end - first != 2) continue;
        const HalfEdge& a = edges[first];
        const HalfEdge& b = edges[first + 1];
        const bool agrees = mesh.indices[a.slot] != mesh.indices[b.slot];
        across[a.slot] = {b.face, agrees};
        across[b.slot] = {a.face, agrees};
    }

    enum class Side : char { unseen, kept, flipped };
    std::vector<Side> sides(mesh.face_count(), Side::unseen);
    std::vector<int> queue;
    for (std::size_t seed = 0; seed < sides.size(); ++seed) {
        if (sides[seed] != Side::unseen) continue;
        sides[seed] = Side::kept;
        queue.assign(1, static_cast<int>(seed));
        for (std::size_t next = 0; next < queue.size(); ++next) {
            const int face = queue[next];
            for (int slot = mesh.face_starts[face]; slot < mesh.face_starts[face + 1]; ++slot) {
                const Neighbour& neighbour = across[slot];
                if (neighbour.face < 0 || sides[neighbour.face] != Side::unseen) continue;
                sides[neighbour.face] =
                    neighbour.agrees == (sides[face] == Side::kept) ? Side::kept : Side::flipped;
                queue.push_back(neighbour.face);
            }
        }
    }
    for (std::size_t f = 0; f < sides.size(); ++f) {
        if (sides[f] != Side::flipped) continue;
        std::reverse(mesh.indices.begin() + mesh.face_starts[f],
                     mesh.indices.begin() + mesh.face_starts[f + 1]);
    }
}

PolygonMesh without_keyholes(PolygonMesh mesh) {
    if (!mesh.has_keyholes) return mesh;
    PolygonMesh cut = mesh;
    cut.indices = cut.holes = {};
    cut.face_starts = {0};
    for (std::size_t f = 0; f < mesh.face_count(); ++f) {
        const std::size_t first = cut.face_count();
        const std::vector<int> ring(mesh.face(f).begin(), mesh.face(f).end());
        if (std::set(ring.begin(), ring.end()).size() == ring.size()) {
            cut.add_face(ring);
        } else {
            cut_polygon(mesh.vertices, ring, [&](int a, int b, int c) {
                if (a != b && b != c && c != a) cut.add_face(std::array{a, b, c});
            });
        }
        for (std::size_t part = first;
             part < cut.face_count() && std::ranges::binary_search(mesh.holes, static_cast<int>(f)); ++part)
            cut.holes.push_back(static_cast<int>(part));
    }
    return cut;
}

TriangleSet triangulate(const PolygonMesh& mesh, bool* corrected) {
    TriangleSet result;
    result.space = LocalSpace::around(mesh.bounds());
    constexpr std::uint32_t unused = ~0U;
    std::vector<std::uint32_t> renumbered(mesh.vertices.size(), unused);
    const auto vertex = [&](int index) {
        if (renumbered[index] == unused) {
            renumbered[index] = static_cast<std::uint32_t>(result.vertices.size());
            result.vertices.push_back(result.space.ball(mesh.vertices[index], 0));
        }
        return renumbered[index];
    };
    std::vector<int> ring;
    for (std::size_t f = 0; f < mesh.face_count(); ++f) {
        if (std::ranges::binary_search(mesh.holes, static_cast<int>(f))) continue;
        ring.assign(mesh.face(f).begin(), mesh.face(f).end());
        const PolygonCut how = cut_polygon(mesh.vertices, ring, [&](int a, int b, int c) {
            result.triangles.push_back({vertex(a), vertex(b), vertex(c)});
            result.labels.push_back(static_cast<std::uint32_t>(f));
        });
        if (corrected != nullptr && (how == PolygonCut::careful || mesh.has_keyholes)) *corrected = true;
    }
    return result;
}

Yarn edge_yarn(const PolygonMesh& mesh, double radius) {
    Yarn yarn;
    yarn.space = LocalSpace::around(padded(mesh.bounds(), radius));
    const std::vector<HalfEdge> edges = half_edges(mesh);
    for (std::size_t i = 0; i < edges.size(); ++i) {
        const HalfEdge& edge = edges[i];
        if (i > 0 && edge.same_edge(edges[i - 1])) continue;
        yarn.strands.push_back({.first = static_cast<std::uint32_t>(yarn.vertices.size()),
                                .count = 2,
                                .chart = static_cast<std::uint32_t>(edge.face)});
        yarn.vertices.push_back(yarn.space.ball(mesh.vertices[edge.low], radius));
        yarn.vertices.push_back(yarn.space.ball(mesh.vertices[edge.high], radius));
    }
    yarn.straight.assign(yarn.vertices.size(), 1);
    return yarn;
}

}  // namespace filigree
