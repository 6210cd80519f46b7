#include "primitives/fit/limb_cage.hpp"

#include <numeric>

#include "primitives/fit/sleeve.hpp"
#include "primitives/mesh/pairing.hpp"
#include "primitives/mesh/remesh.hpp"

namespace filigree {

namespace {

/// The greatest fineness for which `count`, which rises with it, is no more than `most`.
double fineness_for(double most, const std::function<double(double)>& count) {
    double low = 1e-3, high = 1e4;
    for (int round = 0; round < 40; ++round) {
        const double middle = std::sqrt(low * high);
        (count(middle) > most ? high : low) = middle;
    }
    return low;
}

/// Triangulates the gap between a ring of mesh vertices and the hoop of cage vertices beside it, at a limb's
/// end. `turns` gives each ring vertex's position round the limb, from 0 to 1, and `ahead` says whether the
/// hoop is on the ring's left.
void stitch_cuff(const VertexRing& ring, const std::vector<double>& turns, const VertexRing& hoop, bool ahead,
                 std::vector<Triangle>& triangles) {
    const auto add = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
        triangles.push_back(ahead ? Triangle{a, b, c} : Triangle{b, a, c});
    };
    const std::size_t first = std::ranges::min_element(turns) - turns.begin();
    std::size_t spoke = 0;
    for (std::size_t step = 0; step < ring.size(); ++step) {
        const std::size_t k = (first + step) % ring.size(), next = (k + 1) % ring.size();
        const double middle = (turns[k] + turns[next] + (next == first ? 1 : 0)) / 2;
        const std::size_t nearest =
            next == first ? hoop.size() : std::lround(middle * static_cast<double>(hoop.size()));
        for (; spoke < nearest; ++spoke) add(hoop[(spoke + 1) % hoop.size()], hoop[spoke], ring[k]);
        add(ring[k], ring[next], hoop[spoke % hoop.size()]);
    }
}

class LimbCageBuilder {
public:
    explicit LimbCageBuilder(const LimbSegmentation& anatomy)
        : anatomy_(anatomy), zone_of_piece_(anatomy.in_limb.size()) {
        for (const Limb& limb : anatomy.limbs) grids_.push_back({limb, Sleeve(limb, anatomy.mesh.points)});
        std::iota(zone_of_piece_.begin(), zone_of_piece_.end(), 0);
    }

    /// Chooses the number of quads round each limb, and returns the number of patches for the joints, which are
    /// all the parts outside the limbs.
    double share_out(int patches, const PatchShares& shares) {
        const double limbs = anatomy_.limb_share(), joints = 1 - limbs;
        const double joint_share = shares.joints * joints / (shares.joints * joints + limbs);
        double at_cuffs = 0;
        const auto count = [&](double fineness) {
            at_cuffs = 0;
            for (Grid& grid : grids_) {
                grid.around = grid.sleeve.around(shares.roundness * fineness);
                // Each edge of the limb's two end hoops needs one triangle of a joint, which is half a quad.
                if (!grid.limb.closed) at_cuffs += grid.around;
            }
            return at_cuffs + set_bands(fineness);
        };
        const double taken = count(fineness_for(patches * (1 - joint_share), count));
        return at_cuffs + std::min(patches * joint_share, patches - taken);
    }

