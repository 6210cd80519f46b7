#include "renderer/shapes/cut_shape.hpp"

#include "renderer/shapes/emitter_surface.hpp"
#include "renderer/shapes/interior.hpp"

namespace filigree {

namespace {

/// A hit on the cap of plane k is recorded with Hit::size = -1 - k.
class CutShape final : public Shape, Interior, EmitterSurface {
public:
    CutShape(std::shared_ptr<const Shape> whole, std::vector<Plane> planes, std::uint32_t number)
        : whole_(std::move(whole)), planes_(std::move(planes)), box_(whole_->bounds()), face_item_(~number) {
        const bool bounded = box_.sizes().allFinite();
        traits_ = whole_->traits();
        traits_.finishes_surfaces = false;
        capped_ = bounded && whole_->interior() != nullptr;
        ray_offset_ = bounded ? 1e-12 * (box_.diagonal().norm() + box_.center().norm()) : 0;
        // Lower each plane a little, so that a face which lies in it is cut away however it is rounded.
        for (Plane& plane : planes_) plane.offset -= 2 * traits_.tolerance + ray_offset_;
    }

    void intersect(const Ray& ray, Hit& hit, int object) const override {
        const Passage passage = pass(ray, hit.distance);
        const auto [enter, leave] = passage.span;
        if (passage.span.empty()) return;
        if (meets_face(ray, enter, passage.planes[0]) && stops_at_face(ray, object, true))
            return hit_face(enter, passage.planes[0], hit, object);
        Hit own{.distance = leave - enter, .place = Vec3::Zero()};
        whole_->intersect(part_of(ray, passage.span), own, object);
        if (own.object != no_object) {
            hit = own;
            hit.distance += enter;
        } else if (meets_face(ray, leave, passage.planes[1]) && stops_at_face(ray, object, false)) {
            hit_face(leave, passage.planes[1], hit, object);
        }
    }

    bool occludes(const Ray& ray) const override {
        if (traits_.opacity) return first_hit(*this, ray, std::numeric_limits<int>::max()).object != no_object;
        const Passage passage = pass(ray, ray.t_max);
        return !passage.span.empty() && (meets_face(ray, passage.span.enter, passage.planes[0]) ||
                                         whole_->occludes(part_of(ray, passage.span)) ||
                                         meets_face(ray, passage.span.leave, passage.planes[1]));
    }

    void intersect_batch(const Rays& rays, Hits& hits, int object) const override {
        if (!passes_batches()) return Shape::intersect_batch(rays, hits, object);
        Parts parts(*this, rays, hits.distance);
        Hits own;
        own.distance = parts.rays.t_max;
        std::fill_n(own.object.data(), rays.count, no_object);
        whole_->intersect_batch(parts.rays, own, object);
        for (const std::size_t i : parts.passing) {
            const auto& [span, planes] = parts.passages[i];
            Hit hit{.place = Vec3::Zero()};
            if (parts.rays.t_max[i] == 0) {
                hit_face(span.enter, planes[0], hit, object);
            } else if (own.object[i] == object) {
                hit = own[i];
                hit.distance += span.enter;
            } else if (meets_face(rays[i], span.leave, planes[1])) {
                hit_face(span.leave, planes[1], hit, object);
            }
            if (hit.object == object) hits.set(i, hit);
        }
    }

    void occlude_batch(Rays& rays) const override {
        if (!passes_batches()) return Shape::occlude_batch(rays);
        Parts parts(*this, rays, rays.t_max);
        whole_->occlude_batch(parts.rays);
        for (const std::size_t i : parts.passing) {
            const auto& [span, planes] = parts.passages[i];
            if (parts.rays.t_max[i] == 0 || meets_face(rays[i], span.leave, planes[1])) rays.t_max.set(i, 0);
        }
    }

    SurfaceInteraction surface(const Ray& ray, const Hit& hit) const override {
        if (hit.size >= 0) return whole_->surface(ray, hit);
        const Plane& plane = planes_[static_cast<std::size_t>(-hit.size) - 1];
        const Vec3 near = ray.at(hit.distance);
        SurfaceInteraction result =
            facing_surface(ray, near - plane.height(near) * plane.normal, plane.normal, ray_offset_);
        result.label =
            plane.label
                ? *plane.label
                : label_inside({near, Basis(plane.normal).x, infinity, ray.detail, no_object, ray.camera});
        return result;
    }

