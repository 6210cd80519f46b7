#include "renderer/shapes/yarn.hpp"

#include "primitives/base/disjoint_sets.hpp"
#include "primitives/curve/strands.hpp"
#include "renderer/shapes/bead.hpp"
#include "renderer/shapes/round_cone.hpp"
#include "renderer/shapes/stored_shape.hpp"
#include "renderer/shapes/surface_batch.hpp"

namespace filigree {
namespace {

/// In local space. Embree's cylinder overshoots its start by about 1.2e-7 / length, which is visible on
/// segments shorter than this.
constexpr double shortest_segment = 0.01;

/// Joins the vertices of each strand, and of strands that branch from one another.
DisjointSets joined_vertices(const Yarn& yarn) {
    DisjointSets joined(yarn.vertices.size());
    for (const Strand& strand : yarn.strands) {
        for (std::uint32_t i = strand.first; !yarn.twins.empty() && i < strand.first + strand.count; ++i) {
            joined.join(strand.first, i);
            joined.join(i, yarn.twins[i]);
        }
    }
    return joined;
}

class YarnShape final : public StoredShape {
public:
    YarnShape(const BvhBuilder& builder, const Yarn& yarn, LabelKind label_kind, StrandLabel strand_label,
              const ShapeOptions& options)
        : StoredShape(yarn.space), label_kind_(label_kind), blends_(!yarn.labels.empty()) {
        // Shorter pieces have tighter boxes, and cost little memory while they are few.
        constexpr double few_pieces = 200'000;
        if (piece_count(yarn) < few_pieces) piece_share_ = 1.0 / 3;
        vertices_.reserve(yarn.vertices.size());
        std::vector<std::uint32_t> strand_of_segment;
        DisjointSets joined = options.see_through ? joined_vertices(yarn) : DisjointSets();
        for (const Strand& strand : yarn.strands) {
            add_strand(yarn, strand, strand.*strand_label);
            if (options.see_through) strand_of_segment.resize(starts_.size(), joined.root(strand.first));
        }
        const auto curves = embree::new_geometry(builder, RTC_GEOMETRY_TYPE_ROUND_LINEAR_CURVE);
        embree::share(curves, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT4, vertices_);
        embree::share(curves, RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT, starts_);
        embree::Geometry corners;
        if (!corners_.empty()) {
            corners = embree::new_geometry(builder, RTC_GEOMETRY_TYPE_SPHERE_POINT);
            embree::share(corners, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT4, corners_);
        }
        add_scene(embree::build(builder, {curves.get(), corners.get()}, RTC_BUILD_QUALITY_MEDIUM));
        const bool has_only_rods = std::ranges::all_of(
            starts_, [this](std::uint32_t i) { return vertices_[i].radius == vertices_[i + 1].radius; });
        traits_.finishes_surfaces = has_only_rods;
        if (options.wide_bvh && has_only_rods) add_wide_bvh(WideBvh(builder, vertices_, starts_));
        const auto box_of = [this](std::size_t i) {
            const Ball &from = vertices_[starts_[i]], &to = vertices_[starts_[i] + 1];
            return padded(Box(from.centre()).extend(to.centre()), std::max(from.radius, to.radius));
        };
        if (options.role == ShapeRole::solid) make_solid(builder, starts_.size(), box_of);
        if (!options.see_through) return;
        add_stop_search(builder, {starts_.size(), box_of, std::bind_front(&YarnShape::span_inside, this),
                                  std::bind_front(&YarnShape::opacity_at, this), std::move(strand_of_segment)});
    }

    SurfaceInteraction surface(const Ray& ray, const Hit& hit) const override {
        const RoundCone cone = cone_of(hit.primitive);
        const Vec3 near = ray.at(hit.distance);
        const double along = cone.nearest(space_.to_local(near));
        const double radius = cone.radius_at(along);
        SurfaceInteraction result =
            sphere_surface(ray, near, space_.to_world(cone.centre_at(along)), radius * unit_,
                           ray_offset_of(cone.start, cone.length, radius));
        result.label = label_at(hit.primitive, along);
        result.sampled = along > 0 && along < 1;
        return result;
    }

    void finish_surfaces(SurfaceBatch& surfaces, Lanes lanes) const override {
        BallColumns starts, ends;
        for (std::size_t i = lanes.first; i < lanes.end; ++i) {
            const Ball* segment = &vertices_[starts_[surfaces.primitive[i]]];
            starts.set(i, segment[0]);
            ends.set(i, segment[1]);
        }
        Column<double> along;
        finish_rods(starts, ends, space_, surfaces, lanes, along);
        for (std::size_t i = lanes.first; i < lanes.end; ++i)
            surfaces.label.set(i, label_at(surfaces.primitive[i], along[i]));
    }

    std::size_t part_count() const override { return starts_.size(); }
    double part_area(std::size_t part) const override { return cone_of(part).side_area() * square(unit_); }
    Sphere part_sphere(std::size_t part) const override {
        const RoundCone cone = cone_of(part);
        return {space_.to_world(cone.centre_at(0.5)),
                (cone.length / 2 + std::max(cone.radius, cone.radius_at(1))) * unit_};
    }

    SurfacePoint sample_point(std::size_t part, const Vec2& u) const override {
        const auto [position, normal] = cone_of(part).side_point(u);
        return {space_.to_world(position), normal};
    }

private:
    RoundCone cone_of(std::size_t segment) const {
        return {vertices_[starts_[segment]], vertices_[starts_[segment] + 1]};
    }

