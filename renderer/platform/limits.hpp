// Defines the limits on what a scene may ask for.
#pragma once

#include <cstddef>

namespace filigree {

inline constexpr std::size_t max_scene_bytes = std::size_t{16} << 20U;
inline constexpr std::size_t max_data_bytes = std::size_t{64} << 30U;
inline constexpr std::size_t max_objects = 10000;
inline constexpr std::size_t max_lights = 256;
inline constexpr std::size_t max_cuts = 64;
inline constexpr std::size_t max_insets = 4;
inline constexpr std::size_t max_labels = 2000;
inline constexpr std::size_t max_keyframes = 10000;
inline constexpr int max_image_side = 65536;
inline constexpr int max_samples = 1 << 24;
inline constexpr int max_bounces = 100000;
inline constexpr int max_iterations = 200;
/// The value of `iterations = "limit"`.
inline constexpr int limit_iterations = -1;
/// The most primitives that one object may store. Embree numbers primitives with 32 bits.
inline constexpr double max_stored_primitives = 1e9;
inline constexpr double max_export_bytes = 8e9;
/// The cells along the longest side of an escape-time solid that is exported.
inline constexpr int usual_mesh_grid = 256, min_mesh_grid = 4, max_mesh_grid = 2048;

/// When a piece of a fractal is smaller than a pixel, it is drawn as a leaf instead of being subdivided. It is
/// then drawn at no less than this fraction of that cut-off size, so that the dust made by strongly contracting
/// maps still shows.
inline constexpr double least_leaf_share = 1.0 / 3;

/// The most points or segments for which the wide BVH is built.
inline constexpr double most_in_wide_bvh = 4e6;
/// The same for a descended shape's top pieces, each of which takes as much of the tree as a leaf of beads.
inline constexpr std::size_t most_boxes_in_wide_bvh = 200'000;

/// By default, a deterministic attractor with more points than this is not stored: rays descend its tree of
/// maps instead. It is a constant, so that machines with different memory make the same picture.
inline constexpr double most_points_stored_by_default = 1 << 25;

}  // namespace filigree
