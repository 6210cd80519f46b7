// The loops of the tracer's stages, which are compiled for each instruction set.
#pragma once

#include "renderer/shade/wavefront.hpp"

namespace filigree {

/// A shading normal is bent until its cosine to the viewer is at least this.
inline constexpr float least_view_cosine = 1e-3F;

/// One of the several light samples that a vertex may take.
struct Branch {
    std::uint32_t index, count;
};

// paths_simd.cpp

/// Fills the queue with the camera's rays for some of the sweep's rounds, from `first_round` on. Their lanes in
/// Samples begin at `first_slot`.
FILIGREE_KERNEL(void, generate_camera_rays,
                (Wavefront & wave, std::uint32_t first_round, std::uint32_t end_round,
                 std::uint32_t first_slot));
/// Appends the chosen paths to `to`. If that is `from` itself, its count must have been set to 0.
FILIGREE_KERNEL(void, append_paths, (const PathBatch& from, const Selection& chosen, PathBatch& to));
/// Gives each of `rays`, which are these paths', its sample. `number` is as for Sampler::for_opacity.
FILIGREE_KERNEL(void, draw_opacity_samples,
                (const PathStates& paths, std::uint32_t number, OpacitySamples& samples, Rays& rays));
/// Copies the chosen lanes of the queue into the Interactions, from lane `first` on, with their rough
/// positions.
FILIGREE_KERNEL(void, gather_interactions, (Wavefront & wave, const Selection& chosen, std::size_t first));
/// Sets `up`, `facing` and `out` from the surfaces' normals.
FILIGREE_KERNEL(void, set_up_axes, (Interactions & interactions, const MaterialRun& run));
/// Marks the samples of these camera rays' Interactions as covered, and sets their guides if the image has any.
FILIGREE_KERNEL(void, record_coverage, (Wavefront & wave, Lanes lanes));

// scatter_simd.cpp

FILIGREE_KERNEL(void, sample_bsdfs, (Wavefront & wave, const MaterialRun& run));
/// Those of the first `count` lanes whose throughput is not zero.
FILIGREE_KERNEL(Selection, bright_paths, (const PathStates& paths, std::size_t count));

// direct_light_simd.cpp

/// Sets the random numbers from which the picker makes its samples.
FILIGREE_KERNEL(void, draw_light_numbers, (Wavefront & wave, Lanes lanes, Branch branch));
/// Sets up a shadow ray for each of the picker's light samples. Its MIS weight against BSDF sampling assumes
/// `ratio` light samples for each sample of the BSDF, and it is one of `branches` that the vertex takes.
FILIGREE_KERNEL(void, cast_to_lights,
                (Wavefront & wave, const MaterialRun& run, float ratio, std::uint32_t branches));
/// Sets up cosine-distributed shadow rays, each of which adds `light` if it is unoccluded up to `t_max`.
FILIGREE_KERNEL(void, cast_to_sky, (Wavefront & wave, Lanes lanes, const Color& light, double t_max));
/// Sets up a shadow ray from each interaction, as if it were matt, to the centre of an analytic light.
FILIGREE_KERNEL(void, cast_to_centre, (Wavefront & wave, const Light& light));
/// Adds the light of the shadow rays that are unoccluded to `gathered`. Returns how many rays there were.
FILIGREE_KERNEL(std::size_t, gather_unoccluded, (Shadows & shadows));
/// Adds `gathered` to the paths' samples.
FILIGREE_KERNEL(void, add_gathered_light, (Wavefront & wave));
/// Adds the uniform sky to the samples of the queue's rays that have hit nothing, and returns their lanes.
FILIGREE_KERNEL(Selection, add_sky_light, (Wavefront & wave));

}  // namespace filigree
