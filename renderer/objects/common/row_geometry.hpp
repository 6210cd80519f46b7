// Makes beads or yarn of the rows of a table.
#pragma once

#include "primitives/cloud/polylines.hpp"
#include "renderer/objects/common/data_balls.hpp"

namespace filigree {

/// A generator of a bead for each row. It destroys the rows' positions, and releases their memory as it goes.
/// `opacities` may be empty. `breaks` is as in PointsGeometry.
std::function<Geometry()> bead_generator(std::shared_ptr<DataBalls> rows, const BeadStyle& style,
                                         Buffer<float> opacities, Buffer<std::uint32_t> breaks);

/// The radius of lines that are given none.
double usual_tube_radius(const DataBalls& rows, const Polylines& lines, const LoadOptions& loading);

/// Yarn along the lines, with the rows' labels, or with those of color_by = "along". `opacities` has a factor
/// for each row, or is empty.
Yarn yarn_through(const DataBalls& rows, const Polylines& lines, const Buffer<float>& opacities,
                  const LoadOptions& loading);

LabelKind yarn_label_kind(const DataBalls& rows, const LoadOptions& loading);

/// A generator of geometry for the result of `yarn_through`.
std::function<Geometry()> yarn_generator(const DataBalls& rows, Yarn yarn, const LoadOptions& loading);

/// The counts and the length, for `info`.
Facts facts_of(const Polylines& lines);

}  // namespace filigree
