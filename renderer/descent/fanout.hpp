// The pieces that a piece of an affine attractor splits into, laid out to be tested against a ray all at once.
#pragma once

#include <array>
#include <vector>

#include "primitives/attractor/affine_system.hpp"

namespace filigree {

/// A piece in ray space: the image of the attractor, whose own bounding ball is the unit ball at the origin.
struct RayPiece {
    Mat3 matrix;
    Vec3 centre;
    double size;  ///< No less than the matrix's norm, and so the radius of a ball around the piece.
};

inline constexpr std::size_t fanout_lanes = 16;

/// Up to 16 children, each with a box and a ball in its parent's coordinates.
struct FanoutBlock {
    using Lanes = std::array<float, fanout_lanes>;

    alignas(32) std::array<Lanes, 3> centre{}, half{};
    alignas(32) Lanes radius{};
    std::uint32_t used = 0;  ///< A bit for each lane that holds a child.
    std::array<Piece, fanout_lanes> children;

    /// Tests the ray (the Z axis) between `near` and `far` against the children, each grown by `margin`.
    /// Returns a bit for each that it may hit, and sets `entry` to lower bounds on the hits' z, relative to the
    /// parent's centre.
    std::uint32_t test(const RayPiece& parent, double margin, double near, double far, Lanes& entry) const {
        const Eigen::Matrix3f m = parent.matrix.cast<float>();
        const Eigen::Vector2f c = parent.centre.head<2>().cast<float>();
        const auto size = static_cast<float>(parent.size);
        const float grow = static_cast<float>(margin) + 1e-5F * size;
        const auto from = static_cast<float>(near - parent.centre.z());
        const auto to = static_cast<float>(std::min(far - parent.centre.z(), 1e30));
        // Seen along the ray a box is a hexagon, whose sides are parallel to the projected columns of the
        // matrix.
        const auto cross = [&](int i, int j) { return std::abs(m(0, i) * m(1, j) - m(1, i) * m(0, j)); };
        const auto widening = [&](int j) { return grow * (std::abs(m(0, j)) + std::abs(m(1, j))); };
        const std::array areas{cross(1, 2), cross(0, 2), cross(0, 1)};
        const std::array widen{widening(0), widening(1), widening(2)};
        static constexpr std::array<std::uint32_t, fanout_lanes> bits{
            1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
        std::uint32_t mask = 0;
#pragma GCC unroll 1
        for (std::size_t k = 0; k < fanout_lanes; ++k) {
            const auto row = [&](int i) {
                return m(i, 0) * centre[0][k] + m(i, 1) * centre[1][k] + m(i, 2) * centre[2][k];
            };
            const float x = c.x() + row(0);
            const float y = c.y() + row(1);
            const float z = row(2);
            const auto room = [&](int j, int a, int b) {
                return areas[b] * half[a][k] + areas[a] * half[b][k] + widen[j] -
                       std::abs(x * m(1, j) - y * m(0, j));
            };
            const float in_ball = square(size * radius[k] + grow) - x * x - y * y;
            const float box_depth = std::abs(m(2, 0)) * half[0][k] + std::abs(m(2, 1)) * half[1][k] +
                                    std::abs(m(2, 2)) * half[2][k] + grow;
            const float depth = least(box_depth, std::sqrt(std::abs(in_ball)));
            entry[k] = z - depth;
            const float worst = least(least(least(room(0, 1, 2), room(1, 0, 2)), least(room(2, 0, 1), in_ball)),
                                      least(to - (z - depth), z + depth - from));
            mask |= bits[k] & (worst >= 0 ? ~0U : 0U);
        }
        return mask & used;
    }

private:
    static float least(float a, float b) { return a < b ? a : b; }
};

using Fanout = std::vector<FanoutBlock>;

/// All compositions of `depth` maps of a system whose attractor lies in the unit ball and in ±`half_box`. With
/// a `point`, the children are only the images of that point.
Fanout make_fanout(const AffineSystem& system, int depth, const Vec3& half_box, const Vec3* point);

}  // namespace filigree
