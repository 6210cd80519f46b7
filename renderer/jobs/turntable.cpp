#include "renderer/jobs/turntable.hpp"

#include <fmt/format.h>

#include <future>

#include "renderer/api/render.hpp"
#include "renderer/jobs/frame_pattern.hpp"
#include "renderer/jobs/video.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/scene/record.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

/// Reads all of the file, and so throws if it is damaged.
ImageHeader header_of_whole(const fs::path& path) {
    ImageHeader header;
    read_image(path, [&](const ImageHeader& found) {
        header = found;
        return [](int, int, const float*) {};
    });
    return header;
}

/// The frames of one job: their scenes, names and records.
class Reel {
public:
    explicit Reel(const TurntableJob& job) : job_(job), first_(swept_scene(0)) {}

    Description scene(int frame) const { return job_.sweeps.empty() ? first_ : swept_scene(frame); }
    int first() const { return job_.range ? (*job_.range)[0] : 0; }
    int last() const { return job_.range ? (*job_.range)[1] : job_.frames - 1; }

    Paths paths(int frame) const {
        Paths result;
        for (const std::string& pattern : job_.patterns) result.push_back(frame_path(pattern, frame));
        return result;
    }

    Provenance provenance(const Description& scene, int frame) const {
        std::vector<std::string> sweeps;
        sweeps.reserve(job_.sweeps.size());
        for (const Sweep& sweep : job_.sweeps)
            sweeps.push_back(toml_string(fmt::format("{}={}..{}", sweep.key, sweep.from, sweep.to)));
        return {scene.name,
                fmt::format("{}\n[turntable]\nframe = {}\nframes = {}\nspin = {}\nvary = [{}]\n",
                            scene_record(scene), frame, job_.frames, job_.spin, fmt::join(sweeps, ", "))};
    }

    /// Frame i of N is at 360 i / N degrees, so that the last frame leads into the first.
    Pose pose(int frame) const {
        const bool orbits =
            std::ranges::any_of(job_.sweeps, [](const Sweep& sweep) { return sweep.key == "camera.azimuth"; });
        return {job_.spin || orbits, job_.spin ? 360.0 * frame / job_.frames : 0};
    }

    /// The frame's file that videos are made from: a PNG if there is one, as that has its tone already.
    fs::path video_source(int frame) const {
        const Paths files = paths(frame);
        const auto png = std::ranges::find(files, ImageFormat::png, format_of);
        return png == files.end() ? files[0] : *png;
    }

    /// Why a file with this header is not the frame, or is of no use for the videos. Empty if it will do.
    std::string mismatch(int frame, const fs::path& path, const ImageHeader& header) const {
        const std::string recorded = Provenance::of(header).settings;
        if (recorded.empty()) return "Filigree did not make it";
        const Description wanted = scene(frame);
        std::string difference = record_difference(recorded, provenance(wanted, frame).settings);
        if (!difference.empty()) return difference;
        const bool toned_later =
            !job_.videos.empty() && format_of(path) == ImageFormat::exr && path == video_source(frame);
        if (toned_later && tone_needs_coverage(wanted.image) &&
            std::ranges::count(header.channels, coverage_channel) == 0)
            return "it has no coverage channel, which a video needs to keep the tone off the background";
        return "";
    }

    /// Why the frame must be rendered: nothing if it is done, and empty if it simply is not there yet.
    std::optional<std::string> fault(int frame) const {
        for (const fs::path& path : paths(frame)) {
            if (!fs::exists(path)) return "";
            try {
                std::string reason = mismatch(frame, path, header_of_whole(path));
                if (!reason.empty()) return reason;
            } catch (const InputError&) {
                return "it is damaged";
            }
        }
        return std::nullopt;
    }

