#include "renderer/platform/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <sstream>
#include <system_error>

namespace filigree {
namespace {

std::FILE* memory_file() {
    return fdopen(memfd_create("output", MFD_CLOEXEC), "w+");
}

std::string contents(std::FILE* file) {
    std::string text;
    std::array<char, 4096> buffer{};
    std::rewind(file);
    while (const std::size_t size = std::fread(buffer.data(), 1, buffer.size(), file))
        text.append(buffer.data(), size);
    return text;
}

}  // namespace

std::optional<std::filesystem::path> find_program(const std::string& program) {
    const char* path = std::getenv("PATH");
    std::istringstream folders(path != nullptr ? path : "/usr/bin:/bin");
    for (std::string folder; std::getline(folders, folder, ':');) {
        std::filesystem::path file = std::filesystem::path(folder.empty() ? "." : folder) / program;
        if (access(file.c_str(), X_OK) == 0) return file;
    }
    return std::nullopt;
}

Process::Process(const std::vector<std::string>& arguments) : output_(memory_file()), errors_(memory_file()) {
    // A socket rather than a pipe, since writing to one whose reader has gone need not raise SIGPIPE.
    std::array<int, 2> ends{};
    if (!output_ || !errors_ || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
        throw std::system_error(errno, std::generic_category(), "cannot run " + arguments[0]);
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(output_.get()), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(errors_.get()), STDERR_FILENO);
    std::vector<std::string> copies = arguments;
    std::vector<char*> pointers;
    pointers.reserve(copies.size() + 1);
    for (std::string& argument : copies) pointers.push_back(argument.data());
    pointers.push_back(nullptr);
    const int error = posix_spawnp(&id_, pointers[0], &actions, nullptr, pointers.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[0]);
    input_ = ends[1];
    if (error != 0) {
        close(input_);
        throw std::system_error(error, std::generic_category(), "cannot run " + arguments[0]);
    }
}

Process::~Process() {
    if (input_ < 0) return;
    signal(SIGKILL);
    close(input_);
    waitpid(id_, nullptr, 0);
}

bool Process::write(std::string_view bytes) const {
    while (!bytes.empty()) {
        const ssize_t sent = send(input_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR) return false;
        if (sent > 0) bytes.remove_prefix(static_cast<std::size_t>(sent));
    }
    return true;
}

void Process::signal(int number) const {
    kill(id_, number);
}

Process::Result Process::wait() {
    close(input_);
    input_ = -1;
    int status = 0;
    while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
    }
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), contents(output_.get()),
            contents(errors_.get())};
}

std::string shell_word(const std::string& text) {
    if (!text.empty() &&
        text.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=%./:,") ==
            std::string::npos)
        return text;
    std::string word = "'";
    for (const char c : text) word += c == '\'' ? "'\\''" : std::string(1, c);
    return word + "'";
}

std::string shell_command(const std::vector<std::string>& arguments) {
    std::string command;
    for (const std::string& argument : arguments)
        command.append(command.empty() ? "" : " ").append(shell_word(argument));
    return command;
}

void open_in_browser(const std::string& address) {
    // Without a display, xdg-open would start a text browser in this terminal.
    const bool has_desktop = std::getenv("DISPLAY") != nullptr || std::getenv("WAYLAND_DISPLAY") != nullptr;
    if (has_desktop && is_on_path("xdg-open") && is_on_path("setsid"))
        Process({"setsid", "--fork", "xdg-open", address}).wait();
}

}  // namespace filigree
