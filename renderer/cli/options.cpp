#include "renderer/cli/options.hpp"

#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include "primitives/text/words.hpp"
#include "renderer/batch/turntable.hpp"
#include "renderer/platform/home.hpp"

namespace filigree {
namespace {

CLI::Option* add_list(CLI::App& command, const std::string& names, std::vector<std::string>& values,
                      const std::string& type, const std::string& help) {
    return command.add_option(names, values, help)->type_name(type)->allow_extra_args(false)->take_all();
}

/// Unlike CLI11's own range, this refuses NaN.
CLI::Validator between(double low, double high) {
    return {[=](const std::string& text) {
                const double value = std::strtod(text.c_str(), nullptr);
                return value >= low && value <= high
                           ? ""
                           : fmt::format("{} is not from {:g} to {:g}", text, low, high);
            },
            ""};
}

/// Expands a leading ~, which a shell leaves alone in --output=~/a.png and in quotes. If the path is a frame
/// `pattern`, any % in the home folder's name is doubled to escape it.
void expand_tilde(std::string& path, bool pattern = false) {
    if (!path.starts_with('~') || (path != "~" && path.find('/') == std::string::npos)) return;
    const auto [home, rest] = split_home(path);
    path = (pattern ? replace_all(home, "%", "%%") : home) + rest;
}

CLI::App& add_command(CLI::App& app, const std::string& name, const std::string& summary,
                      const std::string& example) {
    CLI::App& command = *app.add_subcommand(name, summary);
    command.option_defaults()->take_last();
    command.footer("Example: filigree " + name + " " + example);
    return command;
}

void add_batch_flags(CLI::App& command, Options& options) {
    command.add_option("--stats", options.stats, "Write times, rays and peak memory as JSON")
        ->type_name("FILE");
    CLI::Option* shard =
        command.add_option("--shard", options.shard, "Do only share I of N, counted from 0")->type_name("I/N");
    CLI::Option* slurm = command.add_option("--slurm", options.slurm, "Submit N shards to Slurm")
                             ->type_name("N")
                             ->check(between(1, max_frames))
                             ->excludes(shard);
    add_list(command, "--sbatch", options.sbatch, "OPTION", "Pass an option on: --sbatch=--time=2:00:00")
        ->needs(slurm);
    command.add_flag("--dry-run", options.dry_run, "Print the Slurm script without submitting it")
        ->needs(slurm);
}

void add_animation_flags(CLI::App& command, Options& options) {
    add_list(command, "-o,--output", options.outputs, "PATTERN",
             "Such as frames/%04d.png; finished frames are kept");
    command.add_option("--frames", options.frames, "Frames in all (default: 120, or one for each file)")
        ->type_name("N")
        ->check(between(1, max_frames));
    command.add_option("--range", options.range, "Only frames A to B, counted from 0")->type_name("A:B");
    add_list(command, "--vary", options.vary, "KEY=A..B", "Sweep a number; A..B:log goes by equal ratios");
    command.add_flag("--no-spin", options.no_spin, "Hold the model still");
    add_list(command, "--video", options.videos, "FILE", "");
    command.add_flag("--alpha", options.scene.alpha, "Write .mp4, .webm, .mov or .gif; keep it transparent");
    command.add_option("--fps", options.fps, "Frames a second (default: 30)")
        ->type_name("N")
        ->check(between(0.01, 1000));
    options.scene.add_to(command);
    add_batch_flags(command, options);
}

void add_picture_commands(CLI::App& app, Options& options) {
    CLI::App& render =
        add_command(app, "render", "Render a still", "teapot -o teapot.png -o teapot.exr --size 2400x1800");
    add_list(render, "-o,--output", options.outputs, "FILE",
             ".png (the default), .exr, .tif, .jpg, .pdf, .svg");
    options.scene.add_to(render);
    options.scene.add_moment_to(render);
    render.add_flag("--alpha", options.scene.alpha, "Make the background transparent");
    render
        .add_option("--checkpoint-every", options.checkpoint_seconds,
                    "Seconds between checkpoints (default: 60)")
        ->type_name("S")
        ->check(between(0.01, 1e9));
    add_batch_flags(render, options);

    CLI::App& sheet = add_command(app, "sheet", "Render panels of several inputs or values",
                                  "teapot --vary object.0.iterations=0,1,2,3 -o sheet.png");
    add_list(sheet, "-o,--output", options.outputs, "FILE", ".png, .exr, .tif, .jpg, .pdf or .svg; may repeat")
        ->required();
    add_list(sheet, "--vary", options.vary, "KEY=V1,V2", "A panel for each value; a second makes a grid");
    sheet.add_flag("--own-cameras", options.own_cameras, "Frame each value's panel by itself");
    sheet.add_option("--columns", options.columns, "Panels in a row")->type_name("N")->check(between(1, 100));
    add_list(sheet, "--label", options.labels, "TEXT", "A panel's label; give one for each");
    sheet.add_option("--title", options.title, "A line above all the panels")->type_name("TEXT");
    CLI::Option* letters = sheet.add_flag("--letters", options.letters, "Mark the panels (a), (b)...");
    sheet.add_flag("--no-letters", options.no_letters, "Leave the panels of several inputs unmarked")
        ->excludes(letters);
    options.scene.add_to(sheet, true);
    options.scene.add_moment_to(sheet);

    add_animation_flags(add_command(app, "turntable", "Render a turning model as frames and video",
                                    "teapot -o frames/%04d.png --video teapot.mp4"),
                        options);
    add_animation_flags(add_command(app, "animate", "Play keyframes or a series of files as a film",
                                    "knitting --video knitting.mp4"),
                        options);

    CLI::App& view = add_command(app, "view", "Show a scene live in the browser, to drag and zoom", "teapot");
    view.add_option("--port", options.port, "On 127.0.0.1 (default: any that is free)")
        ->type_name("N")
        ->check(between(0, 65535));
    view.add_flag("--no-open", options.no_open, "Only print the address");
    options.scene.add_to(view);
    options.scene.add_moment_to(view);

    CLI::App& merge = add_command(app, "merge", "Join the parts made by render --shard",
                                  "part-0.exr part-1.exr -o whole.png");
    merge.add_option("PART", options.parts)->required()->take_all();
    add_list(merge, "-o,--output", options.outputs, "FILE", ".png, .exr, .tif, .jpg, .pdf or .svg; may repeat")
        ->required();
    merge.add_option("--threads", options.scene.threads, "Threads (default: all that may be used)")
        ->type_name("N")
        ->check(between(0, max_threads));
    merge.add_flag("-q,--quiet", options.scene.quiet, "Print only warnings and errors");
}

void add_data_commands(CLI::App& app, Options& options) {
    CLI::App& exporter =
        add_command(app, "export", "Write geometry or maps for other programs", "torus -o torus.stl --mm 80");
    add_list(exporter, "-o,--output", options.outputs, "FILE",
             ".ply, .stl, .obj or .glb; .bpt patches; .json maps")
        ->required();
    exporter.add_option("--sides", options.sides, "Sides of a tube or a bead (default: 12)")
        ->type_name("N")
        ->check(between(3, 256));
    exporter.add_option("--grid", options.grid, "Cells along an escape-time solid (default: 256)")
        ->type_name("N")
        ->check(between(min_mesh_grid, max_mesh_grid));
    exporter.add_option("--mm", options.millimetres, "Longest side of a mesh to print, in millimetres")
        ->type_name("SIZE")
        ->check(between(0.001, 1e6));
    options.scene.add_to(exporter);
    options.scene.add_moment_to(exporter);

    CLI::App& info = add_command(app, "info", "Say what a scene holds and will cost",
                                 "hilbert --set 'object.0.orders=[1,6]'");
    info.add_flag("--json", options.json, "Print JSON");
    info.add_flag("--measure", options.measure, "Add Lyapunov exponents and the dimension");
    options.scene.add_to(info);
    options.scene.add_moment_to(info);

    add_command(app, "scenes", "List the bundled scenes and systems", "| grep tea");
}

}  // namespace

std::optional<int> parse_options(Options& options, int argc, const char* const* argv) {
    CLI::App app("Filigree, a ray tracer for fractal primitives", "filigree");
    add_picture_commands(app, options);
    add_data_commands(app, options);
    app.footer(
        "INPUT is a scene file, a bundled scene or system, or a model: points, lines, a\n"
        "mesh, patches, an OBJ cage, a Fractint .ifs or .l file, or .json maps.\n\n"
        "Example: filigree render teapot -o teapot.png");
    if (const auto status = parse_command_line(app, argc, argv)) return status;
    options.command = app.get_subcommands().front()->get_name();
    for (std::string& path : options.outputs) expand_tilde(path, options.makes_frames());
    for (std::string& path : options.videos) expand_tilde(path);
    for (std::string& path : options.parts) expand_tilde(path);
    for (std::string& path : options.scene.inputs) expand_tilde(path);
    expand_tilde(options.stats);
    expand_tilde(options.scene.input);
    return std::nullopt;
}

}  // namespace filigree
