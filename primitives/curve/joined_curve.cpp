#include "primitives/curve/joined_curve.hpp"

#include <map>
#include <optional>
#include <utility>

#include "primitives/base/disjoint_sets.hpp"
#include "primitives/base/parallel.hpp"
#include "primitives/curve/fill_rate.hpp"
#include "primitives/curve/tiling.hpp"

namespace filigree {

namespace {

/// A closed curve in [-1, 1]², with four points for each cell.
struct UnitLoop {
    std::vector<Vec2> points;
    /// For each side of the square, the first points of the steps that run close to that side.
    std::array<std::vector<std::uint32_t>, 4> rims;

    UnitLoop(bool sierpinski, int order) {
        const bool diagonal = sierpinski && order > 0;
        if (diagonal) {
            points = plane_curve("sierpinski", order).points;
            points.pop_back();
        } else {
            const std::vector<Vec2> quarter = plane_curve("hilbert", order).points;
            for (int k = 0; k < 4; ++k) {
                for (const Vec2& p : quarter)
                    points.emplace_back((k < 2 ? 0.5 : -0.5) * (p + Vec2(-1, k % 2 == 0 ? 1 : -1)));
            }
        }
        const double rim = 1 - std::ldexp(diagonal ? 1.1 : 0.6, -order);
        for (std::uint32_t i = 0; i < points.size(); ++i) {
            for (int side = 0; side < 4; ++side) {
                const auto out = [&](std::size_t k) {
                    return (side % 2 == 0 ? -1 : 1) * points[k % points.size()][side / 2];
                };
                if (std::min(out(i), out(i + 1)) > rim) rims[side].push_back(i);
            }
        }
    }
};

/// Returns the distance between the 2D segments ab and cd, which is 0 if they cross.
double segments_apart(const Vec2& a, const Vec2& b, const Vec2& c, const Vec2& d) {
    const auto turn = [](const Vec2& p, const Vec2& q, const Vec2& r) {
        return (q - p).x() * (r - p).y() - (q - p).y() * (r - p).x();
    };
    if (turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0) return 0;
    const auto apart = [](const Vec2& p, const Vec2& from, const Vec2& to) {
        return distance_to_segment(p.homogeneous(), from.homogeneous(), to.homogeneous());
    };
    return std::min({apart(a, c, d), apart(b, c, d), apart(c, a, b), apart(d, a, b)});
}

class Splicer {
public:
    using Step = std::array<std::uint32_t, 2>;

    /// Merges the loops of two tiles: it removes one step on each side of their border, and joins the loose
    /// ends with two bridges across the border.
    struct Splice {
        /// The steps to remove. The two ends of each are ordered along the border.
        std::array<Step, 2> steps;
        std::array<double, 2> crossings;  ///< Where the bridges cross the border, as fractions of its length.
        double cost;
    };

    Splicer(const std::vector<Chart>& charts, const std::vector<Tile>& tiles, bool sierpinski)
        : charts_(charts), tiles_(tiles), bridges_(tiles.size()) {
        for (const Tile& tile : tiles) {
            const std::vector<Vec2>& loop =
                loops_.try_emplace(tile.order, sierpinski, tile.order).first->second.points;
            const auto first = static_cast<std::uint32_t>(knots_.size()),
                       count = static_cast<std::uint32_t>(loop.size());
            firsts_.push_back(first);
            for (std::uint32_t i = 0; i < count; ++i) {
                knots_.push_back({tile.place.center() + loop[i].cwiseProduct(tile.place.sizes()) / 2,
                                  tile.chart,
                                  {first + (i + 1) % count, first + (i + count - 1) % count}});
            }
        }
        parallel_each(knots_.size(),
                      [&](std::size_t i) { knots_[i].point = charts[knots_[i].chart](knots_[i].at); });
    }

    /// Returns the cheapest splice still possible across `border`, if any. With `clear`, it considers only
    /// splices whose bridges keep clear of the rest of the curve.
    std::optional<Splice> find(const Border& border, bool clear) const {
        const std::array steps{facing_steps(border[0]), facing_steps(border[1])};
        // The border is approximated by its tangent line at its midpoint.
        const Tile& tile = tiles_[border[0].tile];
        const double reach =
            std::min(0.5, tile.cell()[1 - border[0].side / 2] / (border[0].to - border[0].from).norm());
        const auto on_border = [&](double share) { return charts_[tile.chart](border[0].at(share)); };
        const Vec3 middle = on_border(0.5),
                   along = (on_border(0.5 + reach) - on_border(0.5 - reach)) / (2 * reach);
        std::vector<Splice> all;
        for (const Step& one : steps[0]) {
            for (const Step& other : steps[1]) all.push_back(planned({one, other}, middle, along));
        }
        std::ranges::stable_sort(all, {}, &Splice::cost);
        const auto best = std::ranges::find_if(all, [&](const Splice& splice) {
            return !clear || (splice.crossings[0] < splice.crossings[1] &&
                              is_clear(border[0], splice.steps[0], splice.crossings) &&
                              is_clear(border[1], splice.steps[1], splice.crossings));
        });
        return best == all.end() ? std::nullopt : std::optional(*best);
    }

