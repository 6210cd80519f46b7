#include "primitives/mesh/pairing.hpp"

#include <map>
#include <set>
#include <utility>

namespace filigree {

namespace {

/// Triangles are joined where they make the squarest quads. Those left over are moved across the quads towards
/// one another, and edges are then rotated while that makes the quads squarer and the valences more regular
/// (Tarini and others, 2010).
class Pairing {
public:
    explicit Pairing(const Manifold& mesh)
        : points_(mesh.points),
          normals_(points_.size(), Vec3::Zero()),
          valences_(points_.size()),
          kinds_(points_.size()) {
        for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
            for (const std::uint32_t v : mesh.triangles[t]) normals_[v] += mesh.area_normal(t).normalized();
            add(Face(mesh.triangles[t].begin(), mesh.triangles[t].end()));
        }
        for (Vec3& normal : normals_) normal.normalize();
        for (const auto& [a, b] : mesh.creases) {
            creases_.insert(std::minmax<int>(a, b));
            normals_[a] = normals_[b] = Vec3::Zero();
        }
        for (const auto& [a, b] : mesh.boundary) kinds_[a] = kinds_[b] = Kind::boundary;
        for (const std::uint32_t v : mesh.pinned) kinds_[v] = Kind::pinned;
    }

    void join_triangles() {
        std::vector<std::pair<double, Side>> offers;
        for (const auto& [side, face] : faces_at_) {
            if (side.first < side.second && is_free(side)) offers.emplace_back(shape_cost(outline(side)), side);
        }
        std::ranges::sort(offers);
        for (const auto& [cost, side] : offers) {
            const Face both = outline(side);
            if (both.size() == 4 && !is_cramped(side.first, -1) && !is_cramped(side.second, -1))
                recut(side, {both});
        }
    }

    bool pair_leftovers() {
        // Faces made during the loop are appended, so the loop visits them too.
        const std::size_t most = 40 * faces_.size();
        std::set<Side> blocked;
        for (std::size_t f = 0; f < faces_.size(); ++f) {
            if (faces_.size() > most) return false;
            while (faces_[f].size() == 3) {
                const std::vector<Side> way = way_out(static_cast<int>(f), blocked);
                if (way.empty()) return false;
                std::size_t k = 0;
                while (k + 1 < way.size() && step_over(way[k], way[k + 1])) ++k;
                if (k + 1 < way.size() || !finish_at(way[k])) blocked.insert(way[k]);
            }
        }
        return true;
    }

    void turn_edges() {
        for (int round = 0, turned = 1; round < 10 && turned > 0; ++round) {
            std::vector<Side> sides;
            for (const auto& [side, face] : faces_at_) {
                if (side.first < side.second) sides.push_back(side);
            }
            turned = 0;
            for (const Side& side : sides) {
                if (!faces_at_.contains(side) || !is_free(side)) continue;
                const Face both = outline(side);
                Cut best = cut_of(both, 0, 3, side);
                for (const int first : {1, 2}) best = std::min(best, cut_of(both, first, 3, side));
                if (best.first == 0 || best.cost == infinity) continue;
                recut(side, best.faces);
                ++turned;
            }
        }
    }

    /// Raises the valence of interior vertices that are in only two quads, and so have no tangent plane.
    /// Insetting a smaller quad in one of the two gives the vertex a third.
    void open_cramped_vertices() {
        for (std::size_t f = 0, count = faces_.size(); f < count; ++f) {
            if (std::ranges::none_of(faces_[f],
                                     [&](int v) { return kinds_[v] == Kind::inner && is_cramped(v, 0); }))
                continue;
            const Face outer = remove(static_cast<int>(f));
            Vec3 middle = Vec3::Zero();
            for (const int v : outer) middle += points_[v] / 4;
            Face inner;
            for (const int v : outer) inner.push_back(add_vertex((points_[v] + middle) / 2, Kind::inner));
            for (int k = 0; k < 4; ++k) add({outer[k], outer[(k + 1) % 4], inner[(k + 1) % 4], inner[k]});
            add(inner);
        }
    }

    PolygonMesh cage() const {
        PolygonMesh cage;
        cage.vertices = points_;
        for (const Face& face : faces_) {
            if (!face.empty()) cage.add_face(face);
        }
        for (const auto& [a, b] : creases_) cage.creases.push_back({a, b, fully_sharp});
        return cage;
    }

private:
    using Face = std::vector<int>;
    using Side = std::pair<int, int>;
    enum class Kind { inner, boundary, pinned };

