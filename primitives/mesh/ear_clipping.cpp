#include "primitives/mesh/ear_clipping.hpp"

#include <algorithm>
#include <array>
#include <optional>

namespace filigree {
namespace {

using CornerTriples = std::vector<std::array<int, 3>>;

/// Returns the polygon's normal, with a length of twice its area.
Vec3 ring_normal(std::span<const Vec3> vertices, const std::vector<int>& ring) {
    const Vec3& anchor = vertices[ring[0]];
    Vec3 normal = Vec3::Zero();
    for (std::size_t i = 2; i < ring.size(); ++i)
        normal += (vertices[ring[i - 1]] - anchor).cross(vertices[ring[i]] - anchor);
    return normal;
}

/// Whether the corner `at` of a ring can be cut off: it is convex, and no other vertex lies in its triangle.
bool is_ear(std::span<const Vec3> vertices, const std::vector<int>& ring, std::size_t at, const Vec3& normal) {
    const Vec3& a = vertices[ring[(at + ring.size() - 1) % ring.size()]];
    const Vec3& b = vertices[ring[at]];
    const Vec3& c = vertices[ring[(at + 1) % ring.size()]];
    const auto side = [&](const Vec3& from, const Vec3& to, const Vec3& p) {
        return (to - from).cross(p - from).dot(normal);
    };
    if (side(a, b, c) <= 0) return false;
    return std::ranges::none_of(ring, [&](int index) {
        const Vec3& p = vertices[index];
        return p != a && p != b && p != c && side(a, b, p) >= 0 && side(b, c, p) >= 0 && side(c, a, p) >= 0;
    });
}

/// Clips ears with the vertices snapped to a fine integer grid, in the coordinate plane nearest to the
/// polygon's own, so that every orientation test is exact.
class ExactEarClipper {
public:
    ExactEarClipper(std::span<const Vec3> vertices, const std::vector<int>& ring, const Vec3& normal) {
        Box box;
        for (const int index : ring) box.extend(vertices[index]);
        int across = 0;
        normal.cwiseAbs().maxCoeff(&across);
        const int u = (across + (normal[across] > 0 ? 1 : 2)) % 3, v = 3 - across - u;
        constexpr double cells = 1 << 30;
        for (const int index : ring) {
            const Vec3 place = (vertices[index] - box.min()) / box.sizes().maxCoeff() * cells;
            ring_.push_back({{std::llround(place[u]), std::llround(place[v])}, index});
        }
    }

    /// Returns the triangles, or nothing if the polygon crosses itself.
    std::optional<CornerTriples> clip() {
        CornerTriples triangles;
        for (std::size_t at = 0, tried = 0; ring_.size() >= 3; at %= ring_.size()) {
            // A corner without area is removed at once if it is a spike, and otherwise only when no ear is
            // left.
            const bool is_flat = turn(before(at), ring_[at].place, after(at)) == 0;
            const bool is_spike =
                is_flat && (before(at) - ring_[at].place).dot(after(at) - ring_[at].place) >= 0;
            if (is_spike || (is_flat ? tried >= ring_.size() : can_clip(at))) {
                if (!is_flat)
                    triangles.push_back({ring_[step(at, -1)].index, ring_[at].index, ring_[step(at, 1)].index});
                ring_.erase(ring_.begin() + static_cast<std::ptrdiff_t>(at));
                at = drop_spikes(step(at, -1));
                tried = 0;
            } else if (++at, ++tried > 2 * ring_.size()) {
                return std::nullopt;
            }
        }
        return triangles;
    }

private:
    using Point = Eigen::Matrix<std::int64_t, 2, 1>;
    struct Corner {
        Point place;
        int index;
    };

    static std::int64_t turn(const Point& a, const Point& b, const Point& c) {
        return (b.x() - a.x()) * (c.y() - a.y()) - (b.y() - a.y()) * (c.x() - a.x());
    }
    std::size_t step(std::size_t at, int by) const { return (at + ring_.size() + by) % ring_.size(); }
    const Point& before(std::size_t at) const { return ring_[step(at, -1)].place; }
    const Point& after(std::size_t at) const { return ring_[step(at, 1)].place; }

