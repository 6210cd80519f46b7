#include "renderer/trace/shape.hpp"

#include <stdexcept>
#include "primitives/base/simd.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/trace/shape_kinds.hpp"

namespace filigree {
namespace {

double distance_to_floor(const Rays& rays, std::size_t i, double height) {
    const double distance = (height - rays.origin[i].z()) / rays.direction[i].z();
    return distance > 0 ? distance : infinity;
}

// These stand apart because a virtual function cannot have a version for each instruction set.
FILIGREE_WIDE void intersect_floor(const Rays& rays, Hits& hits, int object, double height) {
    each_lane(rays.lanes(), [&rays, &hits, object, height](std::size_t i) {
        const double distance = distance_to_floor(rays, i, height);
        const int before = hits.object[i];
        hits.object.set(i, distance < hits.distance[i] ? object : before);
        hits.distance.set(i, std::min(distance, hits.distance[i]));
    });
}

FILIGREE_WIDE void occlude_floor(Rays& rays, double height) {
    each_lane(rays.lanes(), [&rays, height](std::size_t i) {
        const double reach = rays.reach[i];
        rays.reach.set(i, distance_to_floor(rays, i, height) < reach ? 0 : reach);
    });
}

/// Rays leave a floor along its normal, so any clearance will do.
constexpr double floor_clearance = 1e-60;

FILIGREE_WIDE void finish_floor(Surfaces& surfaces, Lanes lanes, double height) {
    each_lane(lanes, [&surfaces, height](std::size_t i) {
        const Vec3 near = surfaces.position[i];
        surfaces.face(i, {near.x(), near.y(), height}, {0, 0, 1}, floor_clearance);
        surfaces.label.set(i, 0);
    });
}

/// An endless level plane, which needs no hierarchy.
class Floor final : public Shape {
public:
    Floor(double height, Use use) : height_(height), deep_(use == Use::glass) {}

    void intersect(const Ray& ray, Hit& hit, int object) const override {
        const double distance = (height_ - ray.origin.z()) / ray.direction.z();
        if (!(distance > 0 && distance < hit.distance)) return;
        hit.distance = distance;
        hit.object = object;
    }
    bool occludes(const Ray& ray) const override { return first_hit(*this, ray).object != no_object; }
    void intersect_batch(const Rays& rays, Hits& hits, int object) const override {
        intersect_floor(rays, hits, object, height_);
    }
    void occlude_batch(Rays& rays) const override { occlude_floor(rays, height_); }
    float effort() const override { return 0.15F; }
    Box bounds() const override {
        return {Vec3(-infinity, -infinity, deep_ ? -infinity : height_), Vec3(infinity, infinity, height_)};
    }
    Inside inside() const override { return Inside::primitives; }
    bool contains(const Ray& ray) const override { return ray.origin.z() < height_; }

    Surface surface(const Ray& ray, const Hit& hit) const override {
        Vec3 position = ray.at(hit.distance);
        position.z() = height_;
        return facing_surface(ray, position, Vec3::UnitZ(), floor_clearance);
    }
    bool finishes_surfaces() const override { return true; }
    void finish_surfaces(Surfaces& surfaces, Lanes lanes) const override {
        finish_floor(surfaces, lanes, height_);
    }

private:
    double height_;
    bool deep_;
};

/// Yarn of which nothing is revealed yet.
class NoShape final : public Shape {
public:
    explicit NoShape(const Frame& frame) : box_(frame.to_world(-Vec3::Ones()), frame.to_world(Vec3::Ones())) {}

