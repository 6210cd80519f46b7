// An HTTP server that answers only its own page: on loopback, with its token, and in small requests.
#pragma once

#include "renderer/server/http.hpp"

namespace filigree {

class GuardedServer final : public httplib::Server {
public:
    /// Binds to 127.0.0.1; port 0 is any that is free.
    explicit GuardedServer(int port);

    const std::string& token() const { return token_; }
    /// Returns the page's URL, including the token.
    std::string address() const;

private:
    /// Returns the HTTP status with which to refuse the request, or 0 if it is allowed.
    int refusal(const httplib::Request& request) const;
    bool process_and_close_socket(socket_t socket) override;

    std::string token_;
    int port_;
};

}  // namespace filigree
