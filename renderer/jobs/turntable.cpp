#include "renderer/jobs/turntable.hpp"

#include <fmt/format.h>

#include <future>

#include "renderer/api/render.hpp"
#include "renderer/jobs/frame_pattern.hpp"
#include "renderer/jobs/reel.hpp"
#include "renderer/jobs/series_warnings.hpp"
#include "renderer/jobs/video.hpp"
#include "renderer/scene/timeline.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

/// One frame is traced while the one before it is written.
double bytes_of_frames(const Reel& reel) {
    return 2 * film_bytes(reel.largest_image());
}

/// Settles the film's look, and returns the frames of this shard that are missing or have another. A film that
/// is whole keeps its look, and needs no geometry.
std::vector<int> frames_to_render(const TurntableJob& job, Reel& reel, Stage& stage, Session& session) {
    if (reel.keep_stored_look()) {
        Session trial;
        trial.cancel = session.cancel;
        std::vector<std::string> warnings;
        trial.warn = [&](const std::string& warning) { warnings.push_back(warning); };
        if (reel.pending(trial).empty()) {
            std::ranges::for_each(warnings, session.warn);
            session.stats.frames_skipped = trial.stats.frames_skipped;
            return {};
        }
    }
    reel.set_look(stage.survey(
        reel.varies() ? job.frames : 1, [&](int frame) { return reel.scene(frame); }, bytes_of_frames(reel)));
    return reel.pending(session);
}

void render_frames(const TurntableJob& job, const Reel& reel, const std::vector<int>& frames, Stage& stage,
                   Session& session) {
    const double bytes = bytes_of_frames(reel);
    const auto pending_scene = [&](int i) { return reel.scene(frames[i]); };
    std::optional<SeriesWarnings> warnings;
    if (reel.varies()) warnings.emplace(session, job.frames, [&](int frame) { return reel.scene(frame); });
    // One camera and one floor serve all frames, whichever of them this process renders.
    const Extent extent = job.sweeps.empty()
                              ? stage.measure(reel.scene(0), bytes)
                              : stage.measure_series(
                                    job.frames, [&](int frame) { return reel.scene(frame); }, bytes);
    if (reel.varies()) stage.rehearse(static_cast<int>(frames.size()), pending_scene, bytes);

    std::future<double> writing;
    const auto finish_writing = [&] {
        if (!writing.valid()) return;
        session.stats.seconds["write"] += writing.get();
        ++session.stats.frames_rendered;
    };
    for (std::size_t i = 0; i < frames.size(); ++i) {
        const int frame = frames[i];
        const Description scene = reel.scene(frame);
        // Another process on the same folder may have got there first.
        if (!reel.fault(frame)) continue;
        if (warnings) warnings->begin(scene, fmt::format("frame {}", frame));
        std::optional<Picture> picture;
        try {
            Render render(scene, stage.shoot(scene, extent, reel.pose(frame), bytes));
            check_sizes(reel.paths(frame), render.picture());
            picture = std::move(render).finish(session, session.step(i, frames.size()));
            picture->provenance = reel.provenance(scene, frame);
        } catch (const Interrupted&) {
            finish_writing();
            throw Interrupted("interrupted; the same command carries on from the frames that are finished");
        }
        finish_writing();
        writing = std::async(std::launch::async, [&reel, frame, finished = std::move(*picture)] {
            const Clock::time_point start = Clock::now();
            for (const fs::path& path : reel.paths(frame)) finished.save(path, {}, true);
            return seconds_since(start);
        });
    }
    finish_writing();
    if (warnings) warnings->finish();
    session.progress(1);
    if (!job.patterns.empty())
        session.note(fmt::format("wrote {} frames to {}", session.stats.frames_rendered, job.patterns[0]));
}

