// Wraps one request's socket as a cpp-httplib stream. It limits the request's length and duration, which the
// library does not.
#pragma once

#include "renderer/platform/session.hpp"
#include "renderer/server/http.hpp"

namespace filigree {

inline constexpr std::size_t most_body_bytes = 4096;

class Connection final : public httplib::Stream {
public:
    enum class Head { missing, too_long, taken };

    /// Owns the socket.
    explicit Connection(socket_t accepted);
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    // NOLINTBEGIN(modernize-use-override): which of these a Stream has depends on the library's version.
    ~Connection();

    /// Receives the request line and headers, which `read` then returns without the Cookie headers. Any cookies
    /// belong to other programs, since a browser sends those of localhost to every port, and they may exceed
    /// the library's size limit.
    Head take_head();

    ssize_t read(char* bytes, std::size_t size);
    ssize_t write(const char* bytes, std::size_t size);
    socket_t socket() const { return socket_; }

    // Reading and writing do their own waiting, and nothing asks for the addresses.
    bool is_readable() const { return true; }
    bool is_writable() const { return true; }
    bool wait_readable() const { return true; }
    bool wait_writable() const { return true; }
    void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const {}
    void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const {}
    time_t duration() const { return 0; }
    // NOLINTEND(modernize-use-override)

private:
    /// Appends bytes from the socket to `unread_`. Returns false once the client has stopped sending or the
    /// time limit has passed.
    bool receive();

    socket_t socket_;
    Clock::time_point start_ = Clock::now();
    std::string unread_;
    std::size_t allowance_ = 0;  // How many more bytes `read` may give.
};

}  // namespace filigree
