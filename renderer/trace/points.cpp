// Stored attractor points, as Embree's spheres or oriented discs.

#include "primitives/attractor/thinning.hpp"
#include "primitives/base/parallel.hpp"
#include "primitives/base/simd.hpp"
#include "renderer/trace/bead.hpp"
#include "renderer/trace/shape_kinds.hpp"
#include "renderer/trace/stored_shape.hpp"

namespace filigree {
namespace {

class Points final : public StoredShape {
public:
    Points(const Builder& builder, const std::shared_ptr<const Body>& body, const ShapeOptions& options)
        : StoredShape(std::get<PointSet>(body->geometry).frame),
          body_(body),
          thinned_(thinned(std::get<PointSet>(body->geometry))),
          set_(thinned_ ? *thinned_ : std::get<PointSet>(body->geometry)),
          // Discs with no surface to lie in face the camera. Embree's ray-facing discs would leak light.
          common_normal_(body->plane.value_or(Vec3(options.facing.data()))),
          has_surface_(body->plane || !set_.normals.empty()) {
        if (body->surface_normals) {
            for (const Ball& ball : set_.points) largest_radius_ = std::max(largest_radius_, ball.radius);
        }
        // A user's points are always met as Embree's spheres.
        const bool has_tree = options.wide && !body->discs && !set_.points.empty();
        if (has_tree) {
            WideTree tree(builder, set_.points);
            if (body->measured) order_ = tree.order();
            add_tree(std::move(tree));
        }
        wanted_balls_ = set_.points.data();
        if (!has_tree || body->measured) build(builder);
        if (options.use == Use::glass && !body->discs) {
            make_solid(builder, set_.points.size(), [this](std::size_t i) {
                return padded(Box(set_.points[i].centre()), set_.points[i].radius);
            });
        }
    }

    Surface surface(const Ray& ray, const Hit& hit) const override {
        const Ball& ball = set_.points[hit.primitive];
        const Vec3 centre = frame_.to_world(ball.centre());
        const double margin = clearance_of(ball);
        Surface result =
            body_->discs ? disc_surface(ray, ray.at(hit.distance), centre, normal_of(hit.primitive), 3 * margin)
                         : sphere_surface(ray, ray.at(hit.distance), centre, ball.radius * unit_, margin);
        if (body_->surface_normals && has_surface_) {
            const double lift = body_->discs ? 0.5 * ball.radius : std::min(largest_radius_, 2 * ball.radius);
            smooth_over(result, ray, centre, normal_of(hit.primitive), lift * unit_ + 3 * margin, body_->discs);
        }
        if (!set_.labels.empty()) result.label = set_.labels[hit.primitive];
        return result;
    }

    bool finishes_surfaces() const override {
        return !body_->discs && !(body_->surface_normals && has_surface_);
    }
    void finish_surfaces(Surfaces& surfaces, Lanes lanes) const override { finish_spheres(surfaces, lanes); }

    std::size_t part_count() const override { return set_.points.size(); }

    Sphere part_sphere(std::size_t part) const override {
        return {frame_.to_world(set_.points[part].centre()), set_.points[part].radius * unit_};
    }

    double part_area(std::size_t part) const override {
        return (body_->discs ? 1 : 4) * pi * square(set_.points[part].radius * unit_);
    }

    SurfacePoint part_point(std::size_t part, const Vec2& u) const override {
        const auto [centre, radius] = part_sphere(part);
        const Vec3 around(std::cos(2 * pi * u.y()), std::sin(2 * pi * u.y()), 0);
        if (body_->discs)
            return {centre + radius * std::sqrt(u.x()) * Basis(normal_of(part)).to_world(around),
                    normal_of(part)};
        const double z = 1 - 2 * u.x();
        const Vec3 normal = std::sqrt(1 - z * z) * around + z * Vec3::UnitZ();
        return {centre + radius * normal, normal};
    }

    bool is_sheet() const override { return body_->discs; }

private:
    double clearance_of(const Ball& ball) const { return clearance(ball.centre(), 1e-5 * ball.radius); }

    FILIGREE_WIDE void finish_spheres(Surfaces& surfaces, Lanes lanes) const {
        MetSpheres met;
        for (std::size_t i = lanes.first; i < lanes.end; ++i) {
            const Ball& ball = set_.points[surfaces.primitive[i]];
            met.centre.set(i, frame_.to_world(ball.centre()));
            met.radius.set(i, ball.radius * unit_);
            met.clearance.set(i, clearance_of(ball));
            surfaces.label.set(i, set_.labels.empty() ? 0 : set_.labels[surfaces.primitive[i]]);
        }
        met.finish(surfaces, lanes);
    }

    Vec3 normal_of(std::size_t i) const {
        return set_.normals.empty() ? common_normal_ : set_.normals[i].unpack();
    }

    /// Embree's builder needs 32 bytes a point for a while, so a very large set is built a part at a time.
    void build(const Builder& builder) {
        constexpr std::size_t largest_part = 10'000'000;

        ordered_.resize(order_.size());
        parallel_each(order_.size(), [&](std::size_t i) { ordered_[i] = set_.points[order_[i]]; });
        disc_normals_.resize(body_->discs ? set_.points.size() : 0);
        parallel_each(disc_normals_.size(),
                      [&](std::size_t i) { disc_normals_[i] = Frame().ball(normal_of(i), 0); });
        for (std::size_t first = 0; first < set_.points.size(); first += largest_part) {
            const std::size_t count = std::min(largest_part, set_.points.size() - first);
            const auto geometry = embree::new_geometry(
                builder, body_->discs ? RTC_GEOMETRY_TYPE_ORIENTED_DISC_POINT : RTC_GEOMETRY_TYPE_SPHERE_POINT);
            embree::share(geometry, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT4,
                          std::span(order_.empty() ? set_.points : ordered_).subspan(first, count));
            if (body_->discs)
                embree::share(geometry, RTC_BUFFER_TYPE_NORMAL, RTC_FORMAT_FLOAT3,
                              std::span(disc_normals_).subspan(first, count));
            add_scene(embree::build(builder, {geometry.get()}, RTC_BUILD_QUALITY_LOW),
                      static_cast<std::uint32_t>(first));
        }
    }

    std::uint32_t own_primitive(unsigned /*geometry*/, std::uint32_t primitive) const override {
        return order_.empty() ? primitive : order_[primitive];
    }

    Interval span_inside(std::uint32_t primitive, const Vec3& origin, const Vec3& direction) const override {
        return sphere_interval(origin, direction, set_.points[primitive].centre(),
                               set_.points[primitive].radius);
    }

    std::shared_ptr<const Body> body_;
    std::optional<PointSet> thinned_;
    const PointSet& set_;
    Vec3 common_normal_;
    bool has_surface_;
    float largest_radius_ = 0;
    Buffer<Ball> disc_normals_;
    // Embree fetches each sphere by its number, which is quicker if neighbours lie together.
    std::vector<std::uint32_t> order_;
    Buffer<Ball> ordered_;
};

}  // namespace

std::shared_ptr<const Shape> make_points(const Builder& builder, const std::shared_ptr<const Body>& body,
                                         const ShapeOptions& options) {
    return std::make_shared<Points>(builder, body, options);
}

}  // namespace filigree
