// Balls, and the mirrors whose inversions make a packing of them.
#pragma once

#include <span>
#include <vector>
#include "primitives/packing/inversive.hpp"

namespace filigree {

inline constexpr std::size_t max_mirrors = 32, max_seed_balls = 256;

/// The mirrors bound one chamber of a Coxeter group, and the greater part of each ball lies in it.
struct MirrorGroup {
    /// Both are in a space of about unit size, which `placement` takes to the user's.
    std::vector<Inversive> balls, mirrors;
    Affine placement = Affine::Identity();
    /// For each pair of mirrors: 2 cos(π / n) if they cross at the angle π / n, and 2 if they do not cross.
    Eigen::MatrixXd bonds = {};
    /// If there are any, only the balls whose centres lie in their convex hull are drawn.
    std::vector<Vec3> hull = {};
    bool is_flat = false;  ///< Whether all the centres lie in the plane z = 0.
};

/// The Apollonian packing from four circles or five spheres that all touch. Throws an InputError without a
/// Location if they cannot.
MirrorGroup apollonian_group(std::vector<double> curvatures);

/// Four equal spheres in the unit sphere.
std::vector<double> usual_curvatures();

/// Throws an InputError without a Location if the images of the mirrors never shrink.
MirrorGroup mirror_group(std::span<const SignedSphere> balls, std::span<const SignedSphere> mirrors);

}  // namespace filigree
