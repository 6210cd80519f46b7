// Chooses how an affine attractor with an automatic radius is drawn, from how large its pieces are in the
// picture.
#pragma once

#include "renderer/scene/framing.hpp"
#include "renderer/trace/body.hpp"

namespace filigree {

/// The most pieces that are stored for one view.
inline constexpr double most_pieces_for_a_view = 6e6;

/// A piece that is cut off for being under a pixel is drawn at no less than this share of that size, so that
/// the dust of maps that shrink strongly still shows.
inline constexpr double least_leaf_share = 1.0 / 3;

/// Whether the system contracts, and its pieces are more than points.
bool has_sized_pieces(const Model& model);

/// Whether descent would open so many pieces that covering the attractor with a grid's cells is better.
bool is_crowded(const Model& model);

/// How much the attractor needs a stroke to be seen: 1 for a thread or a dust, and 0 for one that inks an area.
double boldness_of(const Model& model);

/// The radius in the world below which the view cannot tell a piece from a ball. The body has a `recut`.
double finest_radius(const Body& body, const View& view);

/// The geometry to trace, if pieces below `radius` need not be split and that makes it other than the body's
/// own.
std::optional<Geometry> recut_for(const Body& body, double radius, const View& view, const Warn& warn);

}  // namespace filigree
