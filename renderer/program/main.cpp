// The `filigree` program: turns the command line into a job, and runs it.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <csignal>

#include "renderer/api/scene.hpp"
#include "renderer/batch/sheet.hpp"
#include "renderer/batch/turntable.hpp"
#include "renderer/cli/console.hpp"
#include "renderer/cli/slurm_commands.hpp"
#include "renderer/jobs/export.hpp"
#include "renderer/jobs/info.hpp"
#include "renderer/jobs/merge.hpp"
#include "renderer/jobs/stats_file.hpp"
#include "renderer/platform/bundled.hpp"
#include "renderer/platform/process.hpp"
#include "renderer/server/server.hpp"

namespace filigree {
namespace {

Paths as_paths(const std::vector<std::string>& names) {
    return {names.begin(), names.end()};
}

std::optional<Shard> shard_of(const Options& options) {
    if (options.shard.empty()) return std::nullopt;
    const auto [index, count] = parse_pair(options.shard, '/', "--shard", "I/N, such as 0/8");
    if (index >= count || count > max_frames) {
        throw InputError(
            fmt::format("there is no shard {}/{}: shards count from 0, so I must be below N, and N at most {}",
                        index, count, max_frames));
    }
    return Shard{index, count};
}

TurntableJob turntable_job(const Options& options, const Scene& scene) {
    TurntableJob job{scene, options.outputs, options.frames};
    if (!options.range.empty()) job.range = parse_pair(options.range, ':', "--range", "A:B, such as 0:59");
    job.shard = shard_of(options).value_or(Shard());
    for (const std::string& sweep : options.vary) job.sweeps.push_back(parse_sweep(sweep));
    job.spin = options.command == "turntable" && !options.no_spin;
    job.videos = as_paths(options.videos);
    job.frames_a_second = options.fps;
    job.keeps_alpha = options.scene.alpha;
    return completed(std::move(job));
}

SheetJob sheet_job(const Options& options) {
    if (options.scene.inputs.size() == 1 && options.vary.empty())
        throw InputError("a sheet needs several inputs, or --vary");
    SheetJob job{{},
                 {},
                 as_paths(options.outputs),
                 options.columns,
                 options.labels,
                 {},
                 options.title,
                 options.own_cameras};
    if (options.letters || options.no_letters) job.letters = options.letters;
    SceneRequest request = options.scene.request();
    for (const std::string& input : options.scene.inputs) {
        request.input = input;
        job.scenes.emplace_back(request);
    }
    for (const std::string& list : options.vary) job.variations.push_back(parse_variations(list));
    return job;
}

/// The scene that a command starts with.
Description first_scene(const Options& options, const Scene& scene) {
    std::vector<Change> steps;
    steps.reserve(options.vary.size());
    for (const std::string& sweep : options.vary) steps.push_back(parse_sweep(sweep).at(0, 1));
    return scene.with(steps).describe();
}

/// Submits the command to Slurm. The job is checked first, so that the user sees any error at once rather than
/// later in a node's log.
void submit(Options options, const Scene& scene, Session& session) {
    std::vector<Description> scenes;
    std::vector<std::string> patterns;
    if (options.makes_frames()) {
        const TurntableJob film = turntable_job(options, scene);
        scenes = check_turntable(film);
        patterns = frame_patterns(film);
        options.frames = film.frames;
    } else {
        scenes.push_back(scene.describe());
        check_pictures(as_paths(options.outputs), scenes[0].inputs);
        check_sizes(as_paths(options.outputs), scenes[0].image.window());
    }
    const SlurmJob job = make_slurm_job(options, scenes, patterns, session.warn);
    if (options.dry_run) {
        fmt::print("{}", slurm_script(job, session.warn));
        return;
    }
    std::signal(SIGPIPE, SIG_IGN);  // A warning that nobody reads must not stop the submission.
    const std::vector<std::string> ids = submit_to_slurm(job, session.warn);
    fmt::print("{}\n", fmt::join(ids, "\n"));
    session.note(fmt::format("submitted {} shards as job {}; their logs will be filigree-{}_*.log", job.shards,
                             ids[0], ids[0]));
}

void check_stats(const Options& options, const Scene& scene) {
    Paths files = options.command == "render" ? files_of_still(as_paths(options.outputs))
                                              : files_of_turntable(turntable_job(options, scene));
    files.emplace_back(options.stats);
    check_no_overwrite(files, {});
    check_outputs({options.stats}, first_scene(options, scene).inputs);
}

void make_files(const Options& options, Session& session) {
    const std::string& command = options.command;
    const Paths outputs = as_paths(options.outputs);
    catch_interrupts();
    const Scene scene = command == "merge" || command == "sheet" ? Scene() : Scene(options.scene.request());
    if (!options.stats.empty()) check_stats(options, scene);
    if (command == "render") {
        render_still({scene, outputs, shard_of(options), options.checkpoint_seconds}, session);
    } else if (options.makes_frames()) {
        render_turntable(turntable_job(options, scene), session);
    } else if (command == "merge") {
        merge_parts(as_paths(options.parts), outputs, session);
    } else if (command == "sheet") {
        render_sheet(sheet_job(options), session);
    } else {
        export_scene(
            {scene, outputs, options.sides,
             options.millimetres > 0 ? std::optional(options.millimetres) : std::nullopt, options.grid},
            session);
    }
    if (!options.stats.empty()) write_stats(options.stats, session);
}

void view(const Options& options, Session& session) {
    SceneFlags flags = options.scene;
    flags.at.clear();
    flags.quiet = false;
    catch_interrupts();
    serve_view({options.scene.request(), flags.words(), options.port}, session,
               [&](const std::string& address) {
                   fmt::print("{}\n", address);
                   std::fflush(stdout);
                   session.note("serving the view at that address; Ctrl-C ends it");
                   if (!options.no_open) open_in_browser(address);
               });
}

/// The input's name without its folder and any wildcards, as a PNG file's.
std::string usual_output(const std::string& input) {
    const NamedSystem* const system = find_system_input(input);
    const std::filesystem::path name =
        std::filesystem::path(system != nullptr ? system->name : input).filename();
    std::string stem = name.stem().string();
    if (is_pattern(input) && has_wildcards(stem)) {
        stem.erase(stem.find_first_of("*?"));
        stem.erase(stem.find_last_not_of("-_. ") + 1);
        if (stem.empty()) stem = "series";
    }
    return stem + ".png";
}

void run(Options options, Session& session) {
    if (options.command == "render" && options.outputs.empty())
        options.outputs.push_back(usual_output(options.scene.input));
    if (options.command == "scenes") {
        fmt::print("{}", list_bundled_scenes());
        std::fflush(stdout);
        session.note(
            fmt::format("their files are in {}", std::filesystem::canonical(bundled_folder()).string()));
    } else if (options.command == "info") {
        const SceneRequest request = options.scene.request();
        const auto entries = describe_entries(request, options.json);
        fmt::print("{}",
                   entries ? *entries : describe_scene(Scene(request), options.json, session, options.measure));
    } else if (options.command == "view") {
        view(options, session);
    } else if (options.slurm > 0) {
        submit(options, Scene(options.scene.request()), session);
    } else {
        make_files(options, session);
    }
}

}  // namespace
}  // namespace filigree

int main(int argc, char** argv) {
    using namespace filigree;
    Options options;
    if (const auto status = parse_options(options, argc, argv)) return *status;
    Console console("filigree", options.scene.quiet);
    // Fontconfig and Pango would choose among fonts by the user's language, and so change a sheet's labels.
    for (const char* language : {"FC_LANG", "PANGO_LANGUAGE"}) setenv(language, "en", 1);
    // With --slurm, --threads applies to the cluster's nodes, so it is not checked against this machine's
    // limits.
    const int threads = options.slurm > 0 ? 0 : options.scene.threads;
    const int status = run_command(console, threads, [&](Session& session) { run(options, session); });
    // Everything is written by now, and unloading some 260 libraries in good order would only take time.
    std::fflush(nullptr);
    std::_Exit(status);
}
