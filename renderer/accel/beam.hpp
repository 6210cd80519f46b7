// Walks a WideBvh with a beam of coherent rays. The beam's axis is tested against nodes and leaves that are
// widened by the beam's width, and its rays only against the primitives that pass.
#pragma once

#include "renderer/accel/column_packs.hpp"
#include "renderer/accel/walk.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

inline constexpr std::size_t beam_size = 16;

class Beam {
public:
    /// Takes the rays from lane `first` on, and returns whether they keep within `widest` of one axis, as a
    /// pixel's camera rays do.
    FILIGREE_INLINE bool gather(const ClippedRays& rays, std::size_t first, float widest) {
        constexpr float least_cosine = 0.999F;
        directions_ = load<beam_size>(rays.direction, first);
        if (any(dot(directions_, splat<Each>(rays.direction[first])) < least_cosine)) return false;
        origins_ = load<beam_size>(rays.origin, first);
        t_maxes_ = load<beam_size>(rays.t_max, first);
        found_ = no_primitive;
        lay_axis();
        return radius_ < widest;
    }

    template <class Leaf>
    FILIGREE_INLINE void walk(const WideBvh& tree, const Leaf* leaves) {
        SlabRay slabs;
        slabs.aim(direction_);
        std::array<float, 3> early, late;
        for (unsigned axis = 0; axis < 3; ++axis) {
            early[axis] = origin_[axis] + std::copysign(half_[axis], direction_[axis]);
            late[axis] = origin_[axis] - std::copysign(half_[axis], direction_[axis]);
        }
        std::array<std::int32_t, stack_size> places, entries;
        places[0] = tree.root;
        entries[0] = 0;
        for (std::size_t size = 1; size-- > 0;) {
            if (std::bit_cast<float>(entries[size]) > t_max_) continue;
            const std::int32_t place = places[size];
            if (place < 0) {
                meet(leaves[-2 - place], static_cast<std::uint32_t>(-2 - place));
                continue;
            }
            const WideBvh::Node& node = tree.nodes[place];
            const Spans spans(0, t_max_, slabs.distances(node, false, early),
                              slabs.distances(node, true, late));
            const Int8 order = slabs.octant.order(node), enter = permuted(spans.entries(), order);
            const unsigned met = bits_of(enter < 0) ^ 0xFFU;
            store_chosen(&places[size], permuted(load<WideBvh::arity>(node.children.data()), order), met);
            store_chosen(&entries[size], enter, met);
            size += __builtin_popcount(met);
        }
    }

    /// Writes the hits back, and returns a bit for each ray that has one.
    FILIGREE_INLINE unsigned finish(ClippedRays& rays, std::size_t first) const {
        store(rays.t_max, first, t_maxes_);
        store(rays.primitive, first, found_);
        return bits_of(!equal(found_, no_primitive));
    }

private:
    using Each = Pack<float, beam_size>;

    FILIGREE_INLINE void find_t_max() { t_max_ = greatest_of(starts_ + t_maxes_) * (1 + 1e-5F) + 1e-2F; }

    FILIGREE_INLINE void lay_axis() {
        constexpr float share = 1.0F / beam_size;
        origin_ = {share * sum_of(origins_.x), share * sum_of(origins_.y), share * sum_of(origins_.z)};
        direction_ = {sum_of(directions_.x), sum_of(directions_.y), sum_of(directions_.z)};
        const float inverse =
            1 / std::sqrt(square(direction_[0]) + square(direction_[1]) + square(direction_[2]));
        for (float& step : direction_) step *= inverse;
        const Vector3<Each> axis = splat<Each>(direction_), start = origins_ - splat<Each>(origin_);
        const Vector3<Each> end = start + t_maxes_ * directions_;
        starts_ = dot(start, axis);
        const Vector3<Each> near = start - starts_ * axis, far = end - dot(end, axis) * axis;
        // Coordinates in local space reach 2048, and are rounded several times here.
        constexpr float slack = 5e-3F;
        half_ = {greatest_of(max(abs(near.x), abs(far.x))) + slack,
                 greatest_of(max(abs(near.y), abs(far.y))) + slack,
                 greatest_of(max(abs(near.z), abs(far.z))) + slack};
        radius_ = std::sqrt(greatest_of(max(squared_norm(near), squared_norm(far)))) + slack;
        const float first = least_of(starts_);
        for (unsigned i = 0; i < 3; ++i) origin_[i] += first * direction_[i];
        starts_ = starts_ - first;
        find_t_max();
    }

    template <class Leaf>
    FILIGREE_INLINE void meet(const Leaf& leaf, std::uint32_t number) {
        auto widened = seen_from(splat<Float8>(origin_), leaf);
        radius_squared_of(widened) = square(sqrt(radius_squared_of(widened)) + radius_);
        unsigned near = bits_of(touches(widened, splat<Float8>(direction_), Float8(t_max_)));
        if (near == 0) return;
        for (; near != 0; near &= near - 1) {
            const unsigned k = std::countr_zero(near);
            const Each distance = distance_to(seen_from(origins_, leaf, k), directions_);
            found_ = select(distance < t_maxes_, Pack<std::uint32_t, beam_size>(WideBvh::arity * number + k),
                            found_);
            t_maxes_ = min(distance, t_maxes_);
        }
        find_t_max();
    }

    Vector3<Each> origins_, directions_;
    Each t_maxes_;
    Each starts_;  // The distance along the axis at which each ray starts.
    Pack<std::uint32_t, beam_size> found_;
    // The axis. No point of any ray is farther from it than `half_` in each coordinate, or than `radius_`.
    std::array<float, 3> origin_, direction_, half_;
    float radius_, t_max_;
};

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
