"""What an image's size costs: one that only claims to be huge, and one with ten times the pixels."""

import resource
import time

from loadtest.client import Client
from loadtest.photos import encode, files_claiming, photo
from loadtest.server import MIB, Server
from loadtest.verdict import Verdict

SMALL = (2400, 2000)
LARGE = (8000, 6000)
RUNS = 5


def timed_post(client: Client, target: str, upload: bytes) -> tuple[int, float]:
    start = time.monotonic()
    status = client.post(target, upload).status
    return status, (time.monotonic() - start) * 1000


def check_false_claims(verdict: Verdict) -> None:
    with Server("--memory-limit", "64", "--threads", "2") as server, Client(server.url) as client:
        # The kernel's own cap, which covers thread stacks too, in case ours were to fail.
        resource.prlimit(server.process.pid, resource.RLIMIT_DATA, (128 * MIB, 128 * MIB))
        for kind, upload in files_claiming(60_000, 60_000).items():
            status, ms = timed_post(client, "/v1/compress", upload)
            verdict.check(
                status == 413 and ms <= 50,
                f"{kind} of 60,000 x 60,000: {status} in {ms:.1f} ms, peak RSS {server.peak_mib():.0f} MiB",
            )


def cost(upload: bytes, query: str) -> tuple[float, float]:
    """The best time in milliseconds, and the peak MiB beyond the idle server."""
    with Server() as server, Client(server.url) as client:
        idle = server.resident_mib()
        runs = [timed_post(client, f"/v1/compress?{query}", upload) for _ in range(RUNS)]
        if {status for status, _ in runs} != {200}:
            raise SystemExit(f"A photo was refused: {runs}")
        return min(ms for _, ms in runs), server.peak_mib() - idle


def sizes(query: str) -> bool:
    verdict = Verdict()
    check_false_claims(verdict)
    large = photo(LARGE)
    costs = [
        cost(encode(i, "JPEG", quality=92), query) for i in (large.crop((0, 0, *SMALL)), large)
    ]
    for unit, little, much in zip(("ms", "MiB"), *costs):
        verdict.check(
            much <= 12 * little,
            f"4.8 to 48 megapixels: {little:.0f} to {much:.0f} {unit}, {much / little:.1f} times",
        )
    return verdict.passed
