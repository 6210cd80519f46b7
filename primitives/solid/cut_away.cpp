#include "primitives/solid/cut_away.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "primitives/base/numbering.hpp"
#include "primitives/curve/strands.hpp"
#include "primitives/mesh/ear_clipping.hpp"

namespace filigree {

namespace {

Plane plane_in(const LocalSpace& space, const Plane& plane) {
    return {plane.normal, -plane.height(space.origin) * space.scale, plane.label};
}

using Ring = std::vector<int>;

/// Triangulates the caps of a cut mesh from the closed outlines (rings) that the cut leaves, some of which may
/// be holes in others.
class CapMaker {
public:
    /// `places` are in the plane z = 0.
    explicit CapMaker(const std::vector<Vec3>& places) : places_(places) {}

    void fill(std::vector<Ring> rings, const std::function<void(int, int, int)>& add) const {
        double total = 0;
        for (const Ring& ring : rings) total += area_of(ring);
        const auto holes = std::stable_partition(rings.begin(), rings.end(),
                                                 [&](const Ring& ring) { return area_of(ring) * total >= 0; });
        const auto rightmost = [&](const Ring& ring) {
            return std::ranges::max_element(ring, {}, [&](int i) { return places_[i].x(); });
        };
        // Holes are taken from right to left, so that a hole's bridge to its outline never crosses a hole that
        // is still to be joined.
        std::ranges::stable_sort(holes, rings.end(), std::greater(),
                                 [&](const Ring& ring) { return places_[*rightmost(ring)].x(); });
        for (auto hole = holes; hole != rings.end(); ++hole) {
            std::rotate(hole->begin(), hole->begin() + (rightmost(*hole) - hole->cbegin()), hole->end());
            Ring* outline = nullptr;
            for (auto ring = rings.begin(); ring != holes; ++ring) {
                if (holds(*ring, places_[hole->front()]) &&
                    (outline == nullptr || std::abs(area_of(*ring)) < std::abs(area_of(*outline))))
                    outline = &*ring;
            }
            if (outline != nullptr) bridge(*outline, std::exchange(*hole, {}), total);
        }
        for (Ring& ring : rings) {
            if (ring.size() >= 3) clip_ears(places_, ring, add);
        }
    }

private:
    static double turn(const Vec3& a, const Vec3& b, const Vec3& c) { return (b - a).cross(c - a).z(); }
    const Vec3& at(const Ring& ring, std::size_t k) const { return places_[ring[k % ring.size()]]; }

    double area_of(const Ring& ring) const {
        double sum = 0;
        for (std::size_t k = 2; k < ring.size(); ++k) sum += turn(at(ring, 0), at(ring, k - 1), at(ring, k));
        return sum / 2;
    }

    bool holds(const Ring& ring, const Vec3& p) const {
        bool inside = false;
        for (std::size_t k = 0; k < ring.size(); ++k) {
            const Vec3 &a = at(ring, k), &b = at(ring, k + 1);
            if ((a.y() > p.y()) != (b.y() > p.y()) && (turn(a, b, p) > 0) == (b.y() > a.y())) inside = !inside;
        }
        return inside;
    }

    /// Merges a hole into its outline, by a bridge from the hole's first corner to the nearest visible corner
    /// of the outline on its right.
    void bridge(Ring& outline, Ring hole, double sense) const {
        const Vec3& from = at(hole, 0);
        const auto can_see = [&](std::size_t k) {
            const Vec3 &before = at(outline, k + outline.size() - 1), &to = at(outline, k),
                       &after = at(outline, k + 1);
            const bool past_first = sense * turn(before, to, from) > 0,
                       past_second = sense * turn(to, after, from) > 0;
            if (to.x() < from.x() ||
                !(sense * turn(before, to, after) >= 0 ? past_first && past_second : past_first || past_second))
                return false;
            for (std::size_t e = 0; e < outline.size(); ++e) {
                const Vec3 &a = at(outline, e), &b = at(outline, e + 1);
                if (turn(from, to, a) * turn(from, to, b) < 0 && turn(a, b, from) * turn(a, b, to) < 0)
                    return false;
            }
            return true;
        };
        std::vector<std::size_t> order(outline.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, {},
                                 [&](std::size_t k) { return (at(outline, k) - from).squaredNorm(); });
        const auto seen = std::ranges::find_if(order, can_see);
        const std::size_t k = seen != order.end() ? *seen : order.front();
        hole.insert(hole.end(), {hole.front(), outline[k]});
        outline.insert(outline.begin() + static_cast<std::ptrdiff_t>(k) + 1, hole.begin(), hole.end());
    }

    const std::vector<Vec3>& places_;
};

class MeshCutter {
public:
    MeshCutter(const TriangleSet& whole, Plane plane, LabelKind kind)
        : whole_(whole),
          plane_(std::move(plane)),
          kind_(kind),
          numbers_(whole.vertices.size(), KeyNumbering::absent) {
        kept.space = whole.space;
        for (std::size_t t = 0; t < whole.triangles.size(); ++t)
            cut_triangle(whole.triangles[t], whole.labels.empty() ? 0 : whole.labels[t]);
    }

