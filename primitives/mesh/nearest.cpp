#include "primitives/mesh/nearest.hpp"

#include <unsupported/Eigen/BVH>

#include <numeric>

namespace filigree {

namespace {

/// Returns the barycentric coordinates of the point of a triangle that is nearest to p.
Vec3 nearest_weights(const std::array<Vec3, 3>& corners, const Vec3& normal, const Vec3& p) {
    Vec3 weights;
    for (int k = 0; k < 3; ++k)
        weights[k] = (corners[(k + 1) % 3] - p).cross(corners[(k + 2) % 3] - p).dot(normal);
    if (weights.minCoeff() > 0) return weights / weights.sum();
    double least = infinity;
    for (int k = 0; k < 3; ++k) {
        const Vec3 &a = corners[k], &b = corners[(k + 1) % 3];
        const double t = nearest_on_segment(p, a, b);
        if (const double distance2 = (a + t * (b - a) - p).squaredNorm(); distance2 < least) {
            least = distance2;
            weights = (1 - t) * Vec3::Unit(k) + t * Vec3::Unit((k + 1) % 3);
        }
    }
    return weights;
}

/// A nearest-point query for Eigen's BVH.
struct NearestSearch {
    using Scalar = double;

    const Manifold& mesh;
    Vec3 point, normal;
    double backface_penalty;
    const NearestPoints::Filter& admits;
    double least = infinity;
    NearestPoints::Found found = {};

    // NOLINTNEXTLINE(readability-identifier-naming)
    double minimumOnVolume(const Box& box) const { return box.squaredExteriorDistance(point); }
    // NOLINTNEXTLINE(readability-identifier-naming)
    double minimumOnObject(std::uint32_t t) {
        if (admits && !admits(t)) return infinity;
        const auto& [a, b, c] = mesh.triangles[t];
        const std::array corners{mesh.points[a], mesh.points[b], mesh.points[c]};
        const Vec3 own = mesh.area_normal(t);
        const Vec3 weights = nearest_weights(corners, own, point);
        const Vec3 nearest = weights[0] * corners[0] + weights[1] * corners[1] + weights[2] * corners[2];
        const double distance2 =
            (nearest - point).squaredNorm() + (own.dot(normal) <= 0 ? square(backface_penalty) : 0);
        if (distance2 < least)
            std::tie(least, found) = std::pair(distance2, NearestPoints::Found{nearest, t, weights});
        return distance2;
    }
};

}  // namespace

struct NearestPoints::Tree : Eigen::KdBVH<double, 3, std::uint32_t> {};

NearestPoints::NearestPoints(const Manifold& mesh) : mesh_(mesh), tree_(std::make_unique<Tree>()) {
    std::vector<std::uint32_t> numbers(mesh.triangles.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    std::vector<Box> boxes;
    boxes.reserve(numbers.size());
    for (const auto& [a, b, c] : mesh.triangles)
        boxes.push_back(Box(mesh.points[a]).extend(mesh.points[b]).extend(mesh.points[c]));
    tree_->init(numbers.begin(), numbers.end(), boxes.begin(), boxes.end());
}

NearestPoints::~NearestPoints() = default;

NearestPoints::Found NearestPoints::find(const Vec3& point, const Vec3& normal, double backface_penalty,
                                         const Filter& admits) const {
    NearestSearch search{mesh_, point, normal, backface_penalty, admits};
    Eigen::BVMinimize(static_cast<const Eigen::KdBVH<double, 3, std::uint32_t>&>(*tree_), search);
    return search.found;
}

}  // namespace filigree
