// The kernels that complete a batch of hits on beads, yarn or a floor, as Shape::surface does one.
#pragma once

#include "primitives/base/arrays.hpp"
#include "renderer/accel/ray_batch.hpp"

namespace filigree {

/// A ball in local space for each lane.
struct BallColumns {
    Column<Eigen::Vector3f> centre;
    Column<float> radius;

    void set(std::size_t i, const Ball& ball) {
        centre.set(i, {ball.x, ball.y, ball.z});
        radius.set(i, ball.radius);
    }
};

/// A floor's height and normal are exact, so any positive ray offset will do.
inline constexpr double floor_ray_offset = 1e-60;

FILIGREE_KERNEL(void, finish_balls,
                (const BallColumns& balls, const LocalSpace& space, SurfaceBatch& surfaces, Lanes lanes));
/// Both ends of a rod have one radius. `along` gets the share of the rod's length at which each hit lies.
FILIGREE_KERNEL(void, finish_rods,
                (const BallColumns& starts, const BallColumns& ends, const LocalSpace& space,
                 SurfaceBatch& surfaces, Lanes lanes, Column<double>& along));
FILIGREE_KERNEL(void, finish_floor, (double height, SurfaceBatch& surfaces, Lanes lanes));

}  // namespace filigree
