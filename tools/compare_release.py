"""Sends the same requests to two builds, and lists every reply that differs.

Usage: python3 -m tools.compare_release OLD_BINARY NEW_BINARY FOLDER

Every file under FOLDER gets the default request and some of the others, in rotation: many for a
small file, and few for a large one. Bodies, reports and errors must be identical, times aside.
"""

import hashlib
import itertools
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from loadtest.client import Client, Reply
from loadtest.server import Server

REQUESTS = [
    "compress?effort=fast",
    "compress?quality=97",
    "compress?width=256&height=256&fit=cover",
    "compress?lossless=true",
    "compress?max_bytes=20000&width=700",
    "compress?metadata=strip&quality=93&subsampling=444",
    "compress?width=1440&metadata=no-location&metrics=full",
    "compress?min_psnr=38&height=600",
    "compress?salvage=true&background=204080&verify=false&metrics=none",
    "renditions?sizes=64,300x200,320",
    "compress?min_ssim=0.96&min_psnr=30&max_bytes=60000&width=500&effort=fast",
    "compress?effort=max&width=400&quality=60",
    "compress?progressive=true&effort=fast&quality=99",
    "compress?codec=mask&factor=2&width=300&metrics=full",
    "compress?max_bytes=900000000&metadata=strip",
    "compress?min_psnr=150&width=200",
    "compress?codec=pca&components=4&width=100&metadata=strip",
    "decompress?format=pnm",
    "compress?huffman=standard&quality=100",
    "compare?codecs=jpeg,block&quality=30,80&width=120",
    "inspect?view=error&width=150&gain=4",
    "inspect?view=block&x=3&y=2&width=150",
    "compress?lossless=true&metadata=no-location&effort=fast&metrics=full",
]

# Their answers don't depend on the upload, so the smallest file serves.
CONTRADICTIONS = [
    "compress?quality=50&max_bytes=1000",
    "compress?lossless=true&width=10",
    "compress?lossless=true&salvage=true",
    "compress?huffman=standard&progressive=true",
    "compress?factor=2",
    "compress?codec=mask&effort=balanced",
    "compress?codec=mask&subsampling=auto",
    "compress?codec=block&metadata=keep",
    "compress?codec=jpag&lossless=true",
    "compress?codec=pca&components=2&variance=0.5",
    "renditions?quality=9&min_ssim=0.5",
    "compare?codecs=pca&effort=max",
    "compare?huffman=standard&progressive=true",
    "inspect?view=basis&quality=4",
    "inspect?view=eigenvalues&components=2",
    "inspect?view=spectrum",
]


def without_times(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: without_times(item) for key, item in value.items() if key != "timing_ms"}
    return [without_times(item) for item in value] if isinstance(value, list) else value


def essence(reply: Reply) -> dict[str, Any]:
    kind = reply.headers["Content-Type"].split(";")[0]
    body = re.sub(rb'tessera-[0-9a-f]{32}|"timing_ms":\{.*?\}', b"", reply.body)
    return {
        "status": reply.status,
        "type": kind,
        "body": without_times(reply.json()) if "json" in kind else hashlib.md5(body).hexdigest(),
        "report": without_times(json.loads(reply.headers.get("Tessera-Metrics", "{}"))),
    }


def cases(folder: Path) -> Iterator[tuple[Path, str]]:
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    rotation = itertools.cycle(REQUESTS)
    for file in files:
        small, is_jpeg = file.stat().st_size < 100_000, file.suffix.lower() in (".jpg", ".jpeg")
        count = (len(REQUESTS) if is_jpeg else 8) if small else (5 if is_jpeg else 1)
        for request in ["compress", *itertools.islice(rotation, count)]:
            yield file, request
    smallest = min((file for file in files if file.suffix == ".jpg"), key=lambda f: f.stat().st_size)
    for request in CONTRADICTIONS:
        yield smallest, request


def main(old_binary: str, new_binary: str, folder: str) -> int:
    requests = differences = 0
    with Server(binary=Path(old_binary)) as old, Server(binary=Path(new_binary)) as new:
        for file, request in cases(Path(folder)):
            replies = []
            for server in (old, new):
                with Client(server.url) as client:
                    replies.append(essence(client.post("/v1/" + request, file.read_bytes())))
            requests += 1
            if replies[0] != replies[1]:
                differences += 1
                print(file.relative_to(folder), request, *replies, sep="\n  ", flush=True)
    print(f"{differences} of {requests} replies differ.")
    return 1 if differences else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 4 else __doc__)
