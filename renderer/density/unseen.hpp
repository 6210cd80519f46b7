// A shape that no ray meets, for an object that is drawn otherwise than by tracing, or not at all.
#pragma once

#include "primitives/base/arrays.hpp"
#include "renderer/shapes/shape.hpp"

namespace filigree {

std::shared_ptr<const Shape> make_unseen(const Box& bounds);

/// The shape of geometry of which nothing is revealed.
inline std::shared_ptr<const Shape> make_empty(const LocalSpace& space) {
    return make_unseen({space.to_world(-Vec3::Ones()), space.to_world(Vec3::Ones())});
}

}  // namespace filigree
