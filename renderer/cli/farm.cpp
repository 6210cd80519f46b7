#include "renderer/cli/farm.hpp"

#include <fmt/format.h>

#include "renderer/jobs/process.hpp"
#include "renderer/scene/resources.hpp"

namespace filigree {
namespace {

using Words = std::vector<std::string>;

constexpr const char* task = "\"$SLURM_ARRAY_TASK_ID\"";

void add_each(Words& words, const std::string& flag, const Words& values) {
    for (const std::string& value : values) words.push_back(fmt::format("{}={}", flag, value));
}

/// So that a name is never taken for a flag.
std::string as_operand(const std::string& name) {
    return name.starts_with('-') ? "./" + name : name;
}

}  // namespace

SlurmJob farm_job(const Options& options) {
    SlurmJob job{options.slurm, {}, {}, {}};
    if (options.scene.threads > 0)
        job.sbatch_options.push_back(fmt::format("--cpus-per-task={}", options.scene.threads));
    job.sbatch_options.insert(job.sbatch_options.end(), options.sbatch.begin(), options.sbatch.end());

    const std::string program = executable_path().string();
    Words words{program, options.command, as_operand(options.scene.input)};
    for (const std::string& word : options.scene.words()) words.push_back(word);
    std::string per_shard = fmt::format(" --shard={}/{}", task, options.slurm);
    if (!options.stats.empty()) {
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
        job.finish_command = fmt::format("{0} merge {1}*.exr {2} || exit\nrm -f {1}*.exr\nrmdir {3} || true",
                                         shell_word(program), part, shell_command(outputs), folder);
    } else {
        add_each(words, "--output", options.outputs);
        add_each(words, "--vary", options.vary);
        words.push_back(fmt::format("--frames={}", options.frames));
        if (!options.range.empty()) words.push_back("--range=" + options.range);
        if (options.no_spin) words.emplace_back("--no-spin");
        // The whole command finds every frame done, and only encodes.
        Words whole = words;
        add_each(whole, "--video", options.videos);
        whole.push_back(fmt::format("--fps={}", options.fps));
        if (!options.videos.empty()) job.finish_command = "exec " + shell_command(whole);
    }
    job.shard_command = fmt::format("exec {}{}", shell_command(words), per_shard);
    return job;
}

}  // namespace filigree
