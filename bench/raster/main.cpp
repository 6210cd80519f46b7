// The `filigree-bench` program: turns the command line into a comparison, and runs it.
#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include "bench/raster/report/comparison.hpp"
#include "bench/raster/report/findings.hpp"
#include "renderer/cli/console.hpp"
#include "renderer/cli/flags.hpp"
#include "renderer/platform/process.hpp"

namespace filigree::bench {
namespace {

struct Options {
    SceneFlags scene;
    std::string folder, depths;
    std::vector<std::string> sweeps{"depth", "size", "paper"};
    int repeats = 0;
    ComparisonJob job;
};

void add_raster_command(CLI::App& app, Options& options) {
    CLI::App& command = *app.add_subcommand("raster", "Time ray tracing beside OpenGL rasterization");
    command.option_defaults()->take_last();
    command.add_option("-o,--output", options.folder, "Folder for report.html, JSON, CSV, pictures and plots")
        ->type_name("DIR")
        ->required();
    command.add_option("--sweeps", options.sweeps, "Any of depth,size,paper (default: all three)")
        ->type_name("LIST")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->take_all()
        ->check(CLI::IsMember(options.sweeps));
    command.add_option("--depths", options.depths, "Iterations or orders to sweep, both ends included")
        ->type_name("A:B");
    command.add_option("--scales", options.job.scales, "Multiples of --size to sweep (default: 0.5,1,2)")
        ->type_name("LIST")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->take_all();
    command
        .add_option("--budget", options.job.rules.budget, "Stop a method whose frame takes longer (default: 1)")
        ->type_name("S");
    command.add_option("--repeats", options.repeats, "Timed runs (default: 5, or 3 of slow work)")
        ->type_name("N")
        ->check(CLI::Range(1, 1000));
    command
        .add_option("--paper-orders", options.job.paper_orders, "Last order of the paper's curves (default: 6)")
        ->type_name("N")
        ->check(CLI::Range(2, 9));
    options.scene.add_to(command);
    command.get_option("--samples")
        ->description(fmt::format("Samples a pixel, for every method (default: {})", default_samples));
    const std::string example = "Example: filigree-bench raster teapot -o teapot-raster --size 320x240";
    command.footer(example);
    app.footer(example);
}

void run(Options options, Session& session) {
    ComparisonJob& job = options.job;
    const auto wants = [&](const char* sweep) { return std::ranges::count(options.sweeps, sweep) > 0; };
    job.scene = options.scene.request();
    job.folder = options.folder;
    if (options.repeats > 0) job.rules.repeats = job.rules.least_repeats = options.repeats;
    job.sweeps_depth = wants("depth");
    job.sweeps_size = wants("size");
    job.remakes_paper = wants("paper");
    if (!options.depths.empty()) job.depths = parse_pair(options.depths, ':', "--depths", "A:B, such as 2:8");
    if (job.depths && !job.sweeps_depth) throw InputError("--depths needs depth among the --sweeps");
    if (!(job.rules.budget > 0 && job.rules.budget <= 1e6))
        throw InputError("--budget takes seconds, above 0 and up to 1000000");
    if (!std::ranges::all_of(job.scales, [](double scale) { return scale > 0 && scale <= 64; }))
        throw InputError("--scales takes numbers above 0 and up to 64");
    if (job.folder.empty()) throw InputError("-o needs the name of a folder");
    catch_interrupts();
    for (const std::string& finding : findings(compare_with_rasterization(job, session)))
        fmt::print("{}\n", finding);
    session.note(fmt::format("wrote {}", (job.folder / "report.html").string()));
}

}  // namespace
}  // namespace filigree::bench

int main(int argc, char** argv) {
    using namespace filigree;
    bench::Options options;
    CLI::App app("Filigree's benchmarks", "filigree-bench");
    bench::add_raster_command(app, options);
    if (const auto status = parse_command_line(app, argc, argv)) return *status;
    options.job.command = "filigree-bench " + shell_command({argv + 1, argv + argc});
    Console console("filigree-bench", options.scene.quiet);
    return run_command(console, options.scene.threads, [&](Session& session) { bench::run(options, session); });
}
