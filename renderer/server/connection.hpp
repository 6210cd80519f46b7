// One request's socket, as a stream for cpp-httplib. The library would read a request of any length and at any
// pace, so this limits both.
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

    /// Receives the request's head, which `read` then gives without its cookies. Those are other programs',
    /// since a browser sends the cookies of localhost to every port, and they may be more than the library
    /// takes.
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
    /// Adds to what is unread. It fails once the client has finished, or has had its time.
    bool receive();

    socket_t socket_;
    Clock::time_point start_ = Clock::now();
    std::string unread_;
    std::size_t allowance_ = 0;  // How many more bytes `read` may give.
};

}  // namespace filigree
