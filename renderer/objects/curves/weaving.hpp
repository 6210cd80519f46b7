// Weaves the yarn of a `curves` object, or says why it cannot be woven.
#pragma once

#include "primitives/weave/weave.hpp"
#include "renderer/objects/curves/knitting.hpp"

namespace filigree {

/// Lowers a radius that was chosen automatically until the yarn can be woven. If the user gave it, and it is
/// too large, this throws an InputError that names the largest that would do.
void fit_radius_to_weave(Knitting& knitting, bool has_own_radius, const LoadOptions& loading);

WovenYarn woven_yarn(const Knitting& knitting, double area, bool has_own_radius, const LoadOptions& loading);

/// Cloth on a flat surface is framed as a flat figure, although its strands leave the plane.
FramingHints woven_framing(const Knitting& knitting);

struct YarnCover {
    double length = 0, fill_rate = 0, coverage = 0;
};

/// The length and the fill rate are those of the woven `yarn`. Coverage is measured with the yarn lying flat.
YarnCover woven_cover(const Knitting& knitting, const Yarn& yarn, double area, double samples);

}  // namespace filigree
