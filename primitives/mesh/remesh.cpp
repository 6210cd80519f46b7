#include "primitives/mesh/remesh.hpp"

#include <OpenMesh/Core/Mesh/TriMesh_ArrayKernelT.hh>
#include <OpenMesh/Tools/Decimater/DecimaterT.hh>

#include <queue>

namespace filigree {

namespace {

struct RemeshTraits : OpenMesh::DefaultTraitsDouble {
    // NOLINTBEGIN(readability-identifier-naming)
    template <class Base, class Refs>
    struct VertexT : Base {
        /// The error quadric of Garland and Heckbert (1997): the area-weighted sum of squared distances to the
        /// planes of the original triangles that were merged into this vertex.
        Eigen::Matrix4d quadric = Eigen::Matrix4d::Zero();
        double weight = 0;
        bool corner = false;
        std::uint32_t origin = 0;
        int pin = -1;  ///< Its index in Manifold::pinned, or -1.
    };
    // NOLINTEND(readability-identifier-naming)
};

using HalfedgeMesh = OpenMesh::TriMesh_ArrayKernelT<RemeshTraits>;
using VertexHandle = OpenMesh::VertexHandle;
using Collapse = OpenMesh::Decimater::CollapseInfoT<HalfedgeMesh>;

Vec3 place_of(const HalfedgeMesh& mesh, VertexHandle vertex) {
    return Vec3(mesh.point(vertex).data());
}

/// Returns a triangle's shape quality: 1 if it is equilateral, and 0 if it is degenerate.
double quality_of(const Vec3& a, const Vec3& b, const Vec3& c) {
    return std::sqrt(12) * (b - a).cross(c - a).norm() /
           ((b - a).squaredNorm() + (c - b).squaredNorm() + (a - c).squaredNorm() + 1e-300);
}

struct MoveEffect {
    double least_quality = 1, least_before = 1, longest2 = 0;
    bool turns_over = false;
};

/// Measures how moving `vertex` to `to` would change its triangles. Those with the corner `absorbed` vanish in
/// an edge collapse, and so count only towards `least_before`.
MoveEffect effect_of_move(const HalfedgeMesh& mesh, VertexHandle vertex, const Vec3& to,
                          VertexHandle absorbed = VertexHandle()) {
    MoveEffect effect;
    const Vec3 from = place_of(mesh, vertex);
    for (const auto out : mesh.voh_range(vertex)) {
        if (out.is_boundary()) continue;
        const VertexHandle first = out.to(), second = out.next().to();
        const Vec3 a = place_of(mesh, first), b = place_of(mesh, second);
        const double before = quality_of(from, a, b);
        effect.least_before = std::min(effect.least_before, before);
        if (first == absorbed || second == absorbed) continue;
        effect.least_quality = std::min(effect.least_quality, quality_of(to, a, b));
        effect.longest2 = std::max({effect.longest2, (a - to).squaredNorm(), (b - to).squaredNorm()});
        const Vec3 old_normal = (a - from).cross(b - from), normal = (a - to).cross(b - to);
        effect.turns_over = effect.turns_over || (before > 1e-4 && normal.dot(old_normal) <=
                                                                       0.3 * normal.norm() * old_normal.norm());
    }
    return effect;
}

/// Tells OpenMesh's decimater what a collapse costs: in the size of the triangles, their shape and their error.
class EvenCollapses : public OpenMesh::Decimater::ModBaseT<HalfedgeMesh> {
public:
    using Handle = OpenMesh::Decimater::ModHandleT<EvenCollapses>;

    explicit EvenCollapses(HalfedgeMesh& mesh) : ModBaseT(mesh, false) {}

    float collapse_priority(const Collapse& collapse) override {
        for (const auto& [leaving, arriving] : merging_edges(collapse)) {
            if (leaving.is_valid() && is_feature(leaving) && is_feature(arriving)) return ILLEGAL_COLLAPSE;
        }
        const Vec3 to = place_of(mesh(), collapse.v1);
        const MoveEffect effect = effect_of_move(mesh(), collapse.v0, to, collapse.v1);
        if (effect.turns_over || effect.least_quality < std::min(0.02, effect.least_before / 2) + 1e-7)
            return ILLEGAL_COLLAPSE;
        const auto& gone = mesh().data(collapse.v0);
        const double error2 =
            std::max(to.homogeneous().dot(gone.quadric * to.homogeneous()), 0.0) / (gone.weight + 1e-300);
        // A geometric error of this fraction of an edge's length costs as much as the length itself.
        constexpr double tolerated = 0.1;
        const double length2 = (to - place_of(mesh(), collapse.v0)).squaredNorm();
        const double spoiling = std::max(std::min(effect.least_before, 0.5) / effect.least_quality - 1, 0.0);
        return static_cast<float>((length2 + effect.longest2 / 3 + error2 / square(tolerated)) *
                                  (1 + spoiling) * (gone.corner ? 1.5 : 1));
    }

