#include "primitives/fit/matching.hpp"

#include <map>

#include "primitives/base/parallel.hpp"
#include "primitives/base/random.hpp"

namespace filigree {

namespace {

Manifold lines_of(const Manifold& mesh) {
    Manifold lines;
    for (const std::vector<Edge>* edges : {&mesh.creases, &mesh.boundary}) {
        for (const auto& [a, b] : *edges) {
            const auto first = static_cast<std::uint32_t>(lines.points.size());
            lines.points.insert(lines.points.end(), {mesh.points[a], mesh.points[b]});
            lines.triangles.push_back({first, first + 1, first + 1});
        }
    }
    return lines;
}

/// Finds the nearest point on a set of patches, by searching a tessellation of them and then refining (u, v).
class NearestOnPatches {
public:
    /// Each patch has `cells` × `cells` pairs of triangles.
    explicit NearestOnPatches(const Nets& nets, std::uint32_t cells = 3)
        : nets_(nets), cells_(cells), grid_(grid_on(nets)), nearest_(grid_) {}

    Match find(const Vec3& point, const Vec3& normal, double backface_penalty,
               const NearestPoints::Filter& admits_patch = {}) const {
        const std::uint32_t per_patch = 2 * cells_ * cells_;
        const NearestPoints::Found found = nearest_.find(point, normal, backface_penalty, [&](std::uint32_t t) {
            return !admits_patch || admits_patch(t / per_patch);
        });
        Match match{found.triangle / per_patch, Vec2::Zero(), point, 0, normal};
        for (int k = 0; k < 3; ++k) match.at += found.weights[k] * place_of(grid_.triangles[found.triangle][k]);
        const BezierNet& net = nets_[match.patch];
        // Refine (u, v) by Gauss-Newton steps, as long as they reduce the distance.
        for (int step = 0; step < 2; ++step) {
            const Jet jet = net.jet(match.at.x(), match.at.y());
            const auto tangents = (Eigen::Matrix<double, 3, 2>() << jet.along_u, jet.along_v).finished();
            const Vec2 next = (match.at + (tangents.transpose() * tangents).inverse() * tangents.transpose() *
                                              (point - jet.point))
                                  .cwiseMax(0)
                                  .cwiseMin(1);
            if (!next.allFinite() || !((net(next.x(), next.y()) - point).norm() < (jet.point - point).norm()))
                break;
            match.at = next;
        }
        return match;
    }

private:
    Vec2 place_of(std::uint32_t vertex) const {
        const std::uint32_t row = cells_ + 1;
        return Eigen::Vector2<std::uint32_t>(vertex % row, vertex / row % row).cast<double>() / cells_;
    }

    Manifold grid_on(const Nets& nets) const {
        const std::uint32_t row = cells_ + 1;
        Manifold grid;
        for (std::uint32_t v = 0; v < nets.size() * row * row; ++v) {
            grid.points.push_back(nets[v / (row * row)](place_of(v).x(), place_of(v).y()));
            if (place_of(v).maxCoeff() < 1)
                grid.triangles.insert(grid.triangles.end(),
                                      {{v, v + 1, v + row + 1}, {v, v + row + 1, v + row}});
        }
        return grid;
    }

