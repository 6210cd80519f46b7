#include "renderer/lights/emitter_sampler.hpp"

namespace filigree {

EmitterSampler::EmitterSampler(std::shared_ptr<const Shape> shape)
    : shape_(std::move(shape)), surface_(*shape_->emitter()), tree_(std::in_place, surface_, shape_->bounds()) {
    double area = 0;
    totals_.reserve(surface_.part_count());
    for (std::size_t part = 0; part < surface_.part_count(); ++part)
        totals_.push_back(area += surface_.part_area(part));
    // On average, a convex solid's projected area is a quarter of its surface area, and a flat part's is half.
    const double shown = area / (surface_.has_flat_parts() ? 2 : 4);
    seen_area_ = std::min(2 * shown, shape_->bounds().diagonal().squaredNorm() / 2);
    if (surface_.samples_points() && shown < 0.5 * tree_->cross_section()) {
        tree_.reset();
    } else {
        totals_ = {};
    }
}

double EmitterSampler::pdf_by_area(const Vec3& direction, double distance, const Vec3& normal) const {
    return square(distance) / (std::max(std::abs(direction.dot(normal)), 1e-12) * totals_.back());
}

EmitterSample EmitterSampler::sample(const Vec3& point, Vec2 u) const {
    const Color light = Color::Ones();
    if (tree_) {
        const Vec3 direction = tree_->sample(point, u);
        return {{light, tree_->pdf(point, direction), direction}, {}};
    }
    if (!(totals_.back() > 0)) return {};
    const std::size_t part = pick(totals_.begin(), totals_.end(), u.x());
    const auto [position, normal] = surface_.sample_point(part, {shifted_by(u.x(), part), u.y()});
    const double distance = (position - point).norm();
    const Vec3 direction = (position - point) / distance;
    const bool front = direction.dot(normal) < 0;
    // The far wall of a solid part is visible only from inside that part.
    const Sphere around = surface_.part_sphere(part);
    if (distance == 0 ||
        (!front && !surface_.has_flat_parts() && (point - around.centre).norm() > around.radius))
        return {};
    return {{light, pdf_by_area(direction, distance, normal), direction},
            {no_object, static_cast<std::uint32_t>(part), front}};
}

bool EmitterSampler::hit_matches_sample(const EmitterTarget& target, const Hit& hit,
                                        const SurfaceInteraction& surface) const {
    return tree_ || (hit.primitive == target.part && surface.sampled &&
                     (surface_.has_flat_parts() || surface.front == target.front));
}

double EmitterSampler::pdf(const Vec3& origin, const Vec3& direction, double distance,
                           const SurfaceInteraction& surface) const {
    if (tree_) return tree_->pdf(origin, direction);
    return surface.sampled ? pdf_by_area(direction, distance, surface.geometric) : 0;
}

}  // namespace filigree