    void preprocess_collapse(const Collapse& collapse) override {
        for (const auto& [leaving, arriving] : merging_edges(collapse)) {
            if (!leaving.is_valid() || !(is_feature(leaving) || is_feature(arriving))) continue;
            for (const OpenMesh::HalfedgeHandle side : {leaving, arriving})
                mesh().status(mesh().edge_handle(side)).set_feature(true);
        }
        mesh().data(collapse.v1).quadric += mesh().data(collapse.v0).quadric;
        mesh().data(collapse.v1).weight += mesh().data(collapse.v0).weight;
    }

private:
    using Sides = std::pair<OpenMesh::HalfedgeHandle, OpenMesh::HalfedgeHandle>;

    static std::array<Sides, 2> merging_edges(const Collapse& collapse) {
        return {Sides(collapse.v0vl, collapse.vlv1), Sides(collapse.vrv0, collapse.v1vr)};
    }
    bool is_feature(OpenMesh::HalfedgeHandle side) { return mesh().status(mesh().edge_handle(side)).feature(); }
};

class Remesher {
public:
    explicit Remesher(const Manifold& source) {
        mesh_.request_vertex_status();
        mesh_.request_edge_status();
        mesh_.request_face_status();
        mesh_.reserve(source.points.size(), 3 * source.triangles.size() / 2 + source.boundary.size(),
                      source.triangles.size());
        for (const Vec3& p : source.points) {
            const VertexHandle vertex = mesh_.add_vertex({p.x(), p.y(), p.z()});
            mesh_.data(vertex).origin = vertex.idx();
        }
        for (const auto& [a, b, c] : source.triangles) mesh_.add_face(handle(a), handle(b), handle(c));
        std::vector<int> counts(source.points.size());
        for (const std::vector<Edge>* edges : {&source.creases, &source.boundary}) {
            for (const auto& [a, b] : *edges) {
                mesh_.status(mesh_.edge_handle(mesh_.find_halfedge(handle(a), handle(b)))).set_feature(true);
                for (const std::uint32_t end : {a, b}) {
                    mesh_.status(handle(end)).set_feature(true);
                    mesh_.status(handle(end)).set_locked(++counts[end] > 2);
                }
            }
        }
        for (const std::uint32_t corner : source.corners) mesh_.data(handle(corner)).corner = true;
        for (const std::uint32_t vertex : source.pinned) {
            mesh_.status(handle(vertex)).set_locked(true);
            mesh_.data(handle(vertex)).pin = pins_++;
        }
    }

    std::size_t triangle_count() const { return mesh_.n_faces(); }

    /// Splits edges until none is longer than `longest`. Taking the longest first makes no triangle much worse
    /// than it was. The limit is raised as needed so that no edge between pinned vertices is split.
    void split_edges_over(double longest) {
        for (const auto edge : mesh_.edges()) {
            if (mesh_.data(edge.v0()).pin >= 0 && mesh_.data(edge.v1()).pin >= 0)
                longest = std::max(longest, mesh_.calc_edge_length(edge));
        }
        std::priority_queue<std::pair<double, int>> queue;
        const auto offer = [&](OpenMesh::EdgeHandle edge) {
            if (const double length = mesh_.calc_edge_length(edge); length > longest)
                queue.emplace(length, edge.idx());
        };
        for (const auto edge : mesh_.edges()) offer(edge);
        for (; !queue.empty();) {
            const OpenMesh::SmartEdgeHandle edge(queue.top().second, &mesh_);
            queue.pop();
            const bool feature = mesh_.status(edge).feature();
            const VertexHandle a = edge.v0(), b = edge.v1();
            const VertexHandle middle = mesh_.split(edge, (mesh_.point(a) + mesh_.point(b)) / 2);
            mesh_.status(middle).set_feature(feature);
            mesh_.data(middle).origin = mesh_.data(a).origin;
            for (const auto out : mesh_.voh_range(middle)) {
                mesh_.status(out.edge()).set_feature(feature && (out.to() == a || out.to() == b));
                offer(out.edge());
            }
        }
    }

