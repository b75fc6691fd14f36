"""What the end-to-end tests share: uploads, a raw socket, and checks on replies."""

import functools
import http.client
import io
import socket
import unittest
from typing import Any, ClassVar

from PIL import Image

from loadtest.client import Client, Reply
from loadtest.photos import encode, jpeg_photo, photo
from loadtest.server import Server, wait_until

SIZE = (320, 240)
JPEG = jpeg_photo(SIZE)
ONE_RUN = "/v1/compare?codecs=jpeg&effort=max&quality=70"
# Twenty runs take many seconds, so a test can act meanwhile, and then ends them by hanging up.
SLOW_TARGET = ONE_RUN + "".join(f",{quality}" for quality in range(71, 90))


@functools.cache
def large_ppm() -> bytes:
    """Twelve megapixels in 36 MB, which is more than socket buffers hold."""
    return b"P6 4000 3000 255\n" + bytes(photo((4000, 100)).tobytes()) * 30


@functools.cache
def small_jpeg_of_many_pixels() -> bytes:
    return encode(Image.new("RGB", (3000, 2000), "teal"), "JPEG")


def request_head(target: str, length: int, *headers: str) -> bytes:
    lines = [f"POST {target} HTTP/1.1", "Host: test", f"Content-Length: {length}", *headers]
    return "".join(line + "\r\n" for line in lines).encode() + b"\r\n"


def image_size(file: bytes) -> tuple[int, int]:
    image = Image.open(io.BytesIO(file))
    image.load()
    return image.width, image.height


class Wire:
    """A connection for requests that no HTTP library would send."""

    def __init__(self, port: int) -> None:
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=120)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.stream = self.socket.makefile("rb")

    def send(self, data: bytes) -> None:
        self.socket.sendall(data)

    def reply(self) -> Reply:
        version, status = self.stream.readline().split()[:2]
        assert version == b"HTTP/1.1"
        headers = http.client.parse_headers(self.stream)
        return Reply(int(status), headers, self.stream.read(int(headers.get("Content-Length", 0))))

    def ended(self) -> bool:
        return self.stream.read(1) == b""

    def close(self) -> None:
        self.stream.close()
        self.socket.close()


class ServiceCase(unittest.TestCase):
    server: Server

    def start(self, *flags: str, **environment: str) -> None:
        """A server for this test alone."""
        self.server = self.enterContext(Server("--threads", "2", *flags, environment=environment))

    def client(self) -> Client:
        return self.enterContext(Client(self.server.url))

    def wire(self, data: bytes = b"") -> Wire:
        wire = Wire(self.server.port)
        self.addCleanup(wire.close)
        wire.send(data)
        return wire

    def start_slow_job(self, *headers: str) -> Wire:
        wire = self.wire(request_head(SLOW_TARGET, len(large_ppm()), *headers) + large_ppm())
        self.server.wait_for_metric("tessera_running_jobs", 1)
        return wire

    def logged(self, request_id: str) -> dict[str, Any]:
        def lines() -> list[dict[str, Any]]:
            return [line for line in self.server.log() if line.get("request_id") == request_id]

        wait_until(lines, f"{request_id} is logged")
        (line,) = lines()
        return line

    def assert_photo(self, reply: Reply, size: tuple[int, int] = SIZE) -> None:
        self.assertEqual(reply.status, 200, reply.body[:300])
        self.assertEqual(image_size(reply.body), size)

    def assert_problem(self, reply: Reply, status: int, code: str, naming: str = "") -> None:
        self.assertEqual(reply.status, status, reply.body[:300])
        self.assertEqual(reply.headers["Content-Type"], "application/problem+json")
        self.assertEqual((reply.json()["status"], reply.json()["code"]), (status, code))
        self.assertIn(naming, reply.json()["detail"])
        self.assertEqual("Retry-After" in reply.headers, status == 503)


class SharedServerCase(ServiceCase):
    """One server for all of a class's tests."""

    flags: ClassVar[list[str]] = []
    shared: ClassVar[Server]

    @classmethod
    def setUpClass(cls) -> None:
        cls.shared = cls.enterClassContext(Server("--threads", "2", *cls.flags))

    def setUp(self) -> None:
        self.server = self.shared
