"""Prints how closely lossless=true, the targets and the reported PSNR hold on a folder of JPEGs.

Usage: /usr/bin/python3 tests/api/measure_promises.py FOLDER
"""

import resource
import subprocess
import sys
from pathlib import Path

from compressing import Result, compress, displayed, exiftool, psnr, stored, tool

BYTE_SHARES = (0.15, 0.3, 0.5, 0.75)
FLOORS = (34, 38, 42, 45)


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(upload: bytes, **options: object) -> tuple[Result, float]:
    """With the processor time of the quicker of two runs."""
    seconds = []
    for _ in range(2):
        start = children_seconds()
        result = compress(upload, threads=1, **options)
        seconds.append(children_seconds() - start)
    return result, min(seconds)


def against_jpegtran(upload: bytes) -> str:
    ours = compress(upload, lossless=True).data
    if stored(ours).tobytes() != stored(upload).tobytes():
        return "PIXELS DIFFER"
    theirs = len(tool(["jpegtran", "-copy", "all", "-progressive"], upload))
    gain_map = len(exiftool(ours, "-b", "-MPImage2"))
    aside = f" ({(len(ours) - gain_map) / theirs - 1:+.1%} without the gain map)"
    return f"{len(ours) / theirs - 1:+.1%}" + (aside if gain_map else "")


def row(path: Path) -> list[str]:
    upload = path.read_bytes()
    original = displayed(upload)
    plain, plain_seconds = timed(upload)
    djpeg = subprocess.run(["djpeg"], input=plain.data, capture_output=True, check=True)
    error = abs(plain.report["fidelity"]["psnr"] - psnr(displayed(plain.data), original))
    under, over, costs = [], [], []
    for limit in (int(share * len(upload)) for share in BYTE_SHARES):
        result, seconds = timed(upload, max_bytes=limit)
        under.append(1 - len(result.data) / limit)
        costs.append(seconds / plain_seconds)
    for floor in FLOORS:
        result, seconds = timed(upload, min_psnr=floor)
        over.append(psnr(displayed(result.data), original) - floor)
        costs.append(seconds / plain_seconds)
    return [
        path.name,
        against_jpegtran(upload),
        f"{min(under):.1%} to {max(under):.1%}",
        f"{min(over):.2f} to {max(over):.2f} dB",
        f"{max(costs):.1f}×",
        f"{error:.4f} dB" + (" and djpeg complained" if djpeg.stderr else ""),
    ]


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("| Photo | Lossless against jpegtran | Under `max_bytes` | Over `min_psnr` ", end="")
    print("| Dearest target | Error in `psnr` |\n" + "|---" * 6 + "|")
    for path in sorted(Path(sys.argv[1]).glob("*.jpg")):
        print("| " + " | ".join(row(path)) + " |", flush=True)


if __name__ == "__main__":
    main()
