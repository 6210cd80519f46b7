// Finds closest-point correspondences between a cage's patches and a mesh, in both directions.
#pragma once

#include <Eigen/Core>

#include "primitives/fit/zones.hpp"
#include "primitives/mesh/nearest.hpp"
#include "primitives/mesh/polygon_mesh.hpp"
#include "primitives/surface/bezier.hpp"

namespace filigree {

struct Match {
    std::uint32_t patch;
    Vec2 at;  ///< The (u, v) on the patch, in [0, 1]².
    Vec3 target;
    double weight;               ///< The surface area that this match represents.
    Vec3 normal = Vec3::Zero();  ///< The mesh's normal at the target, of any length; or zero if unknown.
};

using Nets = std::vector<BezierNet>;

/// How far patches and a mesh are from each other, in both directions.
struct Misfit {
    double rms = 0, greatest = 0;
    /// The fraction of the area that is both far from its nearest point on the other surface and faces a
    /// different way. It detects webs (patches that span a gap) and limbs that the patches miss.
    double astray = 0;
};

class Matcher {
public:
    /// Sample counts for `misfit`: `hasty` to compare cages, and `thorough` to report on one.
    static constexpr std::size_t hasty = 3000, thorough = 40'000;

    /// `surface` must be built on `mesh`, and the cage must have only quads. Every argument except the cage
    /// must outlive this object.
    Matcher(const Manifold& mesh, const NearestPoints& surface, const PolygonMesh& cage, const Zones& zones);

    /// Returns the correspondences for a round of fitting: over the surface and along its creases and boundary,
    /// in both directions.
    std::vector<Match> matches(const Nets& nets) const;

    /// Measures the error by true nearest distances, ignoring the zones, from about `count` points of the mesh
    /// and a few points of each patch.
    Misfit misfit(const Nets& nets, std::size_t count) const;

private:
    struct Sample {
        Vec3 point, normal;
        std::uint32_t triangle;
    };
    struct PatchSide {
        std::uint32_t patch;
        Vec2 start, along;
    };

    std::vector<Sample> samples(std::size_t count) const;
    std::vector<Match> match_patches(const Nets& nets, std::size_t side, double backface_penalty,
                                     const Zones& zones) const;
    void match_lines(const Nets& nets, std::vector<Match>& all) const;

    const Manifold& mesh_;
    const NearestPoints& surface_;
    const Zones& zones_;
    Manifold lines_;  // The mesh's crease and boundary edges, as degenerate triangles.
    NearestPoints nearest_line_;
    std::vector<PatchSide> sides_on_lines_;
    double area_, side_;  // The mesh's area, and the side length of a typical patch.
    std::vector<Sample> samples_;
};

}  // namespace filigree
