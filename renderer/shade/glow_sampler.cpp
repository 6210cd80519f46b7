#include "renderer/shade/glow_sampler.hpp"

namespace filigree {

GlowSampler::GlowSampler(std::shared_ptr<const Shape> glowing) : shape_(std::move(glowing)), tree_(*shape_) {
    const Shape& shape = *shape_;
    double area = 0;
    totals_.reserve(shape.part_count());
    for (std::size_t part = 0; part < shape.part_count(); ++part)
        totals_.push_back(area += shape.part_area(part));
    // On average, a convex body shows a quarter of its area, and a sheet half of it.
    const double shown = area / (shape.is_sheet() ? 2 : 4);
    seen_area_ = std::min(2 * shown, shape.bounds().diagonal().squaredNorm() / 2);
    if (shape.gives_points() && shown < 0.5 * tree_->cross_section()) {
        tree_.reset();
    } else {
        totals_ = {};
    }
}

double GlowSampler::pdf_by_area(const Vec3& direction, double distance, const Vec3& normal) const {
    return square(distance) / (std::max(std::abs(direction.dot(normal)), 1e-12) * totals_.back());
}

GlowSample GlowSampler::sample(const Vec3& point, Vec2 u) const {
    const Color light = Color::Ones();
    if (tree_) {
        const Vec3 direction = tree_->sample(point, u);
        return {{light, tree_->pdf(point, direction), direction}, {}};
    }
    if (!(totals_.back() > 0)) return {};
    const std::size_t part = pick(totals_.begin(), totals_.end(), u.x());
    const auto [position, normal] = shape_->part_point(part, {shifted_by(u.x(), part), u.y()});
    const double distance = (position - point).norm();
    const Vec3 direction = (position - point) / distance;
    const bool front = direction.dot(normal) < 0;
    // The far wall of a solid part shows only from within it.
    const Sphere around = shape_->part_sphere(part);
    if (distance == 0 || (!front && !shape_->is_sheet() && (point - around.centre).norm() > around.radius))
        return {};
    return {{light, pdf_by_area(direction, distance, normal), direction},
            {no_object, static_cast<std::uint32_t>(part), front}};
}

bool GlowSampler::is_met(const GlowTarget& target, const Hit& hit, const Surface& surface) const {
    return tree_ || (hit.primitive == target.part && surface.sampled &&
                     (shape_->is_sheet() || surface.front == target.front));
}

double GlowSampler::pdf(const Vec3& origin, const Vec3& direction, double distance,
                        const Surface& surface) const {
    if (tree_) return tree_->pdf(origin, direction);
    return surface.sampled ? pdf_by_area(direction, distance, surface.geometric) : 0;
}

}  // namespace filigree
