// Declares the flags shared by every command that takes a scene, and parses a command line.
#pragma once

#include <optional>

#include "renderer/api/request.hpp"

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace filigree {

inline constexpr int max_threads = 1024;

struct SceneFlags {
    std::string input;
    std::vector<std::string> inputs;  ///< In place of `input`, for a command that takes several.
    std::vector<std::string> sets;
    std::string size, width, samples, seed, entry, up, at;
    int threads = 0;
    bool quiet = false, alpha = false;

    void add_to(CLI::App& command, bool several_inputs = false);
    /// Adds --at, for commands that work on one moment of an animation.
    void add_moment_to(CLI::App& command);
    SceneRequest request() const;
    /// Returns these flags as command-line arguments, without the input, for running the command again
    /// elsewhere.
    std::vector<std::string> words() const;
};

/// Parses two non-negative integers with a separator between them, such as 3/8. `flag` and `form` (the expected
/// syntax) appear only in the error message.
std::array<int, 2> parse_pair(const std::string& text, char separator, const std::string& flag,
                              const std::string& form);

/// Returns an exit status if the program should end here: after help, the version, or bad usage.
std::optional<int> parse_command_line(CLI::App& app, int argc, const char* const* argv);

}  // namespace filigree
