#include "renderer/cli/flags.hpp"

#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include <charconv>
#include <utility>

#include "primitives/base/error.hpp"
#include "renderer/batch/vary.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/keys/typed_value.hpp"
#include "renderer/platform/bundled.hpp"

namespace filigree {
namespace {

/// Formats help with one line per flag, so that each command's help fits a screen and looks the same in every
/// version of CLI11.
class PlainFormatter : public CLI::FormatterBase {
public:
    std::string make_help(const CLI::App* app, std::string /*name*/,
                          CLI::AppFormatMode /*mode*/) const override {
        const auto row = [](const std::string& left, const std::string& right) {
            return fmt::format("  {:<22} {}\n", left, right);
        };
        const CLI::App* parent = app->get_parent();
        std::string usage =
            parent != nullptr ? parent->get_name() + " " + app->get_name() : app->get_name() + " COMMAND";
        std::string rows, shared;  // A flag with no description shares the row of the next.
        for (const CLI::Option* option : app->get_options()) {
            if (option->get_positional()) {
                usage += " " + option->get_name(true) + (option->get_expected_max() > 1 ? "..." : "");
            } else if (option->get_description().empty()) {
                shared = flag_text(*option) + ", ";
            } else if (option != app->get_help_ptr() || parent == nullptr) {
                rows += row(std::exchange(shared, "") + flag_text(*option), option->get_description());
            }
        }
        if (!rows.empty()) usage += " [FLAGS]";
        if (parent == nullptr) rows += "\nCommands:\n";
        for (const CLI::App* command : app->get_subcommands({}))
            rows += row(command->get_name(), command->get_description());
        // The blank line above the footer gives way where the help would not fit a screen of 24 lines.
        if (std::ranges::count(rows, '\n') < 21) rows += '\n';
        return fmt::format("{}\nUsage: {}\n{}{}\n", app->get_description(), usage, rows, app->get_footer());
    }

private:
    static std::string flag_text(const CLI::Option& option) {
        std::string text = option.get_snames().empty() ? "" : "-" + option.get_snames()[0] + ", ";
        text += option.get_name();
        // CLI11 appends its validators' descriptions to the value's type name, after a colon; they are cut off.
        const std::string value = option.get_type_name();
        const std::size_t end = value == "A:B" ? value.size() : value.find(':');
        return option.get_expected_max() == 0 ? text : text + " " + value.substr(0, end);
    }
};

bool names_an_input(const std::string& word) {
    std::error_code ignored;
    return word.find_first_of("./") != std::string::npos || std::filesystem::is_regular_file(word, ignored) ||
           find_word(word, bundled_names());
}

/// The cause of a parse error, with the nearest command or flag for a word that is unknown.
std::string usage_cause(CLI::App& app, const CLI::ParseError& error) {
    CLI::App& command = app.get_subcommands().empty() ? app : *app.get_subcommands().front();
    for (const std::string& word : app.remaining(true)) {
        std::vector<std::string> known;
        if (word.starts_with('-') && word != "--") {
            for (const CLI::Option* option :
                 command.get_options([](const CLI::Option* o) { return o->nonpositional(); }))
                known.push_back(option->get_name());
            return fmt::format("there is no flag {}{}", in_quotes(word),
                               suggestion(word.substr(0, word.find('=')), known));
        }
        if (&command != &app && word.find('=') != std::string::npos)
            return fmt::format("{} needs a flag before it, such as --set", in_quotes(word));
        if (std::error_code ignored; &command != &app && std::filesystem::is_regular_file(word, ignored))
            return fmt::format(
                "{} takes one INPUT, and {} is a second; put the pattern of a series in quotes, as in "
                "'run/step-*.csv'",
                command.get_name(), in_quotes(word));
        if (&command != &app) continue;
        for (const CLI::App* candidate : app.get_subcommands({})) known.push_back(candidate->get_name());
        if (names_an_input(word) && !known.empty()) {
            return fmt::format("a command must come before {}, as in: {} {} {}", in_quotes(word),
                               app.get_name(), known.front(), word);
        }
        return fmt::format("there is no command {}{}", in_quotes(word), suggestion(word, known));
    }
    return error.what();
}

}  // namespace

void SceneFlags::add_to(CLI::App& command, bool several_inputs) {
    (several_inputs ? command.add_option("INPUT", inputs)->take_all() : command.add_option("INPUT", input))
        ->required();
    command.add_option("--set", sets, "Change a scene key, such as object.0.iterations=8")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false)
        ->take_all();
    command.add_option("--size", size, "Pixels")->type_name("WxH");
    command.add_option("--width", width, "Of the whole figure, such as 183mm")->type_name("LENGTH");
    command.add_option("--samples", samples, "Samples a pixel")->type_name("N");
    command.add_option("--seed", seed, "Seed of the samples and of the chaos game")->type_name("N");
    command.add_option("--entry", entry, "The entry of a bare .ifs, .l or .npz file")->type_name("NAME");
    command.add_option("--up", up, "The axis of a bare model that points up")
        ->type_name("x|y|z")
        ->transform(CLI::IsMember({"x", "y", "z"}, CLI::ignore_case));
    command.add_option("--threads", threads, "Threads (default: all that may be used)")
        ->type_name("N")
        ->check(CLI::Range(0, max_threads));
    command.add_flag("-q,--quiet", quiet, "Print only warnings and errors");
}

