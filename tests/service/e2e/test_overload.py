"""More than the server can take."""

from concurrent.futures import ThreadPoolExecutor

from service_case import JPEG, SLOW_TARGET, ServiceCase, large_ppm, request_head

from loadtest.photos import jpeg_photo


class Overload(ServiceCase):
    def test_what_could_never_fit(self) -> None:
        self.start("--memory-limit", "64")
        reply = self.client().post("/v1/compress", large_ppm())
        self.assert_problem(reply, 413, "too_large_for_memory", "--memory-limit")
        reply = self.wire(request_head("/v1/compress", 100 << 20)).reply()
        self.assert_problem(reply, 413, "upload_too_large", "--memory-limit")

    def test_a_full_queue(self) -> None:
        self.start("--threads", "1", "--max-queue", "0")
        self.start_slow_job()
        self.assert_problem(self.client().post(SLOW_TARGET, large_ppm()), 503, "overloaded", "full")

    def test_a_wait_that_is_too_long(self) -> None:
        self.start("--threads", "1", "--queue-timeout", "0.1")
        self.start_slow_job()
        reply = self.client().post(SLOW_TARGET, large_ppm())
        self.assert_problem(reply, 503, "overloaded", "--queue-timeout")

    def test_a_thumbnail_and_a_probe_do_not_wait_for_a_large_job(self) -> None:
        self.start("--threads", "1")
        self.start_slow_job()
        self.assert_photo(self.client().post("/v1/compress", JPEG))
        self.assertEqual(self.client().get("/healthz").status, 200)
        self.assertEqual(self.server.metrics()["tessera_running_jobs"], 1)

    def test_what_the_queue_cannot_serve_in_time_is_refused_early(self) -> None:
        self.start("--threads", "1", "--queue-timeout", "20")
        file = jpeg_photo((1200, 900))
        wires = [self.wire(request_head(SLOW_TARGET, len(file)) + file) for _ in range(200)]
        self.assert_problem(wires[-1].reply(), 503, "overloaded", "will outlast --queue-timeout")

    def test_too_many_connections(self) -> None:
        self.start("--max-connections", "1")
        first = self.client()
        self.assert_photo(first.post("/v1/compress", JPEG))
        self.assert_problem(self.client().post("/v1/compress", JPEG), 503, "too_many_connections")
        self.assertEqual(self.client().get("/healthz").status, 200)
        self.assert_photo(first.post("/v1/compress", JPEG))

    def test_a_burst_gets_only_results_and_polite_refusals(self) -> None:
        self.start("--memory-limit", "64", "--max-queue", "4")
        file = jpeg_photo((800, 600)).ljust(3 << 20, b"\0")

        def post(index: int) -> int:
            return self.client().post("/v1/compress", [file] if index % 2 else file).status

        with ThreadPoolExecutor(30) as threads:
            self.assertEqual(set(threads.map(post, range(30))), {200, 503})
        self.server.wait_until_idle()
