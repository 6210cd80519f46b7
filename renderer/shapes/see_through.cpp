#include "renderer/shapes/see_through.hpp"

#include "renderer/shapes/interior.hpp"
#include "renderer/shapes/stop_search.hpp"

namespace filigree {
namespace {

class SeeThroughShape final : public Shape {
public:
    SeeThroughShape(std::shared_ptr<const Shape> whole, float opacity, std::uint32_t number)
        : whole_(std::move(whole)), search_(whole_->stop_search()), opacity_(opacity), number_(number) {
        traits_ = whole_->traits();
        traits_.opacity = opacity;
    }

    void intersect(const Ray& ray, Hit& hit, int object) const override {
        if (opacity_ == 0) return;
        // A ray that this glass has refracted must meet its far wall too.
        if (!ray.opacity_sample.is_drawn() || ray.inside == object) return whole_->intersect(ray, hit, object);
        Ray own = ray;
        own.inside = no_object;
        own.opacity_sample = ray.opacity_sample.for_item(number_);
        search_ != nullptr ? search_->find(own, opacity_, hit, object) : step_through(own, hit, object);
    }

    bool occludes(const Ray& ray) const override {
        Ray outside = ray;
        outside.inside = no_object;
        return first_hit(*this, outside).object != no_object;
    }

    void intersect_batch(const Rays& rays, Hits& hits, int object) const override {
        if (opacity_ > 0 && rays.opacity_samples == nullptr) return whole_->intersect_batch(rays, hits, object);
        const Selection refracted = lanes_equal_to(rays.inside, rays.count, object);
        if (!takes_batch(rays) || !refracted.empty()) return Shape::intersect_batch(rays, hits, object);
        find_all(rays, hits, object, false);
    }

    void occlude_batch(Rays& rays) const override {
        if (!takes_batch(rays)) return Shape::occlude_batch(rays);
        Hits hits;
        hits.distance = rays.t_max;
        std::fill_n(hits.object.data(), rays.count, no_object);
        find_all(rays, hits, 0, true);
        for (std::size_t i = 0; i < rays.count; ++i) {
            if (hits.object[i] != no_object) rays.t_max.set(i, 0);
        }
    }

    SurfaceInteraction surface(const Ray& ray, const Hit& hit) const override {
        return whole_->surface(ray, hit);
    }
    void finish_surfaces(SurfaceBatch& surfaces, Lanes lanes) const override {
        whole_->finish_surfaces(surfaces, lanes);
    }
    Box bounds() const override { return whole_->bounds(); }
    const Interior* interior() const override { return whole_->interior(); }
    const EmitterSurface* emitter() const override { return whole_->emitter(); }

private:
    bool takes_batch(const Rays& rays) const {
        return search_ != nullptr && search_->takes_batches() && rays.opacity_samples != nullptr;
    }

    void find_all(const Rays& rays, Hits& hits, int object, bool any) const {
        OpacitySamples samples;
        for (std::size_t i = 0; i < rays.count; ++i) samples[i] = rays.opacity_samples[i].for_item(number_);
        search_->find_all(rays, samples.data(), opacity_, hits, object, any);
    }

    /// Goes from wall to wall, until the transmittance so far falls below the ray's random number.
    void step_through(const Ray& ray, Hit& hit, int object) const {
        constexpr int most_walls = 1 << 16;
        const Walls walls = traits_.walls;
        Ray rest = ray;
        rest.t_max = hit.distance;
        std::optional<bool> inside;
        double transmittance = 1;
        for (int count = 0; count < most_walls; ++count) {
            rest.inside = walls == Walls::joined ? object : no_object;
            const Hit wall = first_hit(*whole_, rest, object);
            if (wall.object == no_object) return;
            const SurfaceInteraction surface = whole_->surface(rest, wall);
            const double distance = (rest.origin - ray.origin).dot(ray.direction) + wall.distance;
            if (walls == Walls::unoriented) inside = !(inside ? *inside : whole_->interior()->contains(ray));
            const bool enters =
                walls == Walls::open || inside.value_or(surface.front != (walls == Walls::inward));
            if (enters) transmittance *= 1 - std::min(opacity_ * surface.opacity, 1.0F);
            if (transmittance <= ray.opacity_sample.uniform()) {
                hit = wall;
                hit.distance = distance;
                return;
            }
            // The ray keeps to its line, and goes far enough along it to be clear of the wall's error bound.
            const double bound = (surface.before - surface.beyond).norm() / 2,
                         slant = std::max(std::abs(surface.geometric.dot(ray.direction)), 0.02);
            const double clear =
                distance +
                (surface.radius < infinity && walls != Walls::joined ? std::min(bound, 1e-3 * surface.radius)
                                                                     : bound / slant) +
                4 * rounding_at(surface.position) + 1e-15 * distance;
            rest.origin = ray.at(clear);
            rest.t_max = hit.distance - clear;
        }
    }

    std::shared_ptr<const Shape> whole_;
    const StopSearch* search_;
    float opacity_;
    std::uint32_t number_;
};

}  // namespace

std::shared_ptr<const Shape> make_see_through(std::shared_ptr<const Shape> whole, double opacity,
                                              std::uint32_t number) {
    return std::make_shared<SeeThroughShape>(std::move(whole), static_cast<float>(opacity), number);
}

}  // namespace filigree
