#include "renderer/server/connection.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

namespace filigree {

namespace {

/// cpp-httplib accepts no line longer than most_line_bytes. The limit for cookies allows for browsers, which
/// keep up to 180 cookies of 4 kB for a host.
constexpr std::size_t most_line_bytes = 8192, most_head_bytes = 32768, most_cookie_bytes = 1 << 20;
constexpr double seconds_for_request = 2;
constexpr timeval time_for_writing{30, 0};

}  // namespace

Connection::Connection(socket_t accepted) : socket_(accepted) {
    setsockopt(socket_, SOL_SOCKET, SO_SNDTIMEO, &time_for_writing, sizeof time_for_writing);
}

/// Drains the socket first: closing it with bytes unread resets the connection, and the client may then lose
/// the response.
Connection::~Connection() {
    shutdown(socket_, SHUT_WR);
    start_ = Clock::now();
    while (receive()) unread_.clear();
    close(socket_);
}

bool Connection::receive() {
    std::array<char, 16384> bytes{};
    while (seconds_since(start_) < seconds_for_request) {
        pollfd waiting{socket_, POLLIN, 0};
        if (poll(&waiting, 1, 100) <= 0) continue;
        const ssize_t size = recv(socket_, bytes.data(), bytes.size(), MSG_DONTWAIT);
        if (size < 0 && (errno == EINTR || errno == EAGAIN)) continue;
        if (size > 0) unread_.append(bytes.data(), size);
        return size > 0;
    }
    return false;
}

Connection::Head Connection::take_head() {
    std::string head;
    std::size_t cookie_bytes = 0;
    while (!head.ends_with("\n\r\n")) {
        const std::size_t end = unread_.find('\n'), size = end == std::string::npos ? unread_.size() : end + 1;
        const bool is_cookie = !head.empty() && lower_case(unread_.substr(0, 7)) == "cookie:";
        if (is_cookie ? cookie_bytes + size > most_cookie_bytes
                      : size > most_line_bytes || head.size() + size > most_head_bytes)
            return Head::too_long;
        if (end == std::string::npos) {
            if (!receive()) return Head::missing;
            continue;
        }
        if (is_cookie) {
            cookie_bytes += size;
        } else {
            head.append(unread_, 0, size);
        }
        unread_.erase(0, size);
    }
    unread_.insert(0, head);
    allowance_ = head.size() + most_body_bytes;
    return Head::taken;
}

ssize_t Connection::read(char* bytes, std::size_t size) {
    if (allowance_ == 0 || (unread_.empty() && !receive())) return -1;
    const std::size_t given = unread_.copy(bytes, std::min(size, allowance_));
    unread_.erase(0, given);
    allowance_ -= given;
    return static_cast<ssize_t>(given);
}

ssize_t Connection::write(const char* bytes, std::size_t size) {
    for (std::size_t done = 0; done < size;) {
        const ssize_t sent = send(socket_, bytes + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR) return -1;
        done += std::max<ssize_t>(sent, 0);
    }
    return static_cast<ssize_t>(size);
}

}  // namespace filigree
