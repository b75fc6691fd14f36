"""Three replicas behind HAProxy, on deploy/haproxy.cfg: a rolling restart, and then a kill."""

import http.client
import os
import socket
import subprocess
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

from loadtest.client import Client
from loadtest.photos import jpeg_photo
from loadtest.server import ROOT, Server, wait_until
from loadtest.verdict import Verdict

CLIENTS = 12
SETTLING_SECONDS = 3  # long enough for HAProxy's checks to notice a change


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def start_replica(port: int = 0) -> Server:
    # An empty variable leaves the delay at its default, which is what a deployment has.
    return Server("--threads", "1", port=port, environment={"TESSERA_DRAIN_DELAY": ""})


@contextmanager
def haproxy(replicas: list[Server]) -> Iterator[str]:
    port = free_port()
    places = {f"REPLICA_{n}": f"127.0.0.1:{r.port}" for n, r in enumerate(replicas, 1)}
    environment = {**os.environ, **places, "BIND": f"127.0.0.1:{port}"}
    command = ["/usr/sbin/haproxy", "-db", "-f", str(ROOT / "deploy" / "haproxy.cfg")]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, env=environment, stdout=quiet, stderr=quiet) as process:
        try:
            wait_until(lambda: is_listening(port), "HAProxy listens", 10)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()


@contextmanager
def load_on(url: str, upload: bytes) -> Iterator[Counter[str]]:
    """Clients that never retry. The counter is filled when the block ends."""
    finished = threading.Event()

    def post_until_finished() -> Counter[str]:
        seen: Counter[str] = Counter()
        with Client(url) as client:
            while not finished.is_set():
                try:
                    seen[str(client.post("/v1/compress", upload).status)] += 1
                except (OSError, http.client.HTTPException) as failure:
                    seen[type(failure).__name__] += 1
        return seen

    outcomes: Counter[str] = Counter()
    with ThreadPoolExecutor(CLIENTS) as threads:
        clients = [threads.submit(post_until_finished) for _ in range(CLIENTS)]
        try:
            time.sleep(1)
            yield outcomes
        finally:
            finished.set()
        for client in clients:
            outcomes.update(client.result())


def replicas() -> bool:
    upload = jpeg_photo((2000, 1500))
    verdict = Verdict()
    with ExitStack() as stack:
        servers = [stack.enter_context(start_replica()) for _ in range(3)]
        url = stack.enter_context(haproxy(servers))

        with load_on(url, upload) as outcomes:
            for index, old in enumerate(servers):
                status = old.stop()
                verdict.check(status == 0, f"replica {index + 1} drained: exit status {status}")
                servers[index] = stack.enter_context(start_replica(old.port))
                time.sleep(SETTLING_SECONDS)
        verdict.check(set(outcomes) == {"200"}, f"rolling restart: {dict(outcomes)}")
        rejoined = sum(server.metrics()["tessera_pixels_total"] > 0 for server in servers)
        verdict.check(rejoined == len(servers), f"new replicas that took work: {rejoined}")

        with load_on(url, upload) as outcomes:
            servers[0].process.kill()
            servers[0].process.wait()
            time.sleep(SETTLING_SECONDS)
        lost = outcomes.total() - outcomes["200"]
        its_share = CLIENTS // len(servers) + 2
        verdict.check(lost <= its_share, f"SIGKILL loses only what it held: {dict(outcomes)}")
    return verdict.passed
