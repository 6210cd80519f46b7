#include "primitives/fit/settle.hpp"

#include <Eigen/IterativeLinearSolvers>

#include "primitives/base/parallel.hpp"
#include "primitives/fit/cage_weights.hpp"
#include "primitives/fit/folds.hpp"
#include "primitives/surface/catmull_clark.hpp"

namespace filigree {

namespace {

using Sparse = Eigen::SparseMatrix<double>;
using Places = Eigen::MatrixX3d;

/// Moves a cage's vertices so that its patches pass through their matches, by least squares (Eck and Hoppe,
/// 1996).
class CageFitter {
public:
    explicit CageFitter(const PolygonMesh& cage)
        : cage_(cage), weights_(control_weights(cage)), start_(cage.vertices.size(), 3) {
        for (Eigen::Index v = 0; v < start_.rows(); ++v) start_.row(v) = cage.vertices[v];
        places_ = start_;
        stiffness_.setConstant(static_cast<Eigen::Index>(cage.face_count()), usual_stiffness);
    }

    Nets nets() const {
        const Places points = weights_ * places_;
        Nets all(cage_.face_count(), BezierNet(3, 3));
        for (Eigen::Index k = 0; k < points.rows(); ++k) all[k / 16].points[k % 16] = points.row(k);
        return all;
    }

    void solve(const std::vector<Match>& matches) {
        std::vector<Eigen::Matrix<double, 16, 16>> grams(cage_.face_count(),
                                                         Eigen::Matrix<double, 16, 16>::Zero());
        Places pulls = Places::Zero(weights_.rows(), 3);
        for (const Match& match : matches) {
            const Eigen::Vector4d u(bernstein(3, match.at.x()).data()), v(bernstein(3, match.at.y()).data());
            const Eigen::Matrix<double, 16, 1> basis = (v * u.transpose()).reshaped();
            grams[match.patch] += match.weight * basis * basis.transpose();
            pulls.middleRows<16>(Eigen::Index{16} * match.patch) +=
                match.weight * basis * match.target.transpose();
        }
        Sparse gram(weights_.rows(), weights_.rows());
        gram.reserve(Eigen::VectorXi::Constant(gram.cols(), 16));
        for (Eigen::Index column = 0; column < gram.cols(); ++column) {
            for (int k = 0; k < 16; ++k)
                gram.insert(column / 16 * 16 + k, column) = grams[column / 16](k, column % 16);
        }
        const Sparse springs = spring_matrix(grams);
        const Sparse system = Sparse(weights_.transpose() * (gram * weights_)) + springs;
        Eigen::ConjugateGradient<Sparse, Eigen::Lower | Eigen::Upper> solver(system);
        solver.setMaxIterations(60).setTolerance(1e-7);
        const Places solved =
            solver.solveWithGuess(Places(weights_.transpose() * pulls + springs * start_), places_);
        if (solved.allFinite()) places_ = solved;
    }

    /// Holds folded patches, and their neighbours, closer to their first shape. Returns how many there are.
    std::size_t stiffen_folds(const Nets& all) {
        std::vector<char> folded(all.size());
        parallel_each(all.size(), [&](std::size_t p) { folded[p] = is_folded(all[p]) ? 1 : 0; });
        std::vector<bool> near(cage_.vertices.size());
        for (std::size_t k = 0; k < cage_.indices.size(); ++k)
            near[cage_.indices[k]] = near[cage_.indices[k]] || folded[k / 4] != 0;
        for (std::size_t p = 0; p < all.size(); ++p) {
            if (std::ranges::any_of(cage_.face(p), [&](int v) { return near[v]; }))
                stiffness_[static_cast<Eigen::Index>(p)] *= folded[p] != 0 ? 8 : 3;
        }
        return std::ranges::count(folded, 1);
    }

    void rest_springs() { start_ = places_; }

    const Sparse& weights() const { return weights_; }
    Vec3 vertex(std::size_t v) const { return places_.row(static_cast<Eigen::Index>(v)); }

private:
    /// The springs' initial stiffness, relative to the total weight of a patch's matches.
    static constexpr double usual_stiffness = 0.004;

    /// Returns the regularisation matrix. Each edge of each quad resists a change from its vector in `start_`,
    /// and short edges resist more.
    Sparse spring_matrix(const std::vector<Eigen::Matrix<double, 16, 16>>& grams) const {
        std::vector<Eigen::Triplet<double>> entries;
        for (std::size_t p = 0; p < grams.size(); ++p) {
            const auto face = cage_.face(p);
            const auto length2 = [&](int k) {
                return (start_.row(face[k]) - start_.row(face[(k + 1) % 4])).squaredNorm();
            };
            const double mean2 = (length2(0) + length2(1) + length2(2) + length2(3)) / 4;
            for (int k = 0; k < 4; ++k) {
                const int a = face[k], b = face[(k + 1) % 4];
                const double spring = stiffness_[static_cast<Eigen::Index>(p)] * (grams[p].sum() + 1e-9) *
                                      mean2 / (length2(k) + 1e-3 * mean2 + 1e-300);
                entries.insert(entries.end(),
                               {{a, a, spring}, {b, b, spring}, {a, b, -spring}, {b, a, -spring}});
            }
        }
        Sparse springs(start_.rows(), start_.rows());
        springs.setFromTriplets(entries.begin(), entries.end());
        return springs;
    }

    const PolygonMesh& cage_;
    Sparse weights_;
    Places start_, places_;
    Eigen::VectorXd stiffness_;
};

}  // namespace

/// A couple of iterations towards an interpolating surface undo the shrinkage of subdivision. Iterating to
/// convergence would add ripples.
void inflate_cage(PolygonMesh& cage) {
    const std::vector<Vec3> targets = cage.vertices;
    for (int step = 0; step < 2; ++step) {
        const std::vector<Patch> patches = catmull_clark_patches(cage, 0, [](const std::string&) {});
        const std::vector<Vec3> before = cage.vertices;
        for (std::size_t k = 0; k < cage.indices.size(); ++k) {
            const int v = cage.indices[k];
            cage.vertices[v] =
                before[v] + targets[v] - patches[k / 4].net.points[std::array{0, 12, 15, 3}[k % 4]];
        }
    }
}

Settled settle_cage(PolygonMesh& cage, const Matcher& matcher, const FitSchedule& schedule,
                    const std::function<void(double)>& progress) {
    constexpr int most_unfolding_rounds = 2;
    const int rounds = schedule.stages * schedule.rounds_each;
    CageFitter fitter(cage);
    Nets nets = fitter.nets();
    std::vector<Match> matches;
    std::size_t folds = 0;
    for (int round = 0; round < rounds || (folds > 0 && round < rounds + most_unfolding_rounds); ++round) {
        progress(1.0 * std::min(round, rounds) / rounds);
        if (round < rounds && round % schedule.rounds_each == 0 && folds == 0) fitter.rest_springs();
        if (round < rounds) matches = matcher.matches(nets);
        fitter.solve(matches);
        nets = fitter.nets();
        folds = fitter.stiffen_folds(nets);
    }
    for (std::size_t v = 0; v < cage.vertices.size(); ++v) cage.vertices[v] = fitter.vertex(v);
    if (folds > 0) folds = unfold(cage, fitter.weights(), nets);
    return {std::move(nets), folds};
}

}  // namespace filigree
