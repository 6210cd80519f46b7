// Cuts charts into tiles whose cells are all of about one size on the surface, and finds which tiles touch.
#pragma once

#include <vector>

#include "primitives/surface/chart.hpp"

namespace filigree {

/// A rectangle of a chart's square, with 2^order cells each way.
struct Tile {
    std::uint32_t chart;
    Eigen::AlignedBox2d place;
    int order;

    Vec2 cell() const { return std::ldexp(1.0, -order) * place.sizes(); }
};

/// A border between two tiles, as seen from one of them.
struct TileSide {
    std::uint32_t tile;
    int side;       ///< The side of the tile: 0 is low x, 1 high x, 2 low y and 3 high y.
    Vec2 from, to;  ///< The border's ends in this tile's chart.

    Vec2 at(double share) const { return from + share * (to - from); }
};

using Border = std::array<TileSide, 2>;

/// Returns the tiles in the order of their charts, with at least one for each chart. `cell` is the length
/// wanted for a cell's side, measured on the surface.
std::vector<Tile> tiles_of(const std::vector<Chart>& charts, double cell);

/// Returns the borders between tiles, both within a chart and between charts. Two charts count as touching only
/// where whole sides of them coincide.
std::vector<Border> borders_of(const std::vector<Chart>& charts, const std::vector<Tile>& tiles);

}  // namespace filigree
