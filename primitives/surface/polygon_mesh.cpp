#include "primitives/surface/polygon_mesh.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <tuple>

namespace filigree {
namespace {

struct HalfEdge {
    int low, high;  // Its vertices, in ascending order.
    int face;
    int slot;  // Its start, in PolygonMesh::indices.

    bool same_edge(const HalfEdge& other) const { return low == other.low && high == other.high; }
};

/// Sorted so that the halves of one edge stand together.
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

/// Whether the corner `at` of a ring can be cut off: it is convex, and no other vertex lies in its triangle.
bool is_ear(std::span<const Vec3> vertices, const std::vector<int>& ring, std::size_t at, const Vec3& normal) {
    const Vec3& a = vertices[ring[(at + ring.size() - 1) % ring.size()]];
    const Vec3& b = vertices[ring[at]];
    const Vec3& c = vertices[ring[(at + 1) % ring.size()]];
    const auto side = [&](const Vec3& from, const Vec3& to, const Vec3& p) {
        return (to - from).cross(p - from).dot(normal);
    };
    if (side(a, b, c) <= 0) return false;
    return std::ranges::none_of(ring, [&](int index) {
        const Vec3& p = vertices[index];
        return p != a && p != b && p != c && side(a, b, p) >= 0 && side(b, c, p) >= 0 && side(c, a, p) >= 0;
    });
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

void clip_ears(std::span<const Vec3> vertices, std::vector<int>& ring,
               const std::function<void(int, int, int)>& add) {
    const Vec3& anchor = vertices[ring[0]];
    Vec3 normal = Vec3::Zero();
    for (std::size_t i = 2; i < ring.size(); ++i) {
        normal += (vertices[ring[i - 1]] - anchor).cross(vertices[ring[i]] - anchor);
    }
    bool has_ears = true;  // A face that crosses itself may run out of them; the rest of it becomes a fan.
    for (std::size_t at = 1; ring.size() >= 3; at %= ring.size()) {
        for (std::size_t tried = 0; has_ears && !is_ear(vertices, ring, at, normal);
             at = (at + 1) % ring.size()) {
            has_ears = ++tried < ring.size();
        }
        add(ring[(at + ring.size() - 1) % ring.size()], ring[at], ring[(at + 1) % ring.size()]);
        ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(at));
    }
}

TriangleSet triangulate(const PolygonMesh& mesh) {
    TriangleSet result;
    result.frame = Frame::around(mesh.bounds());
    constexpr std::uint32_t unused = ~0U;
    std::vector<std::uint32_t> renumbered(mesh.vertices.size(), unused);
    const auto vertex = [&](int index) {
        if (renumbered[index] == unused) {
            renumbered[index] = static_cast<std::uint32_t>(result.vertices.size());
            result.vertices.push_back(result.frame.ball(mesh.vertices[index], 0));
        }
        return renumbered[index];
    };
    std::vector<int> ring;
    for (std::size_t f = 0; f < mesh.face_count(); ++f) {
        if (std::ranges::binary_search(mesh.holes, static_cast<int>(f))) continue;
        ring.assign(mesh.face(f).begin(), mesh.face(f).end());
        clip_ears(mesh.vertices, ring, [&](int a, int b, int c) {
            result.triangles.push_back({vertex(a), vertex(b), vertex(c)});
            result.labels.push_back(static_cast<std::uint32_t>(f));
        });
    }
    return result;
}

Yarn edge_yarn(const PolygonMesh& mesh, double radius) {
    Yarn yarn;
    yarn.frame = Frame::around(padded(mesh.bounds(), radius));
    const std::vector<HalfEdge> edges = half_edges(mesh);
    for (std::size_t i = 0; i < edges.size(); ++i) {
        const HalfEdge& edge = edges[i];
        if (i > 0 && edge.same_edge(edges[i - 1])) continue;
        yarn.strands.push_back({.first = static_cast<std::uint32_t>(yarn.vertices.size()),
                                .count = 2,
                                .chart = static_cast<std::uint32_t>(edge.face)});
        yarn.vertices.push_back(yarn.frame.ball(mesh.vertices[edge.low], radius));
        yarn.vertices.push_back(yarn.frame.ball(mesh.vertices[edge.high], radius));
    }
    yarn.straight.assign(yarn.vertices.size(), 1);
    return yarn;
}

}  // namespace filigree
