// Estimates how far points are from an escape-time solid, by following their orbits side by side.
#pragma once

#include "primitives/escape/escape_system.hpp"
#include "primitives/simd/kernel.hpp"

namespace filigree {

struct EscapePoints {
    static constexpr std::size_t most = 256;
    using Column = std::array<double, most>;

    void add(const Vec3& point, double within) {
        // A kernel's last pack runs past the points, and so each new pack starts as copies of its first.
        const std::size_t copies = count % 16 == 0 ? 16 : 1;
        for (std::size_t k = count; k < count + copies; ++k) {
            x[k] = point.x();
            y[k] = point.y();
            z[k] = point.z();
            tolerance[k] = within;
        }
        ++count;
    }

    alignas(64) Column x, y, z;
    /// A point that is sure to be much nearer than this may be given the distance 0.
    Column tolerance;

    /// Where each orbit ended: its squared distance from the origin, the bound on its derivative, and the steps
    /// that it had left.
    Column radius_squared, slope, steps_left;

    /// It is from a quarter of the true distance to the whole of it, or thereabouts, and 0 for a bounded orbit.
    Column distance;
    Column trap;  ///< The orbit's nearest approach to the origin.
    std::size_t count = 0;
};

/// When an orbit is ended before its last step.
struct OrbitLimits {
    int iterations;
    double far_squared;
    /// An orbit is taken for bounded once its slope times its tolerance is over this many times the greater of
    /// its distance from the origin and `size`.
    static constexpr double resolved = 16;
    double size;
};

/// Sets how the orbits of a system with a kernel end, and `trap` to its square.
FILIGREE_KERNEL(void, follow_escapes,
                (const EscapeSystem& system, const OrbitLimits& limits, EscapePoints& points));
/// Sets `distance` from how the orbits ended, and takes the root of `trap`.
FILIGREE_KERNEL(void, finish_escapes, (const EscapeSystem& system, EscapePoints& points));

/// It is for one thread. A point's estimate has the same bits on every instruction set, and in any company.
class DistanceEstimator {
public:
    /// The system must outlive it, and it is never given more than `lanes` points at once.
    DistanceEstimator(const EscapeSystem& system, int iterations, std::size_t lanes = EscapePoints::most);

    void estimate(EscapePoints& points);

private:
    void follow_program(EscapePoints& points);

    const EscapeSystem& system_;
    OrbitLimits limits_;
    std::optional<Machine> machine_;
};

}  // namespace filigree
