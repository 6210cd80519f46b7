#include "renderer/descent/affine_tables.hpp"

#include <algorithm>

namespace filigree {
namespace {

constexpr std::size_t most_parts = 8192;

/// The spectral norm, by a short cut for a matrix whose columns are at right angles.
double norm_of(const Mat3& matrix) {
    const Mat3 gram = matrix.transpose() * matrix;
    const double longest = gram.diagonal().maxCoeff();
    return std::abs(gram(0, 1)) + std::abs(gram(0, 2)) + std::abs(gram(1, 2)) < 1e-14 * longest
               ? std::sqrt(longest)
               : spectral_norm(matrix);
}

/// The least factor by which the piece's map lengthens a vector.
double stretch_of(const Piece& piece) {
    const double volume = std::abs(piece.map.linear().determinant());
    if (volume > std::pow(piece.norm, 3) * (1 - 1e-12)) return piece.norm;
    return volume > 1e-200 ? 1 / norm_of(piece.map.linear().inverse()) : 0;
}

/// A piece, and the set that it is a part of.
struct SetPiece : Piece {
    int whole;
};

/// Pieces that together make all the sets.
struct Cut {
    std::vector<SetPiece> pieces;
    double least_skipped = infinity;

    double greatest_norm() const { return std::ranges::max(pieces, {}, &Piece::norm).norm; }
    std::vector<Piece> pieces_of(int set) const {
        std::vector<Piece> own;
        for (const SetPiece& piece : pieces) {
            if (piece.whole == set) own.push_back(piece);
        }
        return own;
    }
};

/// Splits the pieces until no norm is over `norm`. Returns nothing if that makes too many.
std::optional<Cut> refined(Cut cut, const AffineSystem& system, double norm) {
    std::vector<SetPiece> waiting = std::exchange(cut.pieces, {});
    for (std::size_t splits = 0; !waiting.empty();) {
        const SetPiece piece = waiting.back();
        waiting.pop_back();
        if (piece.norm <= norm) {
            cut.pieces.push_back(piece);
            continue;
        }
        if (cut.pieces.size() + waiting.size() + system.maps.size() > most_parts || ++splits > most_parts)
            return std::nullopt;
        // A piece that is nearly flat would rule out every table but the first. It is taken to be a little
        // rounder, and at worst is then drawn a little finer than it need be.
        const double width = std::max(stretch_of(piece), piece.norm / 4);
        cut.least_skipped = std::min(cut.least_skipped, width);
        for (std::size_t k = 0; k < system.maps.size(); ++k) {
            if (system.to(k) != piece.set) continue;
            const Affine product = piece.map * system.maps[k];
            waiting.push_back(
                {{product, norm_of(product.linear()), piece.depth + 1, piece.first, system.from(k)},
                 piece.whole});
        }
    }
    return cut;
}

/// The maps themselves, and then ever finer cuts, each with at least twice as many pieces.
std::vector<Cut> cuts_of(const AffineSystem& system) {
    std::vector<Cut> cuts(1);
    for (std::size_t k = 0; k < system.maps.size(); ++k) {
        const Affine& map = system.maps[k];
        cuts[0].pieces.push_back(
            {{map, spectral_norm(map.linear()), 1, system.label_of_map(k), system.from(k)}, system.to(k)});
    }
    for (std::optional<Cut> cut = cuts[0]; cut->greatest_norm() > 1e-3;) {
        const double norm = 0.75 * cut->greatest_norm();
        cut = refined(std::move(*cut), system, norm);
        if (!cut) break;
        if (cut->pieces.size() >= 2 * cuts.back().pieces.size()) cuts.push_back(*cut);
    }
    for (std::size_t k = cuts.size() - 2; cuts.size() > AffineTables::most_tables;
         k = std::max<std::size_t>(k, 3) - 2)
        cuts.erase(cuts.begin() + static_cast<std::ptrdiff_t>(k));
    return cuts;
}

/// A lower bound on how far the attractor reaches from the origin in every direction. It is negative if the
/// origin may lie outside its convex hull.
double least_reach(const std::vector<SetPiece>& pieces, const Vec3& start) {
    // No direction is farther than `gap`, in radians, from one of those on this Fibonacci spiral.
    constexpr int directions = 400;
    constexpr double gap = 0.14;
    std::vector<Vec3> points;
    points.reserve(pieces.size());
    // Any points of the attractor give a lower bound, and a few hundred a good one.
    for (std::size_t i = 0; i < pieces.size(); i += pieces.size() / 1000 | 1U)
        points.push_back(pieces[i].map * start);
    double least = 1;
    for (int k = 0; k < directions; ++k) {
        const double z = 1 - (2 * k + 1.0) / directions, angle = 2 * pi * std::numbers::phi * k;
        const Vec3 direction(std::sqrt(1 - z * z) * std::cos(angle), std::sqrt(1 - z * z) * std::sin(angle), z);
        double reach = -1;
        for (const Vec3& point : points) reach = std::max(reach, point.dot(direction));
        least = std::min(least, reach);
    }
    return least - gap;
}

/// Builds the tree over one cut, and appends it to the tables.
class TableBuilder {
public:
    /// `covers` has a coarse cut of each set, whose boxes hold it more tightly than its own box does once
    /// turned.
    TableBuilder(const BvhBuilder& builder, const std::vector<Piece>& pieces,
                 const std::vector<std::vector<Piece>>& covers, const Vec3& half_box, AffineTables& tables)
        : pieces_(pieces), tables_(tables), first_part_(static_cast<std::int32_t>(tables.parts.size())) {
        // A WideBvh expects coordinates of about this size.
        constexpr double scale = 1024;
        const Box own = padded(Box(-half_box, half_box), 1e-9);
        std::vector<Box> boxes;
        for (const Piece& piece : pieces) {
            Box box;
            for (const Piece& part : covers[piece.set]) box.extend(mapped(piece.map * part.map, own));
            boxes_.push_back(box.intersection(mapped(piece.map, own)));
            boxes.emplace_back(scale * boxes_.back().min(), scale * boxes_.back().max());
            tables.parts.emplace_back(piece);
        }
        const WideBvh tree(builder, boxes);
        std::vector<std::size_t> all;
        root_ = add_node(tree, tree.root, all);
    }

