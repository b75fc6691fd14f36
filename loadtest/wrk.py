"""Drives a URL with wrk. Each client posts its next photo as soon as it has a reply."""

import json
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

SCRIPT = Path(__file__).with_name("post_photos.lua")


@dataclass
class Load:
    seconds: float
    statuses: dict[str, int]
    pixels: int  # in the uploads that succeeded
    socket_errors: int  # refused, reset or timed out
    p50: float  # milliseconds
    p95: float
    p99: float

    @property
    def goodput(self) -> float:
        return self.statuses.get("200", 0) / self.seconds

    @property
    def errors(self) -> int:
        return self.socket_errors + sum(n for status, n in self.statuses.items() if status != "200")


def drive(url: str, files: Sequence[Path], clients: int, seconds: int) -> Load:
    command = ["wrk", "--threads=1", f"--connections={clients}", f"--duration={seconds}s"]
    command += [f"--timeout={seconds + 1}s", f"--script={SCRIPT}", url, "--", *map(str, files)]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode != 0:
        raise SystemExit(f"wrk failed: {result.stderr.strip() or result.stdout.strip()}")
    return Load(**json.loads(result.stdout.splitlines()[-1]))
