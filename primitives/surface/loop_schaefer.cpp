#include "primitives/surface/loop_schaefer.hpp"

#include <algorithm>

namespace filigree {
namespace {

using Level = OpenSubdiv::Far::TopologyLevel;
using Rule = OpenSubdiv::Sdc::Crease;

/// The quads around a vertex that are reached without crossing a sharp edge. Positions are relative to the
/// vertex. Quad i lies between the edge neighbours e[i] and e[i + 1], and f[i] is its diagonally opposite
/// corner. A closed fan repeats e[0] at the end.
struct Fan {
    std::vector<Vec3> e, f;
    int own = 0;  // The quad that the fan was found from.
    bool closed = false;

    int size() const { return static_cast<int>(f.size()); }
    int valence() const { return closed ? size() : size() == 1 ? 4 : 2 * size(); }
    Vec3 interior(int i) const { return (2 * (e[i] + e[i + 1]) + f[i]) / (valence() + 5); }
};

struct FaceCorner {
    int face, corner;
};

/// Moves to the next quad around the vertex, across the edge that leaves it (backwards) or arrives at it.
bool step_around(const Level& level, FaceCorner& at, bool backwards, bool crosses_creases) {
    const int edge = level.GetFaceEdges(at.face)[(at.corner + (backwards ? 0 : 3)) % 4];
    const auto faces = level.GetEdgeFaces(edge);
    if (faces.size() != 2 || level.IsEdgeNonManifold(edge)) return false;
    if (!crosses_creases && level.GetEdgeSharpness(edge) > 0) return false;
    const int vertex = level.GetFaceVertices(at.face)[at.corner];
    at.face = faces[0] == at.face ? faces[1] : faces[0];
    at.corner = level.GetFaceVertices(at.face).FindIndexIn4Tuple(vertex);
    return true;
}

void find_fan(const Level& level, const std::vector<Vec3>& positions, FaceCorner own, Fan& fan) {
    const int vertex = level.GetFaceVertices(own.face)[own.corner];
    // A crease that ends at a vertex (a dart) leaves the surface smooth there.
    const bool dart = level.GetVertexRule(vertex) == Rule::RULE_DART;
    const int most = level.GetVertexFaces(vertex).size();
    FaceCorner at = own;
    fan.own = 0;
    fan.closed = false;
    while (!fan.closed && step_around(level, at, true, dart))
        fan.closed = ++fan.own == most || at.face == own.face;
    const int count = fan.closed ? fan.own : most;
    if (fan.closed) fan.own = 0;

    const auto neighbour = [&](int offset) -> Vec3 {
        return positions[level.GetFaceVertices(at.face)[(at.corner + offset) % 4]] - positions[vertex];
    };
    fan.e.assign(1, neighbour(1));
    fan.f.clear();
    do {
        fan.f.push_back(neighbour(2));
        fan.e.push_back(neighbour(3));
    } while (fan.size() < count && step_around(level, at, false, dart));
}

/// The limit tangent towards e[j] at an interior vertex.
Vec3 interior_tangent(const Fan& fan, int j) {
    const int n = fan.size();
    const double d = n * std::sqrt(4 + square(std::cos(pi / n)));
    const double edge_weight = 1.0 / n + std::cos(pi / n) / d;
    Vec3 sum = Vec3::Zero();
    for (int i = 0; i < n; ++i) {
        sum += edge_weight * std::cos(2 * pi * (i - j) / n) * fan.e[i] +
               std::cos((2 * (i - j) + 1) * pi / n) / d * fan.f[i];
    }
    return sum;
}

/// The limit tangent towards e[j] at a boundary vertex in two quads or more.
Vec3 boundary_tangent(const Fan& fan, int j) {
    const int k = fan.size();
    const double theta = pi / k;
    const double c = std::cos(theta);
    const Vec3 along = (fan.e[0] - fan.e[k]) / 2;
    Vec3 across = -(1 + 2 * c) / std::tan(theta / 2) * (fan.e[0] + fan.e[k]);
    for (int i = 0; i < k; ++i) {
        across +=
            4 * std::sin(i * theta) * fan.e[i] + (std::sin(i * theta) + std::sin((i + 1) * theta)) * fan.f[i];
    }
    return std::cos(j * theta) * along + std::sin(j * theta) * across / (3 * k + c);
}

/// The quarter of a patch at one vertex. Side 0 is the edge to the next vertex, and side 1 to the previous.
struct Quarter {
    Vec3 corner, interior;
    std::array<Vec3, 2> edge, tangent;
    double cosine = 0;
};

Quarter make_quarter(const Fan& fan, const Vec3& vertex, bool pinned) {
    const int k = fan.size();
    Vec3 corner = Vec3::Zero();
    if (!pinned && fan.closed) {
        for (int i = 0; i < k; ++i) corner += fan.interior(i) / k;
    } else if (!pinned) {
        corner = (fan.e[0] + fan.e[k]) / 6;
    }
    Quarter quarter;
    quarter.corner = vertex + corner;
    quarter.interior = vertex + fan.interior(fan.own);
    // A pinned vertex (a sharp corner) has no tangent plane for its patches to share, so the patch's own
    // derivatives are used there.
    const bool has_plane = !pinned && k > 1;
    quarter.cosine = has_plane ? std::cos(2 * pi / fan.valence()) : 0;
    for (int side = 0; side < 2; ++side) {
        const int j = fan.own + side;
        const bool on_boundary = !fan.closed && (j == 0 || j == k);
        const Vec3 edge =
            on_boundary ? Vec3(fan.e[j] / 3) : Vec3((fan.interior((j + k - 1) % k) + fan.interior(j % k)) / 2);
        quarter.edge[side] = vertex + edge;
        if (!has_plane) {
            quarter.tangent[side] = 3 * (edge - corner);
        } else {
            quarter.tangent[side] = fan.closed ? interior_tangent(fan, j) : boundary_tangent(fan, j);
        }
    }
    return quarter;
}

}  // namespace

Patch loop_schaefer_patch(const Level& level, const std::vector<Vec3>& positions, int face) {
    thread_local Fan fan;
    std::array<Quarter, 4> quarters;
    for (int c = 0; c < 4; ++c) {
        const int vertex = level.GetFaceVertices(face)[c];
        find_fan(level, positions, {face, c}, fan);
        quarters[c] = make_quarter(fan, positions[vertex], level.GetVertexRule(vertex) == Rule::RULE_CORNER);
    }

    // Corner c sits at the far end of u if c is 1 or 2, and of v if c is 2 or 3. Its side along u is c % 2.
    const auto far_u = [](int c) { return c == 1 || c == 2; };
    const auto far_v = [](int c) { return c >= 2; };
    const auto slot = [&](BezierNet& net, int c, int i, int j) -> Vec3& {
        return net.at(far_u(c) ? net.degree_u - i : i, far_v(c) ? net.degree_v - j : j);
    };
    BezierNet net(3, 3);
    for (int c = 0; c < 4; ++c) {
        slot(net, c, 0, 0) = quarters[c].corner;
        slot(net, c, 1, 1) = quarters[c].interior;
        slot(net, c, 1, 0) = quarters[c].edge[c % 2];
        slot(net, c, 0, 1) = quarters[c].edge[1 - c % 2];
    }

    Patch patch(std::move(net));
    for (int c = 0; c < 4; ++c) {
        const Quarter& near = quarters[c];
        // The control vector of the cross-boundary tangent next to this corner, on the given side. It points
        // into the patch.
        const auto cross_vector = [&](int side) -> Vec3 {
            const Quarter& far = quarters[(c + (side == 0 ? 1 : 3)) % 4];
            const Vec3 middle = 3 * (far.edge[1 - side] - near.edge[side]);
            return 3 * (near.interior - near.edge[side]) +
                   (2 * near.cosine * middle - far.cosine * near.tangent[side]) / 3;
        };
        const int u_side = c % 2;
        const double u_sign = far_u(c) ? -1 : 1;
        const double v_sign = far_v(c) ? -1 : 1;
        slot(patch.tangent_u, c, 0, 0) = u_sign * near.tangent[u_side];
        slot(patch.tangent_u, c, 0, 1) = u_sign * cross_vector(1 - u_side);
        slot(patch.tangent_v, c, 0, 0) = v_sign * near.tangent[1 - u_side];
        slot(patch.tangent_v, c, 1, 0) = v_sign * cross_vector(u_side);
    }
    return patch;
}

}  // namespace filigree
