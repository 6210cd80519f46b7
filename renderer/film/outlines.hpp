// Finds the silhouettes and sharp edges in a picture, for `image.outline`.
#pragma once

#include <span>
#include "renderer/film/film.hpp"
#include "renderer/shade/render_scene.hpp"

namespace filigree {

/// Sets FilmLayout::outline for the pixels of these rounds, which lie in one tile. Returns the count of rays.
std::uint64_t trace_outlines(const RenderScene& scene, std::span<const Round> rounds, Film& film);

}  // namespace filigree
