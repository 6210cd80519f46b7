// Counts a scene's densities, and puts them on its film.
#pragma once

#include "renderer/film/film.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/shade/render_scene.hpp"

namespace filigree {

/// Counts the points of each density over the whole picture, so that a crop or a shard gets the same colours,
/// and does so again for each inset. A `draft` counts only a sample, and gives no warning.
void count_densities(RenderScene& scene, const Session& session, bool draft);

/// Fills the film's channels for densities, in the pixels that it holds.
void paint_densities(const RenderScene& scene, Film& film);

}  // namespace filigree
