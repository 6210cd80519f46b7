#include "primitives/curve/rounding.hpp"

#include <unordered_map>

namespace filigree {
namespace {

/// A point of a rounded polyline: a corner, moved by these shares of the steps towards its two neighbours.
struct ArcPoint {
    std::uint32_t previous, corner, next;
    double back = 0, on = 0;

    template <class Point>
    Point place(const Point& before, const Point& at, const Point& after) const {
        return at + back * (before - at) + on * (after - at);
    }
    /// The neighbour towards which values are interpolated, and how far.
    std::pair<std::uint32_t, double> blend() const {
        return {back > on ? previous : next, std::abs(back - on)};
    }
};

/// The number of segments for an arc that turns by `turn` and is `length` long.
int arc_segments(double turn, double length, double radius) {
    constexpr double finest_bend = radians(8), coarsest_bend = radians(31);
    // Segments that are shorter than the yarn is thick add nothing, since their joints are round.
    const double worthwhile = length / (0.7 * radius);
    // The facets of a wide arc are long, and show even at a slight bend.
    const double for_wide_arc = std::min(turn / radians(3), length / (2 * radius));
    return static_cast<int>(
        std::ceil(std::max({std::min(turn / finest_bend, worthwhile), turn / coarsest_bend, for_wide_arc})));
}

/// Appends the points of the arc at `point`, whose neighbours lie at the offsets `back` and `on`. The arc is a
/// rational quadratic Bézier curve, which is a circle's if the middle weight is the cosine of half the turn.
void add_arc(ArcPoint point, const Vec3& back, const Vec3& on, double share, double radius,
             std::vector<ArcPoint>& points) {
    const double turn = std::atan2(back.cross(on).norm(), -back.dot(on));
    if (turn < 1e-6 || back.isZero(0) || on.isZero(0)) {
        points.push_back(point);
        return;
    }
    const double weight = std::max(std::cos(turn / 2), std::sqrt(0.5));
    const int segments = arc_segments(turn, 0.4 * share * (back.norm() + on.norm()), radius);
    // At a share of 1, the arc before this one has ended where this one begins.
    const bool is_begun = !points.empty() && points.back().on == 0.5;
    for (int k = is_begun ? 1 : 0; k <= segments; ++k) {
        const double t = static_cast<double>(k) / segments;
        const double sum = square(1 - t) + 2 * weight * t * (1 - t) + square(t);
        point.back = share / 2 * square(1 - t) / sum;
        point.on = share / 2 * square(t) / sum;
        points.push_back(point);
    }
}

/// The rounded form of one strand. `ball_at(i)` gives a point and its radius, and `may_round` says whether an
/// ArcPoint's corner is to be rounded.
template <class BallAt, class MayRound>
std::vector<ArcPoint> rounded_strand(const Strand& strand, double share, const BallAt& ball_at,
                                     const MayRound& may_round) {
    const std::uint32_t first = strand.first, last = first + strand.count - 1;
    const bool is_loop = strand.closed && strand.count > 3 && may_round(ArcPoint{last - 1, first, first + 1});
    std::vector<ArcPoint> points;
    for (std::uint32_t i = first; i <= last; ++i) {
        const ArcPoint point{i > first ? i - 1
                             : is_loop ? last - 1
                                       : i,
                             i,
                             i < last  ? i + 1
                             : is_loop ? first + 1
                                       : i};
        if (point.previous == i || point.next == i || !may_round(point)) {
            points.push_back(point);
            continue;
        }
        const auto [place, radius] = ball_at(i);
        add_arc(point, ball_at(point.previous).first - place, ball_at(point.next).first - place, share, radius,
                points);
        // A loop begins at the end of the arc with which it ends.
        if (i == first) points.erase(points.begin(), points.end() - 1);
    }
    return points;
}

}  // namespace

PlaneCurve rounded(const PlaneCurve& curve, double share, double radius) {
    PlaneCurve result = curve;
    result.points.clear();
    result.charts.clear();
    for (std::size_t s = 0; s < curve.strands.size(); ++s) {
        const Strand& strand = curve.strands[s];
        const auto ball_at = [&](std::uint32_t i) {
            return std::pair(Vec3(curve.points[i].x(), curve.points[i].y(), 0),
                             radius * curve.width_of(strand));
        };
        const auto may_round = [&](const ArcPoint& point) {
            const std::size_t chart = curve.chart_of(point.corner, 0);
            return curve.chart_of(point.previous, 0) == chart && curve.chart_of(point.next, 0) == chart &&
                   (point.previous < point.corner || curve.joints.empty());
        };
        const std::vector<ArcPoint> points = rounded_strand(strand, share, ball_at, may_round);
        result.strands[s].first = static_cast<std::uint32_t>(result.points.size());
        result.strands[s].count = static_cast<std::uint32_t>(points.size());
        for (const ArcPoint& point : points) {
            result.points.push_back(point.place(curve.points[point.previous], curve.points[point.corner],
                                                curve.points[point.next]));
            if (!curve.charts.empty()) result.charts.push_back(curve.charts[point.corner]);
        }
    }
    return result;
}

Yarn rounded(const Yarn& yarn, LabelKind kind, double share) {
    Yarn result;
    result.space = yarn.space;
    result.strands = yarn.strands;
    const auto centre = [&](std::uint32_t i) { return yarn.vertices[i].centre(); };
    const auto ball_at = [&](std::uint32_t i) { return std::pair(centre(i), yarn.vertices[i].radius); };
    const auto may_round = [&](const ArcPoint& point) {
        return point.previous < point.corner || yarn.twins.empty();
    };
    std::unordered_map<std::uint32_t, std::uint32_t> junctions;
    for (Strand& strand : result.strands) {
        const std::vector<ArcPoint> points = rounded_strand(strand, share, ball_at, may_round);
        strand.first = static_cast<std::uint32_t>(result.vertices.size());
        strand.count = static_cast<std::uint32_t>(points.size());
        for (const ArcPoint& point : points) {
            const std::uint32_t i = point.corner, index = static_cast<std::uint32_t>(result.vertices.size());
            const auto [other, t] = point.blend();
            result.vertices.push_back(
                LocalSpace().ball(point.place(centre(point.previous), centre(i), centre(point.next)),
                                  (1 - t) * yarn.vertices[i].radius + t * yarn.vertices[other].radius));
            result.straight.push_back(yarn.straight[i]);
            if (!yarn.labels.empty())
                result.labels.push_back(blend_labels(kind, yarn.labels[i], yarn.labels[other], t));
            if (!yarn.opacities.empty())
                result.opacities.push_back(
                    std::lerp(yarn.opacities[i], yarn.opacities[other], static_cast<float>(t)));
            if (!yarn.times.empty()) result.times.push_back(std::lerp(yarn.times[i], yarn.times[other], t));
            if (yarn.twins.empty()) continue;
            const bool is_end = &point == &points.front() || &point == &points.back();
            result.twins.push_back(is_end ? junctions.try_emplace(yarn.twins[i], index).first->second : index);
        }
    }
    mark_arcs(result);
    return result;
}

void mark_arcs(Yarn& yarn) {
    for (std::size_t i = 0; i + 1 < yarn.vertices.size(); ++i) {
        if ((yarn.vertices[i + 1].centre() - yarn.vertices[i].centre()).norm() < 2 * yarn.vertices[i].radius)
            yarn.straight[i] = 0;
    }
}

}  // namespace filigree
