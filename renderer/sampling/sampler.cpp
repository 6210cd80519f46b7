#include "renderer/sampling/sampler.hpp"

namespace filigree {

Vec2 Sampler::two(const Dimension& dimension) const {
    const auto [x, y] = plain::Samplers{key_, plain::reversed(sample_)}.bits(dimension);
    return {to_unit(first_lane(x)), to_unit(first_lane(y))};
}

std::pair<std::uint32_t, std::uint32_t> Sampler::for_opacity(std::uint32_t ray) const {
    const auto [scramble, step] = plain::Samplers{key_, plain::reversed(sample_)}.for_opacity(ray);
    return {first_lane(scramble), first_lane(step)};
}

}  // namespace filigree
