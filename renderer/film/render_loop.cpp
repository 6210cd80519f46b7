#include "renderer/film/render_loop.hpp"

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <mutex>
#include <utility>

#include "primitives/base/parallel.hpp"
#include "renderer/film/tile_tracer.hpp"

namespace filigree {

namespace {

/// Traces the rounds whose pixels lie in an inset, with that inset's tracer, and removes them from `rounds`.
void trace_insets(const RenderScene& scene, std::vector<TileTracer>& tracers, std::vector<Round>& rounds) {
    for (std::size_t i = 0; i < tracers.size(); ++i) {
        const Rect& pixels = scene.insets[i].as_inset->pixels;
        const auto own = std::ranges::stable_partition(
            rounds, [&](const Round& round) { return !pixels.contains(round.x, round.y); });
        if (!own.empty()) tracers[i].trace(own);
        rounds.erase(own.begin(), own.end());
    }
}

}  // namespace

RenderLoop::RenderLoop(const RenderScene& scene, Film& film, const Shard& shard)
    : scene_(scene), film_(film), plan_(scene) {
    // Rows of tiles are interlaced, so that the time so far predicts the time left.
    const Rect& window = film.window();
    for (const int pass : {3, 7, 1, 5, 2, 6, 0, 4}) {
        for (int y = pass * tile_side; y < window.height; y += 8 * tile_side) {
            for (int x = 0; x < window.width; x += tile_side) {
                const Rect tile{window.x + x, window.y + y, std::min(tile_side, window.width - x),
                                std::min(tile_side, window.height - y)};
                if (shard.owns_pixel(tile.x, tile.y)) tiles_.push_back({tile});
            }
        }
    }
    tile_count_ = static_cast<double>(tiles_.size());
}

bool RenderLoop::advance(Session& session, const Progress& progress, double seconds) {
    if (finished()) return true;
    const Stopwatch timing(session.stats, "trace");
    const Clock::time_point start = Clock::now();
    std::atomic<std::size_t> next = next_;
    std::mutex mutex;
    parallel_each(tbb::this_task_arena::max_concurrency(), [&](std::size_t /*worker*/) {
        const FlushToZero flushing;
        TileTracer tracer(scene_, film_);
        std::vector<TileTracer> of_insets;
        of_insets.reserve(scene_.insets.size());
        for (const RenderScene& inset : scene_.insets) of_insets.emplace_back(inset, film_);
        std::vector<Round> rounds;
        while (!session.cancel.requested()) {
            const std::size_t index = next++;
            if (index >= tiles_.size()) break;
            Tile& tile = tiles_[index];
            plan_.next_rounds(film_, tile.pixels, rounds);
            if (!rounds.empty()) {
                trace_insets(scene_, of_insets, rounds);
                if (!rounds.empty()) tracer.trace(rounds);
                plan_.next_rounds(film_, tile.pixels, rounds);
            }
            double left = 0;
            for (const Round& round : rounds) left += scene_.image.samples - round.first;
            const double done = 1 - left / (static_cast<double>(tile.pixels.area()) * scene_.image.samples);
            const std::lock_guard lock(mutex);
            done_ += done - std::exchange(tile.done, done);
            // Progress stays below 1 until the last round has ended.
            progress(std::clamp(done_ / tile_count_, 0.0, 1 - 1e-9));
            if (seconds_since(start) >= seconds) break;
        }
        const std::lock_guard lock(mutex);
        of_insets.push_back(std::move(tracer));
        for (const TileTracer& each : of_insets) {
            session.stats.rays += each.ray_count();
            session.stats.samples += each.sample_count();
            samples_ += static_cast<double>(each.sample_count());
            truncated_throughput_ += each.truncated_throughput();
        }
    });
    next_ = next;
    if (next_ < tiles_.size()) return false;
    next_ = 0;
    std::erase_if(tiles_, [](const Tile& tile) { return tile.done == 1; });
    if (finished()) {
        progress(1);
        report_losses(session.warn);
    }
    return true;
}

bool RenderLoop::run(Session& session, const Progress& progress, double seconds) {
    const Clock::time_point start = Clock::now();
    while (!finished() && advance(session, progress, seconds - seconds_since(start)) &&
           seconds_since(start) < seconds) {
    }
    return finished();
}

void RenderLoop::report_losses(const Warn& warn) const {
    for (int object = 0; object < scene_.world.size(); ++object) {
        const ShapeTraits& traits = scene_.world.instance(object).shape()->traits();
        const std::uint64_t lost = traits.lost_rays != nullptr ? traits.lost_rays->exchange(0) : 0;
        if (lost == 0) continue;
        warn(fmt::format("some rays gave up in object {} ({} in all), so it may show specks or cracks; {}",
                         object, count_text(static_cast<double>(lost)), traits.lost_rays_remedy));
    }

    constexpr double noticeable_share = 0.01;
    if (truncated_throughput_ > noticeable_share * samples_ && !scene_.limits_bounces) {
        warn(
            fmt::format("rays gave up after {} bounces with light still to find, so glass and mirrors may be "
                        "too dark; raise image.bounces",
                        scene_.image.bounces));
    }
}

}  // namespace filigree
