// Marches rays to the surface of an escape-time solid, many side by side.
#pragma once

#include <span>
#include "primitives/escape/distance_estimator.hpp"

namespace filigree {

/// The surface lies where the estimated distance falls to a tolerance. That depends on the place alone, so
/// every ray meets the same surface.
struct MarchTolerance {
    Vec3 eye = Vec3::Zero();
    double base = 0, slope = 0, most = infinity;

    double at(const Vec3& point) const {
        return slope == 0 ? std::min(base, most) : std::min(base + slope * (point - eye).norm(), most);
    }
};

struct MarchRay {
    Vec3 origin, direction;  ///< The direction is of unit length.
    double near, far;
    /// Whether a ray that starts inside the solid looks for its way out. Any other hits the solid at once,
    /// unless it is only just inside, as one may be that has left the surface.
    bool may_leave = false;
};

struct MarchHit {
    enum class Fate { misses, hits, gives_up };

    Fate fate = Fate::misses;
    double distance = 0;
    Vec3 normal = Vec3::Zero();  ///< Outwards.
    double tolerance = 0, trap = 0;
};

/// It is for one thread.
class Marcher {
public:
    /// `size` is that of the solid. No call has more than `most_rays`, which is at most EscapePoints::most.
    Marcher(const EscapeSystem& system, int iterations, double size, MarchTolerance tolerance,
            std::size_t most_rays = EscapePoints::most);

    /// Sets only each hit's fate, and a rough distance.
    void find_any(std::span<const MarchRay> rays, std::span<MarchHit> hits);
    void find_nearest(std::span<const MarchRay> rays, std::span<MarchHit> hits);

    struct Probe {
        double distance, tolerance, trap;
    };
    Probe probe(const Vec3& point);

private:
    /// The last two points of a ray. An excess is the estimated distance less the level that the ray seeks.
    struct Progress {
        double before, before_excess, at, excess;
        double level;  ///< As a share of the tolerance.
        bool leaves;
    };

    void add_point(const MarchRay& ray, double distance);
    bool begin(const MarchRay& ray, Progress& progress, double estimate, double tolerance) const;
    void refine(std::span<const MarchRay> rays, std::span<MarchHit> hits);
    void find_normals(std::span<const MarchRay> rays, std::span<MarchHit> hits);

    DistanceEstimator estimator_;
    double size_;
    MarchTolerance tolerance_;
    EscapePoints points_;
    std::array<Progress, EscapePoints::most> progress_;
    std::array<std::uint32_t, EscapePoints::most> active_;
};

/// How many iterations show all that can be seen with this tolerance. Near a cusp, an orbit that starts at the
/// distance d takes about 1 / √d steps to escape.
int iterations_for(double tolerance, double size);

}  // namespace filigree
