#include "primitives/escape/escape_mesh.hpp"

#include <unordered_map>

namespace filigree {
namespace {

using GridNode = Eigen::Vector3i;

/// Marching tetrahedra. Each cell is split into six about its main diagonal, which leaves no case ambiguous.
class TetrahedronMesher {
public:
    TetrahedronMesher(const EscapeSolid& solid, const Affine& placement, int cells)
        : solid_(solid), to_system_(placement.inverse()) {
        Box tight;
        for (const Vec3& point : solid.surface) tight.extend(placement * point);
        cell_ = tight.sizes().maxCoeff() / cells;
        box_ =
            padded(mapped(placement, solid.bounds).intersection(padded(tight, 0.1 * tight.sizes().maxCoeff())),
                   1.5 * cell_);
        nodes_ = (box_.sizes() / cell_).array().ceil().cast<int>() + 1;
        // The surface then lies about half a cell from the set, which keeps most threads in one piece.
        level_ = 0.2 * cell_ / std::cbrt(std::abs(placement.linear().determinant()));
    }

    bool find_triangles(double most, WorkMeter& meter) {
        for (int z = 0; z < nodes_.z(); ++z) {
            find_inside(z);
            vertices_[z % 2].clear();
            for (int y = 0; z > 0 && y + 1 < nodes_.y(); ++y) {
                for (int x = 0; x + 1 < nodes_.x(); ++x) mesh_cell({x, y, z - 1});
            }
            if (static_cast<double>(mesh_.triangles.size()) > most) return false;
            meter.add(0.6 / nodes_.z());
        }
        return true;
    }

    /// Moves each vertex along its edge to the surface, by bisection. It never reaches an end, so no two meet.
    TriangleSet finish(const std::function<std::uint32_t(double)>& label_of, WorkMeter& meter) {
        constexpr int rounds = 5;
        std::vector<float> shares(edges_.size(), 0.5F);
        const auto place = [&](std::size_t i) -> Vec3 {
            return position((1 - shares[i]) * edges_[i][0].cast<double>() +
                            shares[i] * edges_[i][1].cast<double>());
        };
        mesh_.vertex_labels.resize(label_of ? edges_.size() : 0);
        for (int round = 0; round < rounds; ++round) {
            const float step = std::ldexp(0.25F, -round);
            estimate(edges_.size(), place, [&](std::size_t i, double distance, double trap) {
                shares[i] += distance < level_ ? step : -step;
                if (label_of) mesh_.vertex_labels[i] = label_of(trap);
            });
            meter.add(0.4 / rounds);
        }
        mesh_.space = LocalSpace::around(box_);
        mesh_.vertices.reserve(edges_.size());
        for (std::size_t i = 0; i < edges_.size(); ++i) mesh_.vertices.push_back(mesh_.space.ball(place(i), 0));
        return std::move(mesh_);
    }

private:
    Vec3 position(const Vec3& node) const { return box_.min() + cell_ * node; }
    std::size_t in_layer(const GridNode& node) const {
        return static_cast<std::size_t>(node.y()) * nodes_.x() + node.x();
    }
    bool is_inside(const GridNode& node) const { return inside_[node.z() % 2][in_layer(node)] != 0; }

    template <class Place>
    void estimate(std::size_t count, const Place& place,
                  const std::function<void(std::size_t, double, double)>& take) const {
        estimate_all(
            solid_.system, solid_.iterations_at(level_), level_, count,
            [&](std::size_t i) -> Vec3 { return to_system_ * place(i); }, take);
    }

    /// The outermost nodes count as outside, so that the mesh is closed.
    void find_inside(int z) {
        std::vector<std::uint8_t>& layer = inside_[z % 2];
        layer.assign(static_cast<std::size_t>(nodes_.x()) * nodes_.y(), 0);
        if (z == 0 || z + 1 == nodes_.z()) return;
        const int across = nodes_.x() - 2;
        const auto node = [&](std::size_t i) {
            return GridNode(1 + static_cast<int>(i % across), 1 + static_cast<int>(i / across), z);
        };
        estimate(
            static_cast<std::size_t>(across) * (nodes_.y() - 2),
            [&](std::size_t i) { return position(node(i).cast<double>()); },
            [&](std::size_t i, double distance, double /*trap*/) {
                layer[in_layer(node(i))] = distance < level_ ? 1 : 0;
            });
    }

    std::uint32_t vertex_between(const GridNode& inside, const GridNode& outside) {
        const GridNode low = inside.cwiseMin(outside), step = (inside - outside).cwiseAbs();
        const auto [entry, is_new] = vertices_[low.z() % 2].try_emplace(
            8 * in_layer(low) + step.dot(GridNode(1, 2, 4)), static_cast<std::uint32_t>(edges_.size()));
        if (is_new) edges_.push_back({inside, outside});
        return entry->second;
    }

    void mesh_cell(const GridNode& corner) {
        int inside = 0;
        for (int k = 0; k < 8; ++k) inside += is_inside(corner + GridNode(k % 2, k / 2 % 2, k / 4)) ? 1 : 0;
        if (inside % 8 == 0) return;
        std::array axes{0, 1, 2};
        do {
            std::array<GridNode, 4> nodes{corner, corner, corner, corner};
            for (int k = 0; k < 3; ++k) nodes[k + 1] = nodes[k] + GridNode::Unit(axes[k]);
            mesh_tetrahedron(nodes);
        } while (std::next_permutation(axes.begin(), axes.end()));
    }

    void mesh_tetrahedron(std::array<GridNode, 4> nodes) {
        const auto inside =
            std::partition(nodes.begin(), nodes.end(), [&](const GridNode& node) { return is_inside(node); }) -
            nodes.begin();
        if (inside % 4 == 0) return;
        // The nodes are made right-handed, so that the triangles below face outwards.
        if ((nodes[1] - nodes[0]).cross(nodes[2] - nodes[0]).dot(nodes[3] - nodes[0]) < 0)
            inside == 3 ? std::swap(nodes[0], nodes[1]) : std::swap(nodes[2], nodes[3]);
        const auto at = [&](int from, int to) { return vertex_between(nodes[from], nodes[to]); };
        if (inside == 1) mesh_.triangles.push_back({at(0, 1), at(0, 2), at(0, 3)});
        if (inside == 3) mesh_.triangles.push_back({at(0, 3), at(1, 3), at(2, 3)});
        if (inside != 2) return;
        mesh_.triangles.push_back({at(0, 2), at(0, 3), at(1, 3)});
        mesh_.triangles.push_back({at(0, 2), at(1, 3), at(1, 2)});
    }

    const EscapeSolid& solid_;
    Affine to_system_;
    Box box_;
    double cell_, level_;
    GridNode nodes_;
    // These two are kept for the last two layers. A vertex belongs to the layer of its edge's lower end.
    std::array<std::vector<std::uint8_t>, 2> inside_;
    std::array<std::unordered_map<std::size_t, std::uint32_t>, 2> vertices_;
    std::vector<std::array<GridNode, 2>> edges_;  // For each vertex, its edge's inner and outer ends.
    TriangleSet mesh_;
};

}  // namespace

std::optional<TriangleSet> escape_mesh(const EscapeSolid& solid, const Affine& placement, int cells,
                                       double most_triangles,
                                       const std::function<std::uint32_t(double)>& label_of, WorkMeter& meter) {
    TetrahedronMesher mesher(solid, placement, cells);
    if (!mesher.find_triangles(most_triangles, meter)) return std::nullopt;
    return mesher.finish(label_of, meter);
}

}  // namespace filigree
