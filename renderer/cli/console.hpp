// Prints messages and progress on standard error. Progress is a bar on a terminal, and plain lines elsewhere.
#pragma once

#include <set>

#include "renderer/platform/session.hpp"

namespace filigree {

class Console {
public:
    /// `quiet` leaves only warnings and errors.
    Console(std::string program, bool quiet);

    /// Returns a session whose warnings, notes and progress go to this console, which must outlive it.
    Session session();
    void error(const std::string& message);

private:
    void say(const std::string& line);
    void progress(double share);

    std::string program_;
    bool quiet_, terminal_;
    bool bar_shown_ = false, finished_ = false;
    std::set<std::string> warnings_;
    Clock::time_point start_, last_shown_;
    double start_share_ = -1;
};

/// Runs a command on `threads` threads (0 for the default), reports any failure, and returns the exit status.
int run_command(Console& console, int threads, const std::function<void(Session&)>& command);

/// Makes Ctrl-C, SIGTERM, and the signals of a lost terminal or a batch system ask the work to stop. A second
/// Ctrl-C or SIGTERM ends the process at once. SIGPIPE is ignored, so the work carries on if the program
/// reading its messages exits.
void catch_interrupts();

/// Returns the cancellation flag that is set by the signals which catch_interrupts() handles.
Cancel signal_cancel();

}  // namespace filigree
