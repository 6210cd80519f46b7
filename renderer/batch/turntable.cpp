#include "renderer/batch/turntable.hpp"

#include <fmt/format.h>

#include <future>

#include "renderer/animation/timeline.hpp"
#include "renderer/api/render.hpp"
#include "renderer/batch/frame_pattern.hpp"
#include "renderer/batch/frame_sequence.hpp"
#include "renderer/batch/series_warnings.hpp"
#include "renderer/batch/video.hpp"
#include "renderer/record/record.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

/// Returns the memory for two Films, since one frame is traced while the one before it is written.
double bytes_of_frames(const FrameSequence& sequence) {
    return 2 * film_bytes(sequence.largest_image());
}

/// One camera and one floor serve all frames, whichever of them this process renders.
SceneExtent extent_of_frames(const TurntableJob& job, const FrameSequence& sequence,
                             SceneBuilder& scene_builder) {
    const double bytes = bytes_of_frames(sequence);
    if (job.sweeps.empty()) return scene_builder.measure(sequence.scene(0), bytes);
    return scene_builder.measure_series(
        job.frames, [&](int frame) { return sequence.scene(frame); }, bytes);
}

/// Reads every file of the series, since any of them may change what all the frames hold, and settles the
/// AnimationLook.
SceneExtent survey_files(const TurntableJob& job, FrameSequence& sequence, Session session) {
    session.warn = [](const std::string&) {};  // The frames give their own.
    SceneBuilder scene_builder(session);
    SceneExtent extent = extent_of_frames(job, sequence, scene_builder);
    AnimationLook look = scene_builder.survey(
        job.frames, [&](int frame) { return arranged(sequence.scene(frame), extent); },
        bytes_of_frames(sequence));
    if (!extent.series_digest.empty()) look.corrections = held_corrections(extent.series_digest);
    sequence.set_look(std::move(look));
    return extent;
}

/// Settles the AnimationLook that all frames share, and returns the frames of this shard that are missing or do
/// not match. An animation that is already complete keeps its recorded look, and no geometry is generated for
/// it.
std::vector<int> frames_to_render(const TurntableJob& job, FrameSequence& sequence, SceneBuilder& scene_builder,
                                  Session& session) {
    if (sequence.keep_stored_look()) {
        Session trial;
        trial.cancel = session.cancel;
        std::vector<std::string> warnings;
        trial.warn = [&](const std::string& warning) { warnings.push_back(warning); };
        if (sequence.pending(trial).empty()) {
            std::ranges::for_each(warnings, session.warn);
            session.stats.frames_skipped = trial.stats.frames_skipped;
            return {};
        }
    }
    sequence.set_look(scene_builder.survey(
        sequence.varies() ? job.frames : 1, [&](int frame) { return sequence.scene(frame); },
        bytes_of_frames(sequence)));
    return sequence.pending(session);
}

void render_frames(const TurntableJob& job, const FrameSequence& sequence, const std::vector<int>& frames,
                   const std::optional<SceneExtent>& surveyed, SceneBuilder& scene_builder, Session& session) {
    const double bytes = bytes_of_frames(sequence);
    const auto pending_scene = [&](int i) { return sequence.scene(frames[i]); };
    std::optional<SeriesWarnings> warnings;
    if (sequence.varies())
        warnings.emplace(session, job.frames, [&](int frame) { return sequence.scene(frame); });
    const SceneExtent extent = surveyed ? *surveyed : extent_of_frames(job, sequence, scene_builder);
    // A survey has made each file's geometry, which is all of it unless keys change too.
    const bool is_checked =
        surveyed && job.sweeps.empty() && sequence.scene(0).series->timeline->framing_digest().empty();
    if (sequence.varies() && !is_checked)
        scene_builder.check_geometry(static_cast<int>(frames.size()), pending_scene, bytes);

    std::future<double> writing;
    const auto finish_writing = [&] {
        if (!writing.valid()) return;
        session.stats.seconds["write"] += writing.get();
        ++session.stats.frames_rendered;
    };
    for (std::size_t i = 0; i < frames.size(); ++i) {
        const int frame = frames[i];
        const Description scene = sequence.scene(frame);
        // Another process on the same folder may have got there first.
        if (!sequence.reason_to_render(frame)) continue;
        if (warnings) warnings->begin(scene, fmt::format("frame {}", frame));
        std::optional<Picture> picture;
        try {
            Render render(scene, scene_builder.build(scene, extent, sequence.build_options(frame), bytes));
            check_sizes(sequence.paths(frame), render.picture());
            picture = std::move(render).finish(session, session.step(i, frames.size()));
            picture->provenance = sequence.provenance(scene, frame);
        } catch (const Interrupted&) {
            finish_writing();
            throw Interrupted("interrupted; the same command carries on from the frames that are finished");
        }
        finish_writing();
        writing = std::async(std::launch::async, [&sequence, frame, finished = std::move(*picture)] {
            const Clock::time_point start = Clock::now();
            for (const fs::path& path : sequence.paths(frame)) finished.save(path, {}, true);
            return seconds_since(start);
        });
    }
    finish_writing();
    if (warnings) warnings->finish();
    session.progress(1);
    if (!job.patterns.empty())
        session.note(fmt::format("wrote {} frames to {}", session.stats.frames_rendered, job.patterns[0]));
}

