// A batch of paths that advance together, one vertex at a time, and the stages that advance them.
#pragma once

#include <span>

#include "renderer/shade/render_scene.hpp"

namespace filigree {

/// How many paths are followed together. Few of a batch's last beyond two vertices, so those wait for one
/// another.
inline constexpr std::size_t sweep_size = 8 * batch_size;

/// What each path has found, in the order in which the paths began.
struct Samples {
    template <class T>
    using Each = Column<T, sweep_size>;

    /// On a shadow-only floor, only the light that reaches it, to be compared with `unshadowed`.
    Each<Color> light;
    Each<Color> albedo;
    Each<Eigen::Vector3f> normal;
    Each<Color> backdrop;       ///< The sky behind a sample that meets no object, unless the image hides it.
    Each<float> unshadowed;     ///< The luminance that a shadow-only floor would get with nothing above it.
    Each<float> catches;        ///< How much of that floor's shadow shows: 0 anywhere else.
    Each<int> covered;          ///< Whether it meets an object.
    Each<float> effort;         ///< Its vertices, each by Shape::effort.
    Each<std::uint32_t> round;  ///< Which of the sweep's rounds it belongs to.
};

/// What a path carries from vertex to vertex.
struct PathStates {
    Column<std::uint32_t> slot;  ///< Its lane among the Samples.
    Column<std::uint32_t> pixel_key, sample;
    Column<Color> beta;  ///< The throughput: the product of BSDF × cosine over pdf, so far.
    Column<Sheets> sheets;

    Sampler sampler(std::size_t i) const { return {pixel_key[i], sample[i]}; }
    void copy(std::size_t i, const PathStates& from, std::size_t j) {
        slot.set(i, from.slot[j]);
        pixel_key.set(i, from.pixel_key[j]);
        sample.set(i, from.sample[j]);
        beta.set(i, from.beta[j]);
        sheets.set(i, from.sheets[j]);
    }
};

/// Paths on their way to a vertex.
struct RayQueue {
    PathStates paths;
    Rays rays;
    Hits hits;
    Column<Vec3> facing;  ///< That of the Vertex which the ray left.
    Column<double> pdf;   ///< With which the material there chose the ray.
};

/// Lanes that have one material.
struct MaterialRun {
    const Material& material;
    Lanes lanes;
    bool is_floor;
    bool catches_shadow;  ///< Whether the camera sees a shadow-only floor here.
};

/// Paths at a vertex, sorted by material.
struct Interactions : SurfaceBatch {
    PathStates paths;
    Column<Vec3> facing;  ///< As in Vertex.
    Column<Vec3> tangent, bitangent;
    Column<Vec3> out;  ///< Back along the ray, in the basis of those two and the normal.
    Column<int> object;
    Column<Color> color;
    Column<float> detail;  ///< As in Ray, and so is the next.
    Column<int> inside;
    /// These three are set on glass only, from its Crossing.
    Column<int> within, inside_beyond;
    Column<Sheets> sheets_beyond;
    std::vector<MaterialRun> runs;
    std::size_t count = 0;

    Lanes lanes() const { return {0, count}; }
    Basis axes(std::size_t i) const { return {tangent[i], bitangent[i], normal[i]}; }
    Incidence incidence(std::size_t i) const { return {out[i], color[i], within[i] != 0}; }
    /// Where a ray starts that leaves at this cosine to the normal.
    Vec3 start(std::size_t i, double cosine) const { return either(cosine > 0, before[i], beyond[i]); }
};

/// At most one ray from each contact. A lane without one has no reach.
struct Shadows {
    Rays rays;
    Column<Color> light;       ///< What each ray brings if nothing blocks it.
    Column<Color> gathered;    ///< What the contact's rays have brought so far.
    Column<float> unshadowed;  ///< The luminance that they would have brought with nothing in the way.
};

/// Each thread has its own.
struct Wavefront {
    explicit Wavefront(const RenderScene& traced) : picker(traced.lighting), scene(traced) {}

    Samples samples{};
    RayQueue queue{};
    Interactions interactions{};
    Shadows shadows{};
    std::array<Crossing, batch_size> crossings;  ///< Of the rays that have hit glass.
    LightPicker picker;
    const RenderScene& scene;
    std::span<const Round> rounds;  ///< Of the whole sweep.
    int depth = 0;                  ///< How many vertices lie between the camera and the present one.
    std::uint64_t ray_count = 0;
    double cut_off = 0;  ///< The throughput of the paths that the limit on bounces has ended.
};

// contacts.cpp

/// Traces the rays, and makes contacts of those that reach a surface which may scatter them.
void find_interactions(Wavefront& wave);

// direct_light.cpp. The last three shade the contacts, each for one integrator.

/// Adds the light that the rays meet on their way.
void handle_light_hits(Wavefront& wave);
void sample_lights(Wavefront& wave);
void shade_preview(Wavefront& wave);
void shade_occlusion(Wavefront& wave);

// shadow_rays.cpp
/// Takes the reach from each shadow ray that is blocked. With `to_lights`, they are those of the picker's
/// light samples.
void trace_shadow_rays(Wavefront& wave, bool to_lights);

// scatter.cpp

/// Turns the contacts into the next rays.
void scatter(Wavefront& wave);

}  // namespace filigree
