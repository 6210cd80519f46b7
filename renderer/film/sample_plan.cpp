#include "renderer/film/sample_plan.hpp"

namespace filigree {
namespace {

constexpr std::uint32_t first_round = 16;
/// A pixel whose total cost so far (by ShapeTraits::effort) is below this must reach a proportionally smaller
/// variance. That allots samples by standard deviation over the square root of cost, which gives the least
/// error for the time, and it distrusts an error estimated from few samples.
constexpr double trusted_effort = 512;
/// What a sample costs before its first vertex.
constexpr float camera_effort = 0.2F;
/// The contrast assumed of a detail that every sample so far has missed.
constexpr double hidden_contrast = 0.5;

/// Means over the 5 × 5 pixels around one, as far as they lie in the tile.
struct Pooled {
    /// The variance of one sample divided by the brightness. Its square root follows the error as displayed.
    float relative_spread = 0;
    /// As `relative_spread`, but with less weight on dark pixels, where the error that more samples would
    /// remove is small however it is displayed.
    float spread = 0;
    float effort = 0;
};

Pooled pool(const Film& film, const Rect& tile, int x, int y) {
    Pooled sum;
    float count = 0;
    for (int j = std::max(y - 2, tile.y); j < std::min(y + 3, tile.y + tile.height); ++j) {
        for (int i = std::max(x - 2, tile.x); i < std::min(x + 3, tile.x + tile.width); ++i, ++count) {
            const float* pixel = film.pixel(i, j);
            const float brightness = std::max(film.brightness(pixel), 0.0F);
            sum.relative_spread += pixel[FilmLayout::spread] / (0.02F + brightness);
            sum.spread += pixel[FilmLayout::spread] / (0.125F + 0.5F * brightness);
            sum.effort += pixel[film.layout().effort];
        }
    }
    return {sum.relative_spread / count, sum.spread / count, camera_effort + sum.effort / count};
}

}  // namespace

SamplePlan::SamplePlan(const RenderScene& scene)
    : most_(scene.image.samples),
      noise_(scene.image.noise),
      blocks_across_(scene.image.size[0] / block_side + 1) {
    if (!noise_) return;
    near_geometry_.resize(static_cast<std::size_t>(blocks_across_) * (scene.image.size[1] / block_side + 1));
    for (const Box& cell : scene.cells) mark_geometry(scene.camera.view(), cell);
    if (!scene.insets.empty()) near_geometry_.assign(near_geometry_.size(), true);
}

void SamplePlan::mark_geometry(const View& view, const Box& cell) {
    const Vec2 size(view.size[0], view.size[1]);
    Eigen::AlignedBox2d seen;
    int behind = 0;
    for (int corner = 0; corner < 8; ++corner) {
        const Vec3 offset = cell.corner(static_cast<Box::CornerType>(corner)) - view.position;
        const double depth = offset.dot(view.forward);
        behind += depth <= 0 ? 1 : 0;
        if (depth > 0)
            seen.extend(
                Vec2(size / 2 + Vec2(offset.dot(view.right), -offset.dot(view.up)) / view.pixel_size(depth)));
    }
    if (behind == 8) return;
    const Eigen::AlignedBox2d picture(Vec2::Zero(), size);
    seen = behind > 0 ? picture : picture.intersection({seen.min() - Vec2::Ones(), seen.max() + Vec2::Ones()});
    if (seen.isEmpty()) return;
    const Eigen::AlignedBox2i blocks(seen.min().cast<int>() / block_side, seen.max().cast<int>() / block_side);
    for (int y = blocks.min().y(); y <= blocks.max().y(); ++y) {
        const auto row = near_geometry_.begin() + static_cast<std::ptrdiff_t>(y) * blocks_across_;
        std::fill(row + blocks.min().x(), row + blocks.max().x() + 1, true);
    }
}

bool SamplePlan::is_clean(const Film& film, const Rect& tile, int x, int y, double taken) const {
    // Where geometry may be, a detail that covers 1 / n of the pixel could have escaped n samples.
    const bool exposed =
        near_geometry_[static_cast<std::size_t>(y / block_side) * blocks_across_ + x / block_side];
    if (exposed && hidden_contrast / taken > *noise_ * std::sqrt(std::min(taken / batch_size, 1.0)))
        return false;
    const Pooled around = pool(film, tile, x, y);
    const double allowed = square(*noise_) * taken;
    return around.relative_spread <= allowed &&
           around.spread <= allowed * taken * around.effort / trusted_effort;
}

void SamplePlan::next_rounds(const Film& film, const Rect& tile, std::vector<Round>& rounds) const {
    rounds.clear();
    for (int y = tile.y; y < tile.y + tile.height; ++y) {
        for (int x = tile.x; x < tile.x + tile.width; ++x) {
            const auto taken = static_cast<std::uint32_t>(film.pixel(x, y)[FilmLayout::samples]);
            if (taken >= most_ || (noise_ && taken > 0 && is_clean(film, tile, x, y, taken))) continue;
            // Each round doubles the count, up to a batch, since a power of two is spread most evenly.
            rounds.push_back(
                {x, y, taken,
                 std::min(std::clamp<std::uint32_t>(taken, first_round, batch_size), most_ - taken)});
        }
    }
}

}  // namespace filigree
