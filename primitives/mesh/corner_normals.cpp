#include "primitives/mesh/corner_normals.hpp"

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "primitives/base/disjoint_sets.hpp"
#include "primitives/base/parallel.hpp"

namespace filigree {
namespace {

/// Works on the triangles around one vertex at a time.
class FanSmoother {
public:
    FanSmoother(std::span<const Vec3> positions, std::span<const std::array<std::uint32_t, 3>> triangles,
                double crease_angle)
        : positions_(positions), triangles_(triangles), least_cosine_(std::cos(crease_angle)) {}

    void smooth(std::span<const std::uint32_t> corners, Buffer<PackedNormal>& normals) {
        gather(corners);
        join_smooth_sides();
        sums_.assign(2 * corners.size(), Vec3::Zero());
        for (std::uint32_t k = 0; k < corners.size(); ++k) {
            sums_[sides_.root(2 * k)] += blades_[k].weight * blades_[k].normal;
            sums_[sides_.root(2 * k + 1)] -= blades_[k].weight * blades_[k].normal;
        }
        for (std::uint32_t k = 0; k < corners.size(); ++k) {
            const Vec3& own = blades_[k].normal;
            const Vec3& sum = sums_[sides_.root(2 * k)];
            // At the tip of a cone, the mean is far from every face's own normal.
            const bool fits = sum.dot(own) > 0.5 * sum.norm();
            normals[corners[k]] = PackedNormal::pack(fits ? sum : own.isZero(0) ? Vec3::UnitZ() : own);
        }
    }

private:
    /// A triangle at the vertex.
    struct Blade {
        Vec3 normal;  // Zero if the triangle has no area.
        // The triangle's area times its angle at the vertex, so that a wide flat face is not bent by the fillet
        // beside it.
        double weight;
    };
    /// One of a blade's two edges at the vertex.
    struct Spoke {
        std::uint32_t tip, blade;
        bool outward;

        bool operator<(const Spoke& other) const {
            return std::tie(tip, blade) < std::tie(other.tip, other.blade);
        }
    };

    void gather(std::span<const std::uint32_t> corners) {
        blades_.clear();
        spokes_.clear();
        for (const std::uint32_t corner : corners) {
            const auto& triangle = triangles_[corner / 3];
            const std::uint32_t next = triangle[(corner % 3 + 1) % 3];
            const std::uint32_t previous = triangle[(corner % 3 + 2) % 3];
            const Vec3 a = positions_[next] - positions_[triangle[corner % 3]];
            const Vec3 b = positions_[previous] - positions_[triangle[corner % 3]];
            const Vec3 across = a.cross(b);
            const double area = across.norm();
            const auto blade = static_cast<std::uint32_t>(blades_.size());
            blades_.push_back(
                {area > 0 ? Vec3(across / area) : Vec3::Zero(), area * std::atan2(area, a.dot(b))});
            spokes_.push_back({next, blade, true});
            spokes_.push_back({previous, blade, false});
        }
        std::sort(spokes_.begin(), spokes_.end());
    }

    /// Groups the blades that meet at smooth edges. Blade k has a front, 2k, and a back, 2k + 1. Neighbours
    /// that run along their shared edge in the same direction are wound oppositely, so the front of one
    /// continues the back of the other.
    void join_smooth_sides() {
        constexpr std::size_t most_sharing = 4;
        sides_.reset(2 * blades_.size());
        for (std::size_t i = 0; i < spokes_.size(); ++i) {
            const Spoke& a = spokes_[i];
            for (std::size_t j = i + 1;
                 j < std::min(spokes_.size(), i + most_sharing) && spokes_[j].tip == a.tip; ++j) {
                const Spoke& b = spokes_[j];
                const std::uint32_t flip = a.outward == b.outward ? 1 : 0;
                const double cosine = blades_[a.blade].normal.dot(blades_[b.blade].normal);
                if ((flip == 1 ? -cosine : cosine) < least_cosine_) continue;
                sides_.join(2 * a.blade, 2 * b.blade + flip);
                sides_.join(2 * a.blade + 1, 2 * b.blade + 1 - flip);
            }
        }
    }

    std::span<const Vec3> positions_;
    std::span<const std::array<std::uint32_t, 3>> triangles_;
    double least_cosine_;
    std::vector<Blade> blades_;
    std::vector<Spoke> spokes_;
    DisjointSets sides_;
    std::vector<Vec3> sums_;
};

}  // namespace

Buffer<PackedNormal> corner_normals(std::span<const Vec3> positions,
                                    std::span<const std::array<std::uint32_t, 3>> triangles,
                                    double crease_angle) {
    // Counting-sort the corners by vertex. Filling from the back turns each vertex's end offset into its start.
    Buffer<std::uint32_t> starts(positions.size() + 1, 0);
    Buffer<std::uint32_t> corners(3 * triangles.size());
    for (const auto& triangle : triangles) {
        for (const std::uint32_t vertex : triangle) ++starts[vertex];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (auto corner = static_cast<std::uint32_t>(corners.size()); corner-- > 0;)
        corners[--starts[triangles[corner / 3][corner % 3]]] = corner;

    Buffer<PackedNormal> normals(corners.size());
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, positions.size(), 1024), [&](const auto& range) {
        FanSmoother smoother(positions, triangles, crease_angle);
        for (std::size_t v = range.begin(); v < range.end(); ++v)
            smoother.smooth({corners.data() + starts[v], corners.data() + starts[v + 1]}, normals);
    });
    return normals;
}

}  // namespace filigree