    /// One way to cut a polygon in two.
    struct Cut {
        double cost = infinity;
        int first = 0;
        std::vector<Face> faces = {};

        bool operator<(const Cut& other) const { return cost < other.cost; }
    };

    static Side reversed(const Side& side) { return {side.second, side.first}; }
    static Side side_of(const Face& face, std::size_t k) { return {face[k], face[(k + 1) % face.size()]}; }

    int add_vertex(const Vec3& point, Kind kind) {
        points_.push_back(point);
        normals_.emplace_back(Vec3::Zero());
        valences_.push_back(0);
        kinds_.push_back(kind);
        return static_cast<int>(points_.size() - 1);
    }

    void add(Face face) {
        for (std::size_t k = 0; k < face.size(); ++k) {
            faces_at_[side_of(face, k)] = static_cast<int>(faces_.size());
            ++valences_[face[k]];
        }
        faces_.push_back(std::move(face));
    }

    Face remove(int f) {
        for (std::size_t k = 0; k < faces_[f].size(); ++k) {
            faces_at_.erase(side_of(faces_[f], k));
            --valences_[faces_[f][k]];
        }
        return std::exchange(faces_[f], {});
    }

    /// Replaces the two faces at an edge.
    void recut(const Side& side, const std::vector<Face>& faces) {
        for (const Side& own : {side, reversed(side)}) remove(faces_at_.at(own));
        for (const Face& face : faces) add(face);
    }

    /// Whether an edge lies between two faces and is not a crease.
    bool is_free(const Side& side) const {
        return faces_at_.contains(reversed(side)) && !creases_.contains(std::minmax(side.first, side.second));
    }

    /// Returns the face that has the half-edge `side`, listed from that half-edge's end round to its start.
    Face face_from(const Side& side) const {
        Face face = faces_[faces_at_.at(side)];
        std::ranges::rotate(face, std::ranges::find(face, side.second));
        return face;
    }

    /// Returns the polygon made by merging the two faces at an edge.
    Face outline(const Side& side) const {
        Face both = face_from(side);
        const Face other = face_from(reversed(side));
        both.insert(both.end(), other.begin() + 1, other.end() - 1);
        return both;
    }

    /// Returns the number of faces at a vertex. On an open edge it adds the two that a regular grid would have
    /// beyond the edge, so that 4 is ideal for every vertex.
    int whole_valence(int v) const { return valences_[v] + (kinds_[v] == Kind::inner ? 0 : 2); }
    bool is_cramped(int v, int change) const {
        return whole_valence(v) + change < (kinds_[v] == Kind::boundary ? 4 : 3);
    }
    double irregularity(int v, int change) const {
        return 0.5 * square(whole_valence(v) + change - 4) + (is_cramped(v, change) ? 4 : 0);
    }

    /// Returns a cost for a face's shape. It is 0 if every corner is a right angle in the surface's tangent
    /// plane.
    double shape_cost(const Face& face) const {
        const std::size_t count = face.size();
        const Vec3 own =
            (points_[face[2]] - points_[face[0]]).cross(points_[face.back()] - points_[face[1]]).normalized();
        double sum = 0;
        for (std::size_t k = 0; k < count; ++k) {
            const auto towards = [&](std::size_t step) -> Vec3 {
                return (points_[face[(k + step) % count]] - points_[face[k]]).normalized();
            };
            const Vec3& normal = normals_[face[k]].isZero() ? own : normals_[face[k]];
            sum += 2 * square(1 - towards(1).cross(towards(count - 1)).dot(normal));
        }
        return sum;
    }

    /// Plans to split `both`, the merged polygon of the faces at the edge `old`, by a new edge from its corner
    /// `first` to the corner `span` farther on. The cost is infinite if the split would be invalid.
    Cut cut_of(const Face& both, int first, int span, const Side& old) const {
        const auto count = static_cast<int>(both.size());
        Cut cut{0, first, {{}, {}}};
        for (int k = 0; k <= span; ++k) cut.faces[0].push_back(both[(first + k) % count]);
        for (int k = span; k <= count; ++k) cut.faces[1].push_back(both[(first + k) % count]);
        const Side edge(cut.faces[0].front(), cut.faces[0].back());
        const bool is_old = edge == old || edge == reversed(old);
        if (std::set(both.begin(), both.end()).size() < both.size() ||
            (!is_old && (faces_at_.contains(edge) || faces_at_.contains(reversed(edge)))))
            return {};
        cut.cost = shape_cost(cut.faces[0]) + shape_cost(cut.faces[1]);
        for (const int v : both) {
            cut.cost += irregularity(
                v, (v == edge.first || v == edge.second ? 1 : 0) - (v == old.first || v == old.second ? 1 : 0));
        }
        return cut;
    }

