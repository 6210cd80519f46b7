// Chooses how an affine attractor with an automatic radius is drawn, from how large its pieces are in the
// picture.
#pragma once

#include "primitives/base/error.hpp"
#include "renderer/trace/body.hpp"
#include "renderer/trace/extent.hpp"
#include "renderer/trace/view.hpp"

namespace filigree {

/// The most pieces that are stored for one view.
inline constexpr double most_pieces_for_a_view = 6e6;

/// A piece that is cut off for being under a pixel is drawn at no less than this share of that size, so that
/// the dust of maps that shrink strongly still shows.
inline constexpr double least_leaf_share = 1.0 / 3;

/// The radius in the world below which the view cannot tell a piece of a placed attractor from a ball.
double finest_radius(const Recut& recut, const Extent& extent, const View& view);

/// The geometry to trace, if pieces below `radius` need not be split and that makes it other than the body's
/// own.
/// The radius is in the body's coordinates.
std::optional<Geometry> recut_for(const Body& body, double radius, const View& view, const Warn& warn);

}  // namespace filigree