    double ray_offset_of(const Vec3& start, double length, double radius) const {
        return ray_offset(start, 1e-4 * radius + std::min(1e-6 * square(length) / radius, 1e-3 * length));
    }

    std::uint32_t label_at(std::size_t segment, double along) const {
        const std::uint32_t* ends = &labels_[starts_[segment]];
        return blends_ ? blend_labels(label_kind_, ends[0], ends[1], along) : ends[0];
    }

    float opacity_at(std::uint32_t segment, const Vec3& point) const {
        if (opacities_.empty()) return 1;
        return std::lerp(opacities_[starts_[segment]], opacities_[starts_[segment] + 1],
                         static_cast<float>(cone_of(segment).nearest(point)));
    }

    /// Gives the vertices that were just added their opacities, which rise evenly to that of `vertex`.
    void extend_opacities(const Yarn& yarn, std::uint32_t vertex, bool blended) {
        if (yarn.opacities.empty()) return;
        const float to = yarn.opacities[vertex], from = blended ? opacities_.back() : to;
        const std::size_t count = vertices_.size() - opacities_.size();
        for (std::size_t k = 1; k <= count; ++k)
            opacities_.push_back(std::lerp(from, to, static_cast<float>(k) / static_cast<float>(count)));
    }

    void add_segment_to(const Vec3& end, double radius, std::uint32_t label) {
        starts_.push_back(static_cast<std::uint32_t>(vertices_.size() - 1));
        labels_.push_back(label);
        vertices_.push_back(LocalSpace().ball(end, radius));
    }

    /// Adds a sphere at the last vertex. Embree misses a segment, round ends and all, with a ray along its
    /// axis. A view along a straight run of yarn has only such rays, so the run's ends get spheres of their
    /// own.
    void add_corner() {
        if (!corners_.empty() && corners_.back().centre() == vertices_.back().centre() &&
            corner_segments_.back() + 1 == starts_.size())
            return;
        corners_.push_back(vertices_.back());
    }

    /// Embree clips a segment against the one before it, and where the two overlap, both vanish. It recognises
    /// neighbours by their shared vertex, so a segment that doubles back gets its own copy of that vertex.
    void part_if_turning_back(const Vec3& step) {
        constexpr double sharpest_cosine = -0.9;
        const Ball corner = vertices_.back();
        const Vec3 before = corner.centre() - vertices_[starts_.back()].centre();
        if (before.dot(step) >= sharpest_cosine * before.norm() * step.norm()) return;
        vertices_.push_back(corner);
        labels_.push_back(labels_.back());
    }

    void add_strand(const Yarn& yarn, const Strand& strand, std::uint32_t label) {
        const std::size_t first_segment = starts_.size();
        vertices_.push_back(yarn.vertices[strand.first]);
        labels_.push_back(blends_ ? yarn.labels[strand.first] : label);
        extend_opacities(yarn, strand.first, false);
        for (std::uint32_t i = strand.first + 1; i < strand.first + strand.count; ++i) {
            const Ball from = vertices_.back(), to = yarn.vertices[i];
            const std::uint32_t from_label = labels_.back();
            const Vec3 step = to.centre() - from.centre();
            if (step.norm() < shortest_segment) {
                if (yarn.has_stepped_radii && to.radius != from.radius) {
                    vertices_.push_back(to);
                    labels_.push_back(from_label);
                }
                continue;
            }
            if (starts_.size() > first_segment) part_if_turning_back(step);
            extend_opacities(yarn, i - 1, false);
            const bool straight = yarn.straight[i - 1] != 0;
            if (straight) add_corner();
            corner_segments_.resize(corners_.size(), static_cast<std::uint32_t>(starts_.size()));
            subdivide_segment(
                from.centre(), to.centre(), piece_share_ * longest_piece(std::min(from.radius, to.radius)),
                [&](double t) {
                    add_segment_to(from.centre() + t * step, from.radius + t * (to.radius - from.radius),
                                   blends_ ? blend_labels(label_kind_, from_label, yarn.labels[i], t) : label);
                });
            extend_opacities(yarn, i, true);
            if (straight) add_corner();
            corner_segments_.resize(corners_.size(), static_cast<std::uint32_t>(starts_.size() - 1));
        }
        if (starts_.size() == first_segment)
            add_segment_to(vertices_.back().centre() + Vec3::Constant(shortest_segment),
                           vertices_.back().radius, labels_.back());
        extend_opacities(yarn, strand.first, false);
    }

    std::uint32_t own_primitive(unsigned geometry, std::uint32_t primitive) const override {
        return geometry == 0 ? primitive : corner_segments_[primitive];
    }

    Interval span_inside(std::uint32_t primitive, const Vec3& origin, const Vec3& direction) const override {
        return cone_of(primitive).span(origin, direction);
    }

    LabelKind label_kind_;
    bool blends_;
    double piece_share_ = 1;
    Buffer<Ball> vertices_, corners_;
    std::vector<std::uint32_t> labels_;  // One for each vertex.
    std::vector<float> opacities_;       // One for each vertex, or empty.
    std::vector<std::uint32_t> starts_, corner_segments_;
};

}  // namespace

std::shared_ptr<const Shape> make_yarn(const BvhBuilder& builder, const Yarn& yarn, LabelKind label_kind,
                                       StrandLabel strand_label, const ShapeOptions& options) {
    return std::make_shared<YarnShape>(builder, yarn, label_kind, strand_label, options);
}

}  // namespace filigree