    /// Returns the half-edges to cross from the triangle `start` to the nearest other triangle, by
    /// breadth-first search. If creases and boundaries cut it off from all others, the path heads for the
    /// nearest boundary, or triangle beyond a crease, and stops at the first crease or boundary edge.
    std::vector<Side> way_out(int start, const std::set<Side>& blocked) const {
        for (const bool crosses_lines : {false, true}) {
            std::map<int, Side> entries{{start, {}}};
            std::vector<int> queue{start};
            for (std::size_t next = 0; next < queue.size(); ++next) {
                const Face& face = faces_[queue[next]];
                for (std::size_t k = 0; k < face.size(); ++k) {
                    const Side side = side_of(face, k);
                    if (blocked.contains(side) || (!crosses_lines && !is_free(side))) continue;
                    if (const auto beyond = faces_at_.find(reversed(side)); beyond == faces_at_.end()) {
                        if (kinds_[side.first] == Kind::pinned) continue;
                    } else if (!entries.emplace(beyond->second, side).second) {
                        continue;
                    } else if (faces_[beyond->second].size() == 4) {
                        queue.push_back(beyond->second);
                        continue;
                    }
                    std::vector<Side> way{side};
                    for (int f = queue[next]; f != start; f = faces_at_.at(way.back()))
                        way.push_back(entries.at(f));
                    std::ranges::reverse(way);
                    const auto line = std::ranges::find_if(way, [&](const Side& s) { return !is_free(s); });
                    if (line != way.end()) way.erase(line + 1, way.end());
                    return way;
                }
            }
        }
        return {};
    }

    /// Moves a triangle across the quad beyond its edge `side`, by splitting their pentagon anew so that the
    /// triangle has the quad's edge `next`. Returns whether that was possible.
    bool step_over(const Side& side, const Side& next) {
        const Face both = outline(side);
        const auto at = static_cast<int>(std::ranges::find(both, next.first) - both.begin());
        const Cut best = std::min(cut_of(both, at, 2, side), cut_of(both, (at + 4) % 5, 2, side));
        if (best.cost < infinity) recut(side, best.faces);
        return best.cost < infinity;
    }

    /// Makes a triangle into a quad, by merging it with the triangle beyond `side`, or by splitting `side` at
    /// its midpoint if that is on a crease or a boundary. Returns whether that was possible.
    bool finish_at(const Side& side) {
        if (is_free(side)) {
            const Face both = outline(side);
            if (both[1] != both[3]) recut(side, {both});
            return both[1] != both[3];
        }
        const bool is_crease = creases_.erase(std::minmax(side.first, side.second)) > 0;
        const int middle = add_vertex((points_[side.first] + points_[side.second]) / 2,
                                      is_crease ? Kind::inner : Kind::boundary);
        if (is_crease) creases_.insert({{side.first, middle}, {side.second, middle}});
        for (const Side& own : {side, reversed(side)}) {
            if (!faces_at_.contains(own)) continue;
            Face face = face_from(own);
            remove(faces_at_.at(own));
            if (face.size() == 4) {
                add({middle, face[0], face[1]});
                face.erase(face.begin());
            }
            face.push_back(middle);
            add(face);
        }
        return true;
    }

    std::vector<Vec3> points_, normals_;  // A vertex on a crease has no normal.
    std::vector<int> valences_;           // The number of faces at each vertex.
    std::vector<Kind> kinds_;
    std::vector<Face> faces_;  // Those that were removed are empty.
    std::map<Side, int> faces_at_;
    std::set<Side> creases_;  // Each has its lower vertex index first.
};

}  // namespace

std::optional<PolygonMesh> paired_quads(const Manifold& mesh) {
    Pairing pairing(mesh);
    pairing.join_triangles();
    if (!pairing.pair_leftovers()) return {};
    pairing.turn_edges();
    pairing.open_cramped_vertices();
    PolygonMesh cage = pairing.cage();
    for (const std::uint32_t corner : mesh.corners)
        cage.corners.push_back({static_cast<int>(corner), fully_sharp});
    return cage;
}

}  // namespace filigree
