// A session for the work that is timed.
#pragma once

#include "renderer/cli/console.hpp"

namespace filigree::bench {

/// It reports nothing, and stops at Ctrl-C.
inline Session quiet_session() {
    Session session;
    session.cancel = signal_cancel();
    return session;
}

}  // namespace filigree::bench
