#include "renderer/jobs/slurm.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "primitives/base/error.hpp"
#include "renderer/jobs/process.hpp"

namespace filigree {
namespace {

/// Users' text goes only into quoted words of the script, never into #SBATCH lines or Slurm's name patterns.
struct Submission {
    std::vector<std::string> arguments;
    std::string script;

    Submission(const SlurmJob& job, bool array) : arguments{"sbatch", "--parsable"} {
        if (array) {
            arguments.insert(arguments.end(), {"--job-name=filigree", "--output=filigree-%A_%a.log"});
        } else {
            arguments.insert(arguments.end(), {"--job-name=filigree-finish", "--output=filigree-%j.log",
                                               "--kill-on-invalid-dep=yes"});
        }
        arguments.insert(arguments.end(), job.sbatch_options.begin(), job.sbatch_options.end());
        if (array) arguments.push_back(fmt::format("--array=0-{}", job.shards - 1));
        script = fmt::format("#!/bin/sh\ncd {} || exit 1\n{}\n",
                             shell_word(std::filesystem::current_path().string()),
                             array ? job.shard_command : job.finish_command);
    }

    std::string here_document() const {
        std::string end = "END";
        while (script.find(end) != std::string::npos) end += '_';
        return fmt::format("<<'{}'\n{}{}\n", end, script, end);
    }

    std::string submit() const {
        Process sbatch(arguments);
        sbatch.write(script);
        const Process::Result result = sbatch.wait();
        // On a federation, the number is followed by ";cluster".
        std::string id = result.output.substr(0, result.output.find_first_of(";\n"));
        if (result.status != 0 || id.empty())
            throw std::runtime_error(
                fmt::format("sbatch refused the job (status {}): {}", result.status, result.errors));
        return id;
    }
};

}  // namespace

std::string slurm_script(const SlurmJob& job) {
    const Submission array(job, true);
    std::string text = fmt::format("#!/bin/sh\nset -e\narray=$({} {})\necho \"${{array%%;*}}\"\n",
                                   shell_command(array.arguments), array.here_document());
    if (job.finish_command.empty()) return text;
    const Submission finish(job, false);
    return text + fmt::format("{} --dependency=\"afterok:${{array%%;*}}\" {}", shell_command(finish.arguments),
                              finish.here_document());
}

std::vector<std::string> submit_to_slurm(const SlurmJob& job) {
    if (!is_on_path("sbatch"))
        throw InputError(
            "--slurm needs Slurm's sbatch program, which is not on the PATH; --dry-run prints the script "
            "instead");
    std::vector<std::string> ids{Submission(job, true).submit()};
    if (job.finish_command.empty()) return ids;
    Submission finish(job, false);
    finish.arguments.push_back("--dependency=afterok:" + ids[0]);
    try {
        ids.push_back(finish.submit());
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(
            fmt::format("the shards are job {}, but for the job that finishes them, {}", ids[0], error.what()));
    }
    return ids;
}

}  // namespace filigree
