// Finds the light of a batch of samples, by path tracing, ambient occlusion or direct light alone.
#pragma once

#include "renderer/shade/shot.hpp"

namespace filigree {

struct SampleRequest {
    int x, y;
    Sampler sampler;
};

struct Sample {
    /// On a shadow-only floor, only the light that reaches it, to be compared with `unshadowed`.
    Color light;
    Color albedo;
    Eigen::Vector3f normal;
    Color backdrop;    ///< The sky behind a sample that meets no object, unless the image hides it.
    float unshadowed;  ///< The luminance that a shadow-only floor would get with nothing above it.
    float catches;     ///< How much of that floor's shadow shows: 0 anywhere else.
    bool covered;      ///< Whether it meets an object.
};

/// The batch advances one bounce at a time, so that rays reach the shapes together. Each thread has its own.
class BatchIntegrator {
public:
    explicit BatchIntegrator(const Shot& shot);

    /// With `unlit`, only what the first hit tells is filled in. The result lasts until the next call.
    std::span<Sample> trace(std::span<const SampleRequest> requests, bool unlit);

    std::uint64_t ray_count() const { return ray_count_; }

private:
    struct Path {
        Color throughput;
        std::uint32_t slot;
        Vertex from;
        double density;  // With which the material at `from` chose the ray.
        int outer;       // The solid around the one that the ray is in.
    };
    struct Pending {
        Color light;
        std::uint32_t slot;
    };
    /// A hit with what every integrator needs of it.
    struct Contact {
        const Ray& ray;
        int object;
        const Finish& finish;
        Surface surface;
        Color color;
    };

    Contact contact_of(const Ray& ray, const Hit& hit) const;
    void first_hits(bool unlit);
    void later_hits(int depth);
    void catch_shadow(const Contact& contact, std::uint32_t slot);
    void shade_preview(const Contact& contact, std::uint32_t slot);
    void shade_occlusion(const Contact& contact, std::uint32_t slot);
    void scatter(const Contact& contact, const Path& path, int depth);
    template <class Kind>
    void scatter_from(const Kind& material, const Contact& contact, const Path& path, int depth);
    /// Adds `light` to the sample if nothing blocks the ray.
    void add_if_clear(const Ray& ray, const Color& light, std::uint32_t slot);
    void resolve_pending();
    void play_roulette(int depth);

    const Shot& shot_;
    std::uint32_t first_light_samples_;
    std::span<const SampleRequest> requests_;
    std::vector<Sample> samples_;
    std::vector<Ray> rays_, next_rays_, shadow_rays_;
    std::vector<Path> paths_, next_paths_;
    std::vector<Hit> hits_;
    std::vector<Pending> pending_;
    std::vector<std::uint8_t> blocked_;
    std::uint64_t ray_count_ = 0;
};

}  // namespace filigree
