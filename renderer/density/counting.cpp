#include "renderer/density/counting.hpp"

#include <tbb/task_arena.h>
#include <map>
#include "primitives/base/parallel.hpp"

namespace filigree {
namespace {

/// Each thread counts on a grid of its own, for as long as those take no more than this. Beyond it they share
/// one.
constexpr double most_bytes_in_own_grids = 1e9;

std::size_t grid_count(std::size_t pixels, std::size_t threads) {
    return static_cast<double>(pixels * threads * sizeof(std::uint32_t)) <= most_bytes_in_own_grids ? threads
                                                                                                    : 1;
}

class PixelCounts {
public:
    PixelCounts(std::size_t pixels, std::size_t threads)
        : pixels_(pixels), grids_(grid_count(pixels, threads)), is_shared_(grids_.size() < threads) {
        // One more place takes the points that are in no pixel.
        parallel_each(grids_.size(), [&](std::size_t k) { grids_[k].assign(pixels + 1, 0); });
    }

    void add(std::size_t thread, std::span<const std::int32_t> pixels) {
        std::uint32_t* const grid = grids_[is_shared_ ? 0 : thread].data();
        if (is_shared_) {
            for (const std::int32_t pixel : pixels) {
                if (static_cast<std::size_t>(pixel) < pixels_ &&
                    __atomic_add_fetch(grid + pixel, 1, __ATOMIC_RELAXED) == 0)
                    carry(pixel);
            }
            return;
        }
        for (const std::int32_t pixel : pixels) {
            if (++grid[pixel] == 0) [[unlikely]]
                carry(pixel);
        }
    }

    Buffer<float> totals() const {
        Buffer<float> all(pixels_);
        const auto sum_at = [&](std::size_t pixel) {
            std::uint64_t sum = 0;
            for (const Buffer<std::uint32_t>& grid : grids_) sum += grid[pixel];
            return sum;
        };
        parallel_each(pixels_, [&](std::size_t pixel) { all[pixel] = static_cast<float>(sum_at(pixel)); });
        for (const auto& [pixel, carried] : carries_) {
            if (pixel < pixels_) all[pixel] = static_cast<float>(sum_at(pixel) + (carried << 32U));
        }
        return all;
    }

private:
    void carry(std::size_t pixel) {
        const std::lock_guard lock(mutex_);
        ++carries_[pixel];
    }

    std::size_t pixels_;
    std::vector<Buffer<std::uint32_t>> grids_;
    bool is_shared_;
    std::mutex mutex_;
    std::map<std::size_t, std::uint64_t> carries_;  // How often each pixel's count has wrapped round.
};

}  // namespace

PixelMap::PixelMap(const View& view, const Affine& placement, std::span<const Plane> planes)
    : size(view.size), in_perspective(!view.orthographic) {
    const auto along = [&](const Vec3& direction, double at_origin) {
        const Vec3 factors = placement.linear().transpose() * direction;
        return Function{factors.x(), factors.y(), factors.z(), at_origin};
    };
    const Vec3 origin = placement.translation() - view.position;
    const auto to_pixels = [&](const Vec3& side, double middle) {
        const Vec3 direction = side / view.pixel_size(1) + (in_perspective ? middle : 0) * view.forward;
        return along(direction, origin.dot(direction) + (in_perspective ? 0 : middle));
    };
    across = to_pixels(view.right, view.middle().x());
    down = to_pixels(-view.up, view.middle().y());
    depth = along(view.forward, origin.dot(view.forward));
    for (const Plane& plane : planes)
        cuts.push_back(along(plane.normal, plane.height(placement.translation())));
}

double counting_bytes(const std::array<int, 2>& size) {
    const std::size_t pixels = static_cast<std::size_t>(size[0]) * size[1];
    // Beside the grids there are the totals, their sorted copy, and the depths.
    return static_cast<double>(pixels * (4 * grid_count(pixels, tbb::this_task_arena::max_concurrency()) + 16));
}

Buffer<float> count_points(const PointStream& stream, const PixelMap& map,
                           std::span<const double> hiding_depths, WorkMeter& meter, const Warn& warn) {
    const std::size_t threads =
        std::clamp<std::size_t>(stream.batches, 1, tbb::this_task_arena::max_concurrency());
    const std::int32_t nowhere = map.size[0] * map.size[1];
    PixelCounts counts(nowhere, threads);
    std::atomic<std::size_t> next = 0;
    std::vector<std::pair<std::size_t, std::string>> warnings(threads, {stream.batches, ""});
    parallel_try_each(threads, [&](std::size_t thread) {
        std::array<std::int32_t, PointBlock::most_rows> pixels{};
        std::array<double, PointBlock::most_rows> depths{};
        const PointSink count = [&](const PointBlock& block) {
            find_pixels(map, block, pixels.data(), depths.data());
            for (std::size_t i = 0; !hiding_depths.empty() && i < block.count; ++i) {
                if (pixels[i] != nowhere && depths[i] > hiding_depths[pixels[i]]) pixels[i] = nowhere;
            }
            counts.add(thread, {pixels.data(), block.count});
        };
        for (std::size_t batch = next++; batch < stream.batches; batch = next++) {
            std::string warning = stream.generate(batch, count, meter);
            if (!warning.empty() && batch < warnings[thread].first)
                warnings[thread] = {batch, std::move(warning)};
        }
    });
    if (const std::string first = std::ranges::min(warnings).second; !first.empty()) warn(first);
    return counts.totals();
}

}  // namespace filigree
