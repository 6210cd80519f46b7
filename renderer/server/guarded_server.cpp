#include "renderer/server/guarded_server.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/random.h>
#include <sys/socket.h>

#include <array>

#include "primitives/base/error.hpp"
#include "renderer/server/connection.hpp"

namespace filigree {

namespace {

/// Each open page occupies one thread with its long poll of /state.
constexpr std::size_t serving_threads = 16;

std::string random_token() {
    std::array<unsigned char, 16> bytes{};
    if (getrandom(bytes.data(), bytes.size(), 0) != std::ssize(bytes))
        throw std::runtime_error("the system gives no random numbers");
    return fmt::format("{:02x}", fmt::join(bytes, ""));
}

/// Compares in constant time, so that timing does not reveal how much of a guess is right.
bool is_token(const std::string& guess, const std::string& token) {
    unsigned difference = guess.size() == token.size() ? 0 : 1;
    for (std::size_t i = 0; i < std::min(guess.size(), token.size()); ++i)
        difference |= static_cast<unsigned>(guess[i] ^ token[i]);
    return difference == 0;
}

/// Whether a Host header names the loopback interface. Any port is accepted, since the browser's end of a
/// tunnel may use a different one.
bool is_loopback(std::string_view host) {
    const std::size_t colon = host.find_last_not_of("0123456789");
    if (colon != std::string_view::npos && host[colon] == ':') host = host.substr(0, colon);
    return host == "127.0.0.1" || lower_case(host) == "localhost" || host == "[::1]";
}

/// Calls cpp-httplib's process_request, whose signature depends on the version: later ones also take the remote
/// and local addresses, and the latest an output that reports a WebSocket upgrade.
template <class... Rest>
bool answer(httplib::Server& server, bool (httplib::Server::*process)(httplib::Stream&, Rest...),
            httplib::Stream& stream) {
    bool closed = false;
    if constexpr (sizeof...(Rest) == 3) {
        return (server.*process)(stream, true, closed, nullptr);
    } else if constexpr (sizeof...(Rest) == 7) {
        return (server.*process)(stream, "", 0, "", 0, true, closed, nullptr);
    } else {
        return (server.*process)(stream, "", 0, "", 0, true, closed, nullptr, nullptr);
    }
}

}  // namespace

GuardedServer::GuardedServer(int port) : token_(random_token()), port_(port) {
    new_task_queue = [] { return new httplib::ThreadPool(serving_threads); };
    // The library's default lets another process listen on the same port.
    set_socket_options([](socket_t socket) {
        const int yes = 1;
        setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    });
    set_tcp_nodelay(true);
    set_payload_max_length(most_body_bytes);
    set_default_headers(
        {{"Content-Security-Policy",
          "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob: data:; "
          "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
         {"X-Content-Type-Options", "nosniff"},
         {"Referrer-Policy", "same-origin"},
         {"Cache-Control", "no-store"}});
    set_pre_routing_handler([this](const httplib::Request& request, httplib::Response& response) {
        const int status = refusal(request);
        if (status == 0) return HandlerResponse::Unhandled;
        response.status = status;
        response.set_content(
            status == 403 ? "Refused. Open the whole address that filigree view printed.\n" : "Refused.\n",
            "text/plain");
        return HandlerResponse::Handled;
    });
    if (port == 0) port_ = bind_to_any_port("127.0.0.1");
    if (port == 0 ? port_ < 0 : !bind_to_port("127.0.0.1", port))
        throw std::runtime_error(fmt::format(
            "cannot listen on 127.0.0.1:{}, which is in use or not allowed; choose another --port", port));
}

std::string GuardedServer::address() const {
    return fmt::format("http://127.0.0.1:{}/?token={}", port_, token_);
}

int GuardedServer::refusal(const httplib::Request& request) const {
    // Another site can reach loopback under its own host name by DNS rebinding, or post to it from its own
    // page. The Host and Origin checks refuse both.
    const std::string host = request.get_header_value("Host");
    if (request.get_header_value_count("Host") != 1 || !is_loopback(host)) return 403;
    if (request.has_header("Origin") && request.get_header_value("Origin") != "http://" + host) return 403;
    if (!is_token(request.get_param_value("token"), token_)) return 403;
    if (request.method != "GET" && request.method != "HEAD" && request.method != "POST") return 405;
    // Only a plain body of a known length can be refused before it is read.
    if (request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding") ||
        request.has_header("Range"))
        return 400;
    if (request.method == "POST" && !request.has_header("Content-Length")) return 411;
    return std::strtoull(request.get_header_value("Content-Length").c_str(), nullptr, 10) > most_body_bytes
               ? 413
               : 0;
}

/// A connection carries one request.
bool GuardedServer::process_and_close_socket(socket_t socket) {
    Connection connection(socket);
    const Connection::Head head = connection.take_head();
    if (head == Connection::Head::taken) return answer(*this, &GuardedServer::process_request, connection);
    constexpr std::string_view too_long =
        "HTTP/1.1 431 Request Header Fields Too Large\r\nConnection: close\r\nContent-Type: text/plain\r\n\r\n"
        "Refused. The request's headers are too long.\n";
    return head == Connection::Head::too_long && connection.write(too_long.data(), too_long.size()) > 0;
}

}  // namespace filigree
