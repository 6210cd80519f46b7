#include "primitives/curve/knit.hpp"

#include <numeric>
#include <unordered_map>

#include "primitives/base/parallel.hpp"
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

/// A piece of a step: its ends in the square and on the surface.
struct Chord {
    Vec2 from, to;
    Vec3 start, end;
};

/// Estimates the sagitta: the greatest distance of the true curve from the chord.
double sag(const Chart& chart, const Chord& chord) {
    double most = 0;
    for (const double t : {0.21, 0.5, 0.79}) {
        most = std::max(
            most, distance_to_segment(chart(chord.from + t * (chord.to - chord.from)), chord.start, chord.end));
    }
    return most;
}

/// Returns the number of parts that a chord should be cut into. The sag falls with the square of a part's
/// length, and the angle between chords, 8 sag / length, falls in proportion to the length.
double parts_needed(const Chord& chord, double sag, double radius, double tolerance) {
    constexpr double sampling_margin = 0.85;
    constexpr double widest_bend = radians(7);
    const double length = (chord.end - chord.start).norm();
    const double for_distance = std::sqrt(sag / (sampling_margin * tolerance * radius));
    const double for_facets = length > 0 ? std::min(8 * sag / (length * widest_bend), length / radius) : 0;
    return std::max({std::ceil(for_distance), std::round(for_facets), 1.0});
}

/// Part of one strand: the unit of parallel work.
struct Stitch {
    std::size_t chart, curve;
    const Strand* strand;
    std::size_t begin, end;
    std::vector<Ball> vertices = {};
    std::vector<std::uint8_t> straight = {};
    std::vector<std::uint32_t> charts = {};  ///< The chart of each vertex, for a joined curve only.
    std::vector<Vec2> places = {};
};

struct Knitter {
    const Chart& chart;
    const LocalSpace& space;
    double radius, tolerance;
    Stitch& stitch;
    bool keeps_places;

    /// Adds the chord's start and the vertices inside it.
    void add(const Chord& chord, int depth) const {
        const double strays = sag(chart, chord);
        const int parts =
            depth < 8 ? static_cast<int>(std::min(parts_needed(chord, strays, radius, tolerance), 1e6)) : 1;
        if (parts == 1) {
            stitch.vertices.push_back(space.ball(chord.start, radius));
            if (keeps_places) stitch.places.push_back(chord.from);
            stitch.straight.push_back(strays <= 1e-5 * (chord.end - chord.start).norm() ? 1 : 0);
            return;
        }
        Chord part{chord.from, chord.from, chord.start, chord.start};
        for (int k = 1; k <= parts; ++k) {
            const Vec2 to = chord.from + (chord.to - chord.from) * k / parts;
            part = {part.to, to, part.end, chart(to)};
            add(part, depth + 1);
        }
    }
};

Chord step_of(const Chart& chart, const PlaneCurve& curve, std::size_t i) {
    return {curve.points[i], curve.points[i + 1], chart(curve.points[i]), chart(curve.points[i + 1])};
}

/// Fills `yarn.twins` from the curves' joints. The yarn must hold each curve's strands together and in order,
/// once or several times over.
void find_twins(Yarn& yarn, const std::vector<PlaneCurve>& curves) {
    if (std::ranges::all_of(curves, [](const PlaneCurve& curve) { return curve.joints.empty(); })) return;
    yarn.twins.resize(yarn.vertices.size());
    std::iota(yarn.twins.begin(), yarn.twins.end(), 0);
    for (std::size_t first = 0; first < yarn.strands.size();) {
        const PlaneCurve& curve = curves[yarn.strands[first].order];
        std::unordered_map<std::uint32_t, std::uint32_t> vertices;
        for (std::size_t s = 0; s < curve.joints.size(); ++s) {
            const Strand& strand = yarn.strands[first + s];
            const std::array ends{strand.first, strand.first + strand.count - 1};
            for (const int k : {0, 1})
                yarn.twins[ends[k]] = vertices.try_emplace(curve.joints[s][k], ends[k]).first->second;
        }
        first += curve.strands.size();
    }
}

}  // namespace

