#include "primitives/curve/tiling.hpp"

#include <algorithm>
#include <bit>

#include "primitives/base/parallel.hpp"

namespace filigree {

namespace {

using Rectangle = Eigen::AlignedBox2d;

struct SurfaceSize {
    /// The mean lengths on the surface along x and y, reduced for skew so that their product is about the area.
    Vec2 lengths;
    /// The ratio of the greatest parametric speed to the least, on the axis where that is larger.
    double unevenness;
};

SurfaceSize surface_size(const Chart& chart, const Rectangle& place) {
    constexpr int parts = 4;
    std::array<std::array<Vec3, parts + 1>, parts + 1> grid;
    for (int i = 0; i <= parts; ++i) {
        for (int j = 0; j <= parts; ++j)
            grid[i][j] = chart(place.min() + place.sizes().cwiseProduct(Vec2(i, j)) / parts);
    }
    Rectangle speeds;
    Vec2 lengths = Vec2::Zero();
    double area = 0;
    for (int i = 0; i < parts; ++i) {
        for (int j = 0; j < parts; ++j) {
            const Vec3 rising = grid[i + 1][j + 1] - grid[i][j], falling = grid[i + 1][j] - grid[i][j + 1];
            const Vec2 speed = Vec2((rising + falling).norm(), (rising - falling).norm()) / 2;
            speeds.extend(speed);
            lengths += speed / parts;
            area += rising.cross(falling).norm() / 2;
        }
    }
    return {lengths * std::sqrt(std::max(area / (lengths.prod() + 1e-300), 0.5)),
            (speeds.max().array() / (speeds.min().array() + 1e-300)).maxCoeff()};
}

/// The positive multiple of `step` that is nearest in ratio.
unsigned nearest_multiple(double value, unsigned step) {
    const double below = std::max(std::floor(value / step), 1.0) * step;
    return static_cast<unsigned>(square(value) < below * (below + step) ? below : below + step);
}

std::array<Rectangle, 2> divided(const Rectangle& place, int axis, double share) {
    std::array parts{place, place};
    parts[0].max()[axis] = parts[1].min()[axis] = place.min()[axis] + share * place.sizes()[axis];
    return parts;
}

struct Tiler {
    const Chart& chart;
    std::uint32_t number;
    double cell;
    std::vector<Tile>& tiles;

    void cover(const Rectangle& place) const {
        const SurfaceSize size = surface_size(chart, place);
        const Vec2 cells = size.lengths / cell;
        if (size.unevenness > 1.35 && cells.maxCoeff() > 3.4) {
            for (const Rectangle& half : divided(place, cells.y() > cells.x() ? 1 : 0, 0.5)) cover(half);
            return;
        }
        // Rounding the cell counts coarsely avoids a strip of small tiles beside a large one, which would show
        // as a seam.
        const unsigned step = std::max(std::bit_floor(static_cast<unsigned>(cells.minCoeff() * 1.1)) / 2, 1U);
        const unsigned across = nearest_multiple(cells.x(), step);
        divide(place,
               {across, nearest_multiple(cells.y() * std::sqrt(std::max(cells.x() / across, 0.5)), step)});
    }

