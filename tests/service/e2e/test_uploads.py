"""The ways that a photo can arrive."""

import base64
import json
import socket
import subprocess
import tempfile
import time
from pathlib import Path

from service_case import JPEG, SIZE, SharedServerCase, image_size, large_ppm, request_head

from loadtest.photos import encode, jpeg_photo, photo

POST = request_head("/v1/compress", len(JPEG)) + JPEG
CHUNKED_HEAD = b"POST /v1/compress HTTP/1.1\r\nHost: test\r\nTransfer-Encoding: chunked\r\n\r\n"
THUMBNAIL = "/v1/compress?width=40&effort=fast"


class Uploads(SharedServerCase):
    def curl(self, *arguments: str, query: str = "") -> bytes:
        folder = self.enterContext(tempfile.TemporaryDirectory())
        Path(folder, "my phöto.jpg").write_bytes(JPEG)
        command = [
            "curl",
            "-sS",
            "--noproxy",
            "*",
            *arguments,
            f"{self.server.url}/v1/compress{query}",
        ]
        return subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout

    def test_curl_raw_form_and_chunked_agree(self) -> None:
        raw = self.curl("--data-binary", "@my phöto.jpg")
        self.assertEqual(image_size(raw), image_size(JPEG))
        self.assertEqual(self.curl("-F", "file=@my phöto.jpg"), raw)
        self.assertEqual(
            self.curl("-F", "x=@my phöto.jpg", "-H", "Transfer-Encoding: chunked"), raw
        )

    def test_form_fields_that_name_options_are_options(self) -> None:
        result = self.curl("-F", "Width=64", "-F", "album=Summer", "-F", "file=@my phöto.jpg")
        self.assertEqual(image_size(result), (64, 48))

    def test_the_content_type_of_a_raw_body_is_ignored(self) -> None:
        for kind in ("image/png", "application/json", "multipart/form-data"):
            self.assert_photo(self.client().post("/v1/compress", JPEG, {"Content-Type": kind}))

    def test_a_large_body_in_chunks_of_odd_sizes(self) -> None:
        file = large_ppm()
        chunks = (file[at : at + 70_001] for at in range(0, len(file), 70_001))
        client = self.client()
        chunked = client.post(THUMBNAIL, chunks)
        self.assert_photo(chunked, (40, 30))
        self.assertEqual(chunked.body, client.post(THUMBNAIL, file).body)

    def test_a_large_body_that_pauses(self) -> None:
        file = large_ppm()
        wire = self.wire(request_head(THUMBNAIL, len(file)) + file[:100])
        self.server.wait_for_metric("tessera_memory_reserved_bytes", 100 + (16 << 10))
        wire.send(file[100:])
        self.assert_photo(wire.reply(), (40, 30))

    def test_a_byte_at_a_time_with_chunk_extensions_and_a_trailer(self) -> None:
        body = b"b;name=value\r\nP5 2 1 255 \r\n2\r\nab\r\n0\r\nChecksum: none\r\n\r\n"
        wire = self.wire()
        for byte in CHUNKED_HEAD + body:
            wire.send(bytes([byte]))
            time.sleep(0.001)
        self.assert_photo(wire.reply(), (2, 1))

    def test_keep_alive_outlasts_an_error(self) -> None:
        wire = self.wire(request_head("/v1/compress", 5) + b"hello")
        self.assertEqual(wire.reply().status, 415)
        wire.send(POST)
        self.assert_photo(wire.reply())

    def test_pipelined_requests_are_answered_in_order(self) -> None:
        tiny = jpeg_photo((8, 8))
        wire = self.wire(POST + b"\r\n" + request_head("/v1/compress", len(tiny)) + tiny + POST)
        self.assert_photo(wire.reply())
        self.assert_photo(wire.reply(), (8, 8))
        self.assert_photo(wire.reply())

    def test_http_1_0_and_connection_close_end_the_connection(self) -> None:
        for request in (b"HTTP/1.0\r\n\r\n", b"HTTP/1.1\r\nHost: test\r\nConnection: close\r\n\r\n"):
            wire = self.wire(b"GET http://test/healthz " + request)
            self.assertEqual(wire.reply().status, 200)
            self.assertTrue(wire.ended())

    def test_http_1_0_is_kept_alive_unless_it_sends_chunks(self) -> None:
        head = b"POST /v1/compress HTTP/1.0\r\nConnection: keep-alive\r\n"
        wire = self.wire(head + b"Content-Length: %d\r\n\r\n" % len(JPEG) + JPEG)
        self.assert_photo(wire.reply())
        wire.send(head + b"Transfer-Encoding: chunked\r\n\r\n%x\r\n" % len(JPEG) + JPEG)
        wire.send(b"\r\n0\r\n\r\n" + POST)
        self.assert_photo(wire.reply())
        self.assertTrue(wire.ended())

    def test_curl_d_is_told_of_data_binary(self) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for kind in ("JPEG", "PNG", "WEBP", "TIFF", "GIF", "BMP", "PPM"):
            (folder / kind).write_bytes(encode(photo(SIZE), kind))
            detail = json.loads(self.curl("-d", f"@{folder / kind}"))["detail"]
            self.assertRegex(detail, "^The body .* curl -d strips .* --data-binary", kind)

    def test_other_ways_to_send_a_good_photo_wrongly(self) -> None:
        form = b'--x\r\nContent-Disposition: form-data; filename="a"\r\n\r\n' + JPEG + b"\r\n--x--"
        for body, advice in (
            (b"photo.jpg", "needs its @"),
            (base64.b64encode(JPEG), "base64"),
            (b'{"image": "a.jpg"}', "JSON"),
            (JPEG.decode(errors="replace").encode(), "as bytes"),
            (JPEG.decode("latin-1").encode(), "as bytes"),
            (form, "Content-Type doesn't say so"),
        ):
            self.assertIn(advice, self.client().post("/v1/compress", body).json()["detail"])
        for body in (JPEG[:2000], b"%PDF-1.7\n", b"hello"):
            self.assertNotIn("arrived", self.client().post("/v1/compress", body).json()["detail"])

    def test_expect_gets_a_go_ahead(self) -> None:
        wire = self.wire(request_head("/v1/compress", len(JPEG), "Expect: 100-continue"))
        self.assertEqual(wire.reply().status, 100)
        wire.send(JPEG)
        self.assert_photo(wire.reply())

    def test_expect_gets_a_refusal_instead(self) -> None:
        wire = self.wire(request_head("/v1/compress?quality=0", 1000, "Expect: 100-continue"))
        self.assert_problem(wire.reply(), 400, "invalid_option")

    def test_a_client_that_closes_its_sending_side_is_still_answered(self) -> None:
        wire = self.wire(POST)
        wire.socket.shutdown(socket.SHUT_WR)
        self.assert_photo(wire.reply())
