// Pairs points of a cage's patches with the nearest of a mesh, and the other way round.
#pragma once

#include <Eigen/Core>

#include "primitives/fit/nearest.hpp"
#include "primitives/surface/bezier.hpp"

namespace filigree {

struct Match {
    std::uint32_t patch;
    Vec2 at;  ///< In [0, 1]².
    Vec3 target;
    double weight;  ///< The area that it stands for.
};

using Nets = std::vector<BezierNet>;

class Matcher {
public:
    /// `coarse` is the mesh whose quad_cage has the patches. Both must outlive this.
    Matcher(const Manifold& mesh, const Manifold& coarse);

    /// For fitting: over the surface and along its creases and boundary, in both directions.
    std::vector<Match> matches(const Nets& nets) const;

    /// The root mean square and the greatest of the true distances, in both directions.
    std::array<double, 2> distances(const Nets& nets) const;

private:
    struct Sample {
        Vec3 point, normal;
    };

    std::vector<Sample> samples(std::size_t count) const;
    void match_lines(const Nets& nets, std::vector<Match>& all) const;

    const Manifold& mesh_;
    NearestPoints surface_;
    Manifold lines_;  // Its creases and boundary, as triangles without width.
    NearestPoints nearest_line_;
    std::vector<std::pair<std::uint32_t, int>>
        sides_on_lines_;  // A patch, and the axis along which its side runs from (0, 0).
    double area_, side_;  // The mesh's, and a typical patch's.
    std::vector<Sample> samples_;
};

}  // namespace filigree
