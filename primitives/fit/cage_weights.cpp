#include "primitives/fit/cage_weights.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>

#include "primitives/surface/catmull_clark.hpp"

namespace filigree {

namespace {

using Lists = std::vector<std::vector<int>>;

/// For each quad, the vertices that shape its patch: those of the quads at its corners.
Lists supports_of(const PolygonMesh& cage) {
    Lists faces_at(cage.vertices.size());
    for (std::size_t k = 0; k < cage.indices.size(); ++k)
        faces_at[cage.indices[k]].push_back(static_cast<int>(k / 4));
    Lists supports(cage.face_count());
    for (std::size_t f = 0; f < supports.size(); ++f) {
        std::vector<int>& support = supports[f];
        for (const int corner : cage.face(f)) {
            for (const int other : faces_at[corner])
                support.insert(support.end(), cage.face(other).begin(), cage.face(other).end());
        }
        std::ranges::sort(support);
        support.erase(std::unique(support.begin(), support.end()), support.end());
    }
    return supports;
}

/// Colours the vertices greedily: returns a group for each, such that no two vertices that shape the same patch
/// are in the same group.
std::vector<int> separate_vertices(const Lists& supports, std::size_t count) {
    Lists patches_of(count);
    for (std::size_t f = 0; f < supports.size(); ++f) {
        for (const int vertex : supports[f]) patches_of[vertex].push_back(static_cast<int>(f));
    }
    std::vector<int> groups(count, -1);
    std::vector<std::size_t> barred_for(count + 1, count);
    for (std::size_t v = 0; v < count; ++v) {
        for (const int f : patches_of[v]) {
            for (const int other : supports[f]) {
                if (groups[other] >= 0) barred_for[groups[other]] = v;
            }
        }
        for (groups[v] = 0; barred_for[groups[v]] == v;) ++groups[v];
    }
    return groups;
}

}  // namespace

PolygonMesh quad_cage(const Manifold& mesh) {
    PolygonMesh cage;
    cage.vertices = mesh.points;
    std::map<std::pair<int, int>, int> middles;
    const auto middle = [&](int a, int b) {
        const auto [entry, is_new] =
            middles.try_emplace(std::minmax(a, b), static_cast<int>(cage.vertices.size()));
        if (is_new) cage.vertices.emplace_back((mesh.points[a] + mesh.points[b]) / 2);
        return entry->second;
    };
    for (const Triangle& triangle : mesh.triangles) {
        const auto centre = static_cast<int>(cage.vertices.size());
        cage.vertices.emplace_back(
            (mesh.points[triangle[0]] + mesh.points[triangle[1]] + mesh.points[triangle[2]]) / 3);
        for (int k = 0; k < 3; ++k) {
            const auto at = [&](int step) { return static_cast<int>(triangle[(k + step) % 3]); };
            cage.add_face(std::array{at(0), middle(at(0), at(1)), centre, middle(at(0), at(2))});
        }
    }
    for (const Edge& crease : mesh.creases) {
        for (const std::uint32_t end : crease)
            cage.creases.push_back({static_cast<int>(end),
                                    middle(static_cast<int>(crease[0]), static_cast<int>(crease[1])),
                                    fully_sharp});
    }
    for (const std::uint32_t corner : mesh.corners)
        cage.corners.push_back({static_cast<int>(corner), fully_sharp});
    return cage;
}

/// The weights are measured by building the patches of probe cages whose coordinates are 0 or 1, so that Loop
/// and Schaefer's masks need no second implementation.
Eigen::SparseMatrix<double> control_weights(const PolygonMesh& cage) {
    const Lists supports = supports_of(cage);
    const std::vector<int> groups = separate_vertices(supports, cage.vertices.size());
    std::vector<Eigen::Triplet<double>> entries;
    PolygonMesh probe = cage;
    for (int first = 0, last = std::ranges::max(groups); first <= last; first += 3) {
        const auto is_probed = [&](std::size_t v) { return groups[v] >= first && groups[v] < first + 3; };
        for (std::size_t v = 0; v < groups.size(); ++v)
            probe.vertices[v] = is_probed(v) ? Vec3(Vec3::Unit(groups[v] - first)) : Vec3::Zero();
        const std::vector<Patch> patches = catmull_clark_patches(probe, 0, [](const std::string&) {});
        if (patches.size() != supports.size()) throw std::logic_error("a fitted cage needs refining");
        for (std::size_t p = 0; p < patches.size(); ++p) {
            for (const int v : supports[p]) {
                for (int k = 0; k < 16 && is_probed(v); ++k) {
                    const double weight = patches[p].net.points[k][groups[v] - first];
                    if (std::abs(weight) > 1e-12) entries.emplace_back(static_cast<int>(16 * p) + k, v, weight);
                }
            }
        }
    }
    Eigen::SparseMatrix<double> weights(static_cast<Eigen::Index>(16 * cage.face_count()),
                                        static_cast<Eigen::Index>(groups.size()));
    weights.setFromTriplets(entries.begin(), entries.end());
    return weights;
}

}  // namespace filigree