    void divide(const Rectangle& place, std::array<unsigned, 2> counts) const {
        if (counts[0] == counts[1] && std::has_single_bit(counts[0])) {
            tiles.push_back({number, place, std::countr_zero(counts[0])});
            return;
        }
        const int axis = counts[1] > counts[0] ? 1 : 0;
        const unsigned whole = counts[axis], first = std::bit_floor(whole - 1);
        const auto parts = divided(place, axis, static_cast<double>(first) / whole);
        for (const int k : {0, 1}) {
            counts[axis] = k == 0 ? first : whole - first;
            divide(parts[k], counts);
        }
    }
};

double level_of(const Rectangle& place, int side) {
    return (side % 2 == 0 ? place.min() : place.max())[side / 2];
}

Vec2 point_on_side(int side, double level, double along) {
    return side / 2 == 0 ? Vec2(level, along) : Vec2(along, level);
}

/// Adds the border that two tiles' sides share, if any. `direction` is −1 if the two charts' coordinates run in
/// opposite directions along it, and otherwise 1.
void add_border(const std::vector<Tile>& tiles, std::array<std::uint32_t, 2> pair, std::array<int, 2> sides,
                double direction, std::vector<Border>& borders) {
    double from = -1, to = 1;
    for (const int k : {0, 1}) {
        const double sign = k == 0 ? 1 : direction;
        const double a = sign * tiles[pair[k]].place.min()[1 - sides[k] / 2],
                     b = sign * tiles[pair[k]].place.max()[1 - sides[k] / 2];
        from = std::max(from, std::min(a, b));
        to = std::min(to, std::max(a, b));
    }
    if (to - from < 1e-9) return;
    const auto part = [&](int k, double sign) {
        const double level = level_of(tiles[pair[k]].place, sides[k]);
        return TileSide{pair[k], sides[k], point_on_side(sides[k], level, sign * from),
                        point_on_side(sides[k], level, sign * to)};
    };
    borders.push_back({part(0, 1), part(1, direction)});
}

struct ChartSide {
    int side = 0;
    std::array<Vec3, 3> points = {};
    double key = 0, tolerance = 0;
    std::vector<std::uint32_t> tiles = {};
};

/// Returns the charts' sides, except those collapsed to a point, sorted so that sides which coincide are near
/// each other in the list.
std::vector<ChartSide> chart_sides(const std::vector<Chart>& charts, const std::vector<Tile>& tiles) {
    const Vec3 slant = Vec3(0.7549, 0.5698, 0.3247).normalized();
    std::vector<ChartSide> all(4 * charts.size());
    parallel_each(all.size(), [&](std::size_t i) {
        ChartSide& own = all[i];
        own.side = static_cast<int>(i % 4);
        for (int k = 0; k < 3; ++k)
            own.points[k] = charts[i / 4](point_on_side(own.side, own.side % 2 == 0 ? -1 : 1, 0.7 * (k - 1)));
        own.key = own.points[1].dot(slant);
        own.tolerance = 2e-3 * (own.points[0] - own.points[1]).norm();
    });
    for (std::uint32_t t = 0; t < tiles.size(); ++t) {
        for (int side = 0; side < 4; ++side) {
            if (std::abs(level_of(tiles[t].place, side)) == 1)
                all[4 * std::size_t{tiles[t].chart} + side].tiles.push_back(t);
        }
    }
    const double least = 1e-12 * rough_bounds(charts).diagonal().norm();
    std::erase_if(all, [&](const ChartSide& side) { return !(side.tolerance > least); });
    std::ranges::stable_sort(all, {}, &ChartSide::key);
    return all;
}

}  // namespace

std::vector<Tile> tiles_of(const std::vector<Chart>& charts, double cell) {
    std::vector<std::vector<Tile>> each(charts.size());
    parallel_each(charts.size(), [&](std::size_t c) {
        Tiler{charts[c], static_cast<std::uint32_t>(c), cell, each[c]}.cover({-Vec2::Ones(), Vec2::Ones()});
    });
    std::vector<Tile> all;
    for (const std::vector<Tile>& tiles : each) all.insert(all.end(), tiles.begin(), tiles.end());
    return all;
}

std::vector<Border> borders_of(const std::vector<Chart>& charts, const std::vector<Tile>& tiles) {
    std::vector<Border> borders;
    // Within a chart, a tile is listed before its neighbours at higher x or y, so only later tiles are tested.
    for (std::uint32_t a = 0; a < tiles.size(); ++a) {
        for (std::uint32_t b = a + 1; b < tiles.size() && tiles[b].chart == tiles[a].chart; ++b) {
            for (const int axis : {0, 1}) {
                if (tiles[a].place.max()[axis] == tiles[b].place.min()[axis])
                    add_border(tiles, {a, b}, {2 * axis + 1, 2 * axis}, 1, borders);
            }
        }
    }
    const std::vector<ChartSide> sides = chart_sides(charts, tiles);
    for (auto one = sides.begin(); one != sides.end(); ++one) {
        for (auto other = one + 1; other != sides.end() && other->key <= one->key + one->tolerance; ++other) {
            const auto meet = [&](int i, int j) {
                return (one->points[i] - other->points[j]).norm() <= one->tolerance;
            };
            const bool alike = meet(0, 0) && meet(2, 2);
            if (!meet(1, 1) || !(alike || (meet(0, 2) && meet(2, 0)))) continue;
            for (const std::uint32_t a : one->tiles) {
                for (const std::uint32_t b : other->tiles)
                    add_border(tiles, {a, b}, {one->side, other->side}, alike ? 1 : -1, borders);
            }
        }
    }
    return borders;
}

}  // namespace filigree
