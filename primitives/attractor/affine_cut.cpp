#include "primitives/attractor/affine_cut.hpp"

#include <atomic>
#include <numeric>

#include "primitives/base/parallel.hpp"

namespace filigree {
namespace {

/// Traverses the tree of pieces, in world space. A piece has one child for each map into its set.
class PieceTree {
public:
    PieceTree(const AffineSystem& system, const AttractorBounds& bounds, const PieceCut& cut)
        : system_(system), cut_(cut), whole_(bounds.radius), maps_into_(system.sets()) {
        for (std::size_t k = 0; k < system.maps.size(); ++k) maps_into_[system.to(k)].push_back(k);
        similar_ = similarity_ratio(system.placement.linear(), false).has_value();
        for (const Affine& map : system.maps) {
            ratios_.push_back(spectral_norm(map.linear()));
            similar_ = similar_ && similarity_ratio(map.linear(), is_planar(system));
        }
    }

    std::vector<Piece> roots() const {
        std::vector<Piece> all = root_pieces(system_, system_.placement);
        for (Piece& root : all) root.norm = spectral_norm(system_.placement.linear());
        return all;
    }
    double radius_of(const Piece& piece) const {
        return whole_ * (similar_ ? piece.norm : spectral_norm(piece.map.linear()));
    }

    bool is_leaf(const Piece& piece) const {
        if (piece.depth >= cut_.depth) return true;
        if (whole_ * piece.norm <= cut_.radius) return true;
        // No column of a matrix is longer than its spectral norm, so this cheap test usually avoids computing
        // the norm.
        return !similar_ && whole_ * piece.map.linear().colwise().norm().maxCoeff() <= cut_.radius &&
               radius_of(piece) <= cut_.radius;
    }

    /// Returns the child of `parent` for map k. The child's `norm` is only an upper bound, unless all maps are
    /// similarities.
    Piece child(const Piece& parent, std::size_t k) const {
        return {parent.map * system_.maps[k], parent.norm * ratios_[k], parent.depth + 1,
                parent.depth == 0 ? system_.label_of_map(k) : parent.first, system_.from(k)};
    }

    /// Returns the roots of subtrees that together cover the tree, in traversal order, as tasks for threads.
    std::vector<Piece> branches() const {
        std::vector<Piece> level = roots();
        for (int round = 0; round < 256 && level.size() * system_.maps.size() <= 4096; ++round) {
            std::vector<Piece> next;
            for (const Piece& piece : level) {
                if (is_leaf(piece)) {
                    next.push_back(piece);
                } else {
                    for (const std::size_t k : maps_into_[piece.set]) next.push_back(child(piece, k));
                }
            }
            level = std::move(next);
        }
        return level;
    }

    /// Calls `enter(piece)` depth first from `top`, with children in the order of the maps. It descends into
    /// the pieces for which `enter` returns true.
    template <class Enter>
    void walk(const Piece& top, const Enter& enter) const {
        for (std::vector<Piece> stack{top}; !stack.empty();) {
            const Piece piece = stack.back();
            stack.pop_back();
            if (!enter(piece)) continue;
            const std::vector<std::size_t>& maps = maps_into_[piece.set];
            for (std::size_t k = maps.size(); k-- > 0;) stack.push_back(child(piece, maps[k]));
        }
    }

