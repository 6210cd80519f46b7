#include "primitives/attractor/map_graph.hpp"

#include <numeric>

namespace filigree {
namespace {

/// Which sets the shown ones are made from.
std::vector<bool> needed_sets(const MapGraph& graph) {
    std::vector<bool> needed(graph.names.size());
    for (const int set : graph.shown) needed[set] = true;
    for (std::size_t round = 0; round < needed.size(); ++round) {
        for (std::size_t k = 0; k < graph.to.size(); ++k) {
            if (needed[graph.to[k]]) needed[graph.from[k]] = true;
        }
    }
    return needed;
}

/// Whether the matrix M of the ratios' powers has a spectral radius below 1. That is so exactly when Gaussian
/// elimination of 1 − M meets only positive pivots.
bool shrinks(const MapGraph& graph, const std::vector<bool>& needed, std::span<const double> ratios,
             double power) {
    const auto size = static_cast<int>(needed.size());
    Eigen::MatrixXd rest = Eigen::MatrixXd::Identity(size, size);
    for (std::size_t k = 0; k < ratios.size(); ++k) {
        if (needed[graph.to[k]]) rest(graph.to[k], graph.from[k]) -= std::pow(ratios[k], power);
    }
    for (int i = 0; i < size; ++i) {
        if (!(rest(i, i) > 0)) return false;
        for (int j = i + 1; j < size; ++j) rest.col(j) -= rest(i, j) / rest(i, i) * rest.col(i);
    }
    return true;
}

}  // namespace

std::optional<double> graph_dimension(const MapGraph& graph, std::span<const double> ratios) {
    const std::vector<bool> needed = needed_sets(graph);
    double low = 0, high = 64;
    if (!shrinks(graph, needed, ratios, high)) return std::nullopt;
    for (int round = 0; round < 48; ++round)
        (shrinks(graph, needed, ratios, (low + high) / 2) ? high : low) = (low + high) / 2;
    return low;
}

std::vector<double> even_masses(const MapGraph& graph, std::span<const double> ratios) {
    const double dimension = std::min(graph_dimension(graph, ratios).value_or(3), 3.0);
    std::vector<double> shares, sets(graph.names.size(), 1);
    for (const double ratio : ratios) shares.push_back(std::pow(ratio, dimension));
    // The sets' masses are the matrix's leading eigenvector. Each round keeps the old masses too, so that those
    // of a periodic graph settle.
    for (int round = 0; round < 200; ++round) {
        std::vector<double> next = sets;
        for (std::size_t k = 0; k < shares.size(); ++k) next[graph.to[k]] += shares[k] * sets[graph.from[k]];
        const double total = std::accumulate(next.begin(), next.end(), 0.0);
        for (std::size_t set = 0; set < sets.size(); ++set) sets[set] = next[set] / total;
    }
    for (std::size_t k = 0; k < shares.size(); ++k) shares[k] *= sets[graph.from[k]];
    return shares;
}

}  // namespace filigree
