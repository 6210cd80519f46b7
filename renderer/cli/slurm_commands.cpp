#include "renderer/cli/slurm_commands.hpp"

#include <fmt/format.h>

#include "primitives/io/write/output_file.hpp"
#include "renderer/batch/video.hpp"
#include "renderer/build/memory_estimate.hpp"
#include "renderer/jobs/merge.hpp"
#include "renderer/platform/process.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {
namespace {

using Words = std::vector<std::string>;

constexpr const char* task = "\"$SLURM_ARRAY_TASK_ID\"";

void add_each(Words& words, const std::string& flag, const Words& values) {
    for (const std::string& value : values) words.push_back(fmt::format("{}={}", flag, value));
}

/// Puts "./" before a file name that starts with a dash, so that it is not parsed as a flag.
std::string as_operand(const std::string& name) {
    return name.starts_with('-') ? "./" + name : name;
}

/// Returns the processors to request for a shard: one for every half minute or so of its work, from 2 to 16. A
/// request for many more would wait long in the queue.
int processors_for(const Options& options, const ImageSettings& image) {
    constexpr double samples_a_processor = 5e7;
    double frames = options.command == "render" ? 1 : options.frames;
    if (!options.range.empty()) {
        const auto [first, last] = parse_pair(options.range, ':', "--range", "A:B");
        frames = last - first + 1;
    }
    const double samples = frames * static_cast<double>(image.window().area()) * image.samples / options.slurm;
    return static_cast<int>(std::clamp(std::ceil(samples / samples_a_processor), 2.0, 16.0));
}

void add_needs(SlurmJob& job, const Options& options, const Description& scene, const Warn& warn) {
    // Slurm kills a job that exceeds its memory request, so the request has a margin for the estimate's error
    // and for each thread.
    const auto need = [](SlurmStep& step, int processors, double bytes) {
        step.processors = std::max(step.processors, processors);
        step.memory_bytes = std::max(step.memory_bytes, 1.25 * bytes + 100e6 + 8e6 * processors);
    };
    const int processors =
        options.scene.threads > 0 ? options.scene.threads : processors_for(options, scene.image);
    const double still = memory_to_render_elsewhere(scene, warn);
    const double film = film_bytes(scene.image);
    if (options.command == "render") {
        need(job.shard, processors, still - film + film_bytes(scene.image, {0, options.slurm}));
        need(job.finish, processors, program_bytes + merge_bytes(scene.image));
    } else {
        // One frame is written while the next is traced. The last job renders any frame that has gone missing.
        need(job.shard, processors, still + film);
        need(job.finish, processors, still + film + video_bytes(scene.image.window()));
    }
}

}  // namespace

SlurmJob make_slurm_job(const Options& options, const std::vector<Description>& scenes, const Words& patterns,
                        const Warn& warn) {
    SlurmJob job{options.slurm, {}, {}, {}};
    for (const Description& scene : scenes) add_needs(job, options, scene, warn);
    if (options.scene.threads > 0)
        job.sbatch_options.push_back(fmt::format("--cpus-per-task={}", options.scene.threads));
    job.sbatch_options.insert(job.sbatch_options.end(), options.sbatch.begin(), options.sbatch.end());

    const std::string program = executable_path().string();
    Words words{program, options.command, as_operand(options.scene.input)};
    for (const std::string& word : options.scene.words()) words.push_back(word);
    std::string per_shard = fmt::format(" --shard={}/{}", task, options.slurm);
    if (!options.stats.empty() && is_stream(options.stats)) {
        per_shard += " --stats=" + shell_word(options.stats);
    } else if (!options.stats.empty()) {
        const std::filesystem::path stats = options.stats;
        per_shard += fmt::format(" --stats={}-{}{}", shell_word((stats.parent_path() / stats.stem()).string()),
                                 task, shell_word(stats.extension().string()));
    }

    if (options.command == "render") {
        const std::string folder = shell_word(as_operand(options.outputs[0]) + ".parts");
        const std::string part = fmt::format("{}/of-{}-", folder, options.slurm);
        words.push_back(fmt::format("--checkpoint-every={}", options.checkpoint_seconds));
        per_shard += fmt::format(" --output={}{}.exr", part, task);
        Words outputs;
        add_each(outputs, "--output", options.outputs);
        job.finish.command = fmt::format("{0} merge {1}*.exr {2} || exit\nrm -f {1}*.exr\nrmdir {3} || true",
                                         shell_word(program), part, shell_command(outputs), folder);
    } else {
        add_each(words, "--vary", options.vary);
        words.push_back(fmt::format("--frames={}", options.frames));
        if (!options.range.empty()) words.push_back("--range=" + options.range);
        if (options.no_spin) words.emplace_back("--no-spin");
        // The finishing step runs the unsharded command, which finds every frame done and only encodes the
        // videos.
        Words whole = words;
        add_each(words, "--output", patterns);
        add_each(whole, "--output", options.outputs);
        add_each(whole, "--video", options.videos);
        whole.push_back(fmt::format("--fps={}", options.fps));
        if (!options.videos.empty()) job.finish.command = "exec " + shell_command(whole);
    }
    job.shard.command = fmt::format("exec {}{}", shell_command(words), per_shard);
    return job;
}

}  // namespace filigree
