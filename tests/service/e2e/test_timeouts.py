"""Slow clients and slow jobs."""

import select
import time

from service_case import JPEG, ONE_RUN, SLOW_TARGET, ServiceCase, large_ppm, request_head
from service_case import small_jpeg_of_many_pixels


class Timeouts(ServiceCase):
    def test_slow_headers(self) -> None:
        self.start("--header-timeout", "0.2")
        silent = self.wire()
        self.assert_problem(self.wire(b"POST /v1/comp").reply(), 408, "header_timeout")
        self.assertTrue(silent.ended())

    def test_a_stalled_body(self) -> None:
        self.start("--body-timeout", "0.2")
        wire = self.wire(request_head("/v1/compress", len(JPEG)) + JPEG[:100])
        self.assert_problem(wire.reply(), 408, "body_timeout", "100 bytes")
        self.server.wait_until_idle()

    def test_a_trickling_body(self) -> None:
        self.start("--body-timeout", "0.3")
        wire = self.wire(request_head("/v1/compress", 500))
        while not select.select([wire.socket], [], [], 0.02)[0]:
            wire.send(b"x")
        self.assert_problem(wire.reply(), 408, "body_timeout")

    def test_a_steady_body_may_outlast_the_timeout(self) -> None:
        self.start("--body-timeout", "1", "--min-rate", "1")
        wire = self.wire(request_head("/v1/compress", len(JPEG)))
        step = len(JPEG) // 12
        for at in range(0, len(JPEG), step):
            time.sleep(0.1)
            wire.send(JPEG[at : at + step])
        self.assert_photo(wire.reply())

    def test_a_reader_that_stops(self) -> None:
        self.start("--send-timeout", "0.2")
        file = small_jpeg_of_many_pixels()
        self.wire(request_head("/v1/decompress?format=pnm", len(file), "X-Request-Id: deaf") + file)
        self.assertEqual(self.logged("deaf")["code"], "send_timeout")
        self.server.wait_until_idle()

    def test_an_idle_connection(self) -> None:
        self.start("--idle-timeout", "0.1")
        wire = self.wire(b"GET /healthz HTTP/1.1\r\nHost: test\r\n\r\n")
        self.assertEqual(wire.reply().headers["Connection"], "keep-alive")
        self.assertTrue(wire.ended())

    def test_work_stops_at_the_deadline_and_when_its_client_has_gone(self) -> None:
        self.start()
        self.assertEqual(self.client().post(ONE_RUN, large_ppm()).status, 200)
        one_run = self.server.cpu_seconds()

        self.start_slow_job("X-Request-Id: impatient").close()
        self.assertEqual(self.logged("impatient")["code"], "client_gone")
        self.server.wait_until_idle()
        self.assertLess(self.server.cpu_seconds(), 6 * one_run)

        self.start("--deadline", "0.1")
        self.assert_problem(self.client().post(SLOW_TARGET, large_ppm()), 503, "deadline_exceeded")
        self.server.wait_until_idle()
        self.assertLess(self.server.cpu_seconds(), 6 * one_run)

    def test_a_client_that_leaves_mid_upload(self) -> None:
        self.start()
        self.wire(request_head("/v1/compress", len(JPEG), "X-Request-Id: half") + JPEG[:99]).close()
        self.assertEqual(self.logged("half")["status"], 499)
        self.server.wait_until_idle()
