#include "primitives/mesh/data_mesh.hpp"

#include <algorithm>

#include "primitives/base/numbering.hpp"
#include "primitives/cloud/cloud_extent.hpp"
#include "primitives/mesh/corner_normals.hpp"
#include "primitives/mesh/ear_clipping.hpp"

namespace filigree {
namespace {

using RowTriangle = std::array<std::uint32_t, 3>;

/// For each row, the first that has its position.
Buffer<std::uint32_t> first_equal_rows(const Buffer<Vec3>& positions) {
    Buffer<std::uint32_t> welded(positions.size());
    Buffer<std::uint32_t> firsts;
    KeyNumbering numbering;
    for (std::uint32_t row = 0; row < positions.size(); ++row) {
        const std::uint32_t number = numbering.number(position_key(positions[row]));
        if (number == firsts.size()) firsts.push_back(row);
        welded[row] = firsts[number];
    }
    return welded;
}

/// Returns the welded rows that lie on an edge which an odd number of faces share. Each vertex XORs together
/// the hashes of its neighbours, so paired half-edges cancel and no list of edges is needed.
std::vector<std::uint32_t> rows_on_open_edges(const DataSet& data, const Buffer<std::uint32_t>& welded) {
    std::vector<std::uint64_t> unpaired(data.size());
    for (std::size_t f = 0; f < data.face_count(); ++f) {
        std::uint32_t a = welded[data.face(f).back()];
        for (const std::uint32_t row : data.face(f)) {
            const std::uint32_t b = welded[row];
            unpaired[a] ^= mix(b + golden_step);
            unpaired[b] ^= mix(a + golden_step);
            a = b;
        }
    }
    std::vector<std::uint32_t> rows;
    for (std::uint32_t row = 0; row < data.size(); ++row) {
        if (unpaired[row] != 0) rows.push_back(row);
    }
    return rows;
}

void mend_cracks(const DataSet& data, Buffer<std::uint32_t>& welded) {
    const std::vector<std::uint32_t> open = rows_on_open_edges(data, welded);
    if (open.empty()) return;
    const Box core = cloud_extent(data.positions).core;
    const double tolerance = 1e-6 * core.diagonal().norm();
    if (!std::isnormal(tolerance)) return;
    // The cells are twice the tolerance wide, so every point within the tolerance of p lies in one of the eight
    // cells around the grid corner nearest to p.
    KeyNumbering cells;
    std::vector<std::vector<std::uint32_t>> kept;
    for (const std::uint32_t row : open) {
        const Vec3& p = data.positions[row];
        const Vec3 scaled = (p - core.min()) / (2 * tolerance);
        for (int k = 0; k < 8 && welded[row] == row; ++k) {
            const Vec3 side = Vec3(k & 1, k >> 1 & 1, k >> 2) - Vec3::Constant(0.5);
            const std::uint32_t cell = cells.find(position_key((scaled + side).array().floor()));
            if (cell == KeyNumbering::absent) continue;
            for (const std::uint32_t other : kept[cell]) {
                if ((data.positions[other] - p).norm() <= tolerance) welded[row] = other;
            }
        }
        if (welded[row] != row) continue;
        const std::uint32_t cell = cells.number(position_key(scaled.array().floor()));
        kept.resize(cells.size());
        kept[cell].push_back(row);
    }
    for (std::uint32_t& row : welded) row = welded[row];
}

/// Triangulates the faces into `mesh`. The triangles index the data's original rows, not the welded ones.
void cut_faces(const DataSet& data, const Buffer<std::uint32_t>& welded, DataMesh& mesh) {
    TriangleSet& set = mesh.triangles;
    const std::size_t most = data.corners.size() - 2 * data.face_count();
    set.triangles.reserve(most);
    set.labels.reserve(most);
    std::uint32_t f = 0;
    const auto add = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
        if (welded[a] == welded[b] || welded[b] == welded[c] || welded[c] == welded[a]) return;
        set.triangles.push_back({a, b, c});
        set.labels.push_back(f);
    };
    std::vector<int> ring;
    for (; f < data.face_count(); ++f) {
        const auto face = data.face(f);
        if (face.size() == 3) {
            add(face[0], face[1], face[2]);
            continue;
        }
        ring.clear();
        for (std::size_t k = 0; k < face.size(); ++k) {
            if (welded[face[k]] != welded[face[(k + 1) % face.size()]])
                ring.push_back(static_cast<int>(face[k]));
        }
        if (ring.size() >= 3 && cut_polygon(data.positions, ring, add) == PolygonCut::careful)
            mesh.corrected = true;
    }
    mesh.collapsed = most - set.triangles.size();
}

}  // namespace

DataMesh weld_mesh(const DataSet& data, const DataMeshOptions& options) {
    Buffer<std::uint32_t> welded = first_equal_rows(data.positions);
    if (options.mend_cracks) mend_cracks(data, welded);
    DataMesh mesh;
    cut_faces(data, welded, mesh);
    TriangleSet& set = mesh.triangles;
    if (set.triangles.empty()) return mesh;

    Buffer<PackedNormal> normals;
    if (options.smooth) {
        Buffer<RowTriangle> joined = set.triangles;
        for (RowTriangle& triangle : joined) {
            for (std::uint32_t& row : triangle) row = welded[row];
        }
        normals = corner_normals(data.positions, joined, options.crease_angle);
    }

    // Most corners at one position have the same label and normal, so only those that differ from the first are
    // looked up in the hash table.
    Buffer<std::uint32_t> first_vertex(data.size(), KeyNumbering::absent);
    KeyNumbering variants;
    Buffer<std::uint32_t> variant_vertices;
    const auto color_of = [&](std::uint32_t row) -> std::uint64_t {
        if (options.label) return options.label(row);
        return data.colors.empty()
                   ? 0
                   : data.colors[row][0] << 16U | data.colors[row][1] << 8U | data.colors[row][2];
    };
    const auto bits_of = [&](const Buffer<PackedNormal>& list, std::size_t i) {
        return options.smooth ? std::bit_cast<std::uint32_t>(list[i]) : 0;
    };
    for (std::size_t corner = 0; corner < 3 * set.triangles.size(); ++corner) {
        std::uint32_t& index = set.triangles[corner / 3][corner % 3];
        const std::uint32_t row = index;
        std::uint32_t* vertex = &first_vertex[welded[row]];
        if (*vertex != KeyNumbering::absent && (color_of(mesh.rows[*vertex]) != color_of(row) ||
                                                bits_of(set.normals, *vertex) != bits_of(normals, corner))) {
            if (options.label && color_of(mesh.rows[*vertex]) != color_of(row)) mesh.corrected = true;
            const std::uint32_t variant =
                variants.number({welded[row], color_of(row), bits_of(normals, corner)});
            variant_vertices.resize(variants.size(), KeyNumbering::absent);
            vertex = &variant_vertices[variant];
        }
        if (*vertex == KeyNumbering::absent) {
            *vertex = static_cast<std::uint32_t>(mesh.rows.size());
            mesh.rows.push_back(row);
            if (options.smooth) set.normals.push_back(normals[corner]);
        }
        index = *vertex;
    }

    for (const std::uint32_t row : mesh.rows) mesh.bounds.extend(data.positions[row]);
    set.space = LocalSpace::around(mesh.bounds);
    set.vertices.reserve(mesh.rows.size());
    for (const std::uint32_t row : mesh.rows)
        set.vertices.push_back(set.space.ball(data.positions[welded[row]], 0));
    return mesh;
}

}  // namespace filigree
