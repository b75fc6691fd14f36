"""Many clients at once, each of which may send or read at a set speed."""

import http.client
import socket
import threading
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

PIECE_SECONDS = 0.25
HURRIED_PIECE = 1 << 20
# Loopback's own buffers would swallow megabytes, and hide a slow client from the server.
SOCKET_BUFFER = 64 << 10
DROPPED = 0


@dataclass
class Outcome:
    status: int  # DROPPED if the connection ended before the reply did
    seconds: float
    retry_after: str | None = None


class Crowd:
    """Starts its clients at once. Rates are in bytes a second, and hold until finish()."""

    def __init__(
        self,
        port: int,
        clients: int,
        target: str,
        upload: bytes,
        send_rate: int | None = None,
        read_rate: int | None = None,
    ) -> None:
        self._port, self._target, self._upload = port, target, memoryview(upload)
        self._send_rate, self._read_rate = send_rate, read_rate
        self._hurry = threading.Event()
        self.outcomes: list[Outcome] = []
        self._threads = [threading.Thread(target=self._run, daemon=True) for _ in range(clients)]
        for thread in self._threads:
            thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.finish()

    def active(self) -> int:
        return len(self._threads) - len(self.outcomes)

    def finish(self) -> Counter[int]:
        """Lifts the rates, waits for every client, and counts their statuses."""
        self._hurry.set()
        for thread in self._threads:
            thread.join()
        return Counter(outcome.status for outcome in self.outcomes)

    def _piece_sizes(self, rate: int | None) -> Iterator[int]:
        while rate is not None and not self._hurry.is_set():
            yield int(rate * PIECE_SECONDS)
            self._hurry.wait(PIECE_SECONDS)
        while True:
            yield HURRIED_PIECE

    def _exchange(self, connection: http.client.HTTPConnection) -> http.client.HTTPResponse:
        connection.putrequest("POST", self._target)
        connection.putheader("Content-Length", str(len(self._upload)))
        connection.endheaders()
        left, sizes = self._upload, self._piece_sizes(self._send_rate)
        try:
            while left:
                size = next(sizes)
                connection.send(left[:size])
                left = left[size:]
        except ConnectionError:
            pass  # an early refusal may be waiting to be read
        response = connection.getresponse()
        sizes = self._piece_sizes(self._read_rate)
        while response.length:
            if not response.read(next(sizes)):
                raise ConnectionAbortedError
        return response

    def _run(self) -> None:
        start = time.monotonic()
        connection = http.client.HTTPConnection("127.0.0.1", self._port)
        connection.sock = socket.socket()
        for rate, buffer in ((self._send_rate, socket.SO_SNDBUF), (self._read_rate, socket.SO_RCVBUF)):
            if rate is not None:
                connection.sock.setsockopt(socket.SOL_SOCKET, buffer, SOCKET_BUFFER)
        try:
            connection.sock.connect(("127.0.0.1", self._port))
            response = self._exchange(connection)
            status, retry_after = response.status, response.getheader("Retry-After")
        except (OSError, http.client.HTTPException):
            status, retry_after = DROPPED, None
        connection.close()
        self.outcomes.append(Outcome(status, time.monotonic() - start, retry_after))
