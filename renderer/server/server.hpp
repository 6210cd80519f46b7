// The `view` command: serves a page that shows a scene live.
#pragma once

#include "renderer/api/request.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

struct ViewJob {
    SceneRequest request;
    std::vector<std::string> flags;  ///< The command-line flags that produce `request`, except for --at.
    int port = 0;                    ///< 0 chooses any free port.
};

/// Serves the live view, and calls `ready` with the page's URL. It runs until the session is cancelled, and
/// then throws Interrupted.
void serve_view(const ViewJob& job, Session& session, const std::function<void(const std::string&)>& ready);

}  // namespace filigree
