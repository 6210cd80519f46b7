// The `view` command: serves a page that shows a scene live.
#pragma once

#include "renderer/api/request.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

struct ViewJob {
    SceneRequest request;
    std::vector<std::string> flags;  ///< That make the request, but for its moment.
    int port = 0;                    ///< 0 is any that is free.
};

/// `ready` is given the page's address. It ends, by throwing Interrupted, only at the session's cancel.
void serve_view(const ViewJob& job, Session& session, const std::function<void(const std::string&)>& ready);

}  // namespace filigree
