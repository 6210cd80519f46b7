#include "renderer/film/outlines.hpp"

#include <vector>

namespace filigree {
namespace {

/// What the camera sees at one point of a grid that is finer than the pixels.
struct Probe {
    int object = no_object;  // Floors count as nothing.
    double depth = 0;
    Vec3 normal = Vec3::Zero();
    bool has_creases = false;  // Whether the surface is large enough that a turn of its normal is an edge.
};

class OutlineGrid {
public:
    OutlineGrid(const RenderScene& scene, const Rect& pixels)
        : scene_(scene),
          radius_(scene.image.outline.value() * scene.image.pixels_per_point() / 2),
          per_pixel_(radius_ < 3   ? 3
                     : radius_ < 8 ? 2
                                   : 1),
          margin_(static_cast<int>(std::ceil(radius_ * per_pixel_)) + 3),
          pixels_(pixels),
          width_(per_pixel_ * pixels.width + 2 * margin_),
          height_(per_pixel_ * pixels.height + 2 * margin_),
          probes_(static_cast<std::size_t>(width_) * height_),
          ink_(probes_.size()) {
        for (std::size_t first = 0; first < probes_.size(); first += batch_size) trace_probes(first);
        for (int y = 1; y + 2 < height_; ++y) {
            for (int x = 1; x + 2 < width_; ++x) {
                if (has_edge_after(index(x, y), 1)) stamp({x + 0.5, y});
                if (has_edge_after(index(x, y), width_)) stamp({x, y + 0.5});
            }
        }
    }

    std::size_t size() const { return probes_.size(); }

    float coverage(int x, int y) const {
        const int left = margin_ + per_pixel_ * (x - pixels_.x), top = margin_ + per_pixel_ * (y - pixels_.y);
        float sum = 0;
        for (int k = 0; k < square(per_pixel_); ++k)
            sum += ink_[index(left + k % per_pixel_, top + k / per_pixel_)];
        return sum / static_cast<float>(square(per_pixel_));
    }

private:
    std::size_t index(int x, int y) const { return static_cast<std::size_t>(y) * width_ + x; }

    void trace_probes(std::size_t first) {
        const View& view = scene_.camera.view();
        Rays rays;
        for (std::size_t i = first; i < std::min(first + batch_size, probes_.size()); ++i) {
            // The place is counted from the picture's corner, so that tiles agree where their margins overlap.
            const int x = per_pixel_ * pixels_.x - margin_ + static_cast<int>(i % width_),
                      y = per_pixel_ * pixels_.y - margin_ + static_cast<int>(i / width_);
            rays.set(rays.count++, scene_.camera.ray_through(Vec2(x + 0.5, y + 0.5) / per_pixel_));
        }
        Hits hits{};
        scene_.world.intersect(rays, hits);
        for (std::size_t i = 0; i < rays.count; ++i) {
            const int object = hits.object[i];
            if (object == no_object || scene_.world.instance(object).is_endless()) continue;
            const SurfaceInteraction surface = scene_.world.instance(object).surface(rays[i], hits[i]);
            const double depth = (rays[i].at(hits.distance[i]) - view.position).dot(view.forward);
            probes_[first + i] = {object, depth, surface.normal,
                                  surface.radius > (3 + 3 * radius_) * view.pixel_size(depth)};
        }
    }

    /// Whether an edge lies between a probe and the next, which is `stride` further on.
    bool has_edge_after(std::size_t i, std::size_t stride) const {
        const Probe &a = probes_[i], &b = probes_[i + stride];
        if (a.object != b.object) return true;
        if (a.object == no_object) return false;
        // That is the angle from which a smooth mesh keeps its edges sharp.
        static const double crease_cosine = std::cos(radians(39));
        if (a.has_creases && b.has_creases && a.normal.dot(b.normal) < crease_cosine) return true;
        // A step in depth must be large beside the line's width, and beside the slope on either side of it.
        const auto slope = [](const Probe& from, const Probe& to) {
            return from.object == to.object ? std::abs(from.depth - to.depth) : infinity;
        };
        const double step = slope(a, b);
        return step > (2 + 3 * radius_) * scene_.camera.view().pixel_size(a.depth) &&
               step > 4 * std::min(slope(probes_[i - stride], a), slope(b, probes_[i + 2 * stride]));
    }

    /// Inks a disc with a soft rim.
    void stamp(const Vec2& centre) {
        const double radius = radius_ * per_pixel_;
        const auto strength = static_cast<float>(std::min(2 * radius, 1.0));
        const auto span = [&](double at, int size) {
            return std::pair(std::max(static_cast<int>(at - radius), margin_),
                             std::min(static_cast<int>(at + radius) + 2, size - margin_));
        };
        const auto [left, right] = span(centre.x(), width_);
        const auto [top, bottom] = span(centre.y(), height_);
        for (int y = top; y < bottom; ++y) {
            for (int x = left; x < right; ++x) {
                const double inside = std::max(radius, 0.5) + 0.5 - (Vec2(x, y) - centre).norm();
                float& ink = ink_[index(x, y)];
                ink = std::max(ink, strength * static_cast<float>(std::min(inside, 1.0)));
            }
        }
    }

    const RenderScene& scene_;
    double radius_;  // Half the line's width, in pixels.
    int per_pixel_;  // The probes along a pixel's side.
    int margin_;     // The probes around the pixels, whose edges may reach them.
    Rect pixels_;
    int width_, height_;
    std::vector<Probe> probes_;
    std::vector<float> ink_;
};

}  // namespace

std::uint64_t trace_outlines(const RenderScene& scene, std::span<const Round> rounds, Film& film) {
    Eigen::AlignedBox2i box;
    for (const Round& round : rounds) box.extend(Eigen::Vector2i(round.x, round.y));
    const OutlineGrid grid(scene, {box.min().x(), box.min().y(), box.sizes().x() + 1, box.sizes().y() + 1});
    for (const Round& round : rounds)
        film.pixel(round.x, round.y)[FilmLayout::outline] = grid.coverage(round.x, round.y);
    return grid.size();
}

}  // namespace filigree
