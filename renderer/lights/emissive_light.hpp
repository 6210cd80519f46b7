// All the objects of emissive materials, as one light.
#pragma once

#include "renderer/lights/emitter_sampler.hpp"
#include "renderer/shapes/similarity.hpp"

namespace filigree {

/// One glowing object.
struct Emitter {
    std::shared_ptr<const EmitterSampler> sampler;  ///< Copies share it.
    Similarity placement;
    Box bounds;  ///< In the world.
    int object;
    float strength;
    float brightness;  ///< About the mean of its colours.
};

/// A lamp is picked by going down a tree, each time by the children's power over their squared distance (Conty
/// Estevez and Kulla, 2018).
class EmissiveLight {
public:
    explicit EmissiveLight(std::vector<Emitter> emitters);

    double importance(const Vec3& point, const Vec3& /*normal*/) const {
        return nodes_.back().importance(point);
    }
    EmitterSample sample(const Vec3& point, Vec2 u) const;
    /// Whether a sample's ray has met what it was sent to.
    bool is_met(std::size_t emitter, const EmitterTarget& target, const Hit& hit,
                const SurfaceInteraction& surface) const {
        return emitters_[emitter].sampler->is_met(target, hit, surface);
    }
    /// Rays find the objects as they do any other, so there is nothing more along them.
    static LightSample along(const Ray& /*ray*/, double /*distance*/) { return {}; }
    /// Of `sample` giving a ray that meets this surface of the lamp.
    double pdf(std::size_t emitter, const Ray& ray, double distance, SurfaceInteraction surface) const;

private:
    struct Node {
        Box bounds;
        double power = 0;
        double spread = 0;  // The squared distance within which the light grows no brighter.
        std::array<std::size_t, 2> children{};
        std::size_t parent = 0;

        double importance(const Vec3& point) const {
            return spread > 0 ? power / ((bounds.center() - point).squaredNorm() + spread) : 0;
        }
    };

    std::size_t join(std::span<std::size_t> leaves);
    double first_child_chance(const Node& node, const Vec3& point) const;

    std::vector<Emitter> emitters_;
    std::vector<Node> nodes_;  // A leaf for each lamp comes first, and the root last.
};

}  // namespace filigree