    /// Removes the spikes (corners where the outline goes out and straight back) that clipping may leave at the
    /// corner `at` or the next. Returns the corner to continue from.
    std::size_t drop_spikes(std::size_t at) {
        for (int sound = 0; sound < 2 && ring_.size() >= 3;) {
            const std::size_t k = step(at, sound);
            const Point& p = ring_[k].place;
            if (turn(before(k), p, after(k)) != 0 || (before(k) - p).dot(after(k) - p) < 0) {
                ++sound;
                continue;
            }
            ring_.erase(ring_.begin() + static_cast<std::ptrdiff_t>(k));
            at = step(k, -1);
            sound = 0;
        }
        return at;
    }

    /// Returns whether the corner `at` is an ear: it is convex, no other corner lies in its triangle, and no
    /// corner that coincides with one of the triangle's has an edge that leads into the triangle.
    bool can_clip(std::size_t at) const {
        const std::array<Point, 3> ear{before(at), ring_[at].place, after(at)};
        if (turn(ear[0], ear[1], ear[2]) <= 0) return false;
        for (std::size_t k = step(at, 2); k != step(at, -1); k = step(k, 1)) {
            const Point& p = ring_[k].place;
            const auto same = static_cast<std::size_t>(std::ranges::find(ear, p) - ear.begin());
            const auto leads_in = [&](const Point& q) {
                return turn(p, ear[(same + 1) % 3], q) > 0 && turn(ear[(same + 2) % 3], p, q) > 0;
            };
            if (same < 3 ? leads_in(before(k)) || leads_in(after(k))
                         : turn(ear[0], ear[1], p) >= 0 && turn(ear[1], ear[2], p) >= 0 &&
                               turn(ear[2], ear[0], p) >= 0)
                return false;
        }
        return true;
    }

    std::vector<Corner> ring_;
};

}  // namespace

void clip_ears(std::span<const Vec3> vertices, std::vector<int>& ring, const TriangleSink& add) {
    const Vec3 normal = ring_normal(vertices, ring);
    // A self-intersecting face may run out of ears. The rest of it is then clipped without the test.
    bool has_ears = true;
    for (std::size_t at = 1; ring.size() >= 3; at %= ring.size()) {
        for (std::size_t tried = 0; has_ears && !is_ear(vertices, ring, at, normal);
             at = (at + 1) % ring.size()) {
            has_ears = ++tried < ring.size();
        }
        add(ring[(at + ring.size() - 1) % ring.size()], ring[at], ring[(at + 1) % ring.size()]);
        ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(at));
    }
}

PolygonCut cut_polygon(std::span<const Vec3> vertices, const std::vector<int>& ring, const TriangleSink& add) {
    std::vector<int> left = ring;
    if (ring.size() <= 4) {
        clip_ears(vertices, left, add);
        return PolygonCut::plain;
    }
    // The triangles' signed areas always add up to the polygon's, so they cover it exactly once if none is
    // flipped.
    const Vec3 normal = ring_normal(vertices, ring);
    CornerTriples triangles;
    bool overlaps = false;
    clip_ears(vertices, left, [&](int a, int b, int c) {
        triangles.push_back({a, b, c});
        overlaps = overlaps || (vertices[b] - vertices[a]).cross(vertices[c] - vertices[a]).dot(normal) <
                                   -1e-9 * normal.squaredNorm();
    });
    const std::optional<CornerTriples> careful =
        overlaps && normal.allFinite() ? ExactEarClipper(vertices, ring, normal).clip() : std::nullopt;
    for (const auto& [a, b, c] : careful ? *careful : triangles) add(a, b, c);
    return careful ? PolygonCut::careful : PolygonCut::plain;
}

}  // namespace filigree
