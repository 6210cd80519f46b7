#include "primitives/fit/folds.hpp"

#include <set>

#include "primitives/base/parallel.hpp"

namespace filigree {

namespace {

constexpr std::array fold_probes{0.01, 0.15, 0.32, 0.5, 0.68, 0.85, 0.99};

/// Returns 0 for a patch without a fold. Otherwise it returns at least 1, and more as more of the patch faces
/// backwards.
double fold_depth(const BezierNet& net) {
    constexpr std::size_t side = fold_probes.size();
    std::array<Vec3, side * side> normals;
    Vec3 mean = Vec3::Zero();
    bool folded = false;
    for (std::size_t k = 0; k < normals.size(); ++k) {
        const Jet jet = net.jet(fold_probes[k % side], fold_probes[k / side]);
        mean += normals[k] = jet.along_u.cross(jet.along_v);
        folded = folded || (k % side > 0 && normals[k].dot(normals[k - 1]) <= 0) ||
                 (k >= side && normals[k].dot(normals[k - side]) <= 0);
    }
    if (!folded) return 0;
    double backwards = 0;
    for (const Vec3& normal : normals) backwards += std::max(-normal.dot(mean), 0.0);
    return 1 + std::sqrt(30 * backwards / (mean.squaredNorm() + 1e-300));
}

class Unfolder {
public:
    using Weights = Eigen::SparseMatrix<double>;

    Unfolder(PolygonMesh& cage, const Weights& weights, std::vector<BezierNet>& nets)
        : cage_(cage), weights_(weights), nets_(nets), depths_(nets.size()) {
        parallel_each(nets.size(), [&](std::size_t p) { depths_[p] = fold_depth(nets[p]); });
    }

    bool is_folded(std::size_t patch) const { return depths_[patch] > 0; }

    /// Tries a step towards each of the vertex's neighbours and away from it, and takes the first that helps.
    void nudge(int vertex, double share) {
        std::set<std::size_t> patches;
        for (Weights::InnerIterator weight(weights_, vertex); weight; ++weight)
            patches.insert(weight.row() / 16);
        std::set<int> neighbours;
        double before = 0;
        for (const std::size_t p : patches) {
            before += depths_[p];
            const auto face = cage_.face(p);
            if (std::ranges::count(face, vertex) > 0) neighbours.insert(face.begin(), face.end());
        }
        neighbours.erase(vertex);
        for (const double signed_share : {share, -share / 2}) {
            for (const int neighbour : neighbours) {
                const Vec3 step = signed_share * (cage_.vertices[neighbour] - cage_.vertices[vertex]);
                move(vertex, step);
                double after = 0;
                for (const std::size_t p : patches) after += fold_depth(nets_[p]);
                if (after < before - 0.02) {
                    for (const std::size_t p : patches) depths_[p] = fold_depth(nets_[p]);
                    return;
                }
                move(vertex, -step);
            }
        }
    }

private:
    void move(int vertex, const Vec3& step) {
        cage_.vertices[vertex] += step;
        for (Weights::InnerIterator weight(weights_, vertex); weight; ++weight)
            nets_[weight.row() / 16].points[weight.row() % 16] += weight.value() * step;
    }

    PolygonMesh& cage_;
    const Weights& weights_;
    std::vector<BezierNet>& nets_;
    std::vector<double> depths_;
};

}  // namespace

bool is_folded(const BezierNet& net) {
    return fold_depth(net) > 0;
}

std::size_t unfold(PolygonMesh& cage, const Eigen::SparseMatrix<double>& weights,
                   std::vector<BezierNet>& nets) {
    Unfolder unfolder(cage, weights, nets);
    std::size_t tries_left = 2000;
    for (const double share : {0.1, 0.25, 0.1, 0.4, 0.25, 0.1, 0.5, 0.25, 0.1, 0.4, 0.2, 0.05}) {
        for (std::size_t k = 0; k < cage.indices.size() && tries_left > 0; ++k) {
            if (!unfolder.is_folded(k / 4)) continue;
            unfolder.nudge(cage.indices[k], share);
            --tries_left;
        }
    }
    std::size_t left = 0;
    for (std::size_t p = 0; p < nets.size(); ++p) left += unfolder.is_folded(p) ? 1 : 0;
    return left;
}

}  // namespace filigree