    PieceCount count(const Piece& top, double most) const {
        PieceCount count;
        walk(top, [&](const Piece& piece) {
            if (count.pieces > most) return false;
            if (!is_leaf(piece)) return true;
            count = {count.pieces + 1, std::max(count.deepest, piece.depth)};
            return false;
        });
        return count;
    }

private:
    const AffineSystem& system_;
    PieceCut cut_;
    double whole_;
    std::vector<std::vector<std::size_t>> maps_into_;  // For each set.
    bool similar_;
    std::vector<double> ratios_;
};

}  // namespace

PieceCount count_pieces(const AffineSystem& system, const AttractorBounds& bounds, const PieceCut& cut,
                        double most) {
    const PieceTree tree(system, bounds, cut);
    const std::vector<Piece> branches = tree.branches();
    std::vector<int> depths(branches.size());
    std::atomic<std::int64_t> total = 0;
    parallel_each(branches.size(), [&](std::size_t i) {
        const PieceCount count = tree.count(branches[i], most - static_cast<double>(total));
        total += static_cast<std::int64_t>(count.pieces);
        depths[i] = count.deepest;
    });
    return {static_cast<double>(total), std::ranges::max(depths)};
}

std::pair<PieceCut, PieceCount> finest_cut(const AffineSystem& system, const AttractorBounds& bounds,
                                           double most) {
    // The count grows as radius^(-dimension), so a cut with few pieces predicts the radius for one with many.
    constexpr std::size_t sample = 20000;
    constexpr double finest_share = 1e-6;
    const std::vector<Piece> pieces = split_into_pieces(system, sample, PieceCut().depth, finest_share);
    const double whole = bounds.radius * spectral_norm(system.placement.linear());
    const double exponent = 1 / std::max(bounds.dimension, 0.1);
    const double share = std::ranges::max(pieces, {}, &Piece::norm).norm *
                         std::pow(static_cast<double>(pieces.size()) / (0.8 * most), exponent);
    for (PieceCut cut{.radius = whole * std::max(share, finest_share)};;
         cut.radius *= std::pow(1.5, exponent)) {
        if (const PieceCount count = count_pieces(system, bounds, cut, most); count.pieces <= most)
            return {cut, count};
    }
}

PointSet cut_points(const AffineSystem& system, const AttractorBounds& bounds, const PieceCut& cut,
                    const PointOptions& options, const PieceStyle& style) {
    const PieceTree tree(system, bounds, cut);
    const std::vector<Piece> branches = tree.branches();
    std::vector<std::size_t> starts(branches.size() + 1);
    parallel_each(branches.size(), [&](std::size_t i) {
        starts[i + 1] = static_cast<std::size_t>(tree.count(branches[i], infinity).pieces);
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());

    PointSet set;
    const double largest =
        std::max(cut.radius, tree.radius_of(tree.roots()[0]) * bounds.greatest_norm(cut.depth));
    set.space =
        LocalSpace::around(padded(mapped(system.placement, bounds.box), options.radius.value_or(largest)));
    set.points.resize(starts.back());
    if (options.labelling != Labelling::none) set.labels.resize(starts.back());
    const std::vector<Vec3> own_points = starting_points(system);
    const Vec3 middle = bounds.box.center();
    parallel_each(branches.size(), [&](std::size_t i) {
        std::size_t at = starts[i];
        tree.walk(branches[i], [&](const Piece& piece) {
            if (!tree.is_leaf(piece)) return true;
            const double radius =
                options.radius ? *options.radius : std::max(tree.radius_of(piece), style.least_radius);
            if (!set.labels.empty()) set.labels[at] = static_cast<std::uint32_t>(piece.first);
            set.points[at++] = set.space.ball(
                piece.map * (piece.depth == cut.depth || !style.centred ? own_points[piece.set] : middle),
                radius);
            return false;
        });
    });
    return set;
}

double pieces_around(const AffineSystem& system, const AttractorBounds& bounds, std::span<const Vec3> points,
                     double most) {
    constexpr std::size_t trials = 32;
    const double finest = 1e-3 * bounds.radius * spectral_norm(system.placement.linear());
    const PieceTree tree(system, bounds, {.radius = finest});
    double opened = 0;
    for (std::size_t trial = 0; trial < trials; ++trial) {
        const Vec3& point = points[trial * (points.size() / trials)];
        const auto enter = [&](const Piece& piece) {
            const bool holds =
                opened < most * trials && mapped(piece.map, bounds.box).exteriorDistance(point) <= finest &&
                (piece.map * bounds.box.center() - point).norm() <= tree.radius_of(piece) + finest;
            opened += holds ? 1 : 0;
            return holds && !tree.is_leaf(piece);
        };
        for (const Piece& root : tree.roots()) tree.walk(root, enter);
    }
    return opened / trials;
}

}  // namespace filigree