    void make(const Border& border, const Splice& splice) {
        for (const int end : {0, 1}) {
            const auto first = static_cast<std::uint32_t>(knots_.size());
            for (const std::uint32_t k : {0, 1}) {
                const std::uint32_t own = splice.steps[k][end], chart = knots_[own].chart;
                const Vec2 at = border[k].at(splice.crossings[end]);
                *std::ranges::find(knots_[own].links, splice.steps[k][1 - end]) = first + k;
                knots_.push_back({at, chart, {own, first + 1 - k}, charts_[chart](at)});
                bridges_[border[k].tile].push_back({own, first + k});
            }
        }
    }

    PlaneCurve curve() const {
        PlaneCurve curve;
        std::vector<bool> passed(knots_.size());
        const auto add = [&](const Knot& knot) {
            if (curve.points.size() > curve.strands.back().first) {
                if (curve.charts.back() != knot.chart) {
                    ++curve.chart_crossings;
                } else if (curve.points.back() == knot.at) {
                    return;
                }
            }
            curve.points.push_back(knot.at);
            curve.charts.push_back(knot.chart);
            ++curve.strands.back().count;
        };
        for (const std::uint32_t first : firsts_) {
            if (passed[first]) continue;
            curve.strands.push_back({static_cast<std::uint32_t>(curve.points.size()), 0, true});
            for (std::uint32_t last = knots_[first].links[1], own = first; !passed[own];) {
                passed[own] = true;
                add(knots_[own]);
                last = std::exchange(own, beyond(own, last));
            }
            add(knots_[first]);
        }
        curve.pieces = curve.strands.size();
        return curve;
    }

private:
    struct Knot {
        Vec2 at;
        std::uint32_t chart;
        std::array<std::uint32_t, 2> links;
        Vec3 point = Vec3::Zero();
    };

    std::uint32_t beyond(std::uint32_t knot, std::uint32_t from) const {
        return knots_[knot].links[knots_[knot].links[0] == from ? 1 : 0];
    }

    std::vector<Step> rim_steps(const TileSide& side) const {
        const UnitLoop& loop = loops_.at(tiles_[side.tile].order);
        std::vector<Step> steps;
        for (const std::uint32_t i : loop.rims[side.side]) {
            const Step step{firsts_[side.tile] + i,
                            firsts_[side.tile] + (i + 1) % static_cast<std::uint32_t>(loop.points.size())};
            if (std::ranges::count(knots_[step[0]].links, step[1]) > 0) steps.push_back(step);
        }
        return steps;
    }

    /// Returns the few steps along this side of the tile that are nearest to the border's midpoint.
    std::vector<Step> facing_steps(const TileSide& side) const {
        constexpr std::size_t most = 5;
        const auto along = [&](std::uint32_t knot) {
            return (knots_[knot].at - side.at(0.5)).dot(side.to - side.from);
        };
        std::vector<Step> steps = rim_steps(side);
        std::ranges::stable_sort(steps, {},
                                 [&](const Step& step) { return std::abs(along(step[0]) + along(step[1])); });
        steps.resize(std::min(steps.size(), most));
        for (Step& step : steps) std::ranges::sort(step, {}, along);
        return steps;
    }

