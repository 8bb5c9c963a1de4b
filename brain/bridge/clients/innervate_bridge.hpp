// A client for Innervate's bridge, for C++17 on POSIX. Copy this file into your project. MIT licence.
#pragma once
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <optional>
#include <stdexcept>
#include <string>

namespace innervate {

// Every failure is a std::runtime_error.
class Bridge {
 public:
  // `role` is "io", "passthrough", or "pacing" and how many ticks apart the heartbeats are to be.
  explicit Bridge(const std::string& host = "127.0.0.1", int port = 20001, const std::string& role = "io") {
    addrinfo wanted{}, *found = nullptr;
    wanted.ai_socktype = SOCK_STREAM;
    if (getaddrinfo(host.c_str(), std::to_string(port).c_str(), &wanted, &found) != 0) {
      throw std::runtime_error("there is no host " + host);
    }
    for (addrinfo* each = found; each && socket_.number < 0; each = each->ai_next) {
      socket_.number = ::socket(each->ai_family, each->ai_socktype, each->ai_protocol);
      if (::connect(socket_.number, each->ai_addr, each->ai_addrlen) != 0) socket_.close();
    }
    freeaddrinfo(found);
    if (socket_.number < 0) throw std::runtime_error("cannot reach the bridge on " + host);
    const int on = 1;
    setsockopt(socket_.number, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    send("HELLO " + role);
    for (std::string line; line.rfind("OK HELLO", 0) != 0;) {
      line = receive(10).value_or("ERROR it does not answer");
      if (line.rfind("ERROR", 0) == 0) throw std::runtime_error(line);
    }
  }

  void send(const std::string& text) {
    if (text.find_first_of("\r\n") != std::string::npos) throw std::runtime_error("a message is one line");
    for (std::string rest = text + "\n"; !rest.empty();) {
      const ssize_t sent = ::send(socket_.number, rest.data(), rest.size(), MSG_NOSIGNAL);
      if (sent < 0 && errno != EINTR) throw std::runtime_error("the bridge has closed the connection");
      if (sent > 0) rest.erase(0, static_cast<size_t>(sent));
    }
  }

  // The next message if one has come, without waiting.
  std::optional<std::string> poll() { return receive(0); }

  // Waits for the next message, and gives nothing if the time runs out. A negative time is for ever.
  std::optional<std::string> receive(double timeout_s = -1) {
    const auto began = std::chrono::steady_clock::now();
    size_t end;
    while ((end = buffer_.find('\n')) == std::string::npos) {
      const double left_s = timeout_s - std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
      pollfd waiting{socket_.number, POLLIN, 0};
      const int ready = ::poll(&waiting, 1, timeout_s < 0 ? -1 : static_cast<int>(std::clamp(1000 * left_s, 0.0, 2e9)));
      if (ready == 0) return std::nullopt;
      char bytes[4096];
      const ssize_t count = ready < 0 ? -1 : ::recv(socket_.number, bytes, sizeof bytes, 0);
      if (count > 0) buffer_.append(bytes, static_cast<size_t>(count));
      else if (count == 0 || errno != EINTR) throw std::runtime_error("the bridge has closed the connection");
    }
    std::string line = buffer_.substr(0, end);
    buffer_.erase(0, end + 1);
    return line;
  }

 private:
  struct Socket {
    int number = -1;
    Socket() = default;
    Socket(const Socket&) = delete;
    Socket& operator=(const Socket&) = delete;
    ~Socket() { close(); }
    void close() {
      if (number >= 0) ::close(number);
      number = -1;
    }
  } socket_;
  std::string buffer_;
};

}  // namespace innervate
