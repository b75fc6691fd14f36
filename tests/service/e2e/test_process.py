"""Starting and stopping."""

import signal
import socket
import subprocess

from service_case import JPEG, ServiceCase, request_head

from loadtest.server import BINARY, wait_until


class Starting(ServiceCase):
    def refusal(self, *flags: str) -> tuple[int, str]:
        result = subprocess.run(
            [BINARY, "serve", *flags], capture_output=True, text=True, timeout=60
        )
        return result.returncode, result.stderr

    def test_it_prints_a_curl_line(self) -> None:
        self.start()
        self.assertIn(
            f"curl --data-binary @photo.jpg '{self.server.url}/v1/", self.server.greeting[2]
        )

    def test_a_variable_sets_a_flag_unless_the_flag_is_given(self) -> None:
        self.start(TESSERA_MEMORY_LIMIT="300", TESSERA_THREADS="7")
        metrics = self.server.metrics()
        self.assertEqual(metrics["tessera_memory_limit_bytes"], 300 << 20)
        self.assertEqual(metrics["tessera_threads"], 2)

    def test_a_size_may_have_a_unit(self) -> None:
        self.start("--memory-limit", "0.5GB", "--max-upload", "500k", "--max-header", "2KiB")
        self.assertEqual(self.server.metrics()["tessera_memory_limit_bytes"], 500e6)
        self.assert_photo(self.client().post("/v1/compress", JPEG.ljust(500_000, b"\0")))
        reply = self.client().post("/v1/compress", bytes(500_001))
        self.assert_problem(reply, 413, "upload_too_large", "500 kB")

    def test_a_variable_may_end_in_a_line_break(self) -> None:
        self.start(TESSERA_API_KEY="sesame\n", TESSERA_MAX_QUEUE="9\r", TESSERA_DEADLINE="60\r")
        self.assert_photo(self.client().post("/v1/compress", JPEG, {"Authorization": "Bearer sesame"}))

    def test_a_bad_flag_is_named(self) -> None:
        for flag, value in (
            ("--port", "70000"),
            ("--deadline", "5m"),
            ("--memory-limit", "512kB"),
            ("--api-key", " "),
            ("--log-level", "loud"),
            ("--cors-origin", "photos.example"),
            ("--cors-origin", "https://photos.example/albums"),
            ("--cors-origin", "https://*.example"),
        ):
            status, message = self.refusal(flag, value)
            self.assertEqual(status, 2)
            self.assertIn(flag, message)

    def test_a_port_in_use(self) -> None:
        self.start()
        status, message = self.refusal("--port", str(self.server.port))
        self.assertEqual(status, 1)
        self.assertIn("Address already in use", message)


class Stopping(ServiceCase):
    def wait_until_closed(self) -> None:
        def refused() -> bool:
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", self.server.port)) != 0

        wait_until(refused, "the port is closed")

    def test_readiness_fails_while_work_is_still_taken(self) -> None:
        self.start("--drain-delay", "100")
        client = self.client()
        self.assertEqual(client.get("/readyz").status, 200)
        self.server.process.terminate()
        wait_until(lambda: client.get("/readyz").status != 200, "/readyz fails")
        self.assert_problem(client.get("/readyz"), 503, "draining")
        self.assertEqual(client.get("/healthz").status, 200)
        reply = client.post("/v1/compress", JPEG)
        self.assert_photo(reply)
        self.assertEqual(reply.headers["Connection"], "close")

    def test_what_was_accepted_is_finished_and_the_rest_refused(self) -> None:
        self.start()
        head = request_head("/v1/compress", len(JPEG), "Expect: 100-continue")
        idle = self.wire()
        late = self.wire(head[:10])
        accepted = self.wire(head)
        self.assertEqual(accepted.reply().status, 100)
        self.server.process.terminate()
        self.wait_until_closed()
        late.send(head[10:])
        self.assert_problem(late.reply(), 503, "draining")
        self.assertTrue(idle.ended())
        accepted.send(JPEG)
        self.assert_photo(accepted.reply())
        self.assertEqual(self.server.process.wait(60), 0)

    def test_the_drain_timeout_ends_what_is_left(self) -> None:
        self.start("--drain-timeout", "0.05")
        stalled = self.wire(request_head("/v1/compress", 100) + b"P6")
        working = self.start_slow_job()
        self.assertEqual(self.server.stop(), 1)
        self.assert_problem(working.reply(), 503, "draining")
        self.assert_problem(stalled.reply(), 503, "draining")
        self.assertEqual(self.server.log()[-1]["event"], "stopped")

    def test_ctrl_c_skips_the_delay(self) -> None:
        self.start("--drain-delay", "1000")
        self.server.process.send_signal(signal.SIGINT)
        self.assertEqual(self.server.process.wait(60), 0)
