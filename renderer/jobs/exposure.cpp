#include "renderer/jobs/exposure.hpp"

#include <tbb/task_arena.h>

#include <atomic>
#include <mutex>

#include "primitives/base/interrupt.hpp"
#include "primitives/base/parallel.hpp"
#include "renderer/film/denoise.hpp"
#include "renderer/jobs/tile_tracer.hpp"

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
    });
    std::erase(tiles_, Rect());
    return tiles_.empty();
}

void expose(const Shot& shot, Film& film, const Progress& progress, Stats& stats) {
    if (!Exposure(shot, film, {}).run(infinity, progress, stats)) throw Interrupted();
}

void finish_film(Film& film, const ImageSettings& image, Session& session) {
    if (image.denoise) {
        const Stopwatch timing(session.stats, "denoise");
        denoise(film);
    }
    const Rect window = image.window();
    const float gain = image.gain();
    bool covered = false;
    for (int y = window.y; y < window.y + window.height; ++y) {
        for (int x = window.x; x < window.x + window.width; ++x) {
            const float* pixel = film.pixel(x, y);
            if (gain * Color(pixel).maxCoeff() > 2e-4F) return;
            covered = covered || pixel[FilmLayout::alpha] > 0;
        }
    }
    session.warn(covered ? "the picture is black: no light reaches what the camera sees; check the lights, the "
                           "exposure, and that the camera is not inside an object"
                         : "the picture is empty: the camera sees no object; check its position and look_at, "
                           "and the radius");
}

}  // namespace filigree
