// A batch of paths that advance together, one vertex at a time, and the stages that advance them.
#pragma once

#include <span>

#include "renderer/shade/render_scene.hpp"

namespace filigree {

/// How many paths are traced together, as one sweep. Few of a batch's paths survive beyond two vertices, so the
/// survivors of several batches are regrouped into full ones.
inline constexpr std::size_t sweep_size = 8 * batch_size;

/// What each path has found, in the order in which the paths began.
struct Samples {
    template <class T>
    using Each = Column<T, sweep_size>;

    /// The path's radiance. On a shadow catcher it is the direct light that arrives, to compare with
    /// `unshadowed`.
    Each<Color> light;
    /// What `light` held after the first vertex had sampled the lights. It is set only for the denoiser.
    Each<Color> direct;
    Each<Color> albedo;
    Each<Eigen::Vector3f> normal;
    Each<Color> backdrop;         ///< The sky behind a sample that meets no object, unless the image hides it.
    Each<float> unshadowed;       ///< The luminance that a shadow catcher would get with no occluders.
    Each<float> shadow_strength;  ///< The strength of a shadow catcher's shadow, or 0 on anything else.
    Each<int> covered;            ///< Whether the camera ray hits an object other than a shadow catcher.
    Each<int> on_floor;  ///< Whether it hits a floor that dims reflections. It is set only if there is one.
    Each<float> effort;  ///< The sum of ShapeTraits::effort over the path's vertices.
    Each<std::uint32_t> round;  ///< Which of the sweep's rounds it belongs to.
};

/// What a path carries from vertex to vertex.
struct PathStates {
    Column<std::uint32_t> slot;              ///< Its lane among the Samples.
    Column<std::uint32_t> pixel_key, place;  ///< As in Samplers.
    Column<Color> beta;  ///< The throughput: the product of BSDF × cosine over pdf, so far.
    Column<CrossedSheets> sheets;
};

/// Paths on their way to a vertex.
struct PathBatch {
    PathStates paths;
    Rays rays;
    Column<Eigen::Vector3f> facing;  ///< Interactions::facing at the vertex that the ray left.
    Column<float> pdf;               ///< The density with which the BSDF there sampled the ray.
};

/// The paths that are being traced.
struct RayQueue : PathBatch {
    Hits hits;
    OpacitySamples opacity_samples;
};

/// Lanes that have one material.
struct MaterialRun {
    const Material& material;
    Lanes lanes;
    bool is_floor;
    bool catches_shadow;  ///< Whether these are camera rays' hits on a shadow catcher.
};

/// Paths at a vertex, sorted by material.
struct Interactions : SurfaceBatch {
    PathStates paths;
    Column<Eigen::Vector3f> up;      ///< The shading normal, bent if need be to face the ray.
    Column<Eigen::Vector3f> facing;  ///< The same, or zero if light from behind counts too.
    Column<Eigen::Vector3f> out;     ///< The direction back along the ray, in the axes around `up`.
    Column<int> object;
    Column<Color> color;
    Column<float> detail;  ///< This and `inside` are as in Ray.
    Column<int> inside;
    /// These three are set on glass only, from its Crossing.
    Column<int> within, inside_beyond;
    Column<CrossedSheets> sheets_beyond;
    std::vector<MaterialRun> runs;
    std::size_t count = 0;
};

/// The shadow rays, at most one for each lane of Interactions. A lane without a ray has a `t_max` of 0.
struct Shadows {
    Rays rays;
    Column<Color> light;       ///< What each ray contributes if it is unoccluded; 0 with no ray.
    Column<Color> gathered;    ///< The sum of the contributions of the lane's rays so far.
    Column<float> unshadowed;  ///< The luminance that `gathered` would have with no occluders.
    OpacitySamples opacity_samples;
};

/// The working state that the stages share. Each thread has its own.
struct Wavefront {
    explicit Wavefront(const RenderScene& traced) : picker(traced.lighting), scene(traced) {}

    Samples samples{};
    RayQueue queue{};
    Interactions interactions{};
    Shadows shadows{};
    std::array<Crossing, batch_size> crossings;  ///< By lane of `queue`, for the rays that have hit glass.
    LightPicker picker;
    const RenderScene& scene;
    std::span<const Round> rounds;  ///< All the rounds of the sweep.
    int depth = 0;                  ///< How many vertices lie between the camera and the present one.
    /// Numbers the rays of a path, for Sampler::for_opacity. Each vertex has a block of its own.
    std::uint32_t ray_number = 0;
    std::uint64_t ray_count = 0;
    double truncated_throughput =
        0;  ///< The summed throughput of the paths that the limit on bounces has ended.
};

// interactions.cpp

/// Traces the queue's rays, adds the emission of the surfaces that they hit, and fills `interactions` with the
/// hits that may scatter.
void find_interactions(Wavefront& wave);

// direct_light.cpp. The last three shade the Interactions, for the path, preview and ao integrators in turn.

/// Adds the MIS-weighted radiance of the lights and the sky that the queue's rays reach before any surface.
void handle_light_hits(Wavefront& wave);
void sample_lights(Wavefront& wave);
void shade_preview(Wavefront& wave);
void shade_occlusion(Wavefront& wave);

// shadow_rays.cpp
/// Sets `t_max` to 0 for each shadow ray that is occluded. `to_lights` says that the rays are those of the
/// picker's light samples.
void trace_shadow_rays(Wavefront& wave, bool to_lights);

// scatter.cpp

/// Samples the BSDF at each interaction, and applies Russian roulette. Each ray goes into the same lane of the
/// queue. Returns the lanes whose paths go on.
Selection scatter(Wavefront& wave);

}  // namespace filigree
