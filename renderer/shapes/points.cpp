#include "renderer/shapes/points.hpp"

#include <span>
#include "primitives/attractor/thinning.hpp"
#include "primitives/base/parallel.hpp"
#include "renderer/shapes/bead.hpp"
#include "renderer/shapes/stored_shape.hpp"
#include "renderer/shapes/surface_batch.hpp"

namespace filigree {
namespace {

class PointsShape final : public StoredShape {
public:
    PointsShape(const BvhBuilder& builder, std::shared_ptr<const PointSet> set, const BeadStyle& style,
                bool is_user_data, const ShapeOptions& options)
        : StoredShape(set->space),
          whole_(std::move(set)),
          thinned_(options.see_through ? std::nullopt : thinned(*whole_)),
          set_(thinned_ ? *thinned_ : *whole_),
          style_(style),
          // Discs with no surface to lie in face the camera. Embree's ray-facing discs would leak light.
          common_normal_(style.plane.value_or(Vec3(options.facing.data()))),
          has_surface_(style.plane || !set_.normals.empty()) {
        if (style.surface_normals) {
            for (const Ball& ball : set_.points) largest_radius_ = std::max(largest_radius_, ball.radius);
        }
        const bool has_tree = options.wide_bvh && !style.discs && !set_.points.empty();
        if (has_tree) {
            WideBvh tree(builder, set_.points);
            if (options.see_through) tree.set_opacities(set_.opacities);
            add_wide_bvh(std::move(tree));
        }
        traits_.finishes_surfaces = !style.discs && !(style.surface_normals && has_surface_);
        wanted_balls_ = set_.points.data();
        const bool stops_in_tree =
            options.see_through && has_tree && set_.points.size() > StopSearch::most_sorted;
        if (!has_tree || (is_user_data && !stops_in_tree)) build(builder);
        const auto box_of = [this](std::size_t i) {
            return padded(Box(set_.points[i].centre()), set_.points[i].radius);
        };
        if (options.role == ShapeRole::solid && !style.discs) make_solid(builder, set_.points.size(), box_of);
        if (!options.see_through) return;
        add_stop_search(builder,
                        {set_.points.size(), box_of, std::bind_front(&PointsShape::span_inside, this),
                         [this](std::uint32_t i, const Vec3& /*point*/) {
                             return set_.opacities.empty() ? 1 : set_.opacities[i];
                         }},
                        stops_in_tree);
    }

    SurfaceInteraction surface(const Ray& ray, const Hit& hit) const override {
        const Ball& ball = set_.points[hit.primitive];
        const Vec3 centre = space_.to_world(ball.centre());
        const double margin = ray_offset_of(ball);
        SurfaceInteraction result =
            style_.discs ? disc_surface(ray, ray.at(hit.distance), centre, normal_of(hit.primitive), 3 * margin)
                         : sphere_surface(ray, ray.at(hit.distance), centre, ball.radius * unit_, margin);
        if (style_.surface_normals && has_surface_) {
            const double lift = style_.discs ? 0.5 * ball.radius : std::min(largest_radius_, 2 * ball.radius);
            smooth_over(result, ray, centre, normal_of(hit.primitive), lift * unit_ + 3 * margin, style_.discs);
        }
        if (!set_.labels.empty()) result.label = set_.labels[hit.primitive];
        result.radius = ball.radius * unit_;
        return result;
    }

    void finish_surfaces(SurfaceBatch& surfaces, Lanes lanes) const override {
        BallColumns met;
        for (std::size_t i = lanes.first; i < lanes.end; ++i) {
            met.set(i, set_.points[surfaces.primitive[i]]);
            surfaces.label.set(i, set_.labels.empty() ? 0 : set_.labels[surfaces.primitive[i]]);
        }
        finish_balls(met, space_, surfaces, lanes);
    }

    std::size_t part_count() const override { return set_.points.size(); }

    Sphere part_sphere(std::size_t part) const override {
        return {space_.to_world(set_.points[part].centre()), set_.points[part].radius * unit_};
    }

    double part_area(std::size_t part) const override {
        return (style_.discs ? 1 : 4) * pi * square(set_.points[part].radius * unit_);
    }

    SurfacePoint sample_point(std::size_t part, const Vec2& u) const override {
        const auto [centre, radius] = part_sphere(part);
        const Vec3 around(std::cos(2 * pi * u.y()), std::sin(2 * pi * u.y()), 0);
        if (style_.discs)
            return {centre + radius * std::sqrt(u.x()) * Basis(normal_of(part)).to_world(around),
                    normal_of(part)};
        const double z = 1 - 2 * u.x();
        const Vec3 normal = std::sqrt(1 - z * z) * around + z * Vec3::UnitZ();
        return {centre + radius * normal, normal};
    }

    bool has_flat_parts() const override { return style_.discs; }

private:
    double ray_offset_of(const Ball& ball) const { return ray_offset(ball.centre(), 1e-5 * ball.radius); }

    Vec3 normal_of(std::size_t i) const {
        return set_.normals.empty() ? common_normal_ : set_.normals[i].unpack();
    }

    /// Embree's builder needs 32 bytes a point for a while, so a very large set is built a part at a time.
    void build(const BvhBuilder& builder) {
        const std::size_t largest_part = style_.are_clustered ? 3'000'000 : 10'000'000;

        disc_normals_.resize(style_.discs ? set_.points.size() : 0);
        parallel_each(disc_normals_.size(),
                      [&](std::size_t i) { disc_normals_[i] = LocalSpace().ball(normal_of(i), 0); });
        for (std::size_t first = 0; first < set_.points.size(); first += largest_part) {
            const std::size_t count = std::min(largest_part, set_.points.size() - first);
            const auto geometry = embree::new_geometry(
                builder, style_.discs ? RTC_GEOMETRY_TYPE_ORIENTED_DISC_POINT : RTC_GEOMETRY_TYPE_SPHERE_POINT);
            embree::share(geometry, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT4,
                          std::span(set_.points).subspan(first, count));
            if (style_.discs)
                embree::share(geometry, RTC_BUFFER_TYPE_NORMAL, RTC_FORMAT_FLOAT3,
                              std::span(disc_normals_).subspan(first, count));
            add_scene(embree::build(builder, {geometry.get()}, RTC_BUILD_QUALITY_LOW),
                      static_cast<std::uint32_t>(first));
        }
    }

    Interval span_inside(std::uint32_t primitive, const Vec3& origin, const Vec3& direction) const override {
        const Ball& ball = set_.points[primitive];
        if (!style_.discs) return sphere_interval(origin, direction, ball.centre(), ball.radius);
        const Vec3 normal = normal_of(primitive);
        const double distance = (ball.centre() - origin).dot(normal) / direction.dot(normal);
        return (origin + distance * direction - ball.centre()).norm() <= ball.radius
                   ? Interval{distance, distance}
                   : Interval();
    }

    std::shared_ptr<const PointSet> whole_;
    std::optional<PointSet> thinned_;
    const PointSet& set_;
    BeadStyle style_;
    Vec3 common_normal_;
    bool has_surface_;
    float largest_radius_ = 0;
    Buffer<Ball> disc_normals_;
};

}  // namespace

std::shared_ptr<const Shape> make_points(const BvhBuilder& builder, std::shared_ptr<const PointSet> set,
                                         const BeadStyle& style, bool is_user_data,
                                         const ShapeOptions& options) {
    return std::make_shared<PointsShape>(builder, std::move(set), style, is_user_data, options);
}

}  // namespace filigree
