"""Starts `tessera serve` on loopback, and watches it from outside."""

import contextlib
import json
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Self

from loadtest.client import Client

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("TESSERA_BINARY", ROOT / "build" / "tessera"))
MIB = 1 << 20


def wait_until(condition: Callable[[], object], what: str, seconds: float = 60) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s until {what}")
        time.sleep(0.01)


def descendants(pid: int) -> list[int]:
    """Each parent comes before its children."""
    parents = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError, IndexError):
            parents[int(stat.parent.name)] = int(stat.read_text().rpartition(")")[2].split()[1])
    found = [pid]
    for known in found:
        found += [child for child, parent in parents.items() if parent == known]
    return found[1:]


class Server:
    """As a context manager, it stops the server and insists on a clean exit."""

    def __init__(
        self,
        *flags: str,
        port: int = 0,
        environment: Mapping[str, str] | None = None,
        binary: Path = BINARY,
        before_start: Callable[[], None] | None = None,
    ) -> None:
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("TESSERA_")}
        self._log = tempfile.NamedTemporaryFile(prefix="tessera-", suffix=".log")
        self.process = subprocess.Popen(
            [str(binary), "serve", "--port", str(port), *flags],
            env={**inherited, "TESSERA_DRAIN_DELAY": "0", **(environment or {})},
            stdout=subprocess.PIPE,
            stderr=self._log,
            text=True,
            preexec_fn=before_start,
        )
        assert self.process.stdout is not None
        with self.process.stdout as output:
            self.greeting = [output.readline() for _ in range(3)]
        if not self.greeting[0]:
            self.process.wait()
            raise RuntimeError(f"the server didn't start: {self.log_text()}")
        self.url = self.greeting[0].split()[-1]
        self.port = int(self.url.rpartition(":")[2])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        with self._log:
            if self.process.returncode is None and self.stop() != 0:
                raise RuntimeError(
                    f"exit status {self.process.returncode}: {self.log_text()[-8000:]}"
                )

    def stop(self) -> int:
        self.process.send_signal(signal.SIGTERM)
        try:
            return self.process.wait(200)
        finally:
            self.process.kill()

    def log_text(self) -> str:
        return Path(self._log.name).read_text(errors="replace")

    def log(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.log_text().split("\n")[:-1]]

    def metrics(self) -> dict[str, float]:
        with Client(self.url) as client:
            lines = client.get("/metrics").body.decode().splitlines()
        samples = (line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
        return {name: float(value) for name, value in samples}

    def wait_for_metric(self, name: str, value: float) -> None:
        wait_until(lambda: self.metrics().get(name) == value, f"{name} is {value}")

    def wait_until_idle(self) -> None:
        self.wait_for_metric("tessera_memory_reserved_bytes", 0)

    def resident_mib(self) -> float:
        return self._status_mib("VmRSS") + self.decoders_mib()

    def decoders_mib(self) -> float:
        """What the server's children hold beside the code that they share with it."""
        total = 0.0
        for pid in descendants(self.process.pid):
            with contextlib.suppress(OSError, IndexError):  # it has just ended
                total += self._status_mib("RssAnon", pid) + self._status_mib("RssShmem", pid)
        return total

    def peak_mib(self) -> float:
        """The kernel's high-water mark, which misses no spike, and the waiting decoders."""
        return self._status_mib("VmHWM") + self.decoders_mib()

    def code_mib(self) -> float:
        return self._status_mib("RssFile")

    def reset_peak(self) -> None:
        Path(f"/proc/{self.process.pid}/clear_refs").write_text("5")

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def descriptors(self) -> int:
        return len(os.listdir(f"/proc/{self.process.pid}/fd"))

    def _status_mib(self, field: str, pid: int | None = None) -> float:
        status = Path(f"/proc/{pid or self.process.pid}/status").read_text()
        return int(status.partition(field + ":")[2].split()[0]) / 1024
