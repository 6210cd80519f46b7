#include "renderer/batch/frame_sequence.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "renderer/animation/timeline.hpp"
#include "renderer/batch/frame_pattern.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/record/record.hpp"

namespace filigree {

namespace fs = std::filesystem;

namespace {

/// Returns an image's header, but decodes the whole file, so that a damaged one throws.
ImageHeader header_of_whole(const fs::path& path) {
    ImageHeader header;
    read_image(path, [&](const ImageHeader& found) {
        header = found;
        return [](int, int, const float*) {};
    });
    return header;
}

}  // namespace

FrameSequence::FrameSequence(const TurntableJob& job)
    : job_(job),
      patterns_(frame_patterns(job)),
      scene_(job.scene.has_keyframes() ? job.scene.at(0) : job.scene),
      first_(scene_of_frame(0)),
      largest_(first_.image),
      longest_sides_(first_.image.window()) {
    // A sweep is monotonic, so its first and last frames bound the image size. With keyframes, any frame may be
    // the largest.
    const bool anywhere = first_.series && first_.series->timeline->changes("image");
    const Rect window = first_.image.window();
    for (int frame = anywhere ? 1 : job.frames - 1; frame < job.frames; ++frame) {
        const ImageSettings image = scene(frame).image;
        if (film_bytes(image) > film_bytes(largest_)) largest_ = image;
        longest_sides_.width = std::max(longest_sides_.width, image.window().width);
        longest_sides_.height = std::max(longest_sides_.height, image.window().height);
        has_one_size_ =
            has_one_size_ && image.window().width == window.width && image.window().height == window.height;
    }
}

Description FrameSequence::scene_of_frame(int frame) const {
    return scene_.describe(moment_of(frame, job_.frames), [sweeps = job_.sweeps](double moment) {
        std::vector<Change> steps;
        steps.reserve(sweeps.size());
        for (const Sweep& sweep : sweeps) steps.push_back(sweep.at(moment));
        return steps;
    });
}

void FrameSequence::keep_stored_studio() {
    if (!first_.has_latest_studio()) return;
    int frame = 0;
    while (frame < job_.frames && !fs::exists(paths(frame)[0])) ++frame;
    if (frame == job_.frames) return;
    try {
        const std::string record = Provenance::of(read_image_header(paths(frame)[0])).settings;
        const std::optional<Description> former = in_former_studio(scene(frame), record);
        if (!former) return;
        look_.corrections = recorded_corrections(record);
        if (!record_difference(upgraded_record(record, *former), provenance(*former, frame).settings).empty())
            return;
    } catch (const InputError&) {
        return;
    }
    scene_ = scene_.with({{"studio.edition", Value(1).from(Source::command_line())}});
    if (scene_.has_keyframes()) scene_ = scene_.at(0);
    first_ = scene_of_frame(0);
}

bool FrameSequence::keep_stored_look() {
    for (int frame = first(); frame <= last(); ++frame) {
        for (const fs::path& path : paths(frame)) {
            if (!fs::exists(path)) return false;
            try {
                const ImageHeader header = read_image_header(path);
                if (frame == first()) look_.corrections = recorded_corrections(Provenance::of(header).settings);
                if (!mismatch(frame, path, header).empty()) return false;
            } catch (const InputError&) {
                return false;
            }
        }
    }
    return true;
}

Paths FrameSequence::paths(int frame) const {
    Paths result;
    for (const std::string& pattern : patterns_) result.push_back(frame_path(pattern, frame));
    return result;
}

Provenance FrameSequence::provenance(const Description& scene, int frame) const {
    std::vector<std::string> sweeps;
    sweeps.reserve(job_.sweeps.size());
    for (const Sweep& sweep : job_.sweeps)
        sweeps.push_back(toml_string(fmt::format("{}={}..{}{}", sweep.key, sweep.from, sweep.to,
                                                 sweep.pace == Pace::ratios ? ":log" : "")));
    // A file's frame does not depend on how many follow it, so it is kept when a simulation writes more.
    const bool is_counted = job_.spin || !sweeps.empty() || !plays_files();
    return {scene.name, fmt::format("{}\n[turntable]\nframe = {}\n{}spin = {}\nvary = [{}]\n",
                                    scene_record(scene, look_.corrections), frame,
                                    is_counted ? fmt::format("frames = {}\n", job_.frames) : "", job_.spin,
                                    fmt::join(sweeps, ", "))};
}

BuildOptions FrameSequence::build_options(int frame) const {
    const bool orbits =
        std::ranges::any_of(job_.sweeps, [](const Sweep& sweep) { return sweep.key == "camera.azimuth"; });
    const bool sweeps_view = std::ranges::any_of(job_.sweeps, [](const Sweep& sweep) {
        return sweep.key.starts_with("camera") || sweep.key.starts_with("axes");
    });
    return {job_.spin || orbits,
            job_.spin ? 360.0 * frame / job_.frames : 0,
            true,
            false,
            false,
            has_one_size_ ? look_.legend_slots : LegendSlots(),
            sweeps_view,
            std::ranges::any_of(job_.sweeps, [](const Sweep& sweep) {
                return sweep.key.find(".reveal") != std::string::npos;
            })};
}

fs::path FrameSequence::video_source(int frame) const {
    const Paths files = paths(frame);
    const auto png = std::ranges::find(files, ImageFormat::png, format_of);
    return png == files.end() ? files[0] : *png;
}

std::string FrameSequence::mismatch(int frame, const fs::path& path, const ImageHeader& header) const {
    const std::string recorded = Provenance::of(header).settings;
    if (recorded.empty()) return "Filigree did not make it";
    const Description wanted = scene(frame);
    std::string difference =
        record_difference(upgraded_record(recorded, wanted), provenance(wanted, frame).settings);
    if (!difference.empty()) return difference;
    const bool toned_later =
        !job_.videos.empty() && format_of(path) == ImageFormat::exr && path == video_source(frame);
    if (toned_later && tone_needs_coverage(wanted.image) &&
        std::ranges::count(header.channels, coverage_channel) == 0)
        return "it has no coverage channel, which a video needs to keep the tone off the background";
    return "";
}

std::optional<std::string> FrameSequence::reason_to_render(int frame) const {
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

std::vector<int> FrameSequence::pending(Session& session) const {
    std::vector<int> frames;
    int stale = 0;
    for (int frame = first(); frame <= last(); ++frame) {
        session.cancel.throw_if_requested();
        if (frame % job_.shard.count != job_.shard.index) continue;
        const auto reason = reason_to_render(frame);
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
        session.warn(fmt::format("{} more frames are rendered again, for this or a like reason", stale - 1));
    return frames;
}

}  // namespace filigree
