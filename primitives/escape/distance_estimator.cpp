#include "primitives/escape/distance_estimator.hpp"

namespace filigree {

DistanceEstimator::DistanceEstimator(const EscapeSystem& system, int iterations, std::size_t lanes)
    : system_(system),
      limits_{iterations, square(system.far_radius()), system.escape_radius > 0 ? system.escape_radius : 4} {
    if (system.step) machine_.emplace(*system.step, lanes);
}

void DistanceEstimator::estimate(EscapePoints& points) {
    machine_ ? follow_program(points) : follow_escapes(system_, limits_, points);
    finish_escapes(system_, points);
}

void DistanceEstimator::follow_program(EscapePoints& points) {
    Machine& machine = *machine_;
    const std::size_t carried = 3 + system_.first_derivative.size();
    const std::array<const double*, 3> position{points.x.data(), points.y.data(), points.z.data()};
    std::size_t active = points.count;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        std::copy_n(position[axis], active, machine.input(axis));
        std::copy_n(position[axis], active, machine.input(carried + axis));
        if (system_.constant) std::fill_n(machine.input(carried + axis), active, (*system_.constant)[axis]);
    }
    for (std::size_t k = 3; k < carried; ++k)
        std::fill_n(machine.input(k), active, system_.first_derivative[k - 3]);

    std::array<std::size_t, EscapePoints::most> owners;
    for (std::size_t i = 0; i < (active + 15) / 16 * 16; ++i) {
        owners[i] = i;
        points.trap[i] = points.radius_squared[i] =
            square(points.x[i]) + square(points.y[i]) + square(points.z[i]);
        points.slope[i] = 1;
        points.steps_left[i] = 0;
    }
    const double *squares = machine.output(carried), *slopes = machine.output(carried + 1);
    for (int left = limits_.iterations - 1; left >= 0 && active > 0; --left) {
        machine.run(active);
        machine.feed_back(carried);
        for (std::size_t lane = active; lane-- > 0;) {
            const std::size_t i = owners[lane];
            // After an overflow, the step before it serves, as though it had just escaped.
            const bool overflows = !(squares[lane] < 1e300) && points.radius_squared[i] > 1;
            points.radius_squared[i] = overflows ? 4 * limits_.far_squared : squares[lane];
            points.slope[i] = overflows ? points.slope[i] * std::sqrt(limits_.far_squared) : slopes[lane];
            points.steps_left[i] = left;
            points.trap[i] = std::min(points.trap[i], points.radius_squared[i]);
            const bool is_resolved = square(points.slope[i] * points.tolerance[i] / OrbitLimits::resolved) >
                                     std::max(points.radius_squared[i], square(limits_.size));
            if (is_resolved) points.radius_squared[i] = 0;
            if (points.radius_squared[i] <= limits_.far_squared && !is_resolved) continue;
            owners[lane] = owners[--active];
            for (std::size_t k = 0; k < carried + 3; ++k) machine.input(k)[lane] = machine.input(k)[active];
        }
    }
}

}  // namespace filigree
