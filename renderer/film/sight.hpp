// Finds out why a picture would show nothing.
#pragma once

#include "primitives/base/error.hpp"
#include "renderer/film/film.hpp"
#include "renderer/shade/shot.hpp"

namespace filigree {

/// Warns, from a few of the camera's rays, if it sees no object, sees only what is too thin to show, or is shut
/// in.
void check_sight(const Shot& shot, const Warn& warn);

/// Warns if a finished film is blank.
void check_film(const Film& film, const ImageSettings& image, const Warn& warn);

}  // namespace filigree