    bool contains(const Ray& ray) const override {
        return std::ranges::all_of(planes_,
                                   [&](const Plane& plane) { return plane.height(ray.origin) <= 0; }) &&
               whole_->interior()->contains(ray);
    }

    Box bounds() const override { return box_; }

    const Interior* interior() const override { return whole_->interior() != nullptr ? this : nullptr; }
    Form form() const override { return whole_->interior()->form(); }
    std::uint32_t label_inside(const Ray& ray) const override { return whole_->interior()->label_inside(ray); }

    /// The emitter's parts are those of the uncut shape. A point on one may have been cut away, so
    /// `samples_points` stays false.
    const EmitterSurface* emitter() const override { return whole_->emitter() != nullptr ? this : nullptr; }
    std::size_t part_count() const override { return whole_->emitter()->part_count(); }
    Sphere part_sphere(std::size_t part) const override { return whole_->emitter()->part_sphere(part); }
    double part_area(std::size_t part) const override { return whole_->emitter()->part_area(part); }
    bool has_flat_parts() const override { return whole_->emitter()->has_flat_parts(); }

private:
    /// The interval of a ray that lies below all the planes, and the indices of the planes at which it starts
    /// and ends. An index is -1 where the ray itself starts or ends.
    struct Passage {
        Interval span;
        std::array<int, 2> planes{-1, -1};
    };

    /// The parts of a batch's rays that lie below all the planes. Those that start on a face have no length.
    struct Parts {
        Parts(const CutShape& shape, const Rays& whole, const Column<double>& t_max) : rays(whole) {
            std::fill_n(rays.t_max.data(), rays.count, 0.0);
            for (const std::size_t i : positive_lanes(t_max, whole.count)) {
                const auto& [span, planes] = passages[i] = shape.pass(whole[i], t_max[i]);
                if (!(span.enter < span.leave)) continue;
                passing.add(i);
                if (!shape.meets_face(whole[i], span.enter, planes[0])) rays.set(i, part_of(whole[i], span));
            }
        }

        Rays rays;
        std::array<Passage, batch_size> passages;
        Selection passing;
    };

    bool passes_batches() const { return traits_.needs_batches && !traits_.opacity; }

    Passage pass(const Ray& ray, double t_max) const {
        Passage passage{{0, t_max}};
        for (int k = 0; k < std::ssize(planes_); ++k) {
            const double height = planes_[k].height(ray.origin), climb = planes_[k].normal.dot(ray.direction);
            if (climb >= 0 && height > 0) return {};
            const double t = -height / climb;
            if (climb < 0 && t > passage.span.enter)
                std::tie(passage.span.enter, passage.planes[0]) = std::pair(t, k);
            if (climb > 0 && t < passage.span.leave)
                std::tie(passage.span.leave, passage.planes[1]) = std::pair(t, k);
        }
        return passage;
    }

    static Ray part_of(const Ray& ray, const Interval& span) {
        return {ray.at(span.enter), ray.direction, span.leave - span.enter, ray.detail,
                ray.inside,         ray.camera,    ray.opacity_sample};
    }

    /// The face of a see-through shape stops a ray by chance, and only on its way in.
    bool stops_at_face(const Ray& ray, int object, bool enters) const {
        if (!traits_.opacity) return true;
        if (!ray.opacity_sample.is_drawn() || ray.inside == object) return *traits_.opacity > 0;
        return enters && ray.opacity_sample.for_item(face_item_).uniform() < *traits_.opacity;
    }

    bool meets_face(const Ray& ray, double distance, int plane) const {
        return capped_ && plane >= 0 && box_.contains(ray.at(distance)) &&
               whole_->interior()->contains(part_of(ray, {distance, infinity}));
    }

    static void hit_face(double distance, int plane, Hit& hit, int object) {
        hit = {distance, object, 0, Vec3::Zero(), -1.0 - plane};
    }

    std::shared_ptr<const Shape> whole_;
    std::vector<Plane> planes_;
    Box box_;
    bool capped_;
    double ray_offset_;
    std::uint32_t face_item_;
};

}  // namespace

std::shared_ptr<const Shape> make_cut_shape(std::shared_ptr<const Shape> whole, std::vector<Plane> planes,
                                            std::uint32_t number) {
    return std::make_shared<CutShape>(std::move(whole), std::move(planes), number);
}

}  // namespace filigree
