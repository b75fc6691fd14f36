"""Slow uploads and slow readers against a server with 256 MiB, beside ordinary requests."""

import time
from collections import Counter

from loadtest.client import Client
from loadtest.crowd import DROPPED, Crowd
from loadtest.photos import TWELVE_MEGAPIXELS, jpeg_photo
from loadtest.server import Server
from loadtest.sizes import timed_post
from loadtest.verdict import Verdict

LIMIT_MIB = 256
LONGEST_MS = 3000
PAUSE_SECONDS = 2
THUMBNAIL = "/v1/compress?width=256"


class Drill:
    def __init__(self, seconds: int) -> None:
        self.seconds = seconds
        self.verdict = Verdict()
        self.photo = jpeg_photo(TWELVE_MEGAPIXELS)

    def watch(self, server: Server, crowd: Crowd) -> Counter[int]:
        """Posts an ordinary photo now and then while the crowd is slow, and then lets it finish."""
        runs: list[tuple[int, float]] = []
        start = time.monotonic()
        while not runs or (time.monotonic() < start + self.seconds and crowd.active()):
            time.sleep(PAUSE_SECONDS if runs else 0.5)
            with Client(server.url) as client:
                runs.append(timed_post(client, "/v1/compress", self.photo))
        statuses = Counter(status for status, _ in runs)
        slowest = max(ms for _, ms in runs)
        self.verdict.check(
            set(statuses) == {200} and slowest <= LONGEST_MS,
            f"ordinary requests over {time.monotonic() - start:.0f} s: {dict(statuses)}, "
            f"the slowest in {slowest:.0f} ms",
        )
        outcomes = crowd.finish()
        peak = server.peak_mib()
        self.verdict.check(peak <= LIMIT_MIB, f"peak RSS: {peak:.0f} MiB of {LIMIT_MIB}")
        return outcomes

    def uploads(self, clients: int, megabytes: int, rate: int, allowed: set[int]) -> None:
        print(f"{clients} uploads of {megabytes} MB at {rate // 1000} kB/s", flush=True)
        upload = self.photo.ljust(megabytes * 1_000_000, b"\0")
        with Server("--memory-limit", str(LIMIT_MIB)) as server:
            outcomes = self.watch(server, Crowd(server.port, clients, THUMBNAIL, upload, rate))
        self.verdict.check(set(outcomes) <= allowed, f"the slow uploads: {dict(outcomes)}")

    def readers(self, clients: int, rate: int) -> None:
        print(f"{clients} readers of 18 MB at {rate // 1000} kB/s", flush=True)
        upload = jpeg_photo((3000, 2000))
        with Server("--memory-limit", str(LIMIT_MIB)) as server:
            crowd = Crowd(server.port, clients, "/v1/decompress?format=pnm", upload, read_rate=rate)
            outcomes = self.watch(server, crowd)
        self.verdict.check(
            set(outcomes) <= {200, DROPPED} and outcomes[200] >= 4,
            f"the slow readers: {outcomes[200]} finished, and {outcomes[DROPPED]} gave way",
        )


def slow(seconds: int) -> bool:
    drill = Drill(seconds)
    drill.uploads(60, 4, 4_000, {200, 408})  # they are under --min-rate
    drill.uploads(90, 7, 24_000, {200})
    drill.readers(20, 24_000)
    return drill.verdict.passed