    /// The frames of this shard that are not done.
    std::vector<int> pending(Session& session) const {
        std::vector<int> frames;
        int stale = 0;
        for (int frame = first(); frame <= last(); ++frame) {
            session.cancel.throw_if_requested();
            if (frame % job_.shard.count != job_.shard.index) continue;
            const auto reason = fault(frame);
            if (!reason) {
                if (session.stats.frames_skipped++ == 0)
                    check_version(paths(frame)[0], Provenance::of(read_image_header(paths(frame)[0])), session);
                continue;
            }
            frames.push_back(frame);
            if (!reason->empty() && stale++ == 0)
                session.warn(fmt::format("{} is not taken as done, and is rendered again: {}",
                                         paths(frame)[0].string(), *reason));
        }
        if (stale > 1)
            session.warn(
                fmt::format("{} more frames are rendered again, for this or a like reason", stale - 1));
        if (session.stats.frames_skipped > 0)
            session.note(fmt::format("skipping {} finished frames", session.stats.frames_skipped));
        return frames;
    }

private:
    Description swept_scene(int frame) const {
        std::vector<Change> steps;
        steps.reserve(job_.sweeps.size());
        for (const Sweep& sweep : job_.sweeps) steps.push_back(sweep.at(frame, job_.frames));
        return job_.scene.with(steps).describe();
    }

    const TurntableJob& job_;

    Description first_;
};

void render_frames(const TurntableJob& job, const Reel& reel, const std::vector<int>& frames,
                   Session& session) {
    // One camera and one floor serve all frames, whichever of them this process renders.
    const double bytes =
        2 * std::max(film_bytes(reel.scene(0).image), film_bytes(reel.scene(job.frames - 1).image));
    Stage stage(session);
    const Extent extent = stage.measure_series(
        job.sweeps.empty() ? 1 : job.frames, [&](int frame) { return reel.scene(frame); }, bytes);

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
        std::optional<Picture> picture;
        try {
            picture = Render(scene, stage.shoot(scene, extent, reel.pose(frame), bytes))
                          .finish(session, session.step(i, frames.size()));
            picture->provenance = reel.provenance(scene, frame);
        } catch (const Interrupted&) {
            finish_writing();
            throw Interrupted("interrupted; the same command carries on from the frames that are finished");
        }
        finish_writing();
        writing = std::async(std::launch::async, [&reel, frame, finished = std::move(*picture)] {
            const Clock::time_point start = Clock::now();
            for (const fs::path& path : reel.paths(frame))
                write_picture(path, finished.film, finished.settings, finished.provenance, {}, true);
            return seconds_since(start);
        });
    }
    finish_writing();
    session.progress(1);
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
}

void check_reel(const TurntableJob& job, const Reel& reel) {
    if (reel.first() > reel.last() || reel.last() >= job.frames) {
        throw InputError(fmt::format("--range {}:{} does not lie within the frames, 0:{}", reel.first(),
                                     reel.last(), job.frames - 1));
    }
    const Description last = reel.scene(job.frames - 1);
    const auto size_of = [](const Description& scene) {
        return std::pair(scene.image.window().width, scene.image.window().height);
    };
    if (!job.videos.empty() && size_of(last) != size_of(reel.scene(0)))
        throw InputError("the frames of a video must all have one size");
    const Paths paths = reel.paths(reel.first());
    for (const fs::path& video : job.videos) check_video(video, last.image.window(), job.frames_a_second);
    check_apart(files_of_turntable(job), last.inputs);
    check_pictures(paths, {});
    check_outputs(job.videos, {});
}

}  // namespace

Paths files_of_turntable(const TurntableJob& job) {
    Paths files = job.videos;
    const auto [first, last] = job.range.value_or(std::array{0, job.frames - 1});
    for (int frame = first; frame <= std::min(last, job.frames - 1); ++frame) {
        for (const std::string& pattern : job.patterns) files.push_back(frame_path(pattern, frame));
    }
    return files;
}

std::vector<Description> check_turntable(const TurntableJob& job) {
    const Reel reel(job);
    check_reel(job, reel);
    if (job.sweeps.empty()) return {reel.scene(0)};
    return {reel.scene(0), reel.scene(job.frames - 1)};
}

void render_turntable(const TurntableJob& job, Session& session) {
    const Reel reel(job);
    check_reel(job, reel);
    warn_of_idle_formats(reel.scene(0), reel.paths(reel.first()), !job.videos.empty(), session.warn);
    if (const std::vector<int> frames = reel.pending(session); !frames.empty())
        render_frames(job, reel, frames, session);
    if (!job.videos.empty()) make_videos(job, reel, session);
}

}  // namespace filigree