    bool cover_joints(double patches, const std::function<void()>& poll) {
        std::vector<std::uint32_t> pieces;
        const Manifold fine = joints(pieces);
        if (fine.triangles.empty()) return true;
        const Remeshed coarse = remeshed(fine, std::max(2 * std::lround(patches), 2L), [&](double) { poll(); });
        std::optional<PolygonMesh> quads = paired_quads(coarse);
        if (!quads) return false;
        made_.cage = std::move(*quads);
        std::vector<std::uint32_t> places(fine.points.size());
        for (std::size_t k = 0; k < fine.pinned.size(); ++k) places[fine.pinned[k]] = coarse.pinned[k];
        for (Grid& grid : grids_) {
            for (VertexRing& cuff : grid.cuffs) {
                for (std::uint32_t& vertex : cuff) vertex = places[vertex];
            }
        }
        // Vertices that pairing added have the highest indices and no zone yet, so each quad takes the zone of
        // its lowest vertex.
        std::vector<std::uint32_t> zones(made_.cage.vertices.size());
        for (std::size_t v = 0; v < coarse.points.size(); ++v) zones[v] = pieces[coarse.origins[v]];
        for (std::size_t f = 0; f < made_.cage.face_count(); ++f) {
            const auto face = made_.cage.face(f);
            const std::uint32_t zone = made_.zones.of_patch.emplace_back(zones[std::ranges::min(face)]);
            for (const int vertex : face) zones[vertex] = zone;
        }
        return true;
    }

    LimbCage cover_limbs(int patches) && {
        const double left = patches - static_cast<double>(made_.cage.face_count());
        set_bands(fineness_for(left, [&](double fineness) { return set_bands(fineness); }));
        for (const Grid& grid : grids_) {
            add_quads(grid);
            add_zones(grid);
        }
        for (const std::uint32_t piece : anatomy_.pieces)
            made_.zones.of_triangle.push_back(zone_of_piece_[piece]);
        return std::move(made_);
    }

private:
    struct Grid {
        const Limb& limb;
        Sleeve sleeve;
        int around = 0, bands = 0;
        /// The first and last hoops of an open limb, whose vertices it shares with the joints.
        std::array<VertexRing, 2> cuffs = {};
    };

    /// Sets the number of bands of quads along each limb, and returns the total number of quads on all limbs.
    double set_bands(double fineness) {
        double count = 0;
        for (Grid& grid : grids_) {
            // With fewer bands, two different edges could join the same two vertices.
            const int fewest = grid.limb.closed ? 4 : grid.limb.ends[0] == grid.limb.ends[1] ? 2 : 1;
            grid.bands = std::max(static_cast<int>(std::lround(grid.sleeve.along(fineness))), fewest);
            count += 1.0 * grid.around * grid.bands;
        }
        return count;
    }

    /// Returns the part of the mesh outside the limbs, stitched to the limbs' end hoops. `pieces` gets the
    /// piece that each vertex is in.
    Manifold joints(std::vector<std::uint32_t>& pieces) {
        const Manifold& mesh = anatomy_.mesh;
        Manifold rest;
        const auto add = [&](const Vec3& point, std::uint32_t piece) {
            rest.points.push_back(point);
            pieces.push_back(piece);
            return static_cast<std::uint32_t>(pieces.size() - 1);
        };
        std::vector<std::uint32_t> numbers(mesh.points.size(), no_side);
        for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
            if (anatomy_.in_limb[anatomy_.pieces[t]]) continue;
            for (std::uint32_t& v : rest.triangles.emplace_back(mesh.triangles[t])) {
                if (numbers[v] == no_side) numbers[v] = add(mesh.points[v], anatomy_.pieces[t]);
                v = numbers[v];
            }
        }
        for (const auto& [a, b] : mesh.creases) rest.creases.push_back({numbers[a], numbers[b]});
        for (const auto& [a, b] : mesh.boundary) rest.boundary.push_back({numbers[a], numbers[b]});
        for (const std::uint32_t corner : mesh.corners) rest.corners.push_back(numbers[corner]);
        for (Grid& grid : grids_) {
            for (int end = 0; end < 2 && !grid.limb.closed; ++end) {
                for (const Vec3& point : grid.sleeve.hoop(grid.sleeve.station(end), grid.around))
                    grid.cuffs[end].push_back(rest.pinned.emplace_back(add(point, grid.limb.ends[end])));
                const std::size_t last = end * grid.limb.slices.size();
                VertexRing ring = grid.limb.rings[last];
                for (std::uint32_t& vertex : ring) vertex = numbers[vertex];
                stitch_cuff(ring, grid.sleeve.turns(last), grid.cuffs[end], end == 0, rest.triangles);
            }
        }
        return rest;
    }

