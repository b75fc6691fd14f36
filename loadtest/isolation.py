"""What confined decoders cost in time, and whether they stay within the memory limit."""

import statistics
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path

from loadtest.client import Client
from loadtest.crowd import Crowd
from loadtest.photos import TWELVE_MEGAPIXELS, encode, photo
from loadtest.server import Server
from loadtest.sizes import timed_post
from loadtest.verdict import Verdict

LIMIT_MIB = 256
CLIENTS_PER_FILE = 6
MOST_RATIO = 1.1


def generated_uploads() -> dict[str, bytes]:
    image = photo(TWELVE_MEGAPIXELS)
    jpeg = encode(image, "JPEG", quality=92)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.jpg").write_bytes(jpeg)
        command = ["heif-enc", "-p", "preset=ultrafast", "in.jpg", "-o", "out.heic"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        heic = Path(folder, "out.heic").read_bytes()
    webp = encode(image, "WEBP", quality=85, method=1)
    tiffs = {f"TIFF, {kind}": encode(image, "TIFF", compression=kind) for kind in ("raw", "tiff_lzw")}
    return {"HEIC": heic, "WebP": webp, **tiffs, "JPEG": jpeg}


def check_times(uploads: dict[str, bytes], target: str, pairs: int, verdict: Verdict) -> None:
    """The two servers take turns, so that each pair of runs meets the same noise."""
    with (
        Server("--isolation", "required") as confined,
        Server("--isolation", "off") as plain,
        Client(confined.url) as with_it,
        Client(plain.url) as without,
    ):
        for name, upload in uploads.items():
            runs = [[timed_post(c, target, upload) for c in (with_it, without)] for _ in range(pairs)]
            served = all(status == 200 for pair in runs for status, _ in pair)
            ratio = statistics.median(on[1] / off[1] for on, off in runs)
            usual = statistics.median(off[1] for _, off in runs)
            verdict.check(served and ratio <= MOST_RATIO, f"{name}: {ratio:.3f} times {usual:.1f} ms")


def check_memory(uploads: dict[str, bytes], target: str, verdict: Verdict) -> None:
    with Server("--isolation", "required", "--memory-limit", str(LIMIT_MIB)) as server:
        crowds = [Crowd(server.port, CLIENTS_PER_FILE, target, file) for file in uploads.values()]
        peak = 0.0
        while any(crowd.active() for crowd in crowds):
            peak = max(peak, server.resident_mib())
            time.sleep(0.005)
        statuses = sum((crowd.finish() for crowd in crowds), Counter[int]())
    verdict.check(statuses[200] > 0 and set(statuses) <= {200, 503}, f"statuses: {dict(statuses)}")
    verdict.check(peak <= LIMIT_MIB, f"peak RSS, with children: {peak:.0f} MiB of {LIMIT_MIB}")


def isolation(images: Path | None, query: str, pairs: int) -> bool:
    files = sorted(path for path in images.iterdir() if path.is_file()) if images else []
    uploads = {path.name: path.read_bytes() for path in files} or generated_uploads()
    verdict = Verdict()
    check_times(uploads, "/v1/compress?" + query, pairs, verdict)
    check_memory(uploads, "/v1/compress?" + query, verdict)
    return verdict.passed
