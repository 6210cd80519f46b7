#include "primitives/fit/fit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <Eigen/IterativeLinearSolvers>
#include <numeric>

#include "primitives/base/error.hpp"
#include "primitives/base/parallel.hpp"
#include "primitives/fit/cage_weights.hpp"
#include "primitives/fit/folds.hpp"
#include "primitives/fit/matching.hpp"
#include "primitives/fit/remesh.hpp"

namespace filigree {

namespace {

using Sparse = Eigen::SparseMatrix<double>;
using Places = Eigen::MatrixX3d;

/// Whether a tenth of the triangles have over half of the area.
bool is_lopsided(const Manifold& mesh) {
    std::vector<double> areas(mesh.triangles.size());
    for (std::size_t t = 0; t < areas.size(); ++t) areas[t] = mesh.area_normal(t).norm() / 2;
    std::ranges::sort(areas, std::greater());
    return std::accumulate(areas.begin(), areas.begin() + std::ssize(areas) / 10, 0.0) > mesh.area() / 2;
}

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

    const Sparse& weights() const { return weights_; }
    Vec3 vertex(std::size_t v) const { return places_.row(static_cast<Eigen::Index>(v)); }

private:
    /// Beside the weight of a patch's matches.
    static constexpr double usual_stiffness = 0.004;

    /// Each side of each quad resists a change from what it first was, and short sides resist more.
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

FittedCage fit_cage(const TriangleSet& set, int patches, const std::function<void(double)>& progress) {
    constexpr int rounds = 6, most_unfolding_rounds = 2;
    const std::size_t wanted = std::max((patches + 1) / 3, 1);
    std::vector<std::string> repairs;
    Manifold mesh = mended(set, repairs);
    if (!(mesh.area() > 1e-3)) throw InputError("the mesh has no area to fit patches to");
    find_creases(mesh, std::max<std::size_t>(wanted, 400), repairs);
    progress(0.1);
    Manifold coarse = remeshed(mesh, wanted, [&](double share) { progress(0.1 + 0.5 * share); });
    // With the very fewest, the small features take nearly all, and nothing is left for the shape.
    if (coarse.triangles.size() > wanted + wanted / 20 && is_lopsided(coarse))
        coarse = remeshed(mesh, 3 * coarse.triangles.size() / 2, [&](double) { progress(0.6); });
    FittedCage fit{quad_cage(coarse)};
    if (!repairs.empty())
        fit.remarks.push_back(fmt::format("to fit it, the mesh was mended: {}", fmt::join(repairs, "; ")));
    if (const auto count = static_cast<double>(fit.cage.face_count()); count > 1.05 * patches) {
        fit.remarks.push_back(
            fmt::format("fit = {} is too few for its parts, holes and sharp edges, so {} patches are used",
                        patches, count_text(count)));
    }

    const Matcher matcher(mesh, coarse);
    CageFitter fitter(fit.cage);
    Nets nets = fitter.nets();
    std::vector<Match> matches;
    std::size_t folds = 0;
    for (int round = 0; round < rounds || (folds > 0 && round < rounds + most_unfolding_rounds); ++round) {
        progress(0.65 + 0.3 * std::min(round, rounds) / rounds);
        if (round < rounds) matches = matcher.matches(nets);
        fitter.solve(matches);
        nets = fitter.nets();
        folds = fitter.stiffen_folds(nets);
    }
    for (std::size_t v = 0; v < fit.cage.vertices.size(); ++v) fit.cage.vertices[v] = fitter.vertex(v);
    if (folds > 0) folds = unfold(fit.cage, fitter.weights(), nets);
    if (folds > 0)
        fit.remarks.push_back(fmt::format(
            "{} of the patches are folded, where the shape is too fine for them; raise 'fit'", folds));

    const auto [rms, greatest] = matcher.distances(nets);
    const double diagonal = world_bounds(Frame(), set.vertices).diagonal().norm();
    fit.rms_error = rms / diagonal;
    fit.max_error = greatest / diagonal;
    if (fit.rms_error > 0.015)
        fit.remarks.push_back(fmt::format(
            "the patches lie {:.1f}% of its diagonal from the mesh (rms); raise 'fit' for a likeness",
            100 * fit.rms_error));
    for (Vec3& vertex : fit.cage.vertices) vertex = set.frame.to_world(vertex);
    // An attractor's points lie on two of a patch's sides. With the quads turned like a windmill's sails, each
    // edge gets them once.
    for (auto quad = fit.cage.indices.begin(); quad != fit.cage.indices.end(); quad += 4)
        std::rotate(quad, quad + 3, quad + 4);
    return fit;
}

}  // namespace filigree
