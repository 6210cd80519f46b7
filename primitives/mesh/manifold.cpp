#include "primitives/mesh/manifold.hpp"

#include <fmt/format.h>
#include <tbb/parallel_sort.h>

#include <algorithm>
#include <map>
#include <utility>

#include "primitives/base/disjoint_sets.hpp"
#include "primitives/base/error.hpp"
#include "primitives/base/numbering.hpp"

namespace filigree {

namespace {

/// Makes the winding of neighbouring triangles agree as far as possible, and turns each connected component to
/// face outwards. Returns how many triangles were wound against the majority of their component.
std::size_t orient_triangles(Manifold& mesh) {
    const std::vector<std::uint32_t> across = opposite_sides(mesh.triangles);
    std::vector<int> senses(mesh.triangles.size());
    std::vector<std::uint32_t> part;
    std::size_t minority = 0;
    for (std::uint32_t seed = 0; seed < senses.size(); ++seed) {
        if (senses[seed] != 0) continue;
        senses[seed] = 1;
        part.assign(1, seed);
        double volume = 0;
        std::size_t turned = 0;
        for (std::size_t next = 0; next < part.size(); ++next) {
            const std::uint32_t t = part[next];
            volume += senses[t] * mesh.area_normal(t).dot(mesh.points[mesh.triangles[t][0]] -
                                                          mesh.points[mesh.triangles[seed][0]]);
            turned += senses[t] < 0 ? 1 : 0;
            for (std::uint32_t side = 3 * t; side < 3 * t + 3; ++side) {
                if (across[side] == no_side || senses[across[side] / 3] != 0) continue;
                const bool agrees =
                    start_of_side(mesh.triangles, side) != start_of_side(mesh.triangles, across[side]);
                senses[part.emplace_back(across[side] / 3)] = agrees ? senses[t] : -senses[t];
            }
        }
        minority += std::min(turned, part.size() - turned);
        for (const std::uint32_t t : part) {
            if ((senses[t] < 0) != (volume < 0)) std::swap(mesh.triangles[t][1], mesh.triangles[t][2]);
        }
    }
    return minority;
}

/// Splits non-manifold vertices, so that each fan of triangles has a vertex of its own, and adds the number of
/// new vertices to `pinches`. Returns how many edges were cut open, for having more than two triangles or two
/// whose windings disagree.
std::size_t part_fans(Manifold& mesh, std::size_t& pinches) {
    std::size_t cut = 0;
    std::vector<std::uint32_t> across = opposite_sides(mesh.triangles, &cut);
    DisjointSets fans(across.size());
    for (std::uint32_t side = 0; side < across.size(); ++side) {
        if (across[side] == no_side) continue;
        if (start_of_side(mesh.triangles, side) != start_of_side(mesh.triangles, across[side])) {
            fans.join(side, next_side(across[side]));
        } else {
            cut += side < across[side] ? 1 : 0;
        }
    }
    std::vector<Vec3> points;
    std::vector<bool> used(mesh.points.size());
    for (std::uint32_t corner = 0; corner < across.size(); ++corner) {
        std::uint32_t& vertex = mesh.triangles[corner / 3][corner % 3];
        if (const std::uint32_t first = fans.root(corner); first != corner) {
            vertex = start_of_side(mesh.triangles, first);
            continue;
        }
        pinches += used[vertex] ? 1 : 0;
        used[vertex] = true;
        points.push_back(mesh.points[vertex]);
        vertex = static_cast<std::uint32_t>(points.size() - 1);
    }
    mesh.points = std::move(points);
    return cut;
}

/// Detaches each triangle that repeats another's directed edge, by giving it vertices of its own, and returns
/// whether there were any. That happens when an edge is cut open but its triangles remain connected round both
/// of its ends, so that the cut closes again.
bool loosen_clashes(Manifold& mesh) {
    KeyNumbering runs;
    bool changed = false;
    for (Triangle& triangle : mesh.triangles) {
        const auto key = [&](int k) { return WideKey{triangle[k], triangle[(k + 1) % 3], 0}; };
        if (std::ranges::any_of(std::array{0, 1, 2},
                                [&](int k) { return runs.find(key(k)) != KeyNumbering::absent; })) {
            for (std::uint32_t& vertex : triangle) {
                mesh.points.push_back(Vec3(mesh.points[vertex]));
                vertex = static_cast<std::uint32_t>(mesh.points.size() - 1);
            }
            changed = true;
        }
        for (int k = 0; k < 3; ++k) runs.number(key(k));
    }
    return changed;
}

/// Fills in `mesh.boundary`. If the mesh has so many tiny holes that their outlines would use up the patch
/// budget of a fit, it closes those holes instead. Returns how many it closed.
std::size_t find_boundary(Manifold& mesh) {
    constexpr std::size_t most_pinholes_kept = 30;
    const double longest = 0.03 * std::sqrt(mesh.area());
    const std::vector<std::uint32_t> across = opposite_sides(mesh.triangles);
    std::vector<std::uint32_t> leaving(mesh.points.size(), no_side);
    for (std::uint32_t side = 0; side < across.size(); ++side) {
        if (across[side] == no_side) leaving[start_of_side(mesh.triangles, side)] = side;
    }
    std::vector<std::pair<std::vector<Edge>, Vec3>> pinholes;
    for (std::uint32_t first = 0; first < leaving.size(); ++first) {
        std::vector<Edge> loop;
        Vec3 sum = Vec3::Zero(), around = Vec3::Zero(), within = Vec3::Zero();
        double length = 0;
        for (std::uint32_t from = first; leaving[from] != no_side; from = loop.back()[1]) {
            const std::uint32_t side = std::exchange(leaving[from], no_side);
            loop.push_back({from, start_of_side(mesh.triangles, next_side(side))});
            const Vec3 along = mesh.points[loop.back()[1]] - mesh.points[from];
            length += along.norm();
            sum += mesh.points[from];
            around += mesh.area_normal(side / 3);
            within += along.cross(mesh.points[from] - mesh.points[first]);
        }
        // A tiny loop is a hole only if it runs this way round. The outline of a tiny island runs the other
        // way.
        if (length < longest && within.dot(around) > 0) {
            pinholes.emplace_back(loop, sum / static_cast<double>(loop.size()));
        } else {
            mesh.boundary.insert(mesh.boundary.end(), loop.begin(), loop.end());
        }
    }
    if (pinholes.size() <= most_pinholes_kept) {
        for (const auto& [loop, middle] : pinholes)
            mesh.boundary.insert(mesh.boundary.end(), loop.begin(), loop.end());
        return 0;
    }
    for (const auto& [loop, middle] : pinholes) {
        for (const auto& [from, to] : loop)
            mesh.triangles.push_back({to, from, static_cast<std::uint32_t>(mesh.points.size())});
        mesh.points.push_back(middle);
    }
    return pinholes.size();
}

class CreaseFinder {
public:
    CreaseFinder(const Manifold& mesh, double least_extent)
        : mesh_(mesh),
          across_(opposite_sides(mesh.triangles)),
          bends_(across_.size()),
          links_(mesh.points.size()) {
        for (std::uint32_t side = 0; side < across_.size(); ++side) {
            if (across_[side] == no_side || across_[side] < side) continue;
            const Vec3 a = mesh.area_normal(side / 3), b = mesh.area_normal(across_[side] / 3);
            bends_[side] = bends_[across_[side]] = static_cast<float>(std::atan2(a.cross(b).norm(), a.dot(b)));
            if (bends_[side] > sharp) sides_.push_back(side);
        }
        drop_loose_ends();
        drop_rough_ridges();
        drop_nets_under(least_extent);
    }

