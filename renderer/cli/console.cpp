#include "renderer/cli/console.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/ioctl.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>
#include <unistd.h>

#include <csignal>
#include <utility>

#include "primitives/base/cancel.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {
namespace {

std::string duration_text(double seconds) {
    const auto whole = static_cast<long>(std::min(std::ceil(seconds), 1e9));
    if (whole < 60) return fmt::format("{} s", whole);
    return whole < 3600 ? fmt::format("{} min {:02} s", whole / 60, whole % 60)
                        : fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

int bar_width() {
    winsize size{};
    const int columns = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
    return std::clamp(columns - 30, 4, 40);
}

void put(const std::string& text) {
    std::fputs(text.c_str(), stderr);
}

/// Set by on_signal(). It is a global because a signal handler can reach nothing else.
std::atomic<bool> signalled = false;

void on_signal(int number) {
    signalled = true;
    // Only a repeated SIGINT or SIGTERM forces an exit. Other signals come in succession by themselves: SIGXCPU
    // repeats each second, and a batch system's warning signal is followed by SIGTERM.
    if (number != SIGINT && number != SIGTERM) return;
    // Some supervisors signal a process and then its group, so a repeat counts only after a moment.
    static std::atomic<std::time_t> first = 0;
    std::time_t earlier = 0;
    if (!first.compare_exchange_strong(earlier, std::time(nullptr)) && std::time(nullptr) > earlier + 1)
        _exit(130);
}

/// Opens /dev/null in place of any closed standard stream. Otherwise an output file could be given that
/// stream's descriptor, and messages would be written into the file.
void fill_closed_streams() {
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDONLY);
    }
}

/// Returns the default thread count, capped at SLURM_CPUS_PER_TASK, because Slurm may be set up not to confine
/// a job to the processors that it was given.
int threads_allowed() {
    const char* allotted = std::getenv("SLURM_CPUS_PER_TASK");
    const long count = allotted != nullptr ? std::strtol(allotted, nullptr, 10) : 0;
    return count > 0 ? static_cast<int>(std::min<long>(count, default_threads())) : default_threads();
}

}  // namespace

Console::Console(std::string program, bool quiet)
    : program_(std::move(program)), quiet_(quiet), terminal_(isatty(STDERR_FILENO) != 0) {}

Session Console::session() {
    Session session;
    session.cancel = signal_cancel();
    session.warn = [this](const std::string& message) {
        if (warnings_.insert(message).second) say(fmt::format("{}: warning: {}", program_, message));
    };
    if (quiet_) return session;
    session.note = [this](const std::string& message) { say(message); };
    session.progress = [this](double share) { progress(share); };
    return session;
}

void Console::error(const std::string& message) {
    say(fmt::format("{}: {}", program_, message));
}

void Console::say(const std::string& line) {
    put((bar_shown_ ? "\r\033[K" : "") + line + "\n");
    bar_shown_ = false;
}

void Console::progress(double share) {
    if (start_share_ < 0) {
        start_ = last_shown_ = Clock::now();
        start_share_ = share;
    }
    const double elapsed = seconds_since(start_);
    if (share >= 1) {
        if (!std::exchange(finished_, true))
            say(fmt::format("rendered 100% in {}",
                            elapsed < 60 ? fmt::format("{:.1f} s", elapsed) : duration_text(elapsed)));
        return;
    }
    // Progress restored from a checkpoint arrives in the first instant, so it is left out of the estimate of
    // the time remaining.
    if (elapsed < 0.05) start_share_ = share;
    const double interval = terminal_ ? 0.1 : std::clamp(elapsed / 4, 2.0, 60.0);
    if (seconds_since(last_shown_) < interval || share <= start_share_) return;
    last_shown_ = Clock::now();
    const std::string state = fmt::format("{:3.0f}%, {} left", std::floor(100 * share),
                                          duration_text(elapsed * (1 - share) / (share - start_share_)));
    if (!terminal_) {
        say("rendering " + state);
        return;
    }
    const int width = bar_width();
    put(fmt::format("\r[{:-<{}}] {}\033[K", std::string(static_cast<std::size_t>(share * width), '#'), width,
                    state));
    bar_shown_ = true;
}

int run_command(Console& console, int threads, const std::function<void(Session&)>& command) {
    // A limit on file size then fails a write, as a full disk does, rather than killing the process.
    std::signal(SIGXFSZ, SIG_IGN);
    fill_closed_streams();
    try {
        const int count = threads > 0 ? threads : threads_allowed();
        check_threads(count);
        const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, count);
        Session session = console.session();
        tbb::task_arena(count).execute([&] { command(session); });
        if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write to standard output");
        return 0;
    } catch (const Interrupted& stop) {
        console.error(stop.what());
        return 130;
    } catch (const InputError& error) {
        console.error(fmt::format("error: {}", error.what()));
        return 2;
    } catch (const std::bad_alloc&) {
        console.error("error: out of memory; filigree info shows what the scene needs");
    } catch (const std::exception& error) {
        console.error(fmt::format("error: {}", error.what()));
    }
    return 1;
}

void catch_interrupts() {
    struct sigaction action {};
    action.sa_handler = on_signal;
    action.sa_flags = SA_RESTART;
    for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
    for (const int number : {SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU, SIGALRM}) {
        // A signal that is already ignored, as SIGHUP is under nohup, stays ignored.
        struct sigaction before {};
        sigaction(number, nullptr, &before);
        if (before.sa_handler != SIG_IGN) sigaction(number, &action, nullptr);
    }
    std::signal(SIGPIPE, SIG_IGN);
}

Cancel signal_cancel() {
    return Cancel(signalled);
}

}  // namespace filigree
