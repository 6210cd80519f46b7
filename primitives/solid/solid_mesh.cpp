#include "primitives/solid/solid_mesh.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <numeric>

#include "primitives/base/numbering.hpp"

namespace filigree {

namespace {

/// Gives points that lie within a tolerance of one another the same number.
class PointWelder {
public:
    explicit PointWelder(double tolerance) : cell_(8 * tolerance) {}

    std::uint32_t number(const Vec3& point) {
        // The grid is offset, so that points on a regular lattice do not lie on cell boundaries.
        const Vec3 place = point / cell_ + Vec3(0.37, 0.43, 0.59);
        const Eigen::Array3d low = (place.array() - 0.125).floor(), high = (place.array() + 0.125).floor();
        for (int k = 0; k < 8; ++k) {
            const Vec3 cell = low + Eigen::Array3d(k & 1, k >> 1 & 1, k >> 2);
            if ((cell.array() > high).any()) continue;
            if (const std::uint32_t found = cells_.find(position_key(cell)); found != KeyNumbering::absent)
                return found;
        }
        points.push_back(point);
        return cells_.number(position_key(place.array().floor()));
    }

    Buffer<Vec3> points;

private:
    double cell_;
    KeyNumbering cells_;
};

/// Collects polygons into a mesh. Two polygons that have the same corners and opposite windings cancel.
class FaceSoup {
public:
    explicit FaceSoup(double tolerance) : welder_(tolerance) {}

    void add(std::span<const Vec3> corners, std::uint32_t label) {
        const std::size_t first = corners_.size();
        for (const Vec3& corner : corners) {
            const std::uint32_t number = welder_.number(corner);
            if (corners_.size() == first || (number != corners_.back() && number != corners_[first]))
                corners_.push_back(number);
        }
        const std::span own = std::span(corners_).subspan(first);
        if (own.size() < 3) return corners_.resize(first);
        std::ranges::rotate(own, std::ranges::min_element(own));
        std::uint64_t key = 0;
        for (const std::uint32_t number : own) key += mix(number + golden_step);
        faces_.push_back({key, first, static_cast<std::uint32_t>(own.size()), label, own[1] < own.back()});
    }

    TriangleSet finish() {
        tbb::parallel_sort(faces_, [](const Face& a, const Face& b) {
            return std::tie(a.key, a.first) < std::tie(b.key, b.first);
        });
        // Of each run of coincident faces, keep one with the majority's winding, or none if it is a tie.
        Buffer<Face> kept;
        for (auto run = faces_.begin(); run != faces_.end();) {
            const auto end =
                std::find_if(run, faces_.end(), [&](const Face& face) { return face.key != run->key; });
            const auto lead =
                2 * std::count_if(run, end, [](const Face& face) { return face.rising; }) - (end - run);
            if (lead != 0)
                kept.push_back(
                    *std::find_if(run, end, [&](const Face& face) { return face.rising == (lead > 0); }));
            run = end;
        }
        std::ranges::sort(kept, {}, &Face::first);
        TriangleSet set;
        Box box;
        for (const Vec3& point : welder_.points) box.extend(point);
        set.space = box.isEmpty() ? LocalSpace() : LocalSpace::around(box);
        std::vector<std::uint32_t> numbers(welder_.points.size(), KeyNumbering::absent);
        const auto vertex = [&](std::size_t corner) {
            std::uint32_t& number = numbers[corners_[corner]];
            if (number == KeyNumbering::absent) {
                number = static_cast<std::uint32_t>(set.vertices.size());
                set.vertices.push_back(set.space.ball(welder_.points[corners_[corner]], 0));
            }
            return number;
        };
        for (const Face& face : kept) {
            for (std::size_t k = face.first + 1; k + 1 < face.first + face.size; ++k) {
                set.triangles.push_back({vertex(face.first), vertex(k), vertex(k + 1)});
                set.labels.push_back(face.label);
            }
        }
        return set;
    }

private:
    struct Face {
        std::uint64_t key;  // A hash of the face's vertices that does not depend on their order.
        std::size_t first;
        std::uint32_t size, label;
        bool rising;  // The face's winding, for comparing it with coincident faces.
    };

    PointWelder welder_;
    Buffer<std::uint32_t> corners_;
    Buffer<Face> faces_;
};

/// Returns the faces of the starting solid: whole polygons for a polyhedron, and otherwise triangles.
std::vector<std::vector<Vec3>> start_polygons(const Solid& solid, int sides) {
    std::vector<std::vector<Vec3>> polygons;
    if (const auto* convex = std::get_if<Polyhedron>(&solid)) {
        for (const Polyhedron::Face& face : convex->faces) polygons.push_back(face.corners);
        return polygons;
    }
    const auto* ball = std::get_if<Ellipsoid>(&solid);
    const TriangleSet mesh = ball != nullptr ? unit_ball_mesh(2 * sides) : std::get<TriangleSet>(solid);
    for (const auto& triangle : mesh.triangles) {
        polygons.emplace_back();
        for (const std::uint32_t i : triangle) {
            const Vec3 corner = mesh.space.to_world(mesh.vertices[i].centre());
            polygons.back().push_back(ball != nullptr ? ball->map * corner : corner);
        }
    }
    return polygons;
}

}  // namespace

/// Subdivides the faces of an octahedron, and projects the vertices onto the sphere.
TriangleSet unit_ball_mesh(int sides) {
    const int n = (sides + 2) / 3;
    TriangleSet mesh;
    KeyNumbering numbering;
    for (int octant = 0; octant < 8; ++octant) {
        const Vec3 signs((octant & 1) != 0 ? -1 : 1, (octant & 2) != 0 ? -1 : 1, (octant & 4) != 0 ? -1 : 1);
        const auto vertex = [&](int i, int j) {
            const Vec3 place = (Vec3(i, j, n - i - j) * (pi / 2 / n)).array().sin() * signs.array();
            const std::uint32_t number = numbering.number(position_key(place));
            if (number == mesh.vertices.size())
                mesh.vertices.push_back(LocalSpace().ball(place.normalized(), 0));
            return number;
        };
        const auto add = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
            mesh.triangles.push_back(signs.prod() > 0 ? std::array{a, b, c} : std::array{a, c, b});
        };
        for (int i = 0; i < n; ++i) {
            for (int j = 0; i + j < n; ++j) {
                const std::array cell{vertex(i, j), vertex(i + 1, j), vertex(i, j + 1)};
                add(cell[0], cell[1], cell[2]);
                if (i + j + 1 < n) add(cell[1], vertex(i + 1, j + 1), cell[2]);
            }
        }
    }
    return mesh;
}