    /// Sets the vertices' error quadrics. Each boundary or crease edge adds a constraint plane through the edge
    /// and perpendicular to its triangle, weighted as a strip `width` wide.
    void set_quadrics(double width) {
        const auto add = [&](VertexHandle vertex, const Vec3& normal, double weight) {
            const Eigen::Vector4d plane =
                (Eigen::Vector4d() << normal, -normal.dot(place_of(mesh_, vertex))).finished();
            mesh_.data(vertex).quadric += weight * plane * plane.transpose();
            mesh_.data(vertex).weight += weight;
        };
        for (const auto side : mesh_.halfedges()) {
            if (side.is_boundary()) continue;
            const Vec3 from = place_of(mesh_, side.from()), along = place_of(mesh_, side.to()) - from;
            const Vec3 normal = along.cross(place_of(mesh_, side.next().to()) - from);
            add(side.from(), normal.normalized(), normal.norm() / 6);
            if (!mesh_.status(side.edge()).feature()) continue;
            for (const VertexHandle end : {side.from(), side.to()})
                add(end, normal.cross(along).normalized(), width * along.norm() / 2);
        }
    }

    /// Collapses edges shorter than `shortest` in one fast sweep, with no priority queue. It is meant for edges
    /// far shorter than the final ones.
    void collapse_edges_under(double shortest) {
        EvenCollapses costs(mesh_);
        for (const auto edge : mesh_.edges()) {
            if (mesh_.status(edge).deleted() || mesh_.calc_edge_sqr_length(edge) > square(shortest)) continue;
            for (const auto side : {edge.h0(), edge.h1()}) {
                const auto& status = mesh_.status(side.from());
                if (status.locked() || mesh_.data(side.from()).corner ||
                    (status.feature() && !mesh_.status(edge).feature()))
                    continue;
                const Collapse collapse(mesh_, side);
                const float cost = costs.collapse_priority(collapse);
                if (cost < 0 || cost > 3 * square(shortest) ||
                    mesh_.valence(side.from()) + mesh_.valence(side.to()) < 8 || !mesh_.is_collapse_ok(side))
                    continue;
                costs.preprocess_collapse(collapse);
                mesh_.collapse(side);
                break;
            }
        }
        mesh_.garbage_collection();
    }

    void decimate_to(std::size_t triangles) {
        {
            OpenMesh::Decimater::DecimaterT<HalfedgeMesh> decimater(mesh_);
            EvenCollapses::Handle costs;
            decimater.add(costs);
            decimater.initialize();
            decimater.decimate_to_faces(0, triangles);
        }
        mesh_.garbage_collection();
    }

    void improve(int rounds) {
        for (int round = 0; round < rounds; ++round) {
            for (const auto edge : mesh_.edges()) flip_if_better(edge);
            for (const auto vertex : mesh_.vertices()) relax(vertex);
        }
    }

    /// Unmarks creases that have a loose end. The decimater acts on costs that may be out of date, and so can
    /// collapse a small loop of creases into such a crease.
    void drop_loose_creases() {
        for (auto end : mesh_.vertices()) {
            while (feature_neighbours(end).size() == 1) {
                const auto last = end.outgoing_halfedges().argmax(
                    [&](auto out) { return mesh_.status(out.edge()).feature(); });
                mesh_.status(last.edge()).set_feature(false);
                end = last.to();
            }
        }
    }

    Remeshed result() const {
        Remeshed coarse;
        coarse.pinned.resize(pins_);
        for (const auto vertex : mesh_.vertices()) {
            coarse.points.push_back(place_of(mesh_, vertex));
            coarse.origins.push_back(mesh_.data(vertex).origin);
            if (const int pin = mesh_.data(vertex).pin; pin >= 0) coarse.pinned[pin] = vertex.idx();
            if (mesh_.data(vertex).corner &&
                (mesh_.status(vertex).locked() || feature_turn(vertex) > radians(35)))
                coarse.corners.push_back(vertex.idx());
        }
        const auto number = [](VertexHandle vertex) { return static_cast<std::uint32_t>(vertex.idx()); };
        for (const auto face : mesh_.faces()) {
            const auto side = face.halfedge();
            coarse.triangles.push_back({number(side.from()), number(side.to()), number(side.next().to())});
        }
        for (const auto edge : mesh_.edges()) {
            if (mesh_.status(edge).feature())
                (edge.is_boundary() ? coarse.boundary : coarse.creases)
                    .push_back({number(edge.v0()), number(edge.v1())});
        }
        return coarse;
    }

private:
    static VertexHandle handle(std::uint32_t number) { return VertexHandle(static_cast<int>(number)); }

    std::vector<Vec3> feature_neighbours(OpenMesh::SmartVertexHandle vertex) const {
        std::vector<Vec3> places;
        for (const auto out : vertex.outgoing_halfedges()) {
            if (mesh_.status(out.edge()).feature()) places.push_back(place_of(mesh_, out.to()));
        }
        return places;
    }

    double feature_turn(OpenMesh::SmartVertexHandle vertex) const {
        const std::vector<Vec3> ends = feature_neighbours(vertex);
        if (ends.size() != 2) return pi;
        const Vec3 in = place_of(mesh_, vertex) - ends[0], out = ends[1] - place_of(mesh_, vertex);
        return std::atan2(in.cross(out).norm(), in.dot(out));
    }