void make_videos(const TurntableJob& job, const Reel& reel, Session& session) {
    for (int frame = reel.first(); job.shard.count > 1 && frame <= reel.last(); ++frame) {
        if (reel.fault(frame)) {
            session.note("the video is left until the other shards are done");
            return;
        }
    }
    // Another process may replace a frame at any time, so what is checked is the very copy that is encoded.
    const auto checked_frame = [&](int index) {
        const int frame = reel.first() + index;
        const fs::path path = reel.video_source(frame);
        std::string reason;
        try {
            VideoFrame found{read_image(path), reel.scene(frame).image};
            reason = reel.mismatch(frame, path, found.image.header);
            if (reason.empty()) return found;
        } catch (const InputError& error) {
            reason = error.what();
        }
        throw std::runtime_error(
            fmt::format("no video is made, as {} has changed during this run: {}; give each "
                        "turntable its own names for its frames",
                        path.string(), reason));
    };
    const Stopwatch timing(session.stats, "write");
    for (const fs::path& video : job.videos) {
        encode_video(video, reel.last() - reel.first() + 1, checked_frame, job.frames_a_second, session.cancel);
        session.note(fmt::format("wrote {}", video.string()));
    }
    // Another shard may be encoding them too.
    if (!job.patterns.empty() || job.shard.count > 1) return;
    std::error_code ignored;
    for (int frame = reel.first(); frame <= reel.last(); ++frame) fs::remove(reel.video_source(frame), ignored);
    fs::remove(reel.video_source(0).parent_path(), ignored);
}

void check_reel(const TurntableJob& job, const Reel& reel) {
    if (reel.first() > reel.last() || reel.last() >= job.frames) {
        throw InputError(fmt::format("--range {}:{} does not lie within the frames, 0:{}", reel.first(),
                                     reel.last(), job.frames - 1));
    }
    const Description last = reel.scene(job.frames - 1);
    if (!job.videos.empty() && !reel.has_one_size())
        throw InputError("the frames of a video must all have one size");
    const Paths paths = reel.paths(reel.first());
    for (const fs::path& video : job.videos) check_video(video, last.image.window(), job.frames_a_second);
    check_apart(files_of_turntable(job), last.inputs);
    check_pictures(paths, {});
    check_sizes(paths, reel.longest_sides());
    for (const fs::path& path : paths) {
        if (format_of(path) == ImageFormat::pdf || format_of(path) == ImageFormat::svg)
            throw InputError(
                fmt::format("cannot write {}: frames are .png, .exr, .tif or .jpg", path.string()));
    }
    check_outputs(job.videos, {});
}

}  // namespace

std::vector<std::string> frame_patterns(const TurntableJob& job) {
    if (!job.patterns.empty()) return job.patterns;
    if (job.videos.empty())
        throw InputError(
            "there is no output: name the frames, as in -o frames/%04d.png, or a video, as in --video "
            "film.mp4");
    return {replace_all(job.videos[0].string(), "%", "%%") + ".frames/%05d.png"};
}

Paths files_of_turntable(const TurntableJob& job) {
    const std::vector<std::string> patterns = frame_patterns(job);
    Paths files = job.videos;
    const auto [first, last] = job.range.value_or(std::array{0, job.frames - 1});
    for (int frame = first; frame <= std::min(last, job.frames - 1); ++frame) {
        for (const std::string& pattern : patterns) files.push_back(frame_path(pattern, frame));
    }
    return files;
}

std::vector<Description> check_turntable(const TurntableJob& job) {
    const Reel reel(job);
    check_reel(job, reel);
    std::vector<Description> scenes{reel.scene(0)};
    if (!reel.varies()) return scenes;
    scenes.push_back(reel.scene(job.frames - 1));
    if (!scenes[0].series) return scenes;
    const auto record_of = [](const Description& scene) {
        std::string record = fmt::format("{}", film_bytes(scene.image));
        for (const Object& object : scene.objects) record += geometry_record(object);
        return record;
    };
    std::set<std::string> seen{record_of(scenes[0]), record_of(scenes[1])};
    for (const double moment : scenes[0].series->timeline->moments_to_frame()) {
        Description scene = reel.scene(static_cast<int>(std::lround(moment * (job.frames - 1))));
        if (seen.insert(record_of(scene)).second) scenes.push_back(std::move(scene));
    }
    return scenes;
}

void render_turntable(const TurntableJob& job, Session& session) {
    Reel reel(job);
    check_reel(job, reel);
    if (!job.spin && !reel.varies() && job.frames > 1)
        session.warn(
            "all the frames are alike, because nothing moves: the scene has no [[keyframe]], and there is no "
            "--vary");
    warn_of_idle_formats(reel.scene(0), reel.paths(reel.first()), !job.videos.empty(), session.warn);
    {
        Stage stage(session);
        const std::vector<int> frames = frames_to_render(job, reel, stage, session);
        if (session.stats.frames_skipped > 0)
            session.note(fmt::format("skipping {} finished frames", session.stats.frames_skipped));
        if (!frames.empty()) render_frames(job, reel, frames, stage, session);
    }
    if (!job.videos.empty()) make_videos(job, reel, session);
}

}  // namespace filigree
