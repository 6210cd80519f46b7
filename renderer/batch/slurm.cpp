#include "renderer/batch/slurm.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "renderer/platform/process.hpp"

namespace filigree {
namespace {

/// The cluster's limits, as scontrol and sinfo report them. A limit that they do not report is unset.
struct Cluster {
    std::optional<int> max_array_size;
    std::optional<int> fewest_processors;
    std::optional<double> most_megabytes;
};

/// Queries the scontrol and sinfo that are in the same folder as `sbatch`.
Cluster ask_cluster(const std::filesystem::path& sbatch) {
    const auto ask = [&](std::vector<std::string> command) {
        command[0] = (sbatch.parent_path() / command[0]).string();
        std::error_code ignored;
        return std::istringstream(std::filesystem::exists(command[0], ignored) ? Process(command).wait().output
                                                                               : "");
    };
    Cluster cluster;
    std::istringstream settings = ask({"scontrol", "show", "config"});
    for (std::string word; settings >> word;) {
        if (int size = 0; word == "MaxArraySize" && settings >> word >> size) cluster.max_array_size = size;
    }
    std::istringstream nodes = ask({"sinfo", "--noheader", "--exact", "--format=%c %m"});
    int processors = 0;
    for (double megabytes = 0; nodes >> processors >> megabytes;) {
        cluster.fewest_processors = std::min(processors, cluster.fewest_processors.value_or(processors));
        cluster.most_megabytes = std::max(megabytes, cluster.most_megabytes.value_or(0));
    }
    return cluster;
}

void check_array_size(int shards, const Cluster& cluster, const Warn& warn) {
    constexpr int usual_limit = 1001;
    if (shards <= cluster.max_array_size.value_or(usual_limit)) return;
    if (cluster.max_array_size) {
        throw InputError(
            fmt::format("--slurm {} is more shards than this cluster's MaxArraySize, {}; use fewer, and "
                        "each will do more",
                        shards, *cluster.max_array_size));
    }
    warn(
        fmt::format("--slurm {} is more shards than Slurm's default MaxArraySize, {}, so sbatch may refuse it; "
                    "scontrol show config gives your cluster's",
                    shards, usual_limit));
}

/// Whether sbatch would read `name` as the long option `option`. It accepts any unambiguous prefix, of which
/// `shortest` is the shortest.
bool abbreviates(std::string_view name, std::string_view shortest, std::string_view option) {
    return name.starts_with(shortest) && option.starts_with(name);
}

/// Returns the option with any --quiet or -Q removed, since sbatch would then not print the job ID. The result
/// may be empty. Throws for an option under which sbatch would not queue the script.
std::string without_quiet(std::string option) {
    const std::string name = option.substr(0, option.find('='));
    if (abbreviates(name, "--qu", "--quiet")) return "";
    // Letters that take no value may share one dash.
    const std::size_t letters =
        option.starts_with('-') ? std::min(option.find_first_not_of("hHOQsvVW", 1), option.size()) : 0;
    if (option.find_first_of("hV") < letters || abbreviates(name, "--te", "--test-only") ||
        abbreviates(name, "--he", "--help") || abbreviates(name, "--usa", "--usage") ||
        abbreviates(name, "--vers", "--version") || abbreviates(name, "--wr", "--wrap")) {
        throw InputError(fmt::format(
            "with {}, sbatch would not queue the shards; leave it out, or give --dry-run to see the script",
            in_quotes("--sbatch=" + option)));
    }
    const auto end = option.begin() + static_cast<std::ptrdiff_t>(letters);
    option.erase(std::remove(option.begin(), end, 'Q'), end);
    return option == "-" ? "" : option;
}

/// Extracts the job ID from sbatch's output. A site's sbatch wrapper may print other text too, and on a
/// federation ";cluster" follows the ID.
std::optional<std::string> job_number(const std::string& output) {
    std::optional<std::string> number;
    std::istringstream lines(output);
    for (std::string line; std::getline(lines, line);) {
        constexpr std::string_view preamble = "Submitted batch job ";
        const bool is_sentence = line.starts_with(preamble);
        if (is_sentence) line.erase(0, preamble.size());
        line.resize(std::min(line.find_first_of(is_sentence ? " \r" : ";\r"), line.size()));
        if (!line.empty() && line.find_first_not_of("0123456789") == std::string::npos) number = line;
    }
    return number;
}

/// The user's sbatch options, with --array separated out: it applies only to the shards' job, and may only
/// limit how many of them run at once.
struct UserOptions {
    std::vector<std::string> words;
    std::string array;

