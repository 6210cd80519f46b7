#include "renderer/film/exposure.hpp"

#include <tbb/task_arena.h>

#include <atomic>
#include <mutex>

#include <fmt/format.h>
#include "primitives/base/interrupt.hpp"
#include "primitives/base/parallel.hpp"
#include "renderer/film/denoise.hpp"
#include "renderer/film/sight.hpp"
#include "renderer/film/tile_tracer.hpp"

namespace filigree {

Exposure::Exposure(const Shot& shot, Film& film, const Shard& shard) : shot_(shot), film_(film), plan_(shot) {
    // Rows of tiles are interlaced, so that the time so far predicts the time left.
    const Rect& window = film.window();
    for (const int pass : {3, 7, 1, 5, 2, 6, 0, 4}) {
        for (int y = pass * tile_side; y < window.height; y += 8 * tile_side) {
            for (int x = 0; x < window.width; x += tile_side) {
                const Rect tile{window.x + x, window.y + y, std::min(tile_side, window.width - x),
                                std::min(tile_side, window.height - y)};
                if (shard.owns_pixel(tile.x, tile.y)) tiles_.push_back(tile);
            }
        }
    }
    tile_count_ = static_cast<double>(tiles_.size());
}

bool Exposure::run(double seconds, const Progress& progress, Stats& stats) {
    const Stopwatch timing(stats, "trace");
    const Clock::time_point start = Clock::now();
    std::atomic<std::size_t> next = 0;
    std::mutex mutex;
    double done = tile_count_ - static_cast<double>(tiles_.size());
    parallel_each(tbb::this_task_arena::max_concurrency(), [&](std::size_t /*worker*/) {
        const FlushToZero flushing;
        TileTracer tracer(shot_, film_);
        std::vector<Round> rounds;
        for (std::size_t index = next++; index < tiles_.size(); index = next++) {
            Rect& tile = tiles_[index];
            bool stopped = false;
            for (plan_.next_rounds(film_, tile, rounds); !rounds.empty() && !stopped;
                 plan_.next_rounds(film_, tile, rounds)) {
                tracer.trace(rounds);
                stopped = interrupted() || seconds_since(start) >= seconds;
            }
            if (rounds.empty()) {
                tile = {};
                const std::lock_guard lock(mutex);
                progress(++done / tile_count_);
            }
            if (stopped) break;
        }
        const std::lock_guard lock(mutex);
        stats.rays += tracer.ray_count();
        stats.samples += tracer.sample_count();
        samples_ += static_cast<double>(tracer.sample_count());
        cut_off_ += tracer.cut_off();
    });
    std::erase(tiles_, Rect());
    if (tiles_.empty()) report_losses();
    return tiles_.empty();
}

void Exposure::report_losses() const {
    for (int object = 0; object < shot_.world.size(); ++object) {
        if (shot_.world.shape(object).take_lost_rays() == 0) continue;
        shot_.warn(fmt::format(
            "some rays gave up among the overlapping pieces of object {}, so it may show specks or cracks; "
            "use fewer iterations, or the chaos game (method = \"chaos\")",
            object));
    }
    // A scene that sets the limit means to lose that light.
    constexpr double noticeable_share = 0.01;
    if (cut_off_ > noticeable_share * samples_ && !shot_.image.origin.has("bounces")) {
        shot_.warn(
            fmt::format("rays gave up after {} bounces with light still to find, so glass and mirrors may be "
                        "too dark; raise image.bounces",
                        shot_.image.bounces));
    }
}

void expose(const Shot& shot, Film& film, const Progress& progress, Stats& stats) {
    if (!Exposure(shot, film, {}).run(infinity, progress, stats)) throw Interrupted();
}

void finish_film(Film& film, const ImageSettings& image, Session& session) {
    if (image.denoise) {
        const Stopwatch timing(session.stats, "denoise");
        denoise(film);
    }
    check_film(film, image, session.warn);
}

}  // namespace filigree
