// Rounds the corners of curves and of yarn, with segments that are fine enough to look smooth.
#pragma once

#include "primitives/base/labels.hpp"
#include "primitives/curve/plane_curve.hpp"

namespace filigree {

/// Replaces each corner by an arc that takes `share` / 2 of the step on either side. The arc is circular where
/// the steps are equally long and turn by a right angle or less. The ends of strands, junctions, and the
/// points at which a curve changes charts stay where they are. `radius` is that of the yarn, in the curve's
/// units, and sets how fine the arcs must be.
PlaneCurve rounded(const PlaneCurve& curve, double share, double radius);

/// The same for yarn in space. Its radii, labels, opacities and times are interpolated.
Yarn rounded(const Yarn& yarn, LabelKind kind, double share);

/// Clears `straight` for the short segments of arcs, which are never seen end-on over many pixels.
void mark_arcs(Yarn& yarn);

}  // namespace filigree
