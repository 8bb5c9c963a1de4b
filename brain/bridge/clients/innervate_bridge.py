"""A client for Innervate's bridge, for Python 3. Copy this file into your project. MIT licence."""

from __future__ import annotations

import select
import socket
import time


class Bridge:
    """`role` is "io", "passthrough", or "pacing" and how many ticks apart the heartbeats are to be."""

    def __init__(self, host: str = "127.0.0.1", port: int = 20001, role: str = "io") -> None:
        self._socket = socket.create_connection((host, port))
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._buffer = b""
        self.send(f"HELLO {role}")
        while not (line := self.receive(10) or "ERROR it does not answer").startswith("OK HELLO"):
            if line.startswith("ERROR"):
                self._socket.close()
                raise ConnectionError(line)

    def send(self, text: str) -> None:
        if "\n" in text or "\r" in text:
            raise ValueError("a message is one line")
        self._socket.sendall(text.encode() + b"\n")

    def poll(self) -> str | None:
        """The next message if one has come, without waiting."""
        return self.receive(0)

    def receive(self, timeout_s: float | None = None) -> str | None:
        """Waits for the next message, and gives None if the time runs out. Raises once the bridge has gone."""
        end = None if timeout_s is None else time.monotonic() + timeout_s
        while b"\n" not in self._buffer:
            left = None if end is None else max(0, end - time.monotonic())
            if not select.select([self._socket], [], [], left)[0]:
                return None
            data = self._socket.recv(65536)
            if not data:
                raise ConnectionError("the bridge has closed the connection")
            self._buffer += data
        line, self._buffer = self._buffer.split(b"\n", 1)
        return line.decode()

    def close(self) -> None:
        self._socket.close()

    def __enter__(self) -> Bridge:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
