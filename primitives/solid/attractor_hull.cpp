#include "primitives/solid/attractor_hull.hpp"

#include <fmt/format.h>
#include <libqhull_r/qhull_ra.h>

#include <cstdio>
#include <memory>
#include <utility>

#include "primitives/base/error.hpp"

namespace filigree {

namespace {

struct ConvexHull {
    std::vector<Vec3> corners, normals;
};

/// Returns the convex hull, limited to about `most` corners, which are added farthest first. The points must be
/// near the origin, and about 1 across.
ConvexHull convex_hull(const std::vector<Vec3>& points, int dimensions, int most) {
    if (dimensions == 1) {
        const auto [low, high] = std::ranges::minmax(points, {}, [](const Vec3& p) { return p.x(); });
        return {{low, high}, {-Vec3::UnitX(), Vec3::UnitX()}};
    }
    std::vector<coordT> numbers;
    for (const Vec3& p : points) numbers.insert(numbers.end(), p.data(), p.data() + dimensions);
    // Qhull prints its complaints, and must have somewhere to put them.
    const std::unique_ptr<FILE, int (*)(FILE*)> unread(std::fopen("/dev/null", "w"), std::fclose);
    const auto release = [](qhT* done) {
        int blocks = 0, bytes = 0;
        qh_freeqhull(done, False);
        qh_memfreeshort(done, &blocks, &bytes);
        delete done;
    };
    const std::unique_ptr<qhT, decltype(release)> state(new qhT, release);
    qhT* qh = state.get();
    qh_zero(qh, unread.get());
    // Faces within 10⁻⁹ of one plane merge, even widely (Q12); the farthest of all points is added first (Q9).
    std::string options = fmt::format("qhull C-1e-9 W1e-9 Q9 Q12 Pp TA{}", most);
    if (qh_new_qhull(qh, dimensions, static_cast<int>(points.size()), numbers.data(), False, options.data(),
                     nullptr, unread.get()) != 0)
        throw InputError("the attractor is too thin for its hull to be found; use start = \"box\"");
    const auto vector_of = [&](const coordT* at) { return Vec3(at[0], at[1], dimensions == 3 ? at[2] : 0); };
    ConvexHull hull;
    for (vertexT* vertex = qh->vertex_list; vertex != nullptr && vertex->next != nullptr; vertex = vertex->next)
        hull.corners.push_back(vector_of(vertex->point));
    for (facetT* facet = qh->facet_list; facet != nullptr && facet->next != nullptr; facet = facet->next)
        hull.normals.push_back(vector_of(facet->normal));
    return hull;
}

double support(const std::vector<Vec3>& points, const Vec3& direction) {
    double most = -infinity;
    for (const Vec3& p : points) most = std::max(most, direction.dot(p));
    return most;
}

AttractorHull wrapped_hull(const ConvexHull& hull, int dimensions, const Affine& from_unit) {
    constexpr int most_wrapped = 48;
    AttractorHull result;
    for (const Vec3& corner : hull.corners) result.points.push_back(from_unit * corner);
    const bool is_exact = std::ssize(hull.corners) <= most_wrapped;
    for (const Vec3& normal :
         is_exact ? hull.normals : convex_hull(hull.corners, dimensions, most_wrapped).normals) {
        const auto is_known = [&](const Plane& plane) { return (plane.normal - normal).norm() < 1e-6; };
        if (std::ranges::none_of(result.planes, is_known))
            result.planes.push_back({normal, support(result.points, normal)});
    }
    return result;
}

}  // namespace

/// Starts from the hull of some of each set's points, and repeatedly adds the images of the corners under the
/// maps. That converges to the true hulls from inside.
std::vector<AttractorHull> attractor_hulls(const AffineSystem& system, int dimensions,
                                           const std::vector<std::vector<Vec3>>& samples) {
    constexpr int most_corners = 400;
    Box box;
    for (const std::vector<Vec3>& sample : samples) {
        for (const Vec3& p : sample) box.extend(p);
    }
    const double size = box.diagonal().norm();
    const Affine from_unit(Eigen::Translation3d(box.center()) * Eigen::Scaling(size));
    const Affine to_unit = from_unit.inverse();
    std::vector<ConvexHull> hulls;
    for (const std::vector<Vec3>& sample : samples) {
        std::vector<Vec3> points;
        for (std::size_t k = 0; !system.graph && k < system.maps.size(); ++k)
            points.push_back(to_unit * starting_point({{system.maps[k]}, {}}));
        for (std::size_t i = 0; i < sample.size(); i += sample.size() / 4096 + 1)
            points.push_back(to_unit * sample[i]);
        hulls.push_back(convex_hull(points, dimensions, most_corners));
    }

    double growth = infinity;
    for (double work = 0; growth > 3e-9 && work < 3e5;) {
        growth = 0;
        for (int set = 0; set < system.sets(); ++set) {
            std::vector<Vec3> points = hulls[set].corners;
            for (std::size_t k = 0; k < system.maps.size(); ++k) {
                if (system.to(k) != set) continue;
                for (const Vec3& corner : hulls[system.from(k)].corners)
                    points.push_back(to_unit * (system.maps[k] * (from_unit * corner)));
            }
            const ConvexHull last = std::exchange(hulls[set], convex_hull(points, dimensions, most_corners));
            for (const Vec3& normal : last.normals)
                growth = std::max(growth, support(hulls[set].corners, normal) - support(last.corners, normal));
            work += static_cast<double>(points.size() + 10 * hulls[set].corners.size());
        }
    }

    std::vector<AttractorHull> all;
    all.reserve(hulls.size());
    for (const ConvexHull& hull : hulls) all.push_back(wrapped_hull(hull, dimensions, from_unit));
    return all;
}

}  // namespace filigree