void make_videos(const TurntableJob& job, const FrameSequence& sequence, Session& session) {
    for (int frame = sequence.first(); job.shard.count > 1 && frame <= sequence.last(); ++frame) {
        if (sequence.reason_to_render(frame)) {
            session.note("the video is left until the other shards are done");
            return;
        }
    }
    // Another process may replace a frame at any time, so what is checked is the very copy that is encoded.
    const auto checked_frame = [&](int index) {
        const int frame = sequence.first() + index;
        const fs::path path = sequence.video_source(frame);
        std::string reason;
        try {
            VideoFrame found{read_image(path), sequence.scene(frame).image};
            reason = sequence.mismatch(frame, path, found.image.header);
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
        encode_video(video, sequence.last() - sequence.first() + 1, checked_frame,
                     {job.frames_a_second, job.keeps_alpha}, session.cancel);
        session.note(fmt::format("wrote {}", video.string()));
    }
    // Only temporary frames are deleted, and not in a sharded job, where another shard may be encoding them
    // too.
    if (!job.patterns.empty() || job.shard.count > 1) return;
    std::error_code ignored;
    for (int frame = sequence.first(); frame <= sequence.last(); ++frame)
        fs::remove(sequence.video_source(frame), ignored);
    fs::remove(sequence.video_source(0).parent_path(), ignored);
}

void check_sequence(const TurntableJob& job, const FrameSequence& sequence) {
    if (sequence.first() > sequence.last() || sequence.last() >= job.frames) {
        throw InputError(fmt::format("--range {}:{} does not lie within the frames, 0:{}", sequence.first(),
                                     sequence.last(), job.frames - 1));
    }
    const Description last = sequence.scene(job.frames - 1);
    if (!job.videos.empty() && !sequence.has_one_size())
        throw InputError("the frames of a video must all have one size");
    const Paths paths = sequence.paths(sequence.first());
    for (const fs::path& video : job.videos)
        check_video(video, last.image.window(), {job.frames_a_second, job.keeps_alpha});
    if (const fs::path source = sequence.video_source(0);
        job.keeps_alpha && !job.videos.empty() && format_of(source) == ImageFormat::jpeg)
        throw InputError("JPEG frames have no alpha for the video to keep; name .png frames");
    check_no_overwrite(files_of_turntable(job), last.inputs);
    check_pictures(paths, {});
    check_sizes(paths, sequence.longest_sides());
    for (const fs::path& path : paths) {
        if (format_of(path) == ImageFormat::pdf || format_of(path) == ImageFormat::svg)
            throw InputError(
                fmt::format("cannot write {}: frames are .png, .exr, .tif or .jpg", path.string()));
    }
    check_outputs(job.videos, {});
}

}  // namespace

TurntableJob completed(TurntableJob job) {
    if (!job.spin && job.sweeps.empty()) job.scene = job.scene.playing();
    if (job.frames > 0) return job;
    double files = 0;
    std::vector<Change> first_steps;
    for (const Sweep& sweep : job.sweeps) {
        first_steps.push_back(sweep.at(0.0));
        if (sweep.key.ends_with(".step"))
            files = std::max(files, std::round(std::abs(sweep.to - sweep.from)) + 1);
    }
    files = job.spin ? 0 : std::max(files, static_cast<double>(job.scene.with(first_steps).files_to_play()));
    if (files > max_frames)
        throw InputError(
            fmt::format("a film may have at most {} frames, and this series has {} files; give --frames",
                        count_text(max_frames), count_text(files)));
    job.frames = files > 0 ? static_cast<int>(files) : usual_frames;
    return job;
}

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
    const FrameSequence sequence(job);
    check_sequence(job, sequence);
    std::vector<Description> scenes{sequence.scene(0)};
    if (!sequence.varies()) return scenes;
    scenes.push_back(sequence.scene(job.frames - 1));
    if (!scenes[0].series) return scenes;
    const auto record_of = [](const Description& scene) {
        std::string record = fmt::format("{}", film_bytes(scene.image));
        for (const Object& object : scene.objects) record += geometry_record(object);
        return record;
    };
    std::set<std::string> seen{record_of(scenes[0]), record_of(scenes[1])};
    const auto bytes_of = [](const Description& scene) {
        std::size_t bytes = 0;
        for (const Object& object : scene.objects)
            bytes += object.files ? (*object.get("file").as<FileReference>())->size() : 0;
        return bytes;
    };
    for (const double moment : scenes[0].series->timeline->moments_to_frame()) {
        Description scene = sequence.scene(static_cast<int>(std::lround(moment * (job.frames - 1))));
        // Of a series of files, only the frame with the largest is kept.
        if (sequence.plays_files()) {
            if (bytes_of(scene) > bytes_of(scenes[1])) scenes[1] = std::move(scene);
        } else if (seen.insert(record_of(scene)).second) {
            scenes.push_back(std::move(scene));
        }
    }
    return scenes;
}

void render_turntable(const TurntableJob& job, Session& session) {
    FrameSequence sequence(job);
    check_sequence(job, sequence);
    sequence.keep_stored_studio();
    if (!job.spin && !sequence.varies() && job.frames > 1)
        session.warn(
            "all the frames are alike, because nothing moves: the scene has no [[keyframe]], and there is no "
            "--vary");
    warn_of_idle_formats(sequence.scene(0), sequence.paths(sequence.first()), !job.videos.empty(),
                         session.warn);
    {
        SceneBuilder scene_builder(session);
        std::optional<SceneExtent> surveyed;
        if (sequence.plays_files()) surveyed = survey_files(job, sequence, session);
        const std::vector<int> frames =
            surveyed ? sequence.pending(session) : frames_to_render(job, sequence, scene_builder, session);
        if (session.stats.frames_skipped > 0)
            session.note(fmt::format("skipping {} finished frames", session.stats.frames_skipped));
        if (!frames.empty()) render_frames(job, sequence, frames, surveyed, scene_builder, session);
    }
    if (!job.videos.empty()) make_videos(job, sequence, session);
}

}  // namespace filigree
