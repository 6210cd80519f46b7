#include "primitives/attractor/patch_ifs.hpp"

#include <Eigen/LU>
#include <Eigen/QR>
#include <unsupported/Eigen/KroneckerProduct>

namespace filigree {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

std::array<MatrixXd, 2> halves(int degree) {
    MatrixXd left = MatrixXd::Zero(degree + 1, degree + 1);
    for (int i = 0; i <= degree; ++i) {
        const auto weights = bernstein(i, 0.5);
        for (int j = 0; j <= i; ++j) left(i, j) = weights[j];
    }
    return {left, left.reverse()};
}

/// The Bernstein polynomials at 1/side, 2/side, …, 1, a row for each.
MatrixXd sampled_basis(int degree, Index side) {
    MatrixXd basis(side, degree + 1);
    for (Index i = 0; i < side; ++i) {
        const auto weights = bernstein(degree, static_cast<double>(i + 1) / static_cast<double>(side));
        for (int j = 0; j <= degree; ++j) basis(i, j) = weights[j];
    }
    return basis;
}

}  // namespace

std::array<MatrixXd, 4> subdivision_matrices(int degree_u, int degree_v) {
    const auto u = halves(degree_u);
    const auto v = halves(degree_v);
    std::array<MatrixXd, 4> result;
    for (int k = 0; k < 4; ++k) result[k] = Eigen::kroneckerProduct(u[k / 2], v[k % 2]);
    return result;
}

PatchIfs patch_ifs(const BezierNet& net) {
    const auto size = static_cast<Index>(net.points.size());
    MatrixXd xyz(size, 3);
    for (Index i = 0; i < size; ++i) xyz.row(i) = net.points[i].transpose();

    // A coordinate that the others nearly determine would make P ill-conditioned, so it is left out of P, and
    // the projection recovers it.
    constexpr double independence = 1e-3;
    MatrixXd p(size, size);
    MatrixXd span = MatrixXd::Constant(size, 1, 1 / std::sqrt(static_cast<double>(size)));
    Index rank = 0;
    for (int axis = 0; axis < 3; ++axis) {
        const MatrixXd column = xyz.col(axis);
        const MatrixXd rest = column - span * (span.transpose() * column);
        if (rest.norm() <= independence * column.norm()) continue;
        p.col(rank++) = column;
        span.conservativeResize(Eigen::NoChange, rank + 1);
        span.col(rank) = rest / rest.norm();
    }
    p.col(rank++).setOnes();
    const MatrixXd orthogonal = Eigen::HouseholderQR<MatrixXd>(span).householderQ();
    p.rightCols(size - rank) = orthogonal.rightCols(size - rank);

    const Eigen::PartialPivLU<MatrixXd> lu(p);
    PatchIfs ifs{
        net.degree_u, net.degree_v, subdivision_matrices(net.degree_u, net.degree_v), p.row(size - 1), {}};
    for (MatrixXd& map : ifs.maps) map = lu.solve(MatrixXd(map * p));
    ifs.projection = rank == 4 ? MatrixXd(MatrixXd::Identity(size, 3)) : MatrixXd(lu.solve(xyz));
    return ifs;
}

MatrixXd iterate(const PatchIfs& ifs, int iterations) {
    MatrixXd states = ifs.start;
    Index side = 1;
    for (int n = 0; n < iterations; ++n, side *= 2) {
        // The map applied last picks the quarter of the patch.
        MatrixXd next(4 * side * side, states.cols());
        for (int k = 0; k < 4; ++k) {
            const MatrixXd image = states * ifs.maps[k];
            for (Index i = 0; i < side; ++i) {
                next.middleRows((k / 2 * side + i) * 2 * side + k % 2 * side, side) =
                    image.middleRows(i * side, side);
            }
        }
        states = std::move(next);
    }
    return states * ifs.projection;
}

std::optional<BezierNet> recover_patch(const PatchIfs& ifs) {
    // Sample at least twice as many points each way as the net has. The fit is then overdetermined, so a zero
    // residual shows that the points do lie on a patch.
    int iterations = 1;
    while ((1 << iterations) < 2 * (std::max(ifs.degree_u, ifs.degree_v) + 1)) ++iterations;
    const Index side = Index{1} << iterations;
    const MatrixXd points = iterate(ifs, iterations);
    const MatrixXd u_basis = sampled_basis(ifs.degree_u, side);
    const MatrixXd v_basis = sampled_basis(ifs.degree_v, side);
    const Eigen::HouseholderQR<MatrixXd> u_fit(u_basis);
    const Eigen::HouseholderQR<MatrixXd> v_fit(v_basis);

    BezierNet net(ifs.degree_u, ifs.degree_v);
    for (int axis = 0; axis < 3; ++axis) {
        const MatrixXd by_v = Eigen::Map<const MatrixXd>(points.col(axis).data(), side, side);
        const MatrixXd by_u = MatrixXd(v_fit.solve(by_v)).transpose();
        const MatrixXd control = u_fit.solve(by_u);
        const MatrixXd fitted = v_basis * MatrixXd((u_basis * control).transpose());
        if (!((fitted - by_v).norm() <= 1e-7 * points.norm())) return std::nullopt;
        for (int i = 0; i <= net.degree_u; ++i) {
            for (int j = 0; j <= net.degree_v; ++j) net.at(i, j)[axis] = control(i, j);
        }
    }
    return net;
}

}  // namespace filigree
