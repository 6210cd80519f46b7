#include "renderer/jobs/sample_plan.hpp"

#include <bit>

namespace filigree {
namespace {

constexpr std::uint32_t first_round = 16;
constexpr std::uint32_t longest_round = 256;
/// An error found from fewer samples than this is trusted less, and must be smaller in proportion. That also
/// shares the samples out by each pixel's deviation rather than its variance, which gives the least error for
/// the time.
constexpr double trusted_samples = 256;
/// The contrast assumed of a detail that every sample so far has missed.
constexpr double hidden_contrast = 0.5;

/// The variance of one sample, relative to the brightness: its root follows the error as displayed.
float relative_spread(const Film& film, int x, int y) {
    const float* pixel = film.pixel(x, y);
    return pixel[FilmLayout::spread] / (0.02F + std::max(film.brightness(pixel), 0.0F));
}

/// Over the 3 × 3 pixels around one, as far as they lie in the tile.
double pooled_spread(const Film& film, const Rect& tile, int x, int y) {
    double sum = 0;
    int count = 0;
    for (int j = std::max(y - 1, tile.y); j < std::min(y + 2, tile.y + tile.height); ++j) {
        for (int i = std::max(x - 1, tile.x); i < std::min(x + 2, tile.x + tile.width); ++i, ++count)
            sum += relative_spread(film, i, j);
    }
    return sum / count;
}

}  // namespace

SamplePlan::SamplePlan(const Shot& shot)
    : most_(shot.image.samples), noise_(shot.image.noise), blocks_across_(shot.image.size[0] / block_side + 1) {
    if (!noise_) return;
    near_geometry_.resize(static_cast<std::size_t>(blocks_across_) * (shot.image.size[1] / block_side + 1));
    for (const Box& cell : shot.cells) mark_geometry(shot.camera.view(), cell);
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

void SamplePlan::next_rounds(const Film& film, const Rect& tile, std::vector<Round>& rounds) const {
    rounds.clear();
    for (int y = tile.y; y < tile.y + tile.height; ++y) {
        for (int x = tile.x; x < tile.x + tile.width; ++x) {
            const auto taken = static_cast<std::uint32_t>(film.pixel(x, y)[FilmLayout::samples]);
            if (taken >= most_) continue;
            if (noise_ && taken > 0) {
                // Where geometry may be, a detail that covers 1 / n of the pixel could have escaped n samples.
                const bool exposed =
                    near_geometry_[static_cast<std::size_t>(y / block_side) * blocks_across_ + x / block_side];
                const double variance = std::max(pooled_spread(film, tile, x, y) / taken,
                                                 exposed ? square(hidden_contrast / taken) : 0);
                if (variance <= square(*noise_) * std::min(taken / trusted_samples, 1.0)) continue;
            }
            // Rounds are aligned powers of two, within which the sampler is stratified.
            rounds.push_back(
                {x, y, taken,
                 std::min(std::clamp(std::bit_floor(taken / 4), first_round, longest_round), most_ - taken)});
        }
    }
}

}  // namespace filigree
