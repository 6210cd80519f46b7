#include "renderer/jobs/turntable.hpp"

#include <fmt/format.h>

#include <future>

#include "primitives/base/interrupt.hpp"
#include "renderer/film/develop.hpp"
#include "renderer/jobs/exposure.hpp"
#include "renderer/jobs/frame_pattern.hpp"
#include "renderer/jobs/stage.hpp"
#include "renderer/jobs/video.hpp"
#include "renderer/scene/record.hpp"
#include "renderer/scene/scene_reader.hpp"
#include "renderer/scene/toml_text.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

/// Reads all of the file, and so throws if it is damaged.
Provenance recorded_in(const fs::path& path) {
    Provenance provenance;
    read_image(path, [&](const ImageHeader& header) {
        provenance = Provenance::of(header);
        return [](int, int, const float*) {};
    });
    return provenance;
}

/// The frames of one job: their scenes, names and records.
class Reel {
public:
    explicit Reel(const TurntableJob& job) : job_(job), source_(job.scene), first_(swept_scene(0)) {}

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

    /// Why the frame must be rendered: nothing if it is done, and empty if it simply is not there yet.
    std::optional<std::string> fault(int frame) const {
        for (const fs::path& path : paths(frame)) {
            if (!fs::exists(path)) return "";
            try {
                const std::string recorded = recorded_in(path).settings;
                if (recorded.empty()) return "Filigree did not make it";
                const std::string difference =
                    record_difference(recorded, provenance(scene(frame), frame).settings);
                if (!difference.empty()) return difference;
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
            throw_if_interrupted();
            if (frame % job_.shard.count != job_.shard.index) continue;
            const auto reason = fault(frame);
            if (!reason) {
                if (session.stats.frames_skipped++ == 0)
                    check_version(paths(frame)[0], recorded_in(paths(frame)[0]), session);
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
        std::vector<Override> steps;
        steps.reserve(job_.sweeps.size());
        for (const Sweep& sweep : job_.sweeps) steps.push_back(sweep.at(frame, job_.frames));
        return source_.describe(steps);
    }

    const TurntableJob& job_;
    SceneSource source_;
    Description first_;
};

void render_frames(const TurntableJob& job, const Reel& reel, const std::vector<int>& frames,
                   Session& session) {
    // One camera and one floor serve all frames, whichever of them this process renders.
    const double bytes =
        2 * std::max(film_bytes(reel.scene(0).image), film_bytes(reel.scene(job.frames - 1).image));
    Stage stage(session);
    Extent extent;
    std::vector<std::string> measured;
    for (int quarter = 4; quarter >= 0; --quarter) {
        const Description scene = reel.scene(quarter * (job.frames - 1) / 4);
        std::string geometry;
        for (const ObjectSettings& object : scene.objects) geometry += geometry_record(object);
        if (measured.empty() || measured.back() != geometry) extent.add(stage.measure(scene, bytes));
        measured.push_back(geometry);
    }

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
        Film film(scene.image);
        try {
            expose(stage.shoot(scene, extent, reel.pose(frame), bytes), film, session.step(i, frames.size()),
                   session.stats);
            finish_film(film, scene.image, session);
        } catch (const Interrupted&) {
            finish_writing();
            throw Interrupted("interrupted; the same command carries on from the frames that are finished");
        }
        finish_writing();
        writing = std::async(std::launch::async, [&reel, frame, scene, finished = std::move(film)] {
            const Clock::time_point start = Clock::now();
            for (const fs::path& path : reel.paths(frame))
                write_picture(path, finished, scene.image, reel.provenance(scene, frame));
            return seconds_since(start);
        });
    }
    finish_writing();
    session.progress(1);
    session.note(fmt::format("wrote {} frames to {}", session.stats.frames_rendered, job.patterns[0]));
}

void make_videos(const TurntableJob& job, const Reel& reel, Session& session) {
    Paths frames;
    for (int frame = reel.first(); frame <= reel.last(); ++frame) {
        if (job.shard.count > 1 && reel.fault(frame)) {
            session.note("the video is left until the other shards are done");
            return;
        }
        frames.push_back(reel.paths(frame)[0]);
    }
    const Stopwatch timing(session.stats, "write");
    for (const fs::path& video : job.videos) {
        encode_video(video, frames, job.frames_a_second, reel.scene(0).image.tone);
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
    for (const fs::path& video : job.videos) check_video(video);
    check_pictures(paths, inputs_of(last));
}

}  // namespace

void check_turntable(const TurntableJob& job) {
    check_reel(job, Reel(job));
}

void render_turntable(const TurntableJob& job, Session& session) {
    const Reel reel(job);
    check_reel(job, reel);
    if (const std::vector<int> frames = reel.pending(session); !frames.empty())
        render_frames(job, reel, frames, session);
    if (!job.videos.empty()) make_videos(job, reel, session);
}

}  // namespace filigree
