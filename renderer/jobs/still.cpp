#include "renderer/jobs/still.hpp"

#include <fmt/format.h>

#include "primitives/formats/output_file.hpp"
#include "renderer/api/render.hpp"
#include "renderer/film/part_file.hpp"

#include "renderer/scene/record.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

/// Fills the film from a part of the same work, and says whether it did.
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

void write_pictures(const Paths& outputs, const Picture& picture, Session& session) {
    const Stopwatch timing(session.stats, "write");
    for (const fs::path& output : outputs) {
        picture.save(output, session.cancel);
        session.note(fmt::format("wrote {}", output.string()));
    }
}

/// The work is worth more than its checkpoint, so one that cannot be written only earns a warning.
bool save_checkpoint(const fs::path& path, const Film& film, const PartInfo& part, Session& session) {
    const Stopwatch timing(session.stats, "write");
    try {
        write_part(path, film, part);
        return true;
    } catch (const std::runtime_error& error) {
        session.warn(fmt::format("the checkpoint is not saved: {}", error.what()));
        return false;
    }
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
    check_apart(files, scene.inputs);
    check_pictures(job.outputs, {});
    preload_image_library();
    check_sizes(job.outputs, scene.image.window());
    if (!job.shard) warn_of_idle_formats(scene, job.outputs, false, session.warn);

    Render render(scene, session, job.shard.value_or(Shard()));
    check_sizes(job.outputs, render.picture());
    Film& film = render.film();
    const PartInfo part{render.picture().provenance, job.shard.value_or(Shard()), false, false,
                        render.picture().annotations};
    const fs::path& checkpoint = files.back();
    if (!resume(checkpoint, part, scene.image, film, session) && job.shard)
        resume(job.outputs[0], part, scene.image, film, session);
    while (!render.run(session, job.checkpoint_seconds) || session.cancel.requested()) {
        const bool saved = save_checkpoint(checkpoint, film, part, session);
        if (!session.cancel.requested()) continue;
        throw Interrupted(
            saved ? fmt::format("interrupted; the same command resumes from {}", checkpoint.string())
                  : "interrupted; the work since the last checkpoint, if there is one, is lost");
    }

    // Denoising is long enough to be interrupted, and changes the film as it goes. A small film is quicker to
    // copy than to save.
    constexpr double largest_copied = 1e8;
    const bool denoising = scene.image.denoise && !job.shard;
    std::optional<Film> copy;
    if (denoising && film_bytes(scene.image) <= largest_copied) copy.emplace(film);
    const bool saved = denoising && !copy;
    if (saved) save_checkpoint(checkpoint, film, part, session);
    std::optional<Picture> finished;
    try {
        if (job.shard) {
            const Stopwatch timing(session.stats, "write");
            write_part(job.outputs[0], film, {part.provenance, part.shard, true, false, part.annotations},
                       session.cancel);
            session.note(fmt::format("wrote {}", job.outputs[0].string()));
        } else {
            write_pictures(job.outputs, finished.emplace(std::move(render).finish(session)), session);
        }
    } catch (const std::runtime_error&) {
        if (!saved && save_checkpoint(checkpoint,
                                      copy       ? *copy
                                      : finished ? finished->film
                                                 : film,
                                      part, session))
            session.note(fmt::format("the same command resumes from {}", checkpoint.string()));
        throw;
    }
    session.stats.frames_rendered = 1;
    std::error_code ignored;
    fs::remove(checkpoint, ignored);
}

}  // namespace filigree
