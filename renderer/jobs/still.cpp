#include "renderer/jobs/still.hpp"

#include <fmt/format.h>

#include "primitives/io/write/output_file.hpp"
#include "renderer/api/render.hpp"
#include "renderer/jobs/part_file.hpp"
#include "renderer/record/record.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

/// Loads the film from the part file at `path`, if that has the same shard and compatible settings. Returns
/// whether it did.
bool resume(const fs::path& path, const PartInfo& wanted, const ImageSettings& image, Film& film,
            Session& session) {
    if (std::error_code ignored; !fs::is_regular_file(path, ignored)) return false;
    std::string reason;
    try {
        const PartInfo found = read_part_info(path);
        reason = found.shard == wanted.shard
                     ? film_difference(found.provenance.settings, wanted.provenance.settings)
                     : "it is of another shard";
        if (reason.empty()) {
            read_part(path, found, film.window(), film);
            check_version(path, found.provenance, session);
            session.note(fmt::format("resuming from {}", path.string()));
            return true;
        }
    } catch (const InputError& error) {
        reason = error.what();
        film = Film(image, wanted.shard);
    }
    session.warn(fmt::format("starting afresh rather than from {}: {}", path.string(), reason));
    return false;
}

/// The scene in the studio of an earlier release, if one of these files holds work that was begun in it.
std::optional<Description> scene_as_begun(const Description& scene, const Paths& stored, const Shard& shard) {
    for (const fs::path& path : stored) {
        if (std::error_code ignored; !fs::is_regular_file(path, ignored)) continue;
        try {
            const PartInfo found = read_part_info(path);
            const std::string& record = found.provenance.settings;
            std::optional<Description> former = in_former_studio(scene, record);
            if (former && found.shard == shard &&
                film_difference(record, scene_record(*former, recorded_corrections(record))).empty())
                return former;
        } catch (const InputError&) {
            continue;  // `resume` reports it.
        }
    }
    return std::nullopt;
}

/// The file in which a still's work is kept until its outputs are written.
struct Checkpoint {
    fs::path path;
    PartInfo part;
    Session& session;

    /// Returns whether the checkpoint was written. A failure is only a warning, so that it does not end the
    /// render.
    bool save(const Film& film) const {
        const Stopwatch timing(session.stats, "write");
        try {
            write_part(path, film, part);
            return true;
        } catch (const std::runtime_error& error) {
            session.warn(fmt::format("the checkpoint is not saved: {}", error.what()));
            return false;
        }
    }

    /// Does `work`, and saves the film if that fails.
    void save_on_failure(const Film& film, const std::function<void()>& work) const {
        try {
            work();
        } catch (const std::runtime_error&) {
            if (save(film)) session.note(fmt::format("the same command resumes from {}", path.string()));
            throw;
        }
    }
};

/// Takes all the samples, saving the checkpoint at intervals of `seconds` and on interruption.
void trace_with_checkpoints(Render& render, const Checkpoint& checkpoint, double seconds, Session& session) {
    while (!render.run(session, seconds) || session.cancel.requested()) {
        const bool saved = checkpoint.save(render.film());
        if (!session.cancel.requested()) continue;
        throw Interrupted(
            saved ? fmt::format("interrupted; the same command resumes from {}", checkpoint.path.string())
                  : "interrupted; the work since the last checkpoint, if there is one, is lost");
    }
}

void write_shard(const fs::path& output, Render& render, const Checkpoint& checkpoint, Session& session) {
    const Film& film = render.film();
    PartInfo part = checkpoint.part;
    part.finished = true;
    checkpoint.save_on_failure(film, [&] {
        const Stopwatch timing(session.stats, "write");
        render.annotate(session.warn);
        part.annotations = render.picture().annotations;
        write_part(output, film, part, session.cancel);
    });
    session.note(fmt::format("wrote {}", output.string()));
}

void write_pictures(const Paths& outputs, Render& render, const Checkpoint& checkpoint, Session& session) {
    const auto write = [&] {
        render.complete(session, session.progress);
        const Stopwatch timing(session.stats, "write");
        for (const fs::path& output : outputs) {
            render.picture().save(output, session.cancel);
            session.note(fmt::format("wrote {}", output.string()));
        }
    };
    const ImageSettings& image = render.picture().settings;
    if (!image.denoise) return checkpoint.save_on_failure(render.film(), write);
    // Denoising changes the film as it goes, and may be interrupted, so the samples are put aside first. A
    // small film is quicker to copy than to save.
    constexpr double largest_copied = 1e8;
    if (film_bytes(image) <= largest_copied) return checkpoint.save_on_failure(Film(render.film()), write);
    checkpoint.save(render.film());
    write();
}

}  // namespace

Paths files_of_still(Paths outputs) {
    outputs.emplace_back(outputs.front().string() + ".checkpoint.exr");
    return outputs;
}

void render_still(const StillJob& job, Session& session) {
    const Description scene = job.scene.describe();
    if (job.shard && (job.outputs.size() != 1 || format_of(job.outputs[0]) != ImageFormat::exr)) {
        throw InputError(
            "a shard writes one part, which must be an .exr file; filigree merge makes the pictures");
    }
    const Paths files = files_of_still(job.outputs);
    check_no_overwrite(files, scene.inputs);
    check_pictures(job.outputs, {});
    preload_image_library();
    check_sizes(job.outputs, scene.image.window());
    if (!job.shard) warn_of_idle_formats(scene, job.outputs, false, session.warn);

    const Shard shard = job.shard.value_or(Shard());
    Render render(scene_as_begun(scene, job.shard ? files : Paths{files.back()}, shard).value_or(scene),
                  session, shard);
    check_sizes(job.outputs, render.picture());
    const Picture& picture = render.picture();
    const Checkpoint checkpoint{
        files.back(), {picture.provenance, shard, false, false, picture.annotations}, session};
    if (!resume(checkpoint.path, checkpoint.part, scene.image, render.film(), session) && job.shard)
        resume(job.outputs[0], checkpoint.part, scene.image, render.film(), session);

    trace_with_checkpoints(render, checkpoint, job.checkpoint_seconds, session);
    if (job.shard) {
        write_shard(job.outputs[0], render, checkpoint, session);
    } else {
        write_pictures(job.outputs, render, checkpoint, session);
    }
    session.stats.frames_rendered = 1;
    std::error_code ignored;
    fs::remove(checkpoint.path, ignored);
}

}  // namespace filigree
