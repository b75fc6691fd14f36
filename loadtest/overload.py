"""A hundred clients against a server with 512 MiB."""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from loadtest.client import Client
from loadtest.server import Server
from loadtest.uploads import upload_files
from loadtest.verdict import Verdict
from loadtest.wrk import drive

LIMIT_MIB = 512
CLIENTS = 100


def probe_health(url: str, seconds: int) -> list[float]:
    """Milliseconds for each /healthz, on a new connection as an orchestrator's would be."""
    times = []
    end = time.monotonic() + seconds
    while (start := time.monotonic()) < end:
        with Client(url) as client:
            healthy = client.get("/healthz").status == 200
        times.append((time.monotonic() - start) * 1000 if healthy else float("inf"))
        time.sleep(0.05)
    return times


def best_unloaded_rate(files: list[Path], query: str, seconds: int) -> float:
    """With all the machine's memory, and too few clients for a queue to build up."""
    rates = []
    with Server() as server:
        threads = int(server.metrics()["tessera_threads"])
        for clients in (1, threads, 2 * threads):
            rates.append(
                drive(f"{server.url}/v1/compress?{query}", files, clients, seconds).goodput
            )
            print(f"unloaded, {clients} at a time: {rates[-1]:.2f} requests/s", flush=True)
            server.wait_until_idle()
    return max(rates)


def overload(images: Path | None, query: str, seconds: int) -> bool:
    files = upload_files(images)
    best = best_unloaded_rate(files, query, max(seconds // 8, 3))
    with Server("--memory-limit", str(LIMIT_MIB)) as server, ThreadPoolExecutor() as threads:
        probes = threads.submit(probe_health, server.url, seconds)
        load = drive(f"{server.url}/v1/compress?{query}", files, CLIENTS, seconds)
        health_p99 = statistics.quantiles(probes.result(), n=100, method="inclusive")[-1]
        peak = server.peak_mib()

    verdict = Verdict()
    verdict.check(set(load.statuses) <= {"200", "503"}, f"statuses: {load.statuses}")
    verdict.check(load.socket_errors == 0, f"reset or failed connections: {load.socket_errors}")
    verdict.check(peak <= 1.1 * LIMIT_MIB, f"peak RSS: {peak:.0f} MiB of {LIMIT_MIB}")
    verdict.check(health_p99 <= 50, f"/healthz p99: {health_p99:.1f} ms")
    share = load.goodput / best
    verdict.check(share >= 0.9, f"goodput: {load.goodput:.2f} requests/s, {share:.0%} of the best")
    return verdict.passed