    explicit UserOptions(const SlurmJob& job) : array(fmt::format("0-{}", job.shards - 1)) {
        const std::string range = array;
        for (auto word = job.sbatch_options.begin(); word != job.sbatch_options.end(); ++word) {
            const std::string name = word->substr(0, word->starts_with("--") ? word->find('=') : 2);
            if (name != "-a" && !abbreviates(name, "--ar", "--array")) {
                if (std::string kept = without_quiet(*word); !kept.empty() || word->empty())
                    words.push_back(std::move(kept));
                continue;
            }
            std::string value = word->substr(name.size());
            if (value.empty() && word + 1 != job.sbatch_options.end()) value = *++word;
            if (value.starts_with('=')) value.erase(0, 1);
            const std::string throttle = value.substr(value.starts_with(range) ? range.size() : 0);
            const bool throttles = throttle.size() > 1 && throttle[0] == '%' &&
                                   throttle.find_first_not_of("0123456789", 1) == std::string::npos;
            if (value != range && !throttles) {
                throw InputError(
                    fmt::format("--slurm {} makes the array {}, not {}; to run at most 4 shards at once, "
                                "give --sbatch=--array=%4",
                                job.shards, range, in_quotes(value)));
            }
            array = range + throttle;
        }
    }

    bool has(std::initializer_list<std::string_view> starts) const {
        return std::ranges::any_of(words, [&](const std::string& word) {
            return std::ranges::any_of(starts, [&](std::string_view start) { return word.starts_with(start); });
        });
    }
};

/// Returns the sbatch options that request a step's resources. A resource that the user has chosen is omitted
/// rather than overridden, since sbatch refuses --mem together with --mem-per-cpu.
std::vector<std::string> resource_options(const SlurmStep& step, const UserOptions& user,
                                          const Cluster& cluster) {
    // Otherwise the job would inherit the ulimits of the machine that submits it.
    std::vector<std::string> options{"--propagate=NONE"};
    if (!user.has({"-c", "--cpus-per-", "--exclusive"})) {
        options.push_back(
            fmt::format("--cpus-per-task={}",
                        std::min(step.processors, cluster.fewest_processors.value_or(step.processors))));
    }
    const bool chosen = user.has({"--mem=", "--mem-per-"}) || std::ranges::count(user.words, "--mem") > 0 ||
                        std::getenv("SBATCH_MEM_PER_NODE") != nullptr ||
                        std::getenv("SBATCH_MEM_PER_CPU") != nullptr;
    // A node whose memory was never configured claims 1 MB, and refuses a job that asks for more.
    if (!chosen && cluster.most_megabytes != 1.0)
        options.push_back(fmt::format("--mem={:.0f}M", std::ceil(step.memory_bytes / 0x1p20)));
    return options;
}

/// One sbatch command and the script that it is fed. Users' text goes only into quoted words of the script,
/// never into #SBATCH lines or Slurm's name patterns.
struct Submission {
    std::vector<std::string> arguments;
    std::string script;

    Submission(const SlurmJob& job, bool array, const Cluster& cluster = {})
        : arguments{"sbatch", "--parsable"} {
        if (array) {
            arguments.insert(arguments.end(), {"--job-name=filigree", "--output=filigree-%A_%a.log"});
        } else {
            arguments.insert(arguments.end(), {"--job-name=filigree-finish", "--output=filigree-%j.log",
                                               "--kill-on-invalid-dep=yes"});
        }
        const SlurmStep& step = array ? job.shard : job.finish;
        const UserOptions user(job);
        for (const std::string& option : resource_options(step, user, cluster)) arguments.push_back(option);
        arguments.insert(arguments.end(), user.words.begin(), user.words.end());
        if (array) arguments.push_back("--array=" + user.array);
        script = fmt::format("#!/bin/sh\ncd {} || exit 1\n{}\n",
                             shell_word(std::filesystem::current_path().string()), step.command);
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
        if (result.status != 0)
            throw std::runtime_error(fmt::format("sbatch refused the job (status {}): {}The command was: {}",
                                                 result.status, result.errors, shell_command(arguments)));
        if (const std::optional<std::string> number = job_number(result.output)) return *number;
        throw std::runtime_error(fmt::format(
            "sbatch gave no job's number, though it may have queued the job; look with squeue before "
            "you submit it again.\n{}{}The command was: {}",
            result.output, result.errors, shell_command(arguments)));
    }
};

}  // namespace

std::string slurm_script(const SlurmJob& job, const Warn& warn) {
    check_array_size(job.shards, {}, warn);
    const Submission array(job, true);
    std::string text = fmt::format("#!/bin/sh\nset -e\narray=$({} {})\necho \"${{array%%;*}}\"\n",
                                   shell_command(array.arguments), array.here_document());
    if (job.finish.command.empty()) return text;
    const Submission finish(job, false);
    return text + fmt::format("{} --dependency=\"afterok:${{array%%;*}}\" {}", shell_command(finish.arguments),
                              finish.here_document());
}

std::vector<std::string> submit_to_slurm(const SlurmJob& job, const Warn& warn) {
    const std::optional<std::filesystem::path> sbatch = find_program("sbatch");
    if (!sbatch)
        throw InputError(
            "--slurm needs Slurm's sbatch program, which is not on the PATH; --dry-run prints the script "
            "instead");
    const Cluster cluster = ask_cluster(*sbatch);
    check_array_size(job.shards, cluster, warn);
    std::vector<std::string> ids{Submission(job, true, cluster).submit()};
    if (job.finish.command.empty()) return ids;
    Submission finish(job, false, cluster);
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