    void flip_if_better(OpenMesh::SmartEdgeHandle edge) {
        if (mesh_.status(edge).feature() || !mesh_.is_flip_ok(edge)) return;
        for (const auto end : {edge.v0(), edge.v1()}) {
            if (end.valence() <= (end.is_boundary() ? 2U : 4U)) return;
        }
        const Vec3 a = place_of(mesh_, edge.h0().from()), b = place_of(mesh_, edge.h0().to());
        const Vec3 c = place_of(mesh_, edge.h0().next().to()), d = place_of(mesh_, edge.h1().next().to());
        const double before = std::min(quality_of(a, b, c), quality_of(b, a, d));
        if (std::min(quality_of(a, d, c), quality_of(b, c, d)) <= 1.02 * before) return;
        // The two diagonals must pass close by each other, or the flip would change the shape.
        const Vec3 between = (b - a).cross(c - d).normalized();
        const Vec3 first = (d - a).cross(c - a).normalized(), second = (c - b).cross(d - b).normalized();
        if (std::abs(between.dot(c - a)) < 0.12 * std::min((b - a).norm(), (c - d).norm()) &&
            first.dot(second) > 0.6 && first.dot(between) > 0)
            mesh_.flip(edge);
    }

    /// Slides a vertex along the surface, or along its crease, towards the middle of its neighbours.
    void relax(OpenMesh::SmartVertexHandle vertex) {
        if (mesh_.status(vertex).locked() || mesh_.data(vertex).corner) return;
        const Vec3 from = place_of(mesh_, vertex);
        Vec3 step;
        if (mesh_.status(vertex).feature()) {
            if (feature_turn(vertex) > radians(30)) return;
            const std::vector<Vec3> ends = feature_neighbours(vertex);
            const Vec3 along = (ends[1] - ends[0]).normalized();
            step = along.dot((ends[0] + ends[1]) / 2 - from) * along;
        } else {
            Vec3 normal = Vec3::Zero(), middle = Vec3::Zero();
            double area = 0;
            for (const auto out : vertex.outgoing_halfedges()) {
                const Vec3 a = place_of(mesh_, out.to()) - from, b = place_of(mesh_, out.next().to()) - from;
                normal += a.cross(b);
                area += a.cross(b).norm();
                middle += a.cross(b).norm() * (a + b) / 3;
            }
            // On a tip or a narrow ridge, the triangles' normals cancel, and sliding would wear it away.
            const double flatness = std::clamp((normal.norm() / (area + 1e-300) - 0.8) / 0.15, 0.0, 1.0);
            normal.normalize();
            step = flatness / (area + 1e-300) * (middle - middle.dot(normal) * normal);
        }
        const Vec3 to = from + 0.7 * step;
        const MoveEffect effect = effect_of_move(mesh_, vertex, to);
        if (!effect.turns_over && effect.least_quality >= std::min(effect.least_before, 0.6))
            mesh_.set_point(vertex, {to.x(), to.y(), to.z()});
    }

    HalfedgeMesh mesh_;
    int pins_ = 0;
};

}  // namespace

Remeshed remeshed(const Manifold& mesh, std::size_t wanted, const std::function<void(double)>& progress) {
    const double edge = std::sqrt(4 * mesh.area() / (std::sqrt(3) * static_cast<double>(wanted)));
    double length = 0;
    for (const auto& [a, b, c] : mesh.triangles)
        length += (mesh.points[a] - mesh.points[b]).norm() + (mesh.points[b] - mesh.points[c]).norm();
    Remesher remesher(mesh);
    progress(0.15);
    // A mesh of nothing but slivers has little area, and must not be split without end.
    remesher.split_edges_over(
        std::max(0.5 * edge, length / (1e6 + 20 * static_cast<double>(wanted + mesh.triangles.size()))));
    remesher.set_quadrics(edge / 4);
    const auto first_count = static_cast<double>(remesher.triangle_count());
    double shortest = std::sqrt(2 * mesh.area() / first_count);
    for (; shortest < edge / 3 && remesher.triangle_count() > 24 * wanted; shortest *= 1.25) {
        remesher.collapse_edges_under(shortest);
        progress(0.8 - 0.6 * static_cast<double>(remesher.triangle_count()) / first_count);
    }
    for (const double times : {8.0, 4.0, 2.0, 1.4, 1.15, 1.0, 1.0}) {
        remesher.decimate_to(static_cast<std::size_t>(times * static_cast<double>(wanted)));
        remesher.improve(times > 1 ? 2 : 3);
        progress(1 - times / 40);
    }
    remesher.drop_loose_creases();
    return remesher.result();
}

}  // namespace filigree