    std::vector<Edge> creases() const {
        std::vector<Edge> edges;
        edges.reserve(sides_.size());
        for (const std::uint32_t side : sides_) edges.push_back(ends_of(side));
        return edges;
    }

private:
    static constexpr double sharp = radians(40);

    Edge ends_of(std::uint32_t side) const {
        return {start_of_side(mesh_.triangles, side), start_of_side(mesh_.triangles, next_side(side))};
    }

    /// Removes creases that end in the middle of the surface. A cage with such a crease needs two more
    /// subdivision steps, and so sixteen times the patches.
    void drop_loose_ends() {
        // Each vertex keeps the XOR of its creases' indices, which is the index of the crease when one is left.
        std::vector<int> counts(links_.size());
        for (const Edge& edge : mesh_.boundary) counts[edge[0]] += 2;
        const auto note = [&](std::uint32_t side, int change) {
            for (const std::uint32_t end : ends_of(side)) {
                counts[end] += change;
                links_[end] ^= side;
            }
        };
        for (const std::uint32_t side : sides_) note(side, 1);
        std::vector<bool> dropped(across_.size());
        for (std::uint32_t first = 0; first < counts.size(); ++first) {
            for (std::uint32_t end = first; counts[end] == 1;) {
                const std::uint32_t side = links_[end];
                dropped[side] = true;
                note(side, -1);
                end ^= ends_of(side)[0] ^ ends_of(side)[1];
            }
        }
        std::erase_if(sides_, [&](std::uint32_t side) { return dropped[side]; });
    }

    /// Removes creases that are only roughness. Beside a true sharp edge the surface bends far less than on it,
    /// while in a scan, or a coarse model of a round shape, it bends nearly as much. Each connected network of
    /// creases is judged as a whole.
    void drop_rough_ridges() {
        std::vector<bool> is_crease(across_.size());
        DisjointSets nets(mesh_.points.size());
        for (const std::uint32_t side : sides_) {
            is_crease[side] = is_crease[across_[side]] = true;
            nets.join(ends_of(side)[0], ends_of(side)[1]);
        }
        std::vector<double> crispness(mesh_.points.size());
        for (const std::uint32_t side : sides_) {
            // The flatter side of the crease counts most, since the other may be the wall of a small hole.
            std::array<double, 2> beside{};
            for (const std::uint32_t own : {side, across_[side]}) {
                for (const std::uint32_t other : {next_side(own), next_side(next_side(own))})
                    beside[own == side ? 0 : 1] =
                        std::max<double>(beside[own == side ? 0 : 1], is_crease[other] ? 0 : bends_[other]);
            }
            const auto [a, b] = ends_of(side);
            crispness[nets.root(a)] +=
                (mesh_.points[a] - mesh_.points[b]).norm() *
                (bends_[side] - 4 * std::min(beside[0], beside[1]) - 1.5 * std::max(beside[0], beside[1]));
        }
        std::erase_if(sides_, [&](std::uint32_t side) { return crispness[nets.root(ends_of(side)[0])] < 0; });
    }

