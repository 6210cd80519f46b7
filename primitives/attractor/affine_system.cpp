#include "primitives/attractor/affine_system.hpp"
#include "primitives/attractor/map_graph.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include <algorithm>
#include <numeric>

namespace filigree {
namespace {

constexpr std::size_t pieces_for_bounds = 20000;
constexpr int any_depth = std::numeric_limits<int>::max();

/// The d at which the d-th powers of the pieces' norms, all below 1, add up to the number of sets.
double similarity_dimension(const std::vector<Piece>& pieces, int sets) {
    double low = 0;
    double high = 64;
    for (int step = 0; step < 14; ++step) {
        const double middle = (low + high) / 2;
        double sum = 0;
        for (const Piece& piece : pieces) sum += std::pow(piece.norm, middle);
        (sum > sets ? low : high) = middle;
    }
    return high;
}

/// Computes AttractorBounds::norms. Any long composition of maps is a sequence of whole `pieces` followed by a
/// prefix of one more, so its norm is at most the product of theirs.
std::vector<double> greatest_norms(const AffineSystem& system, const std::vector<Piece>& pieces) {
    constexpr int longest = 256;
    double step = 0;
    for (const Affine& map : system.maps) step = std::max(step, spectral_norm(map.linear()));
    double rate = 0;
    int deepest = 1;
    for (const Piece& piece : pieces) {
        rate = std::max(rate, std::pow(piece.norm, 1.0 / piece.depth));
        deepest = std::max(deepest, piece.depth);
    }
    std::vector<double> norms;
    for (int n = 0; n <= longest; ++n) {
        const int start = std::min(n, deepest - 1);
        norms.push_back(step < 1 ? std::pow(step, n) : std::pow(step, start) * std::pow(rate, n - start));
    }
    // That bound is loose if a single map expands, so the first few levels are measured directly.
    for (int n = 1; step >= 1 && std::pow(system.maps.size(), n) <= 1024 && n < longest; ++n) {
        norms[n] = 0;
        for (const Piece& piece : split_into_pieces(system, pieces_for_bounds, n, -1))
            norms[n] = std::max(norms[n], piece.norm);
    }
    for (int n = 2; step >= 1 && n <= longest; ++n) {
        for (int k = 1; k < n; ++k) norms[n] = std::min(norms[n], norms[k] * norms[n - k]);
    }
    return norms;
}

}  // namespace

AffineSystem AffineSystem::showing(std::optional<int> set) const {
    AffineSystem copy = *this;
    if (!copy.graph) return copy;
    copy.graph->shown.resize(set ? 1 : sets());
    std::iota(copy.graph->shown.begin(), copy.graph->shown.end(), set.value_or(0));
    return copy;
}

double AffineSystem::pieces_at(int iterations) const {
    if (!graph) return std::pow(maps.size(), iterations);
    std::vector<double> counts(sets());
    for (const int set : graph->shown) counts[set] = 1;
    for (int n = 0; n < iterations; ++n) {
        std::vector<double> next(sets());
        for (std::size_t k = 0; k < maps.size(); ++k) next[from(k)] += counts[to(k)];
        counts = std::move(next);
    }
    return std::accumulate(counts.begin(), counts.end(), 0.0);
}

Affine affine_map(std::span<const double> numbers) {
    const int size = numbers.size() >= 12 ? 3 : 2;
    Affine map;
    map.matrix().setZero();
    for (int row = 0; row < size; ++row) {
        for (int column = 0; column < size; ++column) map(row, column) = numbers[row * size + column];
        map(row, 3) = numbers[size * size + row];
    }
    return map;
}

bool is_planar(const AffineSystem& system) {
    return std::ranges::all_of(system.maps, [](const Affine& map) { return map.matrix().row(2).isZero(0); });
}

double spectral_norm(const Mat3& matrix) {
    const double largest = matrix.cwiseAbs().maxCoeff();
    if (!std::isnormal(largest)) return largest;
    const Mat3 scaled = matrix / largest;
    Eigen::SelfAdjointEigenSolver<Mat3> solver;
    solver.computeDirect(scaled.transpose() * scaled, Eigen::EigenvaluesOnly);
    return largest * std::sqrt(solver.eigenvalues().maxCoeff());
}

std::optional<double> similarity_ratio(const Mat3& matrix, bool planar) {
    Mat3 gram = matrix.transpose() * matrix;
    if (planar && gram.col(2).isZero(0)) gram(2, 2) = gram(0, 0);
    // The tolerance is wide, because users type a rotation's cosines to only three or four digits.
    if ((gram - gram(0, 0) * Mat3::Identity()).norm() > 1e-3 * gram(0, 0)) return std::nullopt;
    return spectral_norm(matrix);
}

std::optional<double> common_ratio(const AffineSystem& system) {
    const bool planar = is_planar(system);
    const std::optional<double> first = similarity_ratio(system.maps.front().linear(), planar);
    for (const Affine& map : system.maps) {
        const std::optional<double> ratio = similarity_ratio(map.linear(), planar);
        if (!first || !ratio || std::abs(*ratio - *first) > 1e-3 * *first) return std::nullopt;
    }
    return first;
}

std::optional<double> similarity_dimension(const AffineSystem& system) {
    const bool planar = is_planar(system);
    std::vector<double> ratios;
    for (const Affine& map : system.maps) {
        const std::optional<double> ratio = similarity_ratio(map.linear(), planar);
        if (!ratio || (*ratio >= 1 && !system.graph)) return std::nullopt;
        if (*ratio > 0 || system.graph) ratios.push_back(*ratio);
    }
    if (system.graph) return graph_dimension(*system.graph, ratios);
    double low = 0, high = 1e6;
    for (int round = 0; round < 100; ++round) {
        const double middle = (low + high) / 2;
        double sum = 0;
        for (const double ratio : ratios) sum += std::pow(ratio, middle);
        (sum > 1 ? low : high) = middle;
    }
    return low;
}

std::vector<double> covering_probabilities(const AffineSystem& system) {
    const bool planar = is_planar(system);
    std::vector<double> shares;
    for (const Affine& map : system.maps) {
        const Mat3 linear = map.linear();
        shares.push_back(std::abs(planar ? linear.topLeftCorner<2, 2>().determinant() : linear.determinant()));
    }
    if (system.graph) {
        for (double& share : shares) share = std::pow(share, planar ? 1.0 / 2 : 1.0 / 3);
        shares = even_masses(*system.graph, shares);
    }
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    const double floor = total > 0 ? 0.04 * total / static_cast<double>(shares.size()) : 1;
    for (double& share : shares) share = std::max(share, floor);
    const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
    for (double& share : shares) share /= sum;
    return shares;
}

Vec3 starting_point(const AffineSystem& system) {
    if (system.graph) return starting_points(system)[system.graph->shown.at(0)];
    for (const Affine& map : system.maps) {
        const Mat3 difference = Mat3::Identity() - map.linear();
        if (std::abs(difference.determinant()) > 1e-12) return difference.inverse() * map.translation();
    }
    return Vec3::Zero();
}

std::vector<Vec3> starting_points(const AffineSystem& system) {
    if (!system.graph) return {starting_point(system)};
    // The first map into each set leads back round a cycle, whose fixed point is in the set.
    std::vector<Affine> maps(system.sets());
    std::vector<int> sources(system.sets());
    for (std::size_t k = system.maps.size(); k-- > 0;) {
        maps[system.to(k)] = system.maps[k];
        sources[system.to(k)] = system.from(k);
    }
    for (int doubling = 0; doubling < 24; ++doubling) {
        const std::vector<Affine> half = maps;
        const std::vector<int> halfway = sources;
        for (int set = 0; set < system.sets(); ++set) {
            maps[set] = half[set] * half[halfway[set]];
            sources[set] = halfway[halfway[set]];
        }
    }
    std::vector<Vec3> points;
    points.reserve(maps.size());
    for (const Affine& map : maps) points.emplace_back(map.translation());
    return points;
}

std::vector<Piece> root_pieces(const AffineSystem& system, const Affine& map) {
    const double norm = map.matrix().isIdentity(0) ? 1 : spectral_norm(map.linear());
    std::vector<Piece> roots;
    for (const int set : system.shown()) roots.push_back({map, norm, 0, system.label_of_set(set), set});
    return roots;
}

std::vector<Piece> split_into_pieces(const AffineSystem& system, std::size_t count, int max_depth,
                                     double least_norm, std::vector<Piece>* opened) {
    const auto smaller = [](const Piece& a, const Piece& b) { return a.norm < b.norm; };
    std::vector<Piece> whole;
    std::vector<Piece> heap = root_pieces(system);
    count = std::max(count, system.maps.size() + heap.size() - 1);
    // The splits are counted too, because a system of one map never gains a piece, and would loop for ever.
    for (std::size_t splits = 0;
         !heap.empty() && splits < count && whole.size() + heap.size() + system.maps.size() <= count + 1;
         ++splits) {
        std::ranges::pop_heap(heap, smaller);
        const Piece parent = heap.back();
        heap.pop_back();
        if (parent.depth >= max_depth || parent.norm <= least_norm || !(parent.norm < 1e100)) {
            whole.push_back(parent);
            continue;
        }
        if (opened != nullptr) opened->push_back(parent);
        for (std::size_t k = 0; k < system.maps.size(); ++k) {
            if (system.to(k) != parent.set) continue;
            const Affine map = parent.map * system.maps[k];
            heap.push_back({map, spectral_norm(map.linear()), parent.depth + 1,
                            parent.depth == 0 ? system.label_of_map(k) : parent.first, system.from(k)});
            std::ranges::push_heap(heap, smaller);
        }
    }
    whole.insert(whole.end(), heap.begin(), heap.end());
    return whole;
}

AttractorBounds attractor_bounds(const AffineSystem& system) {
    if (system.graph && std::ssize(system.graph->shown) < system.sets())
        return attractor_bounds(system.showing(std::nullopt));
    const std::vector<Piece> pieces = split_into_pieces(system, pieces_for_bounds, any_depth, 1e-9);
    if (!std::ranges::all_of(pieces, [](const Piece& piece) { return piece.norm < 0.999; })) return {};

    // A ball that every piece maps into itself holds the attractor.
    const auto radius_around = [&](const Vec3& centre) {
        double radius = 0;
        for (const Piece& piece : pieces)
            radius = std::max(radius, (piece.map * centre - centre).norm() / (1 - piece.norm));
        return radius;
    };
    const Vec3 start = starting_point(system);
    Box box = padded(Box(start), radius_around(start));
    for (int round = 0; round < 64; ++round) {
        Box images;
        for (const Piece& piece : pieces) images.extend(mapped(piece.map, box));
        images.extend(start).clamp(box);
        const bool settled = (box.sizes() - images.sizes()).norm() <= 1e-15 * box.sizes().norm();
        box = images;
        if (settled) break;
    }
    return {box, std::min(radius_around(box.center()), box.diagonal().norm() / 2),
            similarity_dimension(pieces, system.sets()), true, greatest_norms(system, pieces)};
}

Box placed_bounds(const AffineSystem& system, const AttractorBounds& bounds) {
    Box box;
    for (const Piece& piece : split_into_pieces(system, pieces_for_bounds, any_depth, 1e-9)) {
        box.extend(mapped(system.placement * piece.map, bounds.box));
    }
    return box;
}

}  // namespace filigree