double solid_triangle_count(const SolidSystem& solid, int sides) {
    double most = 0;
    for (const StartSolid& start : solid.starts) {
        double count = 0;
        for (const std::vector<Vec3>& polygon : start_polygons(start.solid, sides))
            count += static_cast<double>(polygon.size() - 2);
        most = std::max(most, count);
    }
    return most;
}

std::pair<TriangleSet, bool> solid_mesh(const SolidPieces& pieces, std::span<const Plane> cuts, int sides) {
    const SolidSystem& solid = *pieces.solid;
    std::vector<Piece> all = pieces.all();
    std::vector<std::vector<std::vector<Vec3>>> polygons;
    double shortest = infinity;
    for (const StartSolid& start : solid.starts) {
        for (const std::vector<Vec3>& polygon : polygons.emplace_back(start_polygons(start.solid, sides))) {
            for (std::size_t k = 0; k < polygon.size(); ++k)
                shortest = std::min(shortest, (polygon[k] - polygon[(k + 1) % polygon.size()]).norm());
        }
    }
    double least_stretch = infinity;
    for (Piece& piece : all) {
        piece.map = solid.system.placement * solid.thickened(piece.map);
        least_stretch = std::min(least_stretch, 1 / spectral_norm(piece.map.linear().inverse()));
    }
    // The welding tolerance is wide enough for pieces to meet when a ratio such as 1/3 is typed as 0.3333.
    const Box whole = mapped(solid.system.placement, solid.whole_box(pieces.keeps));
    const double tolerance = std::max(std::min(1e-4 * whole.diagonal().norm(), 5e-3 * shortest * least_stretch),
                                      1e-13 * (whole.center().norm() + whole.diagonal().norm()));

    FaceSoup soup(tolerance);
    std::vector<Vec3> corners;
    for (const Piece& piece : all) {
        const auto label = static_cast<std::uint32_t>(pieces.label_of(piece));
        const auto* convex = std::get_if<Polyhedron>(&solid.starts[piece.set].solid);
        if (convex != nullptr && !cuts.empty()) {
            Polyhedron image = convex->mapped(piece.map);
            for (const Plane& cut : cuts) image.clip(cut, 16 * tolerance);
            for (const Polyhedron::Face& face : image.faces)
                soup.add(face.corners, face.plane.label.value_or(label));
            continue;
        }
        const bool mirrors = piece.map.linear().determinant() < 0;
        for (const std::vector<Vec3>& polygon : polygons[piece.set]) {
            corners.clear();
            for (const Vec3& corner : polygon) corners.push_back(piece.map * corner);
            if (mirrors) std::ranges::reverse(corners);
            soup.add(corners, label);
        }
    }
    return {soup.finish(), std::holds_alternative<Polyhedron>(solid.starts[0].solid)};
}

TriangleSet bead_mesh(const PointSet& set, int sides, bool discs, const Vec3& facing) {
    TriangleSet one = discs ? TriangleSet() : unit_ball_mesh(sides);
    for (std::uint32_t k = 0; discs && k < static_cast<std::uint32_t>(sides); ++k) {
        one.vertices.push_back(
            LocalSpace().ball({std::cos(2 * pi * k / sides), std::sin(2 * pi * k / sides), 0}, 0));
        if (k >= 2) one.triangles.push_back({0, k - 1, k});
    }
    TriangleSet mesh;
    mesh.space = set.space;
    KeyNumbering seen;
    for (std::size_t i = 0; i < set.points.size(); ++i) {
        const Ball& ball = set.points[i];
        // Skip duplicate points, which would give coincident shells.
        const std::size_t known = seen.size();
        const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(ball);
        if (seen.number({halves[0], halves[1], 0}) != known) continue;
        const Basis axes(!discs ? Vec3::UnitZ() : set.normals.empty() ? facing : set.normals[i].unpack());
        const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
        for (const Ball& vertex : one.vertices)
            mesh.vertices.push_back(
                LocalSpace().ball(ball.centre() + ball.radius * axes.to_world(vertex.centre()), 0));
        if (!set.labels.empty()) mesh.vertex_labels.resize(mesh.vertices.size(), set.labels[i]);
        for (const auto& [a, b, c] : one.triangles) mesh.triangles.push_back({first + a, first + b, first + c});
    }
    return mesh;
}

}  // namespace filigree
