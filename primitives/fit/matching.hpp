// Pairs points of a cage's patches with the nearest of a mesh, and the other way round.
#pragma once

#include <Eigen/Core>

#include "primitives/fit/zones.hpp"
#include "primitives/mesh/nearest.hpp"
#include "primitives/mesh/polygon_mesh.hpp"
#include "primitives/surface/bezier.hpp"

namespace filigree {

struct Match {
    std::uint32_t patch;
    Vec2 at;  ///< In [0, 1]².
    Vec3 target;
    double weight;               ///< The area that it stands for.
    Vec3 normal = Vec3::Zero();  ///< The mesh's at the target, of any length; or none.
};

using Nets = std::vector<BezierNet>;

/// How far patches and a mesh are from each other, in both directions.
struct Misfit {
    double rms = 0, greatest = 0;
    /// The share of the area that stands off what is nearest to it and faces another way, as a web or a lost
    /// limb does.
    double astray = 0;
};

class Matcher {
public:
    /// Counts of points for `misfit`: to compare cages, and to report on one.
    static constexpr std::size_t hasty = 3000, thorough = 40'000;

    /// `surface` searches the mesh. All but the cage, which is of quads, must outlive this.
    Matcher(const Manifold& mesh, const NearestPoints& surface, const PolygonMesh& cage, const Zones& zones);

    /// For fitting: over the surface and along its creases and boundary, in both directions.
    std::vector<Match> matches(const Nets& nets) const;

    /// By the true distances, whatever the zones, from about `count` points of the mesh and some of each patch.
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
    std::vector<Match> match_patches(const Nets& nets, std::size_t side, double aversion,
                                     const Zones& zones) const;
    void match_lines(const Nets& nets, std::vector<Match>& all) const;

    const Manifold& mesh_;
    const NearestPoints& surface_;
    const Zones& zones_;
    Manifold lines_;  // Its creases and boundary, as triangles without width.
    NearestPoints nearest_line_;
    std::vector<PatchSide> sides_on_lines_;
    double area_, side_;  // The mesh's, and a typical patch's.
    std::vector<Sample> samples_;
};

}  // namespace filigree
