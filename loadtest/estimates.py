"""Each job's estimate of its memory, beside the most that it really held."""

from pathlib import Path

from loadtest.client import Client
from loadtest.server import MIB, Server, wait_until
from loadtest.uploads import upload_files
from loadtest.verdict import Verdict

LARGE_MIB = 64
MOST_RATIO = 1.5
QUERIES = (
    "",
    "effort=fast",
    "effort=max",
    "quality=95",
    "progressive=true",
    "max_bytes=1MB",
    "min_score=70",
    "metrics=full",
    "width=1440",
)


def measure(upload: bytes, query: str) -> tuple[int, float, float]:
    """The status, and the estimate and the peak in MiB, both without the upload itself."""
    # The kernel's high-water mark is of one process, so the decoders stay in it.
    with Server("--isolation", "off") as server, Client(server.url) as client:
        server.reset_peak()
        before = server.peak_mib() - server.code_mib()
        status = client.post("/v1/compress?" + query, upload, {"X-Request-Id": "measured"}).status
        peak = server.peak_mib() - server.code_mib() - before - len(upload) / MIB
        wait_until(lambda: "measured" in server.log_text(), "it is logged")
        return status, server.log()[-1].get("memory", 0) / MIB, peak


def estimates(images: Path | None, query: list[str] | None) -> bool:
    verdict = Verdict()
    for file in upload_files(images)[: None if images else 1]:
        for options in query or QUERIES:
            status, estimate, peak = measure(file.read_bytes(), options)
            close = peak < LARGE_MIB or estimate <= MOST_RATIO * peak
            verdict.check(
                status == 200 and peak <= estimate and close,
                f"{file.name}?{options}: {status}, estimated at {estimate:.0f} MiB "
                f"and peaked at {peak:.0f} ({estimate / peak:.2f} times)",
            )
    return verdict.passed
