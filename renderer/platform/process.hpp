// Runs another program, with its arguments passed as they are and never through a shell.
#pragma once

#include <sys/types.h>

#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace filigree {

/// Where the program is on the PATH.
std::optional<std::filesystem::path> find_program(const std::string& program);

inline bool is_on_path(const std::string& program) {
    return find_program(program).has_value();
}

class Process {
public:
    struct Result {
        int status;  ///< The exit status, or 128 plus the number of the signal that ended the program.
        std::string output, errors;
    };

    explicit Process(const std::vector<std::string>& arguments);
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    /// Kills the program if it has not been waited for.
    ~Process();

    /// Writes to the program's standard input. Returns false if it has stopped reading.
    bool write(std::string_view bytes) const;
    void signal(int number) const;
    /// Closes the program's standard input, and waits for it to exit.
    Result wait();

private:
    struct Close {
        void operator()(std::FILE* file) const { std::fclose(file); }
    };
    // Its output goes to files, which cannot fill up and block it as pipes would.
    std::unique_ptr<std::FILE, Close> output_, errors_;
    int input_ = -1;
    pid_t id_ = -1;
};

/// Quotes `text`, if necessary, so that a POSIX shell reads it as one word.
std::string shell_word(const std::string& text);

std::string shell_command(const std::vector<std::string>& arguments);

/// Asks the desktop, if there is one, to show a web address. It does not wait, and a failure is passed over.
void open_in_browser(const std::string& address);

}  // namespace filigree
