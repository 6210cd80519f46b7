#include "renderer/descent/escape_shape.hpp"

#include "primitives/attractor/affine_system.hpp"
#include "primitives/base/labels.hpp"
#include "renderer/shapes/interior.hpp"

namespace filigree {
namespace {

/// A hit's `place` is its outward normal, its `size` the tolerance there, and its `primitive` the label.
class EscapeShape final : public Shape, Interior {
public:
    EscapeShape(std::shared_ptr<const EscapeSolid> solid, const Affine& placement, const ShapeOptions& options)
        : solid_(std::move(solid)),
          bounds_(mapped(placement, solid_->bounds)),
          to_system_(placement.inverse()),
          shrink_(1 / spectral_norm(placement.linear())),
          iterations_(solid_->iterations_at(options.largest_leaf * shrink_)),
          is_solid_(options.role == ShapeRole::solid) {
        traits_ = {.effort = 3,
                   .uses_camera = true,
                   .needs_batches = true,
                   .lost_rays = &lost_rays_,
                   .lost_rays_remedy = "set fewer 'iterations'",
                   .walls = Walls::joined};
    }

    Box bounds() const override { return bounds_; }

    void intersect(const Ray& ray, Hit& hit, int object) const override {
        const std::optional<MarchRay> own = march_ray(ray, hit.distance);
        if (!own) return;
        MarchHit found;
        marcher(*ray.camera, 1).find_nearest({&*own, 1}, {&found, 1});
        if (has_hit(found)) hit = hit_of(found, ray.direction, object);
    }

    bool occludes(const Ray& ray) const override {
        const std::optional<MarchRay> own = march_ray(ray, ray.t_max);
        MarchHit found;
        if (own) marcher(*ray.camera, 1).find_any({&*own, 1}, {&found, 1});
        return has_hit(found);
    }

    void intersect_batch(const Rays& rays, Hits& hits, int object) const override {
        Batch batch(*this, rays, hits.distance);
        if (batch.count > 0)
            marcher(*rays.camera, batch.count).find_nearest({batch.rays.data(), batch.count}, batch.hits);
        for (std::size_t k = 0; k < batch.count; ++k) {
            if (has_hit(batch.hits[k]))
                hits.set(batch.lanes[k], hit_of(batch.hits[k], rays.direction[batch.lanes[k]], object));
        }
    }

    void occlude_batch(Rays& rays) const override {
        Batch batch(*this, rays, rays.t_max);
        if (batch.count > 0)
            marcher(*rays.camera, batch.count).find_any({batch.rays.data(), batch.count}, batch.hits);
        for (std::size_t k = 0; k < batch.count; ++k) {
            if (has_hit(batch.hits[k])) rays.t_max.set(batch.lanes[k], 0);
        }
    }

    SurfaceInteraction surface(const Ray& ray, const Hit& hit) const override {
        SurfaceInteraction result = facing_surface(ray, ray.at(hit.distance), hit.place, hit.size / 2);
        result.label = hit.primitive;
        return result;
    }

    const Interior* interior() const override { return is_solid_ ? this : nullptr; }

private:
    /// The rays of a batch that pass through the bounds.
    struct Batch {
        Batch(const EscapeShape& shape, const Rays& all, const Column<double>& t_max) {
            for (const std::size_t i : positive_lanes(t_max, all.count)) {
                const std::optional<MarchRay> own = shape.march_ray(all[i], t_max[i]);
                if (!own) continue;
                rays[count] = *own;
                lanes[count++] = i;
            }
        }

        std::array<MarchRay, batch_size> rays;
        std::array<MarchHit, batch_size> hits;
        std::array<std::size_t, batch_size> lanes;
        std::size_t count = 0;
    };
    static_assert(batch_size <= EscapePoints::most);

    Marcher marcher(const LocalCamera& camera, std::size_t rays) const {
        // Double precision can tell nothing finer apart.
        const double least = 1e-13 * (solid_->size() + solid_->bounds.center().norm());
        const double tolerance_in_pixels = solid_->system.tolerance_in_pixels();
        return {solid_->system,
                iterations_,
                solid_->size(),
                {to_system_ * camera.position, tolerance_in_pixels * camera.pixel_base * shrink_ + least,
                 tolerance_in_pixels * camera.pixel_slope, solid_->size() / 400},
                rays};
    }

    std::optional<MarchRay> march_ray(const Ray& ray, double t_max) const {
        const Vec3 origin = to_system_ * ray.origin, step = to_system_.linear() * ray.direction;
        const double speed = step.norm();
        const Interval span = clip_to_box(origin, step / speed, solid_->bounds, {0, t_max * speed});
        if (span.empty()) return std::nullopt;
        return MarchRay{origin, step / speed, span.enter, span.leave, is_solid_ && ray.inside != no_object};
    }

    bool has_hit(const MarchHit& found) const {
        if (found.fate == MarchHit::Fate::gives_up) ++lost_rays_;
        return found.fate == MarchHit::Fate::hits;
    }

    Hit hit_of(const MarchHit& found, const Vec3& direction, int object) const {
        const Vec3 normal = to_system_.linear().transpose() * found.normal;
        return {found.distance / (to_system_.linear() * direction).norm(), object,
                share_label(solid_->trap_share(found.trap)), unit(normal), found.tolerance / normal.norm()};
    }

    bool contains(const Ray& ray) const override {
        const Marcher::Probe probe = marcher(*ray.camera, 1).probe(to_system_ * ray.origin);
        return probe.distance < probe.tolerance;
    }

    std::uint32_t label_inside(const Ray& ray) const override {
        return share_label(solid_->trap_share(marcher(*ray.camera, 1).probe(to_system_ * ray.origin).trap));
    }

    std::shared_ptr<const EscapeSolid> solid_;
    Box bounds_;
    Affine to_system_;
    double shrink_;  // The least factor by which `to_system_` changes a length.
    int iterations_;
    bool is_solid_;
    mutable std::atomic<std::uint64_t> lost_rays_ = 0;
};

}  // namespace

std::shared_ptr<const Shape> make_escape_shape(std::shared_ptr<const EscapeSolid> solid,
                                               const Affine& placement, const ShapeOptions& options) {
    return std::make_shared<EscapeShape>(std::move(solid), placement, options);
}

}  // namespace filigree