    void drop_nets_under(double extent) {
        DisjointSets nets(mesh_.points.size());
        for (const std::uint32_t side : sides_) nets.join(ends_of(side)[0], ends_of(side)[1]);
        std::map<std::uint32_t, Box> bounds;
        for (const std::uint32_t side : sides_) {
            for (const std::uint32_t end : ends_of(side)) bounds[nets.root(end)].extend(mesh_.points[end]);
        }
        std::erase_if(sides_, [&](std::uint32_t side) {
            return bounds[nets.root(ends_of(side)[0])].diagonal().norm() < extent;
        });
    }

    const Manifold& mesh_;
    std::vector<std::uint32_t> across_;
    std::vector<float> bends_;
    std::vector<std::uint32_t> links_, sides_;
};

}  // namespace

std::vector<std::uint32_t> opposite_sides(const std::vector<Triangle>& triangles, std::size_t* crowded) {
    std::vector<std::pair<std::uint64_t, std::uint32_t>> sides(3 * triangles.size());
    for (std::uint32_t side = 0; side < sides.size(); ++side) {
        const std::uint64_t a = start_of_side(triangles, side), b = start_of_side(triangles, next_side(side));
        sides[side] = {std::min(a, b) << 32U | std::max(a, b), side};
    }
    tbb::parallel_sort(sides);
    std::vector<std::uint32_t> across(sides.size(), no_side);
    for (std::size_t first = 0, end = 0; first < sides.size(); first = end) {
        while (end < sides.size() && sides[end].first == sides[first].first) ++end;
        if (end - first > 2 && crowded != nullptr) ++*crowded;
        if (end - first != 2) continue;
        across[sides[first].second] = sides[first + 1].second;
        across[sides[first + 1].second] = sides[first].second;
    }
    return across;
}

double Manifold::area() const {
    double sum = 0;
    for (std::size_t t = 0; t < triangles.size(); ++t) sum += area_normal(t).norm() / 2;
    return sum;
}

Manifold mended(const TriangleSet& set, std::vector<std::string>& repairs) {
    Manifold mesh;
    for (const Ball& vertex : set.vertices) mesh.points.push_back(vertex.centre());
    KeyNumbering seen;
    for (const Triangle& triangle : set.triangles) {
        WideKey key{triangle[0], triangle[1], triangle[2]};
        std::ranges::sort(key);
        if (seen.number(key) == mesh.triangles.size()) mesh.triangles.push_back(triangle);
    }
    const auto report = [&](std::size_t count, std::string_view what) {
        if (count > 0) repairs.push_back(fmt::format("{} ({})", what, count_text(static_cast<double>(count))));
    };
    report(set.triangles.size() - mesh.triangles.size(), "repeated triangles were dropped");
    report(orient_triangles(mesh), "triangles were turned over");
    std::size_t pinches = 0, cut = 0;
    do {
        cut += part_fans(mesh, pinches);
    } while (cut > 0 && loosen_clashes(mesh));
    report(cut, "edges in more than two triangles, or on a one-sided seam, were cut open");
    if (cut == 0) report(pinches, "sheets that touch at a vertex were parted");
    report(find_boundary(mesh), "pinholes were filled");
    return mesh;
}

void find_creases(Manifold& mesh, std::size_t most_junctions, double least_extent,
                  std::vector<std::string>& repairs) {
    mesh.creases = CreaseFinder(mesh, least_extent).creases();
    mesh.corners.clear();
    std::vector<int> counts;
    std::vector<Vec3> pulls;
    const auto count = [&] {
        counts.assign(mesh.points.size(), 0);
        pulls.assign(mesh.points.size(), Vec3::Zero());
        for (const std::vector<Edge>* edges : {&mesh.creases, &mesh.boundary}) {
            for (const auto& [a, b] : *edges) {
                const Vec3 along = (mesh.points[b] - mesh.points[a]).normalized();
                ++counts[a];
                ++counts[b];
                pulls[a] += along;
                pulls[b] -= along;
            }
        }
    };
    count();
    if (static_cast<std::size_t>(std::ranges::count_if(counts, [](int n) { return n > 2; })) > most_junctions) {
        repairs.emplace_back("its sharp edges are too many for these patches, and were rounded");
        mesh.creases.clear();
        count();
    }
    // Where a line turns by an angle θ, the unit vectors along its two edges add up to a length of 2 sin(θ /
    // 2).
    for (std::uint32_t v = 0; v < counts.size(); ++v) {
        if (counts[v] > 2 || (counts[v] == 2 && pulls[v].norm() > 2 * std::sin(radians(50) / 2)))
            mesh.corners.push_back(v);
    }
}

}  // namespace filigree
