// Makes the Session for work that is being timed.
#pragma once

#include "renderer/cli/console.hpp"

namespace filigree::bench {

/// Returns a session that reports nothing, and is cancelled by Ctrl-C.
inline Session quiet_session() {
    Session session;
    session.cancel = signal_cancel();
    return session;
}

}  // namespace filigree::bench
