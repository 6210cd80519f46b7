#include "primitives/fit/limbs.hpp"

#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "primitives/base/disjoint_sets.hpp"
#include "primitives/fit/sections.hpp"

namespace filigree {

namespace {

/// Returns, for each half-edge, whether it is on a boundary or on a crease that bends by more than `sharpest`
/// radians.
std::vector<bool> hard_sides(const Manifold& mesh, double sharpest) {
    const std::set<Edge> creases(mesh.creases.begin(), mesh.creases.end());
    const std::vector<std::uint32_t> across = opposite_sides(mesh.triangles);
    std::vector<bool> hard(across.size());
    for (std::uint32_t side = 0; side < across.size(); ++side) {
        if (across[side] == no_side) {
            hard[side] = true;
        } else if (creases.contains(
                       {start_of_side(mesh.triangles, side), start_of_side(mesh.triangles, next_side(side))}) &&
                   mesh.area_normal(side / 3).normalized().dot(
                       mesh.area_normal(across[side] / 3).normalized()) < std::cos(sharpest)) {
            hard[side] = hard[across[side]] = true;
        }
    }
    return hard;
}

/// Cuts a convex polygon along chords between its corners, and then into triangles. A chord that would cross
/// an earlier one is left out.
void cut_by_chords(VertexRing polygon, const std::vector<Edge>& chords, std::vector<Triangle>& triangles) {
    std::vector<VertexRing> parts{std::move(polygon)};
    for (const auto& [from, to] : chords) {
        for (std::size_t p = parts.size(); p-- > 0;) {
            VertexRing& part = parts[p];
            auto first = std::ranges::find(part, from), second = std::ranges::find(part, to);
            if (first == part.end() || second == part.end()) continue;
            if (second < first) std::swap(first, second);
            VertexRing cut(first, second + 1);
            part.erase(first + 1, second);
            parts.push_back(std::move(cut));
            break;
        }
    }
    for (const VertexRing& part : parts) {
        for (std::size_t k = 2; k < part.size(); ++k) triangles.push_back({part[0], part[k - 1], part[k]});
    }
}

/// Returns the mesh with edges inserted along the sections, and fills `rings` with each section's vertices. The
/// original vertices keep their indices, and those of the rings follow.
Manifold cut_along(const Manifold& mesh, const std::vector<TubeSection>& sections,
                   std::vector<VertexRing>& rings) {
    struct Cuts {
        // The vertices on the triangle's perimeter, each with its position round it, from 0 to 3.
        std::vector<std::pair<double, std::uint32_t>> stops;
        std::vector<Edge> chords;
    };
    const std::vector<std::uint32_t> across = opposite_sides(mesh.triangles);
    Manifold cut{mesh.points, {}, {}, mesh.boundary};
    std::map<std::uint32_t, Cuts> cuts;
    for (const TubeSection& section : sections) {
        VertexRing& ring = rings.emplace_back(section.points.size());
        std::iota(ring.begin(), ring.end(), static_cast<std::uint32_t>(cut.points.size()));
        cut.points.insert(cut.points.end(), section.points.begin(), section.points.end());
        for (std::size_t k = 0; k < ring.size(); ++k) {
            const auto [side, along] = section.exits[k];
            cuts[side / 3].stops.emplace_back(side % 3 + along, ring[k]);
            cuts[side / 3].chords.push_back({ring[(k + ring.size() - 1) % ring.size()], ring[k]});
            cuts[across[side] / 3].stops.emplace_back(across[side] % 3 + 1 - along, ring[k]);
        }
    }
    for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
        const auto found = cuts.find(t);
        if (found == cuts.end()) {
            cut.triangles.push_back(mesh.triangles[t]);
            continue;
        }
        auto& [stops, chords] = found->second;
        for (int k = 0; k < 3; ++k) stops.emplace_back(k, mesh.triangles[t][k]);
        std::ranges::sort(stops);
        VertexRing polygon;
        for (const auto& [place, vertex] : stops) polygon.push_back(vertex);
        cut_by_chords(std::move(polygon), chords, cut.triangles);
    }
    return cut;
}

/// Cuts the mesh along rings, and chains the pieces that lie between two rings into limbs. The two sides of a
/// ring are its banks: ring r has bank 2r on its left and bank 2r + 1 on its right.
class LimbFinder {
public:
    LimbFinder(const Manifold& mesh, int patches, double sharpest) : hard_(mesh.points.size()) {
        const std::vector<bool> barred = hard_sides(mesh, sharpest);
        for (std::uint32_t side = 0; side < barred.size(); ++side) {
            if (barred[side]) hard_[start_of_side(mesh.triangles, side)] = true;
        }
        const std::vector<TubeSection> sections = tube_sections(mesh, barred, patches);
        for (const TubeSection& section : sections) outlines_.emplace_back(section.points);
        mesh_ = cut_along(mesh, sections, rings_);
        find_pieces();
    }

