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

/// One tile's part in a border.
struct TileSide {
    std::uint32_t tile;
    int side;       ///< Twice the axis across it, and 1 more at that axis's high end.
    Vec2 from, to;  ///< The border's ends in this tile's chart.

    Vec2 at(double share) const { return from + share * (to - from); }
};

using Border = std::array<TileSide, 2>;

/// In the order of their charts. `cell` is the length wanted for a cell's side, and each chart has a tile.
std::vector<Tile> tiles_of(const std::vector<Chart>& charts, double cell);

/// Two charts touch where whole sides of them coincide.
std::vector<Border> borders_of(const std::vector<Chart>& charts, const std::vector<Tile>& tiles);

}  // namespace filigree
