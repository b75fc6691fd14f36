"""Slow uploads and slow readers keep nobody out. `./run loadtest slow` is the full-size drill."""

from service_case import JPEG, ServiceCase, request_head, small_jpeg_of_many_pixels

from loadtest.crowd import DROPPED, Crowd
from loadtest.server import MIB, wait_until

PHOTO = JPEG.ljust(3 * MIB, b"\0")
PIXELS = "/v1/decompress?format=pnm"


class SlowClients(ServiceCase):
    def reserved(self) -> float:
        return self.server.metrics()["tessera_memory_reserved_bytes"]

    def test_an_upload_holds_what_has_arrived(self) -> None:
        self.start("--memory-limit", "256", "--body-timeout", "100")
        for megabytes in (4, 7, 100) * 30:
            self.wire(request_head("/v1/compress", megabytes * MIB) + JPEG[:1000])
        wait_until(lambda: self.reserved() == 90 * (1000 + 16384), "each holds one step")
        self.assert_photo(self.client().post("/v1/compress", PHOTO))

    def test_more_slow_uploads_than_memory_holds_all_finish(self) -> None:
        self.start("--memory-limit", "64")
        with Crowd(self.server.port, 30, "/v1/compress", PHOTO, send_rate=300_000) as phones:
            wait_until(lambda: self.reserved() > 8 * MIB, "some of them are paused")
            self.assert_photo(self.client().post("/v1/compress", PHOTO))
            self.assertGreater(phones.active(), 15)
            self.assertEqual(phones.finish(), {200: 30})

    def test_uploads_that_start_briskly_and_stall_give_way(self) -> None:
        self.start("--memory-limit", "128", "--body-timeout", "100")
        stalled = self.wire(request_head("/v1/compress", 76 * MIB) + bytes(75 * MIB))
        ordinary = b"P6 2000 2000 255\n" + bytes(12_000_000)
        self.assert_photo(self.client().post("/v1/compress?width=40", ordinary), (40, 40))
        self.assert_problem(stalled.reply(), 503, "overloaded", "slow transfer")

    def test_a_reply_holds_only_what_is_unsent(self) -> None:
        self.start()
        file = small_jpeg_of_many_pixels()
        wire = self.wire(request_head(PIXELS, len(file)) + file)
        wire.stream.peek()
        wait_until(lambda: 0 < self.reserved() < 18e6, "the part that was sent is given back")
        self.assertEqual(wire.reply().body, self.client().post(PIXELS, file).body)

    def test_slow_readers_beyond_their_share_give_way(self) -> None:
        self.start("--memory-limit", "160", "--send-timeout", "100")
        upload = small_jpeg_of_many_pixels()
        with Crowd(self.server.port, 10, PIXELS, upload, read_rate=20_000) as readers:
            wait_until(self.shed, "one has given way")
            self.assert_photo(self.client().post("/v1/compress", PHOTO))
            self.assertEqual(set(readers.finish()), {200, DROPPED})

    def shed(self) -> bool:
        return any("slow transfer" in line.get("detail", "") for line in self.server.log())