Yarn knit(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves, double radius,
          double tolerance, Buffer<Vec2>* places) {
    Yarn yarn;
    yarn.space = LocalSpace::around(padded(rough_bounds(charts), radius));
    constexpr std::size_t stitch_length = 4096;
    std::vector<Stitch> stitches;
    for (std::size_t chart = 0; chart < charts.size(); ++chart) {
        for (std::size_t curve = 0; curve < curves.size(); ++curve) {
            if (chart >= curves[curve].copies(charts.size())) continue;
            for (const Strand& strand : curves[curve].strands) {
                const std::size_t last = strand.first + strand.count - 1;
                for (std::size_t begin = strand.first; begin < last; begin += stitch_length)
                    stitches.push_back({chart, curve, &strand, begin, std::min(begin + stitch_length, last)});
            }
        }
    }
    parallel_each(stitches.size(), [&](std::size_t s) {
        Stitch& stitch = stitches[s];
        const PlaneCurve& curve = curves[stitch.curve];
        const double own_radius = radius * curve.width_of(*stitch.strand);
        const auto chart_at = [&](std::size_t i) -> const Chart& {
            return charts[curve.chart_of(i, stitch.chart)];
        };
        const auto label = [&](std::size_t i) {
            if (!curve.charts.empty()) stitch.charts.resize(stitch.vertices.size(), curve.charts[i]);
        };
        for (std::size_t i = stitch.begin; i < stitch.end; ++i) {
            if (curve.hands_over(i)) continue;
            Knitter{chart_at(i), yarn.space, own_radius, tolerance, stitch, places != nullptr}.add(
                step_of(chart_at(i), curve, i), 0);
            label(i);
        }
        if (stitch.end + 1 == stitch.strand->first + stitch.strand->count) {
            stitch.vertices.push_back(
                yarn.space.ball(chart_at(stitch.end)(curve.points[stitch.end]), own_radius));
            stitch.straight.push_back(0);
            if (places != nullptr) stitch.places.push_back(curve.points[stitch.end]);
            label(stitch.end);
        }
    });

    std::size_t total = 0;
    for (const Stitch& stitch : stitches) total += stitch.vertices.size();
    yarn.vertices.reserve(total);
    yarn.straight.reserve(total);
    for (Stitch& stitch : stitches) {
        if (stitch.begin == stitch.strand->first) {
            yarn.strands.push_back({static_cast<std::uint32_t>(yarn.vertices.size()), 0, stitch.strand->closed,
                                    static_cast<std::uint32_t>(stitch.chart),
                                    static_cast<std::uint32_t>(stitch.curve), stitch.strand->tint});
        }
        yarn.strands.back().count += static_cast<std::uint32_t>(stitch.vertices.size());
        yarn.vertices.insert(yarn.vertices.end(), stitch.vertices.begin(), stitch.vertices.end());
        yarn.straight.insert(yarn.straight.end(), stitch.straight.begin(), stitch.straight.end());
        yarn.labels.insert(yarn.labels.end(), stitch.charts.begin(), stitch.charts.end());
        if (places != nullptr) places->insert(places->end(), stitch.places.begin(), stitch.places.end());
        stitch = Stitch{};
    }
    find_twins(yarn, curves);
    return yarn;
}

Yarn space_yarn(const std::vector<PlaneCurve>& curves, const Affine& placement, double radius) {
    Yarn yarn;
    yarn.space = LocalSpace::around(padded(mapped(placement, Box(-Vec3::Ones(), Vec3::Ones())), radius));
    for (std::uint32_t order = 0; order < curves.size(); ++order) {
        const PlaneCurve& curve = curves[order];
        for (const Strand& strand : curve.strands) {
            yarn.strands.push_back(strand);
            yarn.strands.back().first = static_cast<std::uint32_t>(yarn.vertices.size());
            yarn.strands.back().order = order;
            for (std::size_t i = strand.first; i < strand.first + strand.count; ++i) {
                const Vec3 place(curve.points[i].x(), curve.points[i].y(),
                                 curve.heights.empty() ? 0 : curve.heights[i]);
                yarn.vertices.push_back(yarn.space.ball(placement * place, radius * curve.width_of(strand)));
            }
        }
    }
    yarn.straight.assign(yarn.vertices.size(), 1);
    find_twins(yarn, curves);
    return yarn;
}

double estimate_segments(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves,
                         double radius) {
    constexpr int trials = 256;
    Random random(0);
    double total = 0;
    for (const PlaneCurve& curve : curves) {
        double parts = 0;
        for (int trial = 0; trial < trials && curve.steps() > 0; ++trial) {
            const std::size_t copy = random.below(charts.size());
            std::size_t point = random.below(curve.points.size() - 1);
            if (!curve.is_step(point)) --point;
            const Chart& chart = charts[curve.chart_of(point, copy)];
            const Chord chord = step_of(chart, curve, point);
            parts += parts_needed(chord, sag(chart, chord), radius * curve.thickness, 0.1);
        }
        total += parts / trials * static_cast<double>(curve.steps() * curve.copies(charts.size()));
    }
    return total;
}

}  // namespace filigree
