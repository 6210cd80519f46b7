#include "renderer/trace/cut_shape.hpp"

namespace filigree {

namespace {

/// A hit on a plane has a negative size, from which the plane's number follows.
class CutShape final : public Shape {
public:
    CutShape(std::shared_ptr<const Shape> whole, std::vector<Plane> planes)
        : whole_(std::move(whole)), planes_(std::move(planes)), box_(whole_->bounds()) {
        const bool bounded = box_.sizes().allFinite();
        capped_ = bounded && whole_->inside() != Inside::nothing;
        clearance_ = bounded ? 1e-12 * (box_.diagonal().norm() + box_.center().norm()) : 0;
        // A face that lies in a plane must count as on one side of it, however it is rounded.
        for (Plane& plane : planes_) plane.offset -= 2 * whole_->tolerance() + clearance_;
    }

    void intersect(const Ray& ray, Hit& hit, int object) const override {
        const Passage passage = pass(ray, hit.distance);
        const auto [enter, leave] = passage.span;
        if (passage.span.empty()) return;
        if (meets_face(ray, enter, passage.planes[0])) return hit_face(enter, passage.planes[0], hit, object);
        Hit own{.distance = leave - enter, .place = Vec3::Zero()};
        whole_->intersect(part_of(ray, passage.span), own, object);
        if (own.object != no_object) {
            hit = own;
            hit.distance += enter;
        } else if (meets_face(ray, leave, passage.planes[1])) {
            hit_face(leave, passage.planes[1], hit, object);
        }
    }

    bool occludes(const Ray& ray) const override {
        const Passage passage = pass(ray, ray.reach);
        return !passage.span.empty() && (meets_face(ray, passage.span.enter, passage.planes[0]) ||
                                         whole_->occludes(part_of(ray, passage.span)) ||
                                         meets_face(ray, passage.span.leave, passage.planes[1]));
    }

    Surface surface(const Ray& ray, const Hit& hit) const override {
        if (hit.size >= 0) return whole_->surface(ray, hit);
        const Plane& plane = planes_[static_cast<std::size_t>(-hit.size) - 1];
        const Vec3 near = ray.at(hit.distance);
        Surface result =
            facing_surface(ray, near - plane.height(near) * plane.normal, plane.normal, clearance_);
        result.label =
            plane.label
                ? *plane.label
                : whole_->label_inside({near, Basis(plane.normal).x, infinity, ray.detail, no_object, ray.eye});
        return result;
    }

    bool contains(const Ray& ray) const override {
        return std::ranges::all_of(planes_,
                                   [&](const Plane& plane) { return plane.height(ray.origin) <= 0; }) &&
               whole_->contains(ray);
    }

    Box bounds() const override { return box_; }
    double tolerance() const override { return whole_->tolerance(); }
    float effort() const override { return whole_->effort(); }
    bool uses_eye() const override { return whole_->uses_eye(); }
    bool uses_detail() const override { return whole_->uses_detail(); }
    std::uint64_t take_lost_rays() const override { return whole_->take_lost_rays(); }
    Inside inside() const override { return whole_->inside(); }
    std::size_t part_count() const override { return whole_->part_count(); }
    Sphere part_sphere(std::size_t part) const override { return whole_->part_sphere(part); }
    double part_area(std::size_t part) const override { return whole_->part_area(part); }
    bool is_sheet() const override { return whole_->is_sheet(); }

private:
    /// The part of a ray that lies below all planes, and those at its ends, or -1.
    struct Passage {
        Interval span;
        std::array<int, 2> planes{-1, -1};
    };

    Passage pass(const Ray& ray, double reach) const {
        Passage passage{{0, reach}};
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
        return {ray.at(span.enter), ray.direction, span.leave - span.enter, ray.detail, ray.inside, ray.eye};
    }

    bool meets_face(const Ray& ray, double distance, int plane) const {
        return capped_ && plane >= 0 && box_.contains(ray.at(distance)) &&
               whole_->contains(part_of(ray, {distance, infinity}));
    }

    static void hit_face(double distance, int plane, Hit& hit, int object) {
        hit = {distance, object, 0, Vec3::Zero(), -1.0 - plane};
    }

    std::shared_ptr<const Shape> whole_;
    std::vector<Plane> planes_;
    Box box_;
    bool capped_;
    double clearance_;
};

}  // namespace

std::shared_ptr<const Shape> make_cut_shape(std::shared_ptr<const Shape> whole, std::vector<Plane> planes) {
    return std::make_shared<CutShape>(std::move(whole), std::move(planes));
}

Extent cut_extent(const Extent& whole, std::span<const Plane> planes) {
    const Box core = whole.core();
    const double tolerance = 1e-9 * core.diagonal().norm();
    const auto remains_of = [&](const Box& box) {
        Polyhedron solid = Polyhedron::of(box);
        for (const Plane& plane : planes) solid.clip(plane, tolerance);
        return solid;
    };
    const auto is_gone = [&](const Vec3& point) {
        return std::ranges::any_of(planes, [&](const Plane& plane) { return plane.height(point) > tolerance; });
    };
    Extent kept = whole;
    kept.cells.clear();
    for (const Box& cell : whole.cells) {
        const auto is_touched = [&](const Plane& plane) {
            return plane.height(cell.center()) + plane.normal.cwiseAbs().dot(cell.sizes()) / 2 > 0;
        };
        const Box rest = std::ranges::any_of(planes, is_touched) ? remains_of(cell).bounds() : cell;
        if (!rest.isEmpty()) kept.cells.push_back(rest);
    }
    std::erase_if(kept.tips, [&](const auto& tip) { return is_gone(tip.first); });
    // A large face has cells only at its corners, so the cuts' own outlines come from a wrapping of the whole.
    Polyhedron wrapped = Polyhedron::of(padded(core, 4 * tolerance));
    for (const Vec3& direction : wrapping_directions()) {
        double farthest = -infinity;
        for (const Box& cell : whole.cells)
            farthest =
                std::max(farthest, direction.dot(cell.center()) + direction.cwiseAbs().dot(cell.sizes()) / 2);
        wrapped.clip({direction, farthest + 4 * tolerance}, tolerance);
    }
    for (Plane plane : planes) {
        plane.label = 0;
        wrapped.clip(plane, tolerance);
    }
    for (const Polyhedron::Face& face : wrapped.faces) {
        for (std::size_t k = 0; face.plane.label && k < face.corners.size(); ++k) {
            kept.cells.emplace_back(face.corners[k]);
            kept.tips.emplace_back(face.corners[k], 0);
        }
    }
    kept.bounds = whole.bounds.isApprox(core) ? kept.core() : remains_of(whole.bounds).bounds();
    return kept;
}

}  // namespace filigree
