#include "primitives/solid/polyhedron.hpp"

#include <algorithm>
#include <numeric>

namespace filigree {

namespace {

bool comes_before(const Vec3& a, const Vec3& b) {
    return std::ranges::lexicographical_compare(a, b);
}

void keep_distinct(std::vector<Vec3>& points) {
    std::sort(points.begin(), points.end(), comes_before);
    points.erase(std::unique(points.begin(), points.end()), points.end());
}

/// Returns the point where edge ab crosses the plane. The result is bit-identical if a and b are swapped, so
/// that the two faces on an edge agree.
Vec3 edge_crossing(const Plane& plane, Vec3 a, Vec3 b) {
    if (comes_before(b, a)) std::swap(a, b);
    return a + plane.height(a) / (plane.height(a) - plane.height(b)) * (b - a);
}

}  // namespace

Plane Plane::mapped(const Affine& map) const {
    const Vec3 turned = (map.linear().inverse().transpose() * normal).normalized();
    return {turned, turned.dot(map * (offset * normal)), label};
}

Polyhedron Polyhedron::of(const Box& box) {
    Polyhedron solid;
    for (int axis = 0; axis < 3; ++axis) {
        const int u = 1 << (axis + 1) % 3, v = 1 << (axis + 2) % 3;
        for (const bool high : {false, true}) {
            Face face{{(high ? 1 : -1) * Vec3::Unit(axis), high ? box.max()[axis] : -box.min()[axis]}, {}};
            for (const int corner : {0, high ? u : v, u + v, high ? v : u})
                face.corners.push_back(
                    box.corner(static_cast<Box::CornerType>(corner + (high ? 1 << axis : 0))));
            solid.faces.push_back(std::move(face));
        }
    }
    return solid;
}

void Polyhedron::clip(const Plane& plane, double tolerance) {
    const auto side = [&](const Vec3& p) {
        return plane.height(p) > tolerance ? 1 : plane.height(p) < -tolerance ? -1 : 0;
    };
    const auto reaches = [&](const Face& face, int wanted) {
        return std::ranges::any_of(face.corners, [&](const Vec3& p) { return side(p) == wanted; });
    };
    if (std::ranges::none_of(faces, [&](const Face& face) { return reaches(face, 1); })) return;
    std::erase_if(faces, [&](const Face& face) { return !reaches(face, -1); });
    std::vector<Vec3> rim;
    for (Face& face : faces) {
        std::vector<Vec3> kept;
        for (std::size_t k = 0; k < face.corners.size(); ++k) {
            const Vec3 &a = face.corners[k], &b = face.corners[(k + 1) % face.corners.size()];
            if (side(a) <= 0) kept.push_back(a);
            if (side(a) == 0) rim.push_back(a);
            if (side(a) * side(b) < 0) rim.push_back(kept.emplace_back(edge_crossing(plane, a, b)));
        }
        face.corners = std::move(kept);
    }
    keep_distinct(rim);
    if (rim.size() < 3) return;
    const Vec3 middle =
        std::accumulate(rim.begin(), rim.end(), Vec3(Vec3::Zero())) / static_cast<double>(rim.size());
    const Basis axes(plane.normal);
    std::ranges::sort(
        rim, {}, [&](const Vec3& p) { return std::atan2(axes.y.dot(p - middle), axes.x.dot(p - middle)); });
    faces.push_back({plane, std::move(rim)});
}

Polyhedron Polyhedron::mapped(const Affine& map) const {
    Polyhedron image = *this;
    for (Face& face : image.faces) {
        face.plane = face.plane.mapped(map);
        for (Vec3& corner : face.corners) corner = map * corner;
        if (map.linear().determinant() < 0) std::ranges::reverse(face.corners);
    }
    return image;
}

std::vector<Vec3> Polyhedron::corners() const {
    std::vector<Vec3> all;
    for (const Face& face : faces) all.insert(all.end(), face.corners.begin(), face.corners.end());
    keep_distinct(all);
    return all;
}

Box Polyhedron::bounds() const {
    Box box;
    for (const Face& face : faces) {
        for (const Vec3& corner : face.corners) box.extend(corner);
    }
    return box;
}

const std::vector<Vec3>& wrapping_directions() {
    static const std::vector<Vec3> directions = [] {
        std::vector<Vec3> all;
        for (int k = 0; k < 125; ++k) {
            const Eigen::Vector3i cell(k % 5 - 2, k / 5 % 5 - 2, k / 25 - 2);
            if (cell.cwiseAbs().maxCoeff() == 2) all.push_back(cell.cast<double>().normalized());
        }
        return all;
    }();
    return directions;
}

}  // namespace filigree