    std::int32_t root() const { return root_; }

private:
    /// Returns the node's index, and appends the numbers of the pieces below it to `below`.
    std::int32_t add_node(const WideBvh& tree, std::int32_t place, std::vector<std::size_t>& below) {
        AffineTables::Node node{};
        // An unused slot has an inverted box, which no ray hits.
        for (std::size_t side = 0; side < 6; ++side)
            node.planes[side].fill(static_cast<float>(side % 2 == 0 ? infinity : -infinity));
        for (std::size_t slot = 0; slot < WideBvh::arity; ++slot) {
            // A tree of one box has no node of its own.
            const std::int32_t child = place >= 0 ? tree.nodes[place].children[slot] : slot == 0 ? place : 0;
            node.orders[slot] = place >= 0 ? tree.nodes[place].orders[slot] : 0x11111111 * slot;
            if (child == 0) continue;
            const std::size_t first = below.size();
            if (child < 0) below.push_back(-2 - child);
            node.children[slot] =
                child < 0 ? AffineTables::is_part + (first_part_ - 2 - child) : add_node(tree, child, below);
            bound(node, slot, std::span(below).subspan(first));
        }
        tables_.nodes.push_back(node);
        return static_cast<std::int32_t>(tables_.nodes.size() - 1);
    }

    void bound(AffineTables::Node& node, std::size_t slot, std::span<const std::size_t> members) const {
        Box box;
        for (const std::size_t i : members) box.extend(boxes_[i]);
        const Vec3 centre = members.size() == 1 ? Vec3(pieces_[members[0]].map.translation()) : box.center();
        double radius = 0;
        for (const std::size_t i : members)
            radius = std::max(radius, (pieces_[i].map.translation() - centre).norm() + pieces_[i].norm);
        for (int axis = 0; axis < 3; ++axis) {
            node.planes[2 * axis][slot] = static_cast<float>(box.min()[axis]);
            node.planes[2 * axis + 1][slot] = static_cast<float>(box.max()[axis]);
            node.centre[axis][slot] = static_cast<float>(centre[axis]);
        }
        node.radius[slot] = static_cast<float>(radius);
    }

