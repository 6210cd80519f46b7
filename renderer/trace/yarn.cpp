// Yarn, as Embree's round linear curves.
#include "renderer/trace/bead.hpp"
#include "renderer/trace/shape_kinds.hpp"
#include "renderer/trace/stored_shape.hpp"

namespace filigree {
namespace {

/// Embree's cylinder overshoots its start by about 1.2e-7 / length, which shows on anything shorter.
constexpr double shortest_segment = 0.01;
/// Its error across a segment grows as length² / radius, so long ones are cut to this many radii.
constexpr double longest_in_radii = 24;

class YarnShape final : public StoredShape {
public:
    YarnShape(const Builder& builder, const Body& body, const Yarn& yarn, Use use)
        : StoredShape(yarn.frame), radius_(yarn.vertices[0].radius) {
        vertices_.reserve(yarn.vertices.size());
        for (const Strand& strand : yarn.strands) add_strand(yarn, strand, body.label_of(strand));
        const auto curves = embree::new_geometry(builder, RTC_GEOMETRY_TYPE_ROUND_LINEAR_CURVE);
        embree::share(curves, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT4, vertices_);
        embree::share(curves, RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT, starts_);
        embree::Geometry corners;
        if (!corners_.empty()) {
            corners = embree::new_geometry(builder, RTC_GEOMETRY_TYPE_SPHERE_POINT);
            embree::share(corners, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT4, corners_);
        }
        add_scene(embree::build(builder, {curves.get(), corners.get()}, RTC_BUILD_QUALITY_MEDIUM));
        if (use == Use::glass)
            make_solid(builder, starts_.size(),
                       [this](std::size_t i) { return padded(Box(start_of(i)).extend(end_of(i)), radius_); });
    }

    Surface surface(const Ray& ray, const Hit& hit) const override {
        const Vec3 start = start_of(hit.primitive);
        const Vec3 axis = end_of(hit.primitive) - start;
        const Vec3 near = ray.at(hit.distance);
        const double along = nearest_on_segment(frame_.to_local(near), start, start + axis);
        const double slack = 1e-4 * radius_ + std::min(1e-6 * axis.squaredNorm() / radius_, 1e-3 * axis.norm());
        Surface result = sphere_surface(ray, near, frame_.to_world(start + along * axis), radius_ * unit_,
                                        clearance(start, slack));
        result.label = labels_[hit.primitive];
        result.sampled = along > 0 && along < 1;
        return result;
    }

    std::size_t part_count() const override { return starts_.size(); }
    double part_area(std::size_t part) const override {
        return 2 * pi * radius_ * (end_of(part) - start_of(part)).norm() * square(unit_);
    }
    Sphere part_sphere(std::size_t part) const override {
        return {frame_.to_world((start_of(part) + end_of(part)) / 2),
                ((end_of(part) - start_of(part)).norm() / 2 + radius_) * unit_};
    }

    SurfacePoint part_point(std::size_t part, const Vec2& u) const override {
        const Vec3 axis = end_of(part) - start_of(part);
        const Vec3 normal =
            Basis(axis.normalized()).to_world({std::cos(2 * pi * u.y()), std::sin(2 * pi * u.y()), 0});
        return {frame_.to_world(start_of(part) + u.x() * axis + radius_ * normal), normal};
    }

private:
    Vec3 start_of(std::size_t segment) const { return vertices_[starts_[segment]].centre(); }
    Vec3 end_of(std::size_t segment) const { return vertices_[starts_[segment] + 1].centre(); }

    void add_segment_to(const Vec3& end, std::uint32_t label) {
        starts_.push_back(static_cast<std::uint32_t>(vertices_.size() - 1));
        labels_.push_back(label);
        vertices_.push_back(Frame().ball(end, radius_));
    }

    /// Embree misses a segment, round ends and all, with a ray along its axis. A view along a straight run of
    /// yarn has only such rays, so its ends get spheres of their own.
    void add_corner() {
        if (!corners_.empty() && corners_.back().centre() == vertices_.back().centre() &&
            corner_segments_.back() + 1 == starts_.size())
            return;
        corners_.push_back(vertices_.back());
    }

    void add_strand(const Yarn& yarn, const Strand& strand, std::uint32_t label) {
        const double longest = std::max(longest_in_radii * radius_, 2.0);
        const std::size_t first_segment = starts_.size();
        vertices_.push_back(yarn.vertices[strand.first]);
        for (std::uint32_t i = strand.first + 1; i < strand.first + strand.count; ++i) {
            const Vec3 from = vertices_.back().centre();
            const Vec3 step = yarn.vertices[i].centre() - from;
            if (step.norm() < shortest_segment) continue;
            const bool straight = yarn.straight[i - 1] != 0;
            if (straight) add_corner();
            corner_segments_.resize(corners_.size(), static_cast<std::uint32_t>(starts_.size()));
            const int parts = static_cast<int>(std::ceil(step.norm() / longest));
            for (int k = 1; k <= parts; ++k) add_segment_to(from + step * k / parts, label);
            if (straight) add_corner();
            corner_segments_.resize(corners_.size(), static_cast<std::uint32_t>(starts_.size() - 1));
        }
        if (starts_.size() == first_segment)
            add_segment_to(vertices_.back().centre() + Vec3::Constant(shortest_segment), label);
    }

    std::uint32_t supported_primitive(std::uint32_t primitive) const override {
        return corner_segments_[primitive];
    }

    /// A capsule is convex, so its span is the hull of those of its two spheres and its cylinder.
    Interval span_inside(std::uint32_t primitive, const Vec3& origin, const Vec3& direction) const override {
        const Vec3 start = start_of(primitive);
        const Vec3 end = end_of(primitive);
        const Interval a = sphere_interval(origin, direction, start, radius_);
        const Interval b = sphere_interval(origin, direction, end, radius_);
        Interval span{std::min(a.enter, b.enter), std::max(a.leave, b.leave)};

        const double length = (end - start).norm();
        const Vec3 axis = (end - start) / length;
        const Vec3 offset = origin - start;
        const Vec3 across = direction - direction.dot(axis) * axis;
        const double speed = across.norm();
        if (speed < 1e-12) return span;
        const Interval disc =
            sphere_interval(offset - offset.dot(axis) * axis, across / speed, Vec3::Zero(), radius_);
        if (disc.empty()) return span;
        for (const double t : {disc.enter / speed, disc.leave / speed}) {
            const double height = (offset + t * direction).dot(axis);
            if (height >= 0 && height <= length) span = {std::min(span.enter, t), std::max(span.leave, t)};
        }
        return span;
    }

    double radius_;
    Buffer<Ball> vertices_, corners_;
    std::vector<std::uint32_t> starts_, labels_, corner_segments_;
};

}  // namespace

std::shared_ptr<const Shape> make_yarn(const Builder& builder, const Body& body, Use use) {
    return std::make_shared<YarnShape>(builder, body, std::get<Yarn>(body.geometry), use);
}

}  // namespace filigree