    LimbSegmentation anatomy() && {
        LimbSegmentation all{{}, {}, std::vector<bool>(pieces_.size())};
        std::vector<char> seen(rings_.size());
        // Open chains are followed first, from their ends, so the rings that remain belong to closed chains.
        for (const bool closed : {false, true}) {
            for (std::uint32_t first = 0; first < piece_at_.size(); ++first) {
                if (seen[first / 2] != 0 || (!closed && is_slice(piece_at_[first ^ 1U]))) continue;
                std::vector<std::uint32_t> chain{first};
                while (std::exchange(seen[chain.back() / 2], 1) == 0 && is_slice(piece_at_[chain.back()])) {
                    const auto& banks = pieces_[piece_at_[chain.back()]].banks;
                    chain.push_back(banks[banks[0] == chain.back() ? 1 : 0] ^ 1U);
                }
                if (!closed) trim(chain);
                if (is_long(chain)) all.limbs.push_back(limb_along(chain, closed));
            }
        }
        for (const Limb& limb : all.limbs) {
            for (const std::uint32_t slice : limb.slices) all.in_limb[slice] = true;
        }
        // Merge the pieces on either side of each ring that touches no limb.
        DisjointSets joined(pieces_.size());
        for (std::size_t bank = 0; bank < piece_at_.size(); bank += 2) {
            if (!all.in_limb[piece_at_[bank]] && !all.in_limb[piece_at_[bank + 1]])
                joined.join(piece_at_[bank], piece_at_[bank + 1]);
        }
        for (const std::uint32_t piece : piece_of_) all.pieces.push_back(joined.root(piece));
        for (Limb& limb : all.limbs) limb.ends = {joined.root(limb.ends[0]), joined.root(limb.ends[1])};
        all.mesh = std::move(mesh_);
        return all;
    }

private:
    struct Piece {
        std::vector<std::uint32_t> banks;
        double area = 0;
        /// The piece's triangles, less its edges on rings and twice its other vertices. That is -2 times its
        /// Euler characteristic, so an annulus has 0.
        std::ptrdiff_t excess = 0;
        bool hard = false;
    };

    void find_pieces() {
        std::vector<std::uint32_t> next(mesh_.points.size(), no_side), ring_of = next;
        for (std::uint32_t r = 0; r < rings_.size(); ++r) {
            for (std::size_t k = 0; k < rings_[r].size(); ++k) {
                next[rings_[r][k]] = rings_[r][(k + 1) % rings_[r].size()];
                ring_of[rings_[r][k]] = r;
            }
        }
        const std::vector<std::uint32_t> across = opposite_sides(mesh_.triangles);
        DisjointSets sets(mesh_.triangles.size());
        std::vector<std::uint32_t> triangle_at(2 * rings_.size());
        for (std::uint32_t side = 0; side < across.size(); ++side) {
            const std::uint32_t a = start_of_side(mesh_.triangles, side),
                                b = start_of_side(mesh_.triangles, next_side(side));
            if (next[a] == b || next[b] == a) {
                triangle_at[2 * ring_of[a] + (next[a] == b ? 0 : 1)] = side / 3;
            } else if (across[side] != no_side) {
                sets.join(side / 3, across[side] / 3);
            }
        }
        std::vector<bool> counted(hard_.size());
        for (std::uint32_t t = 0; t < mesh_.triangles.size(); ++t) {
            if (sets.root(t) == t) pieces_.emplace_back();
            piece_of_.push_back(sets.root(t) == t ? static_cast<std::uint32_t>(pieces_.size() - 1)
                                                  : piece_of_[sets.root(t)]);
            Piece& piece = pieces_[piece_of_[t]];
            piece.area += mesh_.area_normal(t).norm() / 2;
            ++piece.excess;
            for (const std::uint32_t v : mesh_.triangles[t]) {
                if (v >= hard_.size() || counted[v]) continue;
                counted[v] = true;
                piece.excess -= 2;
                piece.hard = piece.hard || hard_[v];
            }
        }
        for (std::uint32_t bank = 0; bank < triangle_at.size(); ++bank) {
            Piece& piece = pieces_[piece_at_.emplace_back(piece_of_[triangle_at[bank]])];
            piece.banks.push_back(bank);
            piece.excess -= std::ssize(rings_[bank / 2]);
        }
    }