    const std::vector<Piece>& pieces_;
    AffineTables& tables_;
    std::int32_t first_part_, root_ = 0;
    std::vector<Box> boxes_;  // One for each piece.
};

}  // namespace

bool keeps_axes(const Mat3& matrix) {
    const auto is_used = matrix.array().abs() > 1e-9 * matrix.norm();
    return is_used.rowwise().count().maxCoeff() <= 1 && is_used.colwise().count().maxCoeff() <= 1;
}

AffineTables::Part::Part(const Piece& piece)
    : rows{}, norm(piece.norm), depth(piece.depth), first(piece.first), set(piece.set) {
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 4; ++j) rows[i][j] = piece.map.matrix()(i, j);
    }
}

AffineTables::AffineTables(const BvhBuilder& builder, const AffineSystem& system, const Vec3& half_box,
                           const Vec3& start) {
    const std::vector<Cut> cuts = cuts_of(system);
    roots.resize(system.sets());
    turns = system.graph ||
            !std::ranges::all_of(system.maps, [](const Affine& map) { return keeps_axes(map.linear()); });
    least_skipped.fill(-1);
    nodes.emplace_back();  // No child may be node 0, which stands for an unused slot.
    for (std::size_t k = 0; k < cuts.size(); ++k) {
        // The finer the cover, the tighter the boxes. Its size is limited by the time that it takes.
        constexpr std::size_t most_images = 200'000;
        std::vector<std::vector<Piece>> covers(system.sets(), {{Affine::Identity(), 1, 0, 0}});
        for (const Cut& cut : cuts) {
            if (!turns || cut.pieces.size() * cuts[k].pieces.size() > most_images * system.sets()) continue;
            for (int set = 0; set < system.sets(); ++set) covers[set] = cut.pieces_of(set);
        }
        for (int set = 0; set < system.sets(); ++set)
            roots[set][k] = TableBuilder(builder, cuts[k].pieces_of(set), covers, half_box, *this).root();
        greatest_norms[k] = cuts[k].greatest_norm();
        least_stretches[k] = infinity;
        for (const Piece& piece : cuts[k].pieces)
            least_stretches[k] = std::min(least_stretches[k], stretch_of(piece));
        least_skipped[k] = static_cast<float>(cuts[k].least_skipped);
        depths[k] = std::ranges::max(cuts[k].pieces, {}, &Piece::depth).depth;
    }

    least_stretch_powers[0] = greatest_norm_powers[0] = 1;
    for (std::size_t k = 1; k < least_stretch_powers.size(); ++k) {
        least_stretch_powers[k] = least_stretch_powers[k - 1] * least_stretches[0];
        greatest_norm_powers[k] = greatest_norm_powers[k - 1] * greatest_norms[0];
    }
    double excess = 0;
    for (const Piece& piece : cuts[0].pieces)
        excess = std::max(excess, piece.map.translation().norm() + piece.norm - 1);
    nesting = static_cast<float>(greatest_norms[0] < 0.999 ? 1.0001 + excess / (1 - greatest_norms[0]) : 1e6);
    reach = system.graph ? -1 : turns ? least_reach(cuts.back().pieces, start) : half_box.minCoeff();
}

}  // namespace filigree