    /// Plans the splice of two steps. Each bridge takes the shortest way over the surface. The cost penalises
    /// bridges that are long, oblique or too close to each other, and hairpin turns.
    Splice planned(const std::array<Step, 2>& steps, const Vec3& middle, const Vec3& along) const {
        Splice splice{steps, {}, 0};
        const auto point = [&](int k, int end) -> const Vec3& { return knots_[steps[k][end]].point; };
        const double width = ((point(0, 1) - point(0, 0)).norm() + (point(1, 1) - point(1, 0)).norm()) / 2;
        for (const int end : {0, 1}) {
            Vec2 feet, heights;
            for (const int k : {0, 1}) {
                feet[k] = (point(k, end) - middle).dot(along) / along.squaredNorm();
                heights[k] = (point(k, end) - middle - feet[k] * along).norm();
            }
            const double shortest = feet.dot(heights.reverse()) / heights.sum();
            const double share = std::isfinite(shortest) ? std::clamp(shortest, -0.45, 0.45) : 0.5 * end - 0.25;
            splice.crossings[end] = 0.5 + share;
            for (const int k : {0, 1}) {
                const Vec3 bridge = middle + share * along - point(k, end);
                const Vec3 back = knots_[beyond(steps[k][end], steps[k][1 - end])].point - point(k, end);
                splice.cost += 0.2 * bridge.norm() / width +
                               square(bridge.normalized().dot(along.normalized())) +
                               8 * square(std::max(bridge.normalized().dot(back.normalized()) - 0.3, 0.0));
            }
        }
        const double gap = (splice.crossings[1] - splice.crossings[0]) * along.norm();
        splice.cost += 6 * square(std::max(1 - gap / width, 0.0));
        if (!std::isfinite(splice.cost)) splice.cost = 1e9;
        return splice;
    }

    bool is_clear(const TileSide& side, const Step& dropped, const std::array<double, 2>& crossings) const {
        constexpr double clearance = 0.06;
        const Vec2 cell = tiles_[side.tile].cell();
        const auto in_cells = [&](std::uint32_t knot) -> Vec2 { return knots_[knot].at.cwiseQuotient(cell); };
        const auto crossing = [&](int end) -> Vec2 { return side.at(crossings[end]).cwiseQuotient(cell); };
        std::vector<Step> near = rim_steps(side);
        near.insert(near.end(), bridges_[side.tile].begin(), bridges_[side.tile].end());
        for (const int end : {0, 1}) {
            for (const Step& step : near) {
                if (std::ranges::count(step, dropped[end]) == 0 &&
                    segments_apart(in_cells(dropped[end]), crossing(end), in_cells(step[0]),
                                   in_cells(step[1])) < clearance)
                    return false;
            }
        }
        return segments_apart(in_cells(dropped[0]), crossing(0), in_cells(dropped[1]), crossing(1)) > 0;
    }

    const std::vector<Chart>& charts_;
    const std::vector<Tile>& tiles_;
    std::map<int, UnitLoop> loops_;
    std::vector<Knot> knots_;
    std::vector<std::uint32_t> firsts_;       // Each tile's first knot.
    std::vector<std::vector<Step>> bridges_;  // For each tile, the halves of bridges that lie in it.
};

}  // namespace

PlaneCurve joined_curve(const std::vector<Chart>& charts, const std::string& name, int order) {
    const double side = std::sqrt(surface_area(charts) / static_cast<double>(charts.size()));
    const std::vector<Tile> tiles = tiles_of(charts, std::ldexp(side, name == "hilbert" ? 1 - order : -order));
    const std::vector<Border> borders = borders_of(charts, tiles);
    Splicer splicer(charts, tiles, name == "sierpinski");
    std::vector<std::pair<double, std::size_t>> ranked(borders.size());
    parallel_each(borders.size(), [&](std::size_t b) {
        const auto splice = splicer.find(borders[b], true);
        ranked[b] = {splice ? splice->cost : infinity, b};
    });
    std::ranges::sort(ranked);

    DisjointSets threads(tiles.size());
    std::vector<std::size_t> sizes(tiles.size(), 1);
    const auto splice_best = [&](std::size_t count, std::size_t largest, bool clear) {
        for (std::size_t i = 0; i < count; ++i) {
            const Border& border = borders[ranked[i].second];
            const std::uint32_t a = threads.root(border[0].tile), b = threads.root(border[1].tile);
            if (a == b || sizes[a] + sizes[b] > largest) continue;
            if (const auto splice = splicer.find(border, clear)) {
                splicer.make(border, *splice);
                threads.join(a, b);
                sizes[threads.root(a)] = sizes[a] + sizes[b];
            }
        }
    };
    // The limit on a loop's size doubles in each round, so that loops merge at an even pace and each stretch of
    // the final curve covers a compact region.
    for (std::size_t largest = 4; largest < tiles.size(); largest *= 2)
        splice_best(ranked.size() * 2 / 3, largest, true);
    for (const bool clear : {true, false}) splice_best(ranked.size(), tiles.size(), clear);
    return splicer.curve();
}

}  // namespace filigree
