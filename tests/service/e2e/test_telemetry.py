"""The log and /metrics."""

from service_case import JPEG, SIZE, ServiceCase


class Telemetry(ServiceCase):
    def test_a_request_is_one_line_under_the_id_in_its_reply(self) -> None:
        self.start()
        reply = self.client().post("/v1/compress?quality=50", JPEG)
        line = self.logged(reply.headers["X-Request-Id"])
        self.assertEqual(
            [line[key] for key in ("method", "target", "status", "bytes_in", "bytes_out")],
            ["POST", "/v1/compress?quality=50", 200, len(JPEG), len(reply.body)],
        )

    def test_a_clients_text_stays_text(self) -> None:
        self.start()
        chosen = '","status":0,"x":"\\ {} %v'
        reply = self.client().post("/v1/compress?%0a%22%ff=1", JPEG, {"X-Request-Id": chosen})
        self.assertEqual(reply.headers["X-Request-Id"], chosen)
        self.assertEqual(self.logged(chosen)["status"], 400)
        for unusable in ("x" * 129, "caf\xe9"):
            reply = self.client().get("/healthz", {"X-Request-Id": unusable})
            self.assertRegex(reply.headers["X-Request-Id"], "^[0-9a-f]{24}$")

    def test_the_log_level(self) -> None:
        self.start("--log-level", "warning")
        self.client().get("/healthz")
        self.client().get("/missing", {"X-Request-Id": "last"})
        self.assertEqual([self.logged("last")], self.server.log())

    def test_metrics_add_up(self) -> None:
        self.start()
        client = self.client()
        replies = [client.post("/v1/compress", file) for file in (JPEG, JPEG, b"text")]
        replies.append(client.get("/made-up"))
        expected = {
            'tessera_requests_total{route="/v1/compress",status="200"}': 2,
            'tessera_requests_total{route="none",status="404"}': 1,
            'tessera_problems_total{code="unsupported_format"}': 1,
            'tessera_request_duration_seconds_bucket{route="/v1/compress",le="+Inf"}': 3,
            "tessera_received_bytes_total": 2 * len(JPEG) + 4,
            "tessera_sent_bytes_total": sum(len(reply.body) for reply in replies),
            "tessera_pixels_total": 2 * SIZE[0] * SIZE[1],
            "tessera_crosscheck_failures_total": 0,
            "tessera_queue_depth": 0,
            "tessera_memory_reserved_bytes": 0,
        }
        metrics = self.server.metrics()
        self.assertEqual({name: metrics.get(name) for name in expected}, expected)
        self.assertLess(
            metrics["tessera_memory_budget_bytes"], metrics["tessera_memory_limit_bytes"]
        )