    void close() {
        std::multimap<int, int> onward;
        for (const auto& [edge, count] : rim_) {
            for (int k = 0; k < count; ++k) onward.emplace(edge.second, edge.first);
        }
        std::vector<Ring> rings;
        while (!onward.empty()) {
            Ring& ring = rings.emplace_back();
            auto step = onward.begin();
            while (step != onward.end()) {
                ring.push_back(step->first);
                const int next = step->second;
                onward.erase(step);
                step = next == ring.front() ? onward.end() : onward.find(next);
            }
        }
        CapMaker(rim_places_).fill(std::move(rings), [&](int a, int b, int c) {
            kept.triangles.push_back({rim_vertices_[a], rim_vertices_[b], rim_vertices_[c]});
            kept.labels.push_back(plane_.label.value_or(rim_labels_[a]));
        });
    }

    TriangleSet kept;

private:
    /// Corners this near the plane, in local space, count as in it, so that no sliver is cut off.
    static constexpr double tolerance = 4e-3;

    double height(std::uint32_t i) const {
        const double above = plane_.height(whole_.vertices[i].centre());
        return std::abs(above) <= tolerance ? 0 : above;
    }

    std::uint32_t add_vertex(std::uint32_t a, std::uint32_t b, double t) {
        const Vec3 from = whole_.vertices[a].centre();
        kept.vertices.push_back(LocalSpace().ball(from + t * (whole_.vertices[b].centre() - from), 0));
        if (!whole_.vertex_labels.empty())
            kept.vertex_labels.push_back(
                blend_labels(kind_, whole_.vertex_labels[a], whole_.vertex_labels[b], t));
        return static_cast<std::uint32_t>(kept.vertices.size() - 1);
    }

    void cut_triangle(const std::array<std::uint32_t, 3>& triangle, std::uint32_t label) {
        const auto at = [&](int k) { return whole_.vertices[triangle[k]].centre(); };
        const Vec3 heights(height(triangle[0]), height(triangle[1]), height(triangle[2]));
        // A triangle that lies in the plane is kept if it faces upwards, since the solid behind it is then
        // kept.
        if (heights.isZero(0) ? (at(1) - at(0)).cross(at(2) - at(0)).dot(plane_.normal) < 0
                              : heights.minCoeff() >= 0)
            return;
        // The clipped polygon's vertices, and whether each lies in the plane.
        std::vector<std::pair<std::uint32_t, bool>> corners;
        for (int k = 0; k < 3; ++k) {
            std::uint32_t a = triangle[k], b = triangle[(k + 1) % 3];
            if (heights[k] <= 0 && numbers_[a] == KeyNumbering::absent) numbers_[a] = add_vertex(a, a, 0);
            if (heights[k] <= 0) corners.emplace_back(numbers_[a], heights[k] == 0);
            if (height(a) * height(b) >= 0) continue;
            if (height(a) > 0) std::swap(a, b);
            const auto [entry, is_new] = crossings_.try_emplace({a, b});
            if (is_new) entry->second = add_vertex(a, b, height(a) / (height(a) - height(b)));
            corners.emplace_back(entry->second, true);
        }
        for (std::size_t k = 0; k < corners.size(); ++k) {
            const auto& [a, a_in_plane] = corners[k];
            const auto& [b, b_in_plane] = corners[(k + 1) % corners.size()];
            if (a_in_plane && b_in_plane) note_rim(rim_number(a, label), b, label);
            if (k < 2) continue;
            kept.triangles.push_back({corners[0].first, corners[k - 1].first, a});
            kept.labels.push_back(label);
        }
    }

    /// Returns a vertex's index on the rim of the cut. Vertices at the same position share an index.
    int rim_number(std::uint32_t vertex, std::uint32_t label) {
        const Vec3 place = kept.vertices[vertex].centre();
        const std::uint32_t number = rim_numbers_.number(position_key(place));
        if (number == rim_places_.size()) {
            const Basis axes(plane_.normal);
            rim_places_.emplace_back(axes.x.dot(place), axes.y.dot(place), 0);
            rim_vertices_.push_back(vertex);
            rim_labels_.push_back(label);
        }
        return static_cast<int>(number);
    }

    void note_rim(int from, std::uint32_t end, std::uint32_t label) {
        const int to = rim_number(end, label);
        if (from == to) return;
        ++rim_[{from, to}];
        --rim_[{to, from}];
    }

    const TriangleSet& whole_;
    Plane plane_;
    LabelKind kind_;
    std::vector<std::uint32_t> numbers_;
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> crossings_;
    // For each directed edge in the plane, how often faces run along it, less how often they run the other way.
    std::map<std::pair<int, int>, int> rim_;
    KeyNumbering rim_numbers_;
    std::vector<Vec3> rim_places_;
    std::vector<std::uint32_t> rim_vertices_, rim_labels_;
};

}  // namespace

void cut_away(PointSet& set, const Plane& plane) {
    const Plane own = plane_in(set.space, plane);
    PointSet kept;
    kept.space = set.space;
    for (std::size_t i = 0; i < set.points.size(); ++i) {
        if (own.height(set.points[i].centre()) > 0) continue;
        kept.points.push_back(set.points[i]);
        if (!set.normals.empty()) kept.normals.push_back(set.normals[i]);
        if (!set.labels.empty()) kept.labels.push_back(set.labels[i]);
    }
    set = std::move(kept);
}

void cut_away(Yarn& yarn, const Plane& plane, LabelKind kind) {
    const Plane own = plane_in(yarn.space, plane);
    yarn = clipped(yarn, kind, [&](std::uint32_t i) { return own.height(yarn.vertices[i].centre()); });
}

void cut_away(TriangleSet& set, const Plane& plane, LabelKind kind, bool closed) {
    MeshCutter cutter(set, plane_in(set.space, plane), kind);
    if (closed) cutter.close();
    set = std::move(cutter.kept);
}

}  // namespace filigree
