// Removes noise from a finished film, guided by its variance, albedo and normals.
#pragma once

#include "primitives/base/cancel.hpp"
#include "renderer/film/film.hpp"

namespace filigree {

/// The denoiser's radius, in pixels. No pixel farther away affects the result.
inline constexpr int denoise_reach = 10;

/// Around each pixel, colour is fitted as a linear function of position, albedo and normal, over the neighbours
/// whose surroundings look alike within the noise (after Bitterli et al., 2016). What the fit leaves
/// unexplained beyond the noise is detail, and is put back; so the filter fades away as the samples grow.
void denoise(Film& film, Cancel cancel);

}  // namespace filigree
