#include "renderer/descent/solid_leaf.hpp"

#include "renderer/shapes/interior.hpp"
#include "renderer/shapes/triangles.hpp"

namespace filigree {

SolidLeaf::SolidLeaf(const BvhBuilder& builder, const Solid& solid, ShapeRole role) {
    if (const auto* convex = std::get_if<Polyhedron>(&solid)) {
        for (const auto& [plane, corners] : convex->faces)
            planes_.emplace_back(plane.normal.x(), plane.normal.y(), plane.normal.z(), plane.offset);
        Box box;
        for (const Eigen::Vector4d& plane : planes_) {
            int axis = 0;
            if (plane.head<3>().cwiseAbs().maxCoeff(&axis) != 1 || plane.head<3>().lpNorm<1>() > 1 + 1e-14)
                return;
            (plane[axis] > 0 ? box.max() : box.min())[axis] = plane[axis] * plane.w();
        }
        if (planes_.size() == 6 && !box.isEmpty()) box_ = box;
    } else if (const auto* ball = std::get_if<Ellipsoid>(&solid)) {
        ball_ = ball->map.inverse();
    } else {
        mesh_ = make_triangles(builder, std::make_shared<const TriangleSet>(std::get<TriangleSet>(solid)),
                               LabelKind::index, {role});
    }
}

Interval SolidLeaf::ball_span(const PieceRay& ray) const {
    const Vec3 direction = ball_->linear() * ray.direction;
    const double inverse = 1 / direction.norm();
    const Interval span = sphere_interval(*ball_ * ray.origin, direction * inverse, Vec3::Zero(), 1);
    return {span.enter * inverse, span.leave * inverse};
}

std::pair<Interval, std::array<std::size_t, 2>> SolidLeaf::plane_span(const PieceRay& ray) const {
    Interval span{-infinity, infinity};
    std::array<std::size_t, 2> ends{};
    for (std::size_t k = 0; k < planes_.size() && !span.empty(); ++k) {
        const double depth = planes_[k].w() + ray.slack - planes_[k].head<3>().dot(ray.origin);
        const double climb = planes_[k].head<3>().dot(ray.direction);
        if (climb == 0 && depth < 0) return {};
        const double t = depth / climb;
        if (climb < 0 && t > span.enter) std::tie(span.enter, ends[0]) = std::pair(t, k);
        if (climb > 0 && t < span.leave) std::tie(span.leave, ends[1]) = std::pair(t, k);
    }
    return {span, ends};
}

template <class Choose>
std::optional<SolidLeaf::Wall> SolidLeaf::convex_wall(const PieceRay& ray, const Choose& choose) const {
    const auto [span, ends] = ball_ ? std::pair(ball_span(ray), std::array<std::size_t, 2>()) : plane_span(ray);
    const int end = span.empty() ? -1 : choose(span);
    if (end < 0) return std::nullopt;
    const double t = end == 0 ? span.enter : span.leave;
    return Wall{t, ball_ ? Vec3(ball_->linear().transpose() * (*ball_ * (ray.origin + t * ray.direction)))
                         : Vec3(planes_[ends[end]].data())};
}

std::optional<SolidLeaf::Wall> SolidLeaf::mesh_wall(const PieceRay& ray, double near) const {
    const double speed = ray.direction.norm();
    const Ray own{ray.origin + near * ray.direction, ray.direction / speed};
    const Hit hit = first_hit(*mesh_, own);
    if (hit.object == no_object) return std::nullopt;
    const SurfaceInteraction surface = mesh_->surface(own, hit);
    return Wall{near + hit.distance / speed, surface.front ? surface.geometric : Vec3(-surface.geometric)};
}

std::optional<SolidLeaf::Wall> SolidLeaf::any_next_wall(const PieceRay& ray, double near,
                                                        bool or_leaves) const {
    if (mesh_) return mesh_wall(ray, near);
    return convex_wall(ray, [&](const Interval& span) { return span.enter > near ? 0 : or_leaves ? 1 : -1; });
}

std::optional<SolidLeaf::Wall> SolidLeaf::exit_point(const PieceRay& ray, const Interval& tip) const {
    if (!mesh_) return convex_wall(ray, [&](const Interval& span) { return span.enter <= tip.leave ? 1 : -1; });
    const Interior* interior = mesh_->interior();
    if (interior == nullptr ||
        !interior->contains({ray.origin + tip.leave * ray.direction, ray.direction.normalized()}))
        return std::nullopt;
    return mesh_wall(ray, tip.leave);
}

}  // namespace filigree