    /// Whether a piece is a short length of plain tube, with no branch, hole or handle.
    bool is_slice(std::uint32_t number) const {
        const Piece& piece = pieces_[number];
        if (piece.banks.size() != 2 || piece.excess != 0 || piece.hard) return false;
        const SectionShape &a = outlines_[piece.banks[0] / 2], &b = outlines_[piece.banks[1] / 2];
        const double length = (a.centre - b.centre).norm();
        return length < a.radius() + b.radius() &&
               piece.area < 0.75 * (a.girth + b.girth) * std::max(length, a.radius() / 2);
    }

    /// Removes the rings at either end of a chain where the tube already widens into a joint.
    void trim(std::vector<std::uint32_t>& chain) const {
        constexpr std::size_t depth = 3;
        for (int end = 0; end < 2; ++end) {
            for (std::size_t left = 2 * depth; left > 0 && chain.size() > depth; --left) {
                const SectionShape &last = outlines_[chain.back() / 2],
                                   &within = outlines_[chain[chain.size() - 1 - depth] / 2];
                if (last.reach < 1.2 * within.reach) break;
                chain.pop_back();
            }
            std::ranges::reverse(chain);
        }
    }

    bool is_long(const std::vector<std::uint32_t>& chain) const {
        double radii = 0;
        for (std::size_t k = 1; k < chain.size(); ++k) {
            const SectionShape &a = outlines_[chain[k - 1] / 2], &b = outlines_[chain[k] / 2];
            radii += 2 * (a.centre - b.centre).norm() / (a.radius() + b.radius());
        }
        return chain.size() > 4 && radii > 1.8;
    }

    /// Builds a limb from `chain`, which lists for each ring the bank that faces forwards along the limb.
    Limb limb_along(const std::vector<std::uint32_t>& chain, bool closed) const {
        Limb limb{{}, {}, closed, {piece_at_[chain.front() ^ 1U], piece_at_[chain.back()]}};
        for (const std::uint32_t bank : chain) {
            VertexRing& ring = limb.rings.emplace_back(rings_[bank / 2]);
            if (bank % 2 == 1) std::ranges::reverse(ring);
            limb.slices.push_back(piece_at_[bank]);
        }
        limb.slices.pop_back();
        return limb;
    }

    std::vector<bool> hard_;  // For each vertex of the uncut mesh, whether it is on one of the hard_sides().
    Manifold mesh_;
    std::vector<VertexRing> rings_;
    std::vector<SectionShape> outlines_;
    std::vector<Piece> pieces_;
    std::vector<std::uint32_t> piece_of_, piece_at_;  // The piece of each triangle, and the piece at each bank.
};

double crease_length(const Manifold& mesh) {
    double sum = 0;
    for (const auto& [a, b] : mesh.creases) sum += (mesh.points[a] - mesh.points[b]).norm();
    return sum;
}

/// Finds the creases anew on the part of the mesh outside the limbs, and leaves out those far smaller than a
/// patch.
void find_joints_creases(LimbSegmentation& anatomy, const Manifold& mesh, int patches) {
    if (mesh.creases.empty()) {
        anatomy.mesh.corners = mesh.corners;
        return;
    }
    Manifold rest{anatomy.mesh.points, {}, {}, mesh.boundary};
    for (std::size_t t = 0; t < anatomy.pieces.size(); ++t) {
        if (!anatomy.in_limb[anatomy.pieces[t]]) rest.triangles.push_back(anatomy.mesh.triangles[t]);
    }
    std::vector<std::string> unsaid;
    find_creases(rest, rest.points.size(), std::sqrt(mesh.area() / patches) / 3, unsaid);
    anatomy.rounds_creases = crease_length(rest) < 0.9 * crease_length(mesh);
    anatomy.mesh.creases = std::move(rest.creases);
    anatomy.mesh.corners = std::move(rest.corners);
}

}  // namespace

double LimbSegmentation::limb_share() const {
    double sum = 0;
    for (std::size_t t = 0; t < pieces.size(); ++t)
        sum += in_limb[pieces[t]] ? mesh.area_normal(t).norm() / 2 : 0;
    return std::min(sum / mesh.area(), 1.0);
}

LimbSegmentation find_limbs(const Manifold& mesh, int patches, double sharpest) {
    LimbSegmentation anatomy = without_limbs(mesh, patches);
    anatomy = LimbFinder(anatomy.mesh, patches, sharpest).anatomy();
    find_joints_creases(anatomy, mesh, patches);
    return anatomy;
}

LimbSegmentation without_limbs(const Manifold& mesh, int patches) {
    LimbSegmentation anatomy{mesh, std::vector<std::uint32_t>(mesh.triangles.size()), {false}};
    find_joints_creases(anatomy, mesh, patches);
    return anatomy;
}

}  // namespace filigree
