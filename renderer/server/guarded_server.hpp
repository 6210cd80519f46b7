// An HTTP server that answers only its own page: on loopback, with its token, and in small requests.
#pragma once

#include "renderer/server/http.hpp"

namespace filigree {

class GuardedServer final : public httplib::Server {
public:
    /// Binds to 127.0.0.1; port 0 is any that is free.
    explicit GuardedServer(int port);

    const std::string& token() const { return token_; }
    /// With the token.
    std::string address() const;

private:
    /// An HTTP status, or 0 for a request that may pass.
    int refusal(const httplib::Request& request) const;
    bool process_and_close_socket(socket_t socket) override;

    std::string token_;
    int port_;
};

}  // namespace filigree