    void intersect(const Ray& /*ray*/, Hit& /*hit*/, int /*object*/) const override {}
    bool occludes(const Ray& /*ray*/) const override { return false; }
    Surface surface(const Ray& /*ray*/, const Hit& /*hit*/) const override {
        throw std::logic_error("no ray meets an empty shape");
    }
    Box bounds() const override { return box_; }

private:
    Box box_;
};

}  // namespace

Selection Shape::candidates(const Rays& rays, const Column<double>& reach) const {
    return {rays.lanes(), [&](std::size_t i) { return reach[i] > 0; }};
}

void Shape::intersect_batch(const Rays& rays, Hits& hits, int object) const {
    for (const std::size_t i : candidates(rays, hits.distance)) {
        Hit hit{.distance = hits.distance[i], .place = Vec3::Zero()};
        intersect(rays[i], hit, object);
        if (hit.object == object) hits.set(i, hit);
    }
}

void Shape::occlude_batch(Rays& rays) const {
    for (const std::size_t i : candidates(rays, rays.reach)) {
        if (occludes(rays[i])) rays.reach.set(i, 0);
    }
}

std::uint32_t Shape::label_inside(const Ray& ray) const {
    const Hit hit = first_hit(*this, ray);
    return hit.object == no_object ? 0 : surface(ray, hit).label;
}

ShapeOptions ShapeOptions::of(const Body& body, Use use, const Eye& eye, double samples) {
    const auto* deep = std::get_if<DeepAffine>(&body.geometry);
    // Embree's own primitives always show their inner walls.
    const auto* pieces = std::get_if<SolidPieces>(&body.geometry);
    const bool stored =
        deep == nullptr && pieces == nullptr && !std::holds_alternative<DeepPatches>(body.geometry);
    ShapeOptions options{stored && use == Use::glowing ? Use::opaque : use};
    const auto* points = std::get_if<PointSet>(&body.geometry);
    const auto* yarn = std::get_if<Yarn>(&body.geometry);
    const auto count = static_cast<double>(points != nullptr ? points->points.size()
                                           : yarn != nullptr ? yarn->vertices.size()
                                                             : 0);
    // Beyond these, the tree's build would take more time than it saves, or too much memory.
    options.wide = count > 0 && count <= most_in_wide_tree && samples >= 2 * count &&
                   (use != Use::glass || points != nullptr) && has_avx2();
    if (const auto* set = std::get_if<PointSet>(&body.geometry);
        set != nullptr && body.discs && !body.plane && set->normals.empty())
        options.facing = {-eye.forward.x(), -eye.forward.y(), -eye.forward.z()};
    if ((deep != nullptr && deep->by_view) || (pieces != nullptr && pieces->iterations == limit_iterations)) {
        const Affine& placement = (deep != nullptr ? deep->system : pieces->solid->system).placement;
        const AttractorBounds& bounds = deep != nullptr ? deep->bounds : pieces->solid->bounds;
        const double farthest = (placement * bounds.box.center() - eye.position).norm() +
                                3 * bounds.radius * spectral_norm(placement.linear());
        // Rounded up to a quarter of an octave, so that copies at like distances, and a turntable's frames,
        // agree.
        options.largest_leaf =
            std::exp2(std::ceil(4 * std::log2((eye.pixel_base + eye.pixel_slope * farthest) / 2)) / 4);
    }
    return options;
}

std::shared_ptr<const Shape> make_floor(double height, Use use) {
    return std::make_shared<Floor>(height, use);
}

std::shared_ptr<const Shape> make_shape(const Builder& builder, const std::shared_ptr<const Body>& body,
                                        const ShapeOptions& options) {
    const Geometry& geometry = body->geometry;
    if (std::holds_alternative<PointSet>(geometry)) return make_points(builder, body, options);
    if (const auto* yarn = std::get_if<Yarn>(&geometry))
        return yarn->strands.empty() ? std::make_shared<const NoShape>(yarn->frame)
                                     : make_yarn(builder, *body, options);
    if (std::holds_alternative<TriangleSet>(geometry)) return make_triangles(builder, body, options.use);
    if (std::holds_alternative<DeepPatches>(geometry)) return make_patch_descent(builder, *body, options.use);
    if (const auto* pieces = std::get_if<SolidPieces>(&geometry))
        return make_solid_descent(builder, *pieces, options);
    return make_affine_descent(builder, *body, options);
}

}  // namespace filigree
