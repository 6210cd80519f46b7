#include "renderer/shapes/triangles.hpp"

#include "primitives/surface/closure.hpp"
#include "renderer/shapes/stored_shape.hpp"

namespace filigree {
namespace {

class TrianglesShape final : public StoredShape {
public:
    TrianglesShape(const BvhBuilder& builder, std::shared_ptr<const TriangleSet> set, LabelKind label_kind,
                   const ShapeOptions& options)
        : StoredShape(set->space), owner_(std::move(set)), set_(*owner_), label_kind_(label_kind) {
        const auto geometry = embree::new_geometry(builder, RTC_GEOMETRY_TYPE_TRIANGLE);
        embree::share(geometry, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, set_.vertices);
        embree::share(geometry, RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, set_.triangles);
        add_scene(embree::build(builder, {geometry.get()}, RTC_BUILD_QUALITY_MEDIUM, RTC_SCENE_FLAG_ROBUST));
        if (options.role == ShapeRole::solid) closure_ = closure_of(set_);
        if (closure_ == Closure::open) return;
        if (options.see_through)
            traits_.walls = closure_ == Closure::closed ? Walls::unoriented
                            : faces_outwards(set_)      ? Walls::outward
                                                        : Walls::inward;
        const auto box_of = [this](std::size_t i) {
            const auto [a, b, c] = corners(i);
            return Box(a).extend(b).extend(c);
        };
        crossings_ = embree::build_boxes(builder, set_.triangles.size(), box_of, count_crossing);
    }

    const Interior* interior() const override { return crossings_ ? this : nullptr; }
    Form form() const override { return Form::enclosed; }

    /// Tests by the winding number, so that parts which touch or overlap count as one solid.
    bool contains(const Ray& ray) const override {
        Winding winding{{}, this, space_.to_local(ray.origin), Basis(askew(ray.direction))};
        RTCRayHit embree_query = embree::make_ray(winding.origin, winding.axes.z, infinity);
        winding.intersect(crossings_.get(), embree_query);
        return closure_ == Closure::oriented ? winding.number != 0 : winding.number % 2 != 0;
    }

    SurfaceInteraction surface(const Ray& ray, const Hit& hit) const override {
        const auto [a, b, c] = corners(hit.primitive);
        const Vec3 cross = (b - a).cross(c - a);
        const Vec3 normal = cross.squaredNorm() > 0 ? cross.normalized() : ray.direction;
        Vec3 p = space_.to_local(ray.at(hit.distance));
        p -= (p - a).dot(normal) * normal;
        const double slack = 1e-6 * ((b - a).lpNorm<1>() + (c - a).lpNorm<1>());
        SurfaceInteraction result = facing_surface(ray, space_.to_world(p), normal, ray_offset(p, slack));
        if (!set_.labels.empty()) result.label = set_.labels[hit.primitive];
        if (set_.normals.empty() && set_.vertex_labels.empty() && set_.opacities.empty()) return result;

        const auto& indices = set_.triangles[hit.primitive];
        const Vec3 weights((c - b).cross(p - b).norm(), (a - c).cross(p - c).norm(),
                           (b - a).cross(p - a).norm());
        if (!set_.vertex_labels.empty()) result.label = label_at(indices, weights);
        if (!set_.opacities.empty() && weights.sum() > 0)
            result.opacity = Eigen::Vector3f(set_.opacities[hit.primitive].data())
                                 .dot((weights / weights.sum()).cast<float>());
        if (set_.normals.empty()) return result;
        const Vec3 smooth = weights[0] * set_.normals[indices[0]].unpack() +
                            weights[1] * set_.normals[indices[1]].unpack() +
                            weights[2] * set_.normals[indices[2]].unpack();
        if (smooth.squaredNorm() > 0)
            result.normal = std::copysign(1.0, smooth.dot(result.normal)) * smooth.normalized();
        return result;
    }

    std::size_t part_count() const override { return set_.triangles.size(); }

    Sphere part_sphere(std::size_t part) const override {
        const auto [a, b, c] = corners(part);
        const Vec3 middle = (a + b + c) / 3;
        return {space_.to_world(middle),
                std::max({(a - middle).norm(), (b - middle).norm(), (c - middle).norm()}) * unit_};
    }

    double part_area(std::size_t part) const override {
        const auto [a, b, c] = corners(part);
        return (b - a).cross(c - a).norm() / 2 * square(unit_);
    }
    SurfacePoint sample_point(std::size_t part, const Vec2& u) const override {
        const auto [a, b, c] = corners(part);
        return {space_.to_world(a + std::sqrt(u.x()) * (b - a + u.y() * (c - b))),
                (b - a).cross(c - a).normalized()};
    }

    bool has_flat_parts() const override { return true; }

private:
    struct Winding : embree::Context {
        const TrianglesShape* shape;
        Vec3 origin;
        Basis axes;
        int number = 0;
    };

    /// Embree's callback, which adds a triangle that the ray crosses to the winding number. Embree's own test
    /// would stop at the first of several coincident faces, so every triangle whose box the ray meets is tested
    /// here.
    static void count_crossing(const RTCIntersectFunctionNArguments* arguments) {
        Winding& winding = *static_cast<Winding*>(arguments->context);
        std::array<Vec3, 3> p = winding.shape->corners(arguments->primID);
        for (Vec3& corner : p) corner = winding.axes.to_local(corner - winding.origin);
        const auto side = [&](int i, int j) { return p[i].x() * p[j].y() - p[i].y() * p[j].x(); };
        const Vec3 weights(side(1, 2), side(2, 0), side(0, 1));
        const int sign = weights.minCoeff() > 0 ? 1 : weights.maxCoeff() < 0 ? -1 : 0;
        if (sign * weights.dot(Vec3(p[0].z(), p[1].z(), p[2].z())) > 0) winding.number += sign;
    }

    std::uint32_t label_at(const std::array<std::uint32_t, 3>& indices, const Vec3& weights) const {
        if (label_kind_ == LabelKind::category)
            return set_.vertex_labels[indices[std::ranges::max_element(weights) - weights.begin()]];
        std::uint32_t label = set_.vertex_labels[indices[0]];
        double sum = weights[0];
        for (int k = 1; k < 3; ++k) {
            sum += weights[k];
            if (sum > 0)
                label = blend_labels(label_kind_, label, set_.vertex_labels[indices[k]], weights[k] / sum);
        }
        return label;
    }

    std::array<Vec3, 3> corners(std::size_t triangle) const {
        const auto& [a, b, c] = set_.triangles[triangle];
        return {set_.vertices[a].centre(), set_.vertices[b].centre(), set_.vertices[c].centre()};
    }

    std::shared_ptr<const TriangleSet> owner_;
    const TriangleSet& set_;
    LabelKind label_kind_;
    Closure closure_ = Closure::open;
    embree::Scene crossings_;
};

}  // namespace

std::shared_ptr<const Shape> make_triangles(const BvhBuilder& builder, std::shared_ptr<const TriangleSet> set,
                                            LabelKind label_kind, const ShapeOptions& options) {
    return std::make_shared<TrianglesShape>(builder, std::move(set), label_kind, options);
}

}  // namespace filigree
