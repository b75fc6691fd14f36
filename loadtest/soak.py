"""Good, bad and abandoned requests for a long time, watching for leaks."""

import random
import socket
import statistics
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from loadtest.client import Client
from loadtest.photos import TWELVE_MEGAPIXELS, encode, files_claiming, jpeg_photo, photo
from loadtest.server import Server
from loadtest.uploads import upload_files
from loadtest.verdict import Verdict

CLIENTS = 3
ROUNDS = 12
WARM_UP_ROUNDS = 4
REST_SECONDS = 5  # after which the server has given back its spare heap
ALLOWED_GROWTH_MIB = 2


@dataclass
class Case:
    target: str
    body: bytes
    status: int | None  # None takes any but a 5xx


def soak_cases(images: Path | None) -> list[Case]:
    picture = photo((1000, 750))
    jpeg = encode(picture, "JPEG", quality=92)
    good = [encode(picture, kind) for kind in ("PNG", "WEBP", "TIFF", "GIF", "BMP", "PPM")]
    good += [jpeg, encode(picture, "JPEG", progressive=True)]
    cases = [Case("/v1/compress", file, 200) for file in good]
    cases += [Case("/v1/compress", file[: len(file) // 2], 422) for file in good]
    cases += [Case("/v1/compress", file, 413) for file in files_claiming(60_000, 60_000).values()]
    cases += [
        Case("/v1/compress", jpeg_photo(TWELVE_MEGAPIXELS), 200),
        Case("/v1/compress?width=256&response=json", jpeg, 200),
        Case("/v1/compress?lossless=true&metrics=full", jpeg, 200),
        Case("/v1/renditions", jpeg, 200),
        Case("/v1/decompress", jpeg, 200),
        Case("/v1/compare?width=300", jpeg, 200),
        Case("/v1/inspect?view=spectrum", jpeg, 200),
        Case("/v1/compress?max_bytes=10", jpeg, 422),
        Case("/v1/compress?quality=0", jpeg, 400),
        Case("/v1/compress", b"%PDF-1.7 " * 1000, 415),
        Case("/v1/nothing", jpeg, 404),
    ]
    if images is not None:
        cases += [Case("/v1/compress", file.read_bytes(), None) for file in upload_files(images)]
    return cases


def abandon(port: int, case: Case, share_sent: float) -> None:
    head = f"POST {case.target} HTTP/1.1\r\nHost: soak\r\nContent-Length: {len(case.body)}\r\n\r\n"
    with socket.create_connection(("127.0.0.1", port)) as connection:
        connection.sendall(head.encode() + case.body[: int(len(case.body) * share_sent)])


def run_client(server: Server, cases: list[Case], seconds: float, seed: int) -> Counter[str]:
    dice = random.Random(seed)
    outcomes: Counter[str] = Counter()
    end = time.monotonic() + seconds
    with Client(server.url) as client:
        while time.monotonic() < end:
            time.sleep(0.2)
            case = dice.choice(cases)
            if dice.random() < 0.1:
                abandon(server.port, case, dice.choice([0.5, 1]))
                outcomes["abandoned"] += 1
                continue
            chunked = dice.random() < 0.3
            status = client.post(case.target, iter([case.body]) if chunked else case.body).status
            expected = status == case.status if case.status else status < 500
            outcomes[str(status) if expected else f"unexpected {status} from {case.target}"] += 1
    return outcomes


def soak(images: Path | None, seconds: int) -> bool:
    cases = soak_cases(images)
    outcomes: Counter[str] = Counter()
    resident: list[float] = []
    descriptors: list[int] = []
    with Server("--memory-limit", "512") as server, ThreadPoolExecutor(CLIENTS) as threads:
        for turn in range(ROUNDS):
            seeds = range(turn * CLIENTS, (turn + 1) * CLIENTS)
            for client in [
                threads.submit(run_client, server, cases, seconds / ROUNDS, s) for s in seeds
            ]:
                outcomes += client.result()
            # At rest, so that a sample shows what is kept rather than what is in flight.
            server.wait_for_metric("tessera_connections", 1)
            time.sleep(REST_SECONDS)
            resident.append(server.resident_mib())
            descriptors.append(server.descriptors())
            print(
                f"{outcomes.total():6} requests  {resident[-1]:6.1f} MiB  {descriptors[-1]} descriptors",
                flush=True,
            )
        held = server.metrics()["tessera_memory_reserved_bytes"]

    middle = (ROUNDS + WARM_UP_ROUNDS) // 2
    early = statistics.median(resident[WARM_UP_ROUNDS:middle])
    late = statistics.median(resident[middle:])
    verdict = Verdict()
    verdict.check(not any("unexpected" in key for key in outcomes), f"outcomes: {dict(outcomes)}")
    verdict.check(
        late - early <= ALLOWED_GROWTH_MIB, f"median RSS: {early:.1f}, then {late:.1f} MiB"
    )
    verdict.check(
        len(set(descriptors)) == 1, f"descriptors: {min(descriptors)} to {max(descriptors)}"
    )
    verdict.check(held == 0, f"budget still held: {held:.0f} bytes")
    return verdict.passed