    const Nets& nets_;
    std::uint32_t cells_;
    Manifold grid_;
    NearestPoints nearest_;
};

}  // namespace

Matcher::Matcher(const Manifold& mesh, const NearestPoints& surface, const PolygonMesh& cage,
                 const Zones& zones)
    : mesh_(mesh),
      surface_(surface),
      zones_(zones),
      lines_(lines_of(mesh)),
      nearest_line_(lines_),
      area_(mesh.area()),
      side_(std::sqrt(area_ / static_cast<double>(cage.face_count()))),
      samples_(samples(std::max<std::size_t>(9 * cage.face_count(), 4000))) {
    // An edge is smooth if it is in two quads and is not a crease.
    std::map<std::pair<int, int>, int> uses;
    for (std::size_t k = 0; k < cage.indices.size(); ++k)
        ++uses[std::minmax(cage.indices[k], cage.indices[k - k % 4 + (k + 1) % 4])];
    for (const PolygonMesh::Crease& crease : cage.creases) ++uses[std::minmax(crease.from, crease.to)];
    const std::array corners{Vec2(0, 0), Vec2(1, 0), Vec2(1, 1), Vec2(0, 1)};
    for (std::uint32_t patch = 0; patch < cage.face_count(); ++patch) {
        for (const auto& [from, to] : {std::pair(0, 1), {0, 3}, {1, 2}, {3, 2}}) {
            if (uses[std::minmax(cage.face(patch)[from], cage.face(patch)[to])] != 2)
                sides_on_lines_.push_back({patch, corners[from], corners[to] - corners[from]});
        }
    }
}

/// Matches a grid of `side` × `side` points on each patch with their nearest points on the mesh.
std::vector<Match> Matcher::match_patches(const Nets& nets, std::size_t side, double backface_penalty,
                                          const Zones& zones) const {
    std::vector<Match> all(nets.size() * side * side);
    parallel_each(all.size(), [&](std::size_t i) {
        const auto patch = static_cast<std::uint32_t>(i / (side * side));
        const Vec2 at = (Eigen::Vector2<std::size_t>(i % side, i / side % side).cast<double>().array() + 0.5) /
                        static_cast<double>(side);
        const Jet jet = nets[patch].jet(at.x(), at.y());
        const Vec3 normal = jet.along_u.cross(jet.along_v);
        const NearestPoints::Found found = surface_.find(
            jet.point, normal, backface_penalty, [&](std::uint32_t t) { return zones.allow(patch, t); });
        all[i] = {patch, at, found.point, normal.norm() / static_cast<double>(side * side),
                  mesh_.area_normal(found.triangle)};
    });
    return all;
}

/// Returns about `count` points of the mesh, distributed uniformly by area.
std::vector<Matcher::Sample> Matcher::samples(std::size_t count) const {
    std::vector<Sample> all;
    Random random(0);
    double due = 0.5;
    for (std::uint32_t t = 0; t < mesh_.triangles.size(); ++t) {
        const Vec3 normal = mesh_.area_normal(t);
        const auto at = [&](int k) -> const Vec3& { return mesh_.points[mesh_.triangles[t][k]]; };
        due += normal.norm() / 2 / area_ * static_cast<double>(count);
        while (due >= 1) {
            --due;
            const double out = std::sqrt(random.uniform());
            all.push_back({at(0) + out * (at(1) - at(0) + random.uniform() * (at(2) - at(1))), normal, t});
        }
    }
    return all;
}

void Matcher::match_lines(const Nets& nets, std::vector<Match>& all) const {
    if (sides_on_lines_.empty()) return;
    constexpr std::uint32_t parts = 4;
    // A crease or boundary is weighted as a strip of surface this many patches wide.
    constexpr double width = 1;
    Manifold own;
    const auto place_of = [&](std::uint32_t vertex) -> Vec2 {
        const PatchSide& side = sides_on_lines_[vertex / (parts + 1)];
        return side.start + side.along * (vertex % (parts + 1)) / parts;
    };
    for (std::uint32_t v = 0; v < sides_on_lines_.size() * (parts + 1); ++v) {
        const std::uint32_t patch = sides_on_lines_[v / (parts + 1)].patch;
        own.points.push_back(nets[patch](place_of(v).x(), place_of(v).y()));
        if (v % (parts + 1) == 0) continue;
        own.triangles.push_back({v - 1, v, v});
        const Vec2 at = (place_of(v - 1) + place_of(v)) / 2;
        all.push_back({patch, at, nearest_line_.find(nets[patch](at.x(), at.y())).point,
                       width * side_ * (own.points[v] - own.points[v - 1]).norm()});
    }
    const NearestPoints nearest(own);
    double due = 0.5;
    for (std::size_t k = 0; k < lines_.points.size(); k += 2) {
        const Vec3 along = lines_.points[k + 1] - lines_.points[k];
        const double count = along.norm() * parts / side_;
        due += count;
        while (due >= 1) {
            --due;
            const Vec3 point = lines_.points[k + 1] - due / count * along;
            const NearestPoints::Found found = nearest.find(point);
            const std::uint32_t start = own.triangles[found.triangle][0];
            all.push_back({sides_on_lines_[start / (parts + 1)].patch,
                           found.weights[0] * place_of(start) + (1 - found.weights[0]) * place_of(start + 1),
                           point, width * square(side_) / parts});
        }
    }
}

std::vector<Match> Matcher::matches(const Nets& nets) const {
    std::vector<Match> all = match_patches(nets, 3, side_, zones_);
    const NearestOnPatches patches(nets);
    const std::size_t first = all.size();
    all.resize(first + samples_.size());
    parallel_each(samples_.size(), [&](std::size_t i) {
        Match& match = all[first + i] =
            patches.find(samples_[i].point, samples_[i].normal, side_,
                         [&](std::uint32_t patch) { return zones_.allow(patch, samples_[i].triangle); });
        // Samples that are far from the patches, such as those on a tip, get more weight.
        const double far =
            (nets[match.patch](match.at.x(), match.at.y()) - match.target).norm() / (0.15 * side_);
        match.weight = area_ / static_cast<double>(samples_.size()) * (1 + std::min(far, 3.0));
    });
    match_lines(nets, all);
    return all;
}

Misfit Matcher::misfit(const Nets& nets, std::size_t count) const {
    std::vector<Match> all = match_patches(nets, nets.size() < 20000 ? 4 : 2, 0, Zones());
    std::vector<Sample> from = samples(count);
    const std::size_t even = from.size();
    // The mesh's vertices are its extreme points, so they count for the greatest error. They are not uniform by
    // area, so they get no weight in the mean.
    for (std::size_t v = 0; v < mesh_.points.size(); v += mesh_.points.size() / count + 1)
        from.push_back({mesh_.points[v], Vec3::Zero(), 0});
    // When a limb cage has few patches, each bends so far that a coarse tessellation would find the wrong
    // patch.
    const NearestOnPatches patches(nets,
                                   !zones_.of_patch.empty() && nets.size() < 500 && count >= thorough ? 12 : 3);
    const std::size_t first = all.size();
    all.resize(first + from.size());
    parallel_each(from.size(), [&](std::size_t i) {
        all[first + i] = patches.find(from[i].point, from[i].normal, 0);
        all[first + i].weight = i < even ? area_ / static_cast<double>(even) : 0;
    });
    double sum = 0, area = 0, greatest = 0, astray = 0;
    for (const Match& match : all) {
        const double distance = (nets[match.patch](match.at.x(), match.at.y()) - match.target).norm();
        sum += match.weight * square(distance);
        area += match.weight;
        const Jet jet = nets[match.patch].jet(match.at.x(), match.at.y());
        if (distance > side_ / 20 &&
            jet.along_u.cross(jet.along_v).normalized().dot(match.normal.normalized()) < 0.5)
            astray += match.weight;
        greatest = std::max(greatest, distance);
    }
    return {std::sqrt(sum / area), greatest, astray / area};
}

}  // namespace filigree