    void add_quads(const Grid& grid) {
        PolygonMesh& cage = made_.cage;
        const auto new_hoop = [&](int band) {
            VertexRing hoop;
            for (const Vec3& point :
                 grid.sleeve.hoop(grid.sleeve.station(1.0 * band / grid.bands), grid.around)) {
                hoop.push_back(static_cast<std::uint32_t>(cage.vertices.size()));
                cage.vertices.push_back(point);
            }
            return hoop;
        };
        VertexRing hoop = grid.limb.closed ? new_hoop(0) : grid.cuffs[0];
        VertexRing last = grid.limb.closed ? hoop : grid.cuffs[1];
        const int slip = (grid.sleeve.slip(grid.around) % grid.around + grid.around) % grid.around;
        std::ranges::rotate(last, last.begin() + slip);
        for (int band = 1; band <= grid.bands; ++band) {
            const VertexRing next = band < grid.bands ? new_hoop(band) : last;
            for (int j = 0; j < grid.around; ++j) {
                const int k = (j + 1) % grid.around;
                cage.add_face(std::array{static_cast<int>(hoop[j]), static_cast<int>(hoop[k]),
                                         static_cast<int>(next[k]), static_cast<int>(next[j])});
            }
            hoop = next;
        }
    }

    /// Makes each band of quads a zone. Short bands are merged, so that every zone holds some of the mesh's
    /// slices.
    void add_zones(const Grid& grid) {
        const Limb& limb = grid.limb;
        std::vector<std::uint32_t> zones;
        std::size_t slice = 0, first_slice = 0;
        for (int band = 0; band < grid.bands; ++band) {
            // A zone takes the number of its first slice.
            if (band == 0 || (slice >= first_slice + 2 && slice < limb.slices.size()))
                zones.push_back(limb.slices[first_slice = slice]);
            const std::size_t end = band + 1 < grid.bands
                                        ? std::lround(grid.sleeve.station((band + 1.0) / grid.bands))
                                        : limb.slices.size();
            for (; slice < end; ++slice) zone_of_piece_[limb.slices[slice]] = zones.back();
            made_.zones.of_patch.insert(made_.zones.of_patch.end(), grid.around, zones.back());
        }
        zones.push_back(limb.closed ? zones.front() : limb.ends[1]);
        if (!limb.closed) zones.insert(zones.begin(), limb.ends[0]);
        for (std::size_t k = 1; k < zones.size(); ++k)
            made_.zones.borders.insert(std::minmax(zones[k - 1], zones[k]));
    }

    const LimbSegmentation& anatomy_;
    std::vector<Grid> grids_;
    std::vector<std::uint32_t> zone_of_piece_;
    LimbCage made_;
};

}  // namespace

std::optional<LimbCage> limb_cage(const LimbSegmentation& anatomy, int patches, const PatchShares& shares,
                                  const std::function<void()>& poll) {
    const auto build = [&](double spared) -> std::optional<LimbCage> {
        LimbCageBuilder builder(anatomy);
        if (!builder.cover_joints(builder.share_out(patches, shares) - spared, poll)) return {};
        return std::move(builder).cover_limbs(patches);
    };
    std::optional<LimbCage> made = build(0);
    // Pairing may add quads beyond the budget. If so, try again with that many fewer for the joints.
    const double excess = made ? static_cast<double>(made->cage.face_count()) - patches : 0;
    if (excess > 0.04 * patches && excess < 0.3 * patches) {
        std::optional<LimbCage> smaller = build(excess);
        if (smaller && smaller->cage.face_count() < made->cage.face_count()) return smaller;
    }
    return made;
}

}  // namespace filigree
