#include "primitives/escape/march.hpp"

namespace filigree {
namespace {

constexpr int most_march_steps = 10'000;

}  // namespace

Marcher::Marcher(const EscapeSystem& system, int iterations, double size, MarchTolerance tolerance,
                 std::size_t most_rays)
    : estimator_(system, iterations, std::min(4 * most_rays, EscapePoints::most)),
      size_(size),
      tolerance_(std::move(tolerance)) {}

void Marcher::add_point(const MarchRay& ray, double distance) {
    const Vec3 point = ray.origin + distance * ray.direction;
    points_.add(point, tolerance_.at(point));
}

Marcher::Probe Marcher::probe(const Vec3& point) {
    points_.count = 0;
    points_.add(point, tolerance_.at(point));
    estimator_.estimate(points_);
    return {points_.distance[0], points_.tolerance[0], points_.trap[0]};
}

/// Takes a ray's first estimate, and returns false if the ray has hit already.
bool Marcher::begin(const MarchRay& ray, Progress& progress, double estimate, double tolerance) const {
    const bool is_inside = estimate < tolerance;
    progress.leaves = is_inside && ray.may_leave;
    progress.level = is_inside && !progress.leaves ? 0.7 * estimate / tolerance : 1;
    progress.before = ray.near - (progress.leaves ? tolerance : size_ / 32);
    if (progress.level > 0) return true;
    progress.before = ray.near;
    return false;
}

void Marcher::find_any(std::span<const MarchRay> rays, std::span<MarchHit> hits) {
    std::size_t count = rays.size();
    for (std::uint32_t i = 0; i < count; ++i) {
        active_[i] = i;
        progress_[i].at = rays[i].near;
        hits[i].fate = MarchHit::Fate::gives_up;
    }
    for (int step = 0; count > 0 && step < most_march_steps; ++step) {
        points_.count = 0;
        for (std::size_t k = 0; k < count; ++k) add_point(rays[active_[k]], progress_[active_[k]].at);
        estimator_.estimate(points_);
        count = 0;
        for (std::size_t k = 0; k < points_.count; ++k) {
            const std::uint32_t i = active_[k];
            Progress& now = progress_[i];
            const double estimate = points_.distance[k], tolerance = points_.tolerance[k];
            const bool goes_on = step > 0 || begin(rays[i], now, estimate, tolerance);
            if (estimate > tolerance) now.level = 1;
            now.excess = estimate - now.level * tolerance;
            if (!goes_on || (now.excess < 0) != now.leaves) {
                hits[i] = {MarchHit::Fate::hits, now.at, Vec3::Zero(), tolerance, points_.trap[k]};
            } else if (now.at >= rays[i].far) {
                hits[i].fate = MarchHit::Fate::misses;
            } else {
                // The estimate is far too great near a point where the derivative vanishes, but the true
                // distance can at most have doubled. Inside the solid there is no estimate.
                const double last = now.at - now.before;
                const double ahead = now.leaves ? std::min(1.5 * last, size_ / 200)
                                                : std::clamp(estimate, tolerance / 2, 2 * last + tolerance);
                now.before = now.at;
                now.before_excess = now.excess;
                now.at = std::min(now.at + ahead, rays[i].far);
                active_[count++] = i;
            }
        }
    }
}

/// Narrows each hit down to the surface, so that no bands show where the number of steps changes.
void Marcher::refine(std::span<const MarchRay> rays, std::span<MarchHit> hits) {
    constexpr double precision = 0.01;
    std::size_t count = 0;
    for (std::uint32_t i = 0; i < rays.size(); ++i) {
        if (hits[i].fate == MarchHit::Fate::hits && progress_[i].at > progress_[i].before) active_[count++] = i;
    }
    for (int round = 0; count > 0 && round < 60; ++round) {
        points_.count = 0;
        for (std::size_t k = 0; k < count; ++k) {
            const Progress& now = progress_[active_[k]];
            // False position is quick where the estimate is smooth, and halving is sure.
            const double share =
                round < 2 || round % 2 == 1 ? now.before_excess / (now.before_excess - now.excess) : 0.5;
            hits[active_[k]].distance = now.before + share * (now.at - now.before);
            add_point(rays[active_[k]], hits[active_[k]].distance);
        }
        estimator_.estimate(points_);
        count = 0;
        for (std::size_t k = 0; k < points_.count; ++k) {
            const std::uint32_t i = active_[k];
            Progress& now = progress_[i];
            const double excess = points_.distance[k] - now.level * points_.tolerance[k];
            const bool is_past = (excess < 0) != now.leaves;
            (is_past ? now.at : now.before) = hits[i].distance;
            (is_past ? now.excess : now.before_excess) = excess;
            hits[i].tolerance = points_.tolerance[k];
            hits[i].trap = points_.trap[k];
            if (std::min(std::abs(excess), (now.at - now.before) / 4) > precision * points_.tolerance[k])
                active_[count++] = i;
        }
    }
}

/// The normal is the estimate's gradient, from the corners of a small tetrahedron.
void Marcher::find_normals(std::span<const MarchRay> rays, std::span<MarchHit> hits) {
    static const std::array<Vec3, 4> corners{Vec3(1, 1, 1), Vec3(1, -1, -1), Vec3(-1, 1, -1), Vec3(-1, -1, 1)};
    for (std::uint32_t i = 0; i < rays.size();) {
        std::size_t count = 0;
        for (points_.count = 0; i < rays.size() && points_.count < EscapePoints::most; ++i) {
            if (hits[i].fate != MarchHit::Fate::hits) continue;
            active_[count++] = i;
            const Vec3 point = rays[i].origin + hits[i].distance * rays[i].direction;
            for (const Vec3& corner : corners)
                points_.add(point + 0.2 * hits[i].tolerance * corner, hits[i].tolerance);
        }
        estimator_.estimate(points_);
        for (std::size_t k = 0; k < count; ++k) {
            MarchHit& hit = hits[active_[k]];
            Vec3 gradient = Vec3::Zero();
            for (std::size_t c = 0; c < 4; ++c)
                gradient += points_.distance[4 * k + c] / hit.tolerance * corners[c];
            // The ray has crossed the surface, whatever the gradient of so rough a field may say.
            const Vec3 back = (progress_[active_[k]].leaves ? 1 : -1) * rays[active_[k]].direction;
            gradient = gradient.squaredNorm() > 1e-12 ? unit(gradient) : back;
            hit.normal = unit(gradient + std::max(0.01 - gradient.dot(back), 0.0) * back);
        }
    }
}

void Marcher::find_nearest(std::span<const MarchRay> rays, std::span<MarchHit> hits) {
    find_any(rays, hits);
    refine(rays, hits);
    find_normals(rays, hits);
}

int iterations_for(double tolerance, double size) {
    return static_cast<int>(std::clamp(2 * std::sqrt(size / tolerance), 100.0, 4000.0));
}

}  // namespace filigree
