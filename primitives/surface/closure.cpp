#include "primitives/surface/closure.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>

namespace filigree {
namespace {

/// A directed edge, identified by the two points that lie a quarter of the way from each of its ends.
struct Seam {
    double key;
    Vec3 from, to;
};

Closure match_seams(std::vector<Seam> seams, double tolerance) {
    const Vec3 oblique(0.5377, 0.3188, 0.7805);
    std::erase_if(seams, [&](const Seam& seam) { return (seam.from - seam.to).norm() <= 4 * tolerance; });
    for (Seam& seam : seams) seam.key = oblique.dot(seam.from + seam.to) / 2;
    tbb::parallel_sort(seams, [](const Seam& a, const Seam& b) { return a.key < b.key; });
    Closure closure = seams.empty() ? Closure::open : Closure::oriented;
    const auto meet = [&](const Vec3& a, const Vec3& b) { return (a - b).norm() <= tolerance; };
    std::vector<bool> matched(seams.size());
    for (std::size_t i = 0; i < seams.size(); ++i) {
        if (matched[i]) continue;
        int along = 0;
        int against = 0;
        for (std::size_t j = i; j < seams.size() && seams[j].key <= seams[i].key + tolerance; ++j) {
            const bool same = meet(seams[i].from, seams[j].from) && meet(seams[i].to, seams[j].to);
            if (matched[j] || !(same || (meet(seams[i].from, seams[j].to) && meet(seams[i].to, seams[j].from))))
                continue;
            matched[j] = true;
            ++(same ? along : against);
        }
        if ((along + against) % 2 != 0) return Closure::open;
        if (along != against) closure = Closure::closed;
    }
    return closure;
}

}  // namespace

Closure closure_of(const TriangleSet& set) {
    std::vector<Seam> seams;
    seams.reserve(3 * set.triangles.size());
    for (const auto& triangle : set.triangles) {
        for (std::size_t k = 0; k < 3; ++k) {
            const Vec3 a = set.vertices[triangle[k]].centre();
            const Vec3 b = set.vertices[triangle[(k + 1) % 3]].centre();
            seams.push_back({0, 0.75 * a + 0.25 * b, 0.25 * a + 0.75 * b});
        }
    }
    return match_seams(std::move(seams), 0);
}

Closure closure_of(const std::vector<Patch>& patches) {
    std::vector<Seam> seams;
    seams.reserve(4 * patches.size());
    for (const Patch& patch : patches) {
        const BezierNet& net = patch.net;
        seams.insert(seams.end(), {{0, net(0.25, 0), net(0.75, 0)},
                                   {0, net(1, 0.25), net(1, 0.75)},
                                   {0, net(0.75, 1), net(0.25, 1)},
                                   {0, net(0, 0.75), net(0, 0.25)}});
    }
    return match_seams(std::move(seams), 1e-9 * control_bounds(patches).diagonal().norm());
}

bool faces_outwards(const TriangleSet& set) {
    const auto at = [&](std::uint32_t i) { return set.vertices[i].centre(); };
    double volume = 0;
    for (const auto& [a, b, c] : set.triangles) volume += at(a).dot(at(b).cross(at(c)));
    return volume >= 0;
}

void face_outwards(TriangleSet& set) {
    if (faces_outwards(set)) return;
    for (auto& triangle : set.triangles) std::swap(triangle[1], triangle[2]);
    for (PackedNormal& normal : set.normals) normal = PackedNormal::pack(-normal.unpack());
}

}  // namespace filigree
