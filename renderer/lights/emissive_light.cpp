#include "renderer/lights/emissive_light.hpp"

#include <numeric>

namespace filigree {

EmissiveLight::EmissiveLight(std::vector<Emitter> emitters) : emitters_(std::move(emitters)) {
    // An emitter's colour may vary over it, so even one whose `brightness` is 0 keeps some samples.
    constexpr float least_brightness = 0.05F;
    for (const Emitter& emitter : emitters_) {
        const double area = emitter.sampler->seen_area() * square(emitter.placement.scale);
        nodes_.push_back(
            {emitter.bounds, emitter.strength * std::max(emitter.brightness, least_brightness) * area, area});
    }
    std::vector<std::size_t> leaves(emitters_.size());
    std::iota(leaves.begin(), leaves.end(), 0);
    join(leaves);
}

std::size_t EmissiveLight::join(std::span<std::size_t> leaves) {
    if (leaves.size() == 1) return leaves[0];
    Node node;
    for (const std::size_t leaf : leaves) node.bounds.extend(nodes_[leaf].bounds);
    int axis = 0;
    node.bounds.sizes().maxCoeff(&axis);
    std::ranges::sort(leaves, {},
                      [&](std::size_t leaf) { return std::pair(nodes_[leaf].bounds.center()[axis], leaf); });
    node.children = {join(leaves.first(leaves.size() / 2)), join(leaves.subspan(leaves.size() / 2))};
    node.spread = node.bounds.diagonal().squaredNorm() / 4;
    for (const std::size_t child : node.children) {
        node.power += nodes_[child].power;
        nodes_[child].parent = nodes_.size();
    }
    nodes_.push_back(node);
    return nodes_.size() - 1;
}

double EmissiveLight::first_child_chance(const Node& node, const Vec3& point) const {
    const double first = nodes_[node.children[0]].importance(point);
    const double both = first + nodes_[node.children[1]].importance(point);
    return both > 0 ? first / both : 0.5;
}

EmitterSample EmissiveLight::sample(const Vec3& point, Vec2 u) const {
    std::size_t index = nodes_.size() - 1;
    double pmf = 1;
    while (index >= emitters_.size()) {
        const double chance = first_child_chance(nodes_[index], point);
        const bool first = u.x() < chance;
        u.x() = std::min(first ? u.x() / chance : (u.x() - chance) / (1 - chance), almost_one);
        pmf *= first ? chance : 1 - chance;
        index = nodes_[index].children[first ? 0 : 1];
    }
    const Emitter& emitter = emitters_[index];
    if (emitters_.size() > 1) u.x() = shifted_by(u.x(), ~index);
    // Solid angles are the same in the emitter's own coordinates.
    EmitterSample result = emitter.sampler->sample(emitter.placement.to_local(point), u);
    result.radiance *= emitter.strength;
    result.pdf *= pmf;
    result.direction = emitter.placement.rotation * result.direction;
    result.target.object = emitter.object;
    return result;
}

double EmissiveLight::pdf(std::size_t emitter, const Ray& ray, double distance,
                          SurfaceInteraction surface) const {
    double pmf = 1;
    for (std::size_t index = emitter; index + 1 < nodes_.size(); index = nodes_[index].parent) {
        const Node& parent = nodes_[nodes_[index].parent];
        const double chance = first_child_chance(parent, ray.origin);
        pmf *= parent.children[0] == index ? chance : 1 - chance;
    }
    const Similarity& placement = emitters_[emitter].placement;
    surface.geometric = placement.direction_to_local(surface.geometric);
    return pmf * emitters_[emitter].sampler->pdf(placement.to_local(ray.origin),
                                                 placement.direction_to_local(ray.direction),
                                                 distance / placement.scale, surface);
}

}  // namespace filigree
