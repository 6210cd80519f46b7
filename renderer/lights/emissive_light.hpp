// All the objects of emissive materials, as one light.
#pragma once

#include "renderer/lights/emitter_sampler.hpp"
#include "renderer/shapes/similarity.hpp"

namespace filigree {

/// One emissive object.
struct Emitter {
    std::shared_ptr<const EmitterSampler> sampler;  ///< Instances of one shape share a sampler.
    Similarity placement;
    Box bounds;  ///< In the world.
    int object;
    float strength;
    float brightness;  ///< The mean of the channels of Paint::base, which stands for the object's colours.
};

/// An emitter is picked by descending a light BVH, choosing each child in proportion to its power over its
/// squared distance (Conty Estevez and Kulla, 2018).
class EmissiveLight {
public:
    explicit EmissiveLight(std::vector<Emitter> emitters);

    double importance(const Vec3& point) const { return nodes_.back().importance(point); }
    EmitterSample sample(const Vec3& point, Vec2 u) const;
    /// Whether a light sample's ray has hit the part of the emitter that was sampled.
    bool hit_matches_sample(std::size_t emitter, const EmitterTarget& target, const Hit& hit,
                            const SurfaceInteraction& surface) const {
        return emitters_[emitter].sampler->hit_matches_sample(target, hit, surface);
    }
    /// The solid-angle density with which `sample` gives a ray that hits this surface of the emitter.
    double pdf(std::size_t emitter, const Ray& ray, double distance, SurfaceInteraction surface) const;

private:
    struct Node {
        Box bounds;
        double power = 0;
        double spread = 0;  // Added to the squared distance, so that the importance stays bounded nearby.
        std::array<std::size_t, 2> children{};
        std::size_t parent = 0;

        double importance(const Vec3& point) const {
            return spread > 0 ? power / ((bounds.center() - point).squaredNorm() + spread) : 0;
        }
    };

    std::size_t join(std::span<std::size_t> leaves);
    double first_child_chance(const Node& node, const Vec3& point) const;

    std::vector<Emitter> emitters_;
    std::vector<Node> nodes_;  // A leaf for each emitter comes first, and the root last.
};

}  // namespace filigree