void SceneFlags::add_moment_to(CLI::App& command) {
    command.add_option("--at", at, "A moment of the keyframes, from 0 to 1")->type_name("T");
}

SceneRequest SceneFlags::request() const {
    SceneRequest result{input, {}, entry};
    if (!up.empty()) result.up = up[0];
    if (!at.empty()) result.at = parse_moment(at, "--at");
    for (const std::string& assignment : sets)
        result.overrides.push_back(parse_assignment(assignment, "--set"));
    if (!size.empty()) {
        if (split_pixels(size).size() != 2)
            throw InputError(fmt::format("--size takes WxH, such as 1920x1080, not {}", in_quotes(size)));
        result.overrides.push_back({"image.size", size, true});
    }
    if (!width.empty()) result.overrides.push_back({"image.width", width, true});
    if (alpha) result.overrides.push_back({"image.transparent", "true"});
    if (!samples.empty()) result.overrides.push_back({"image.samples", samples});
    if (!seed.empty()) result.overrides.push_back({"image.seed", seed});
    return result;
}

std::vector<std::string> SceneFlags::words() const {
    std::vector<std::string> result;
    const auto add = [&](const char* flag, const std::string& value) {
        if (!value.empty()) result.push_back(fmt::format("{}={}", flag, value));
    };
    for (const std::string& assignment : sets) add("--set", assignment);
    add("--size", size);
    add("--width", width);
    add("--samples", samples);
    add("--seed", seed);
    add("--entry", entry);
    add("--up", up);
    add("--at", at);
    add("--threads", threads > 0 ? std::to_string(threads) : "");
    if (alpha) result.emplace_back("--alpha");
    if (quiet) result.emplace_back("--quiet");
    return result;
}

std::array<int, 2> parse_pair(const std::string& text, char separator, const std::string& flag,
                              const std::string& form) {
    std::array<int, 2> pair{-1, -1};
    const char* end = text.data() + text.size();
    const char* middle = std::from_chars(text.data(), end, pair[0]).ptr;
    if (middle == end || *middle != separator || std::from_chars(middle + 1, end, pair[1]).ptr != end ||
        pair[0] < 0 || pair[1] < 0) {
        throw InputError(fmt::format("{} takes {}, not {}", flag, form, in_quotes(text)));
    }
    return pair;
}

std::optional<int> parse_command_line(CLI::App& app, int argc, const char* const* argv) {
    const auto formatter = std::make_shared<PlainFormatter>();
    app.formatter(formatter);
    app.require_subcommand(1);
    app.set_version_flag("--version", fmt::format("{} " FILIGREE_VERSION, app.get_name()), "Print the version");
    for (CLI::App* command : app.get_subcommands({})) command->formatter(formatter);
    try {
        app.parse(argc, argv);
        return std::nullopt;
    } catch (const CLI::ParseError& error) {
        if (error.get_exit_code() == 0) return app.exit(error);
        const std::string command =
            app.get_subcommands().empty() ? "" : " " + app.get_subcommands().front()->get_name();
        const std::string message = fmt::format("{0}: error: {1}\nSee {0}{2} --help.\n", app.get_name(),
                                                usage_cause(app, error), command);
        std::fputs((argc == 1 ? app.help() : message).c_str(), stderr);
        return 2;
    }
}

}  // namespace filigree
