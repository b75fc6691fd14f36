"""Runs `tessera compress`, which is the route's own code, and reads results with other tools."""

import io
import json
import os
import subprocess
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageOps

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TESSERA_BUILD", ROOT / "build"))
CORPUS = Path(os.environ.get("TESSERA_CORPUS", ROOT.parent / "shared/images"))


@dataclass
class Result:
    data: bytes
    report: dict[str, Any]

    @property
    def warnings(self) -> list[str]:
        return [warning["code"] for warning in self.report["warnings"]]


def compress(upload: bytes, **options: object) -> Result:
    flags = [f"--{name}={value}" for name, value in options.items()]
    command = [str(BUILD / "tessera"), "compress", "-", "-o", "-", *flags]
    done = subprocess.run(command, input=upload, capture_output=True, check=False)
    if done.returncode != 0:
        raise AssertionError(f"{flags}: {done.stderr.decode()}")
    return Result(done.stdout, json.loads(done.stderr.splitlines()[-1]))


def each(*options: dict[str, Any]) -> list[dict[str, Any]]:
    """Gives differing sets of options one type."""
    return list(options)


def sample(name: str) -> bytes:
    if not (CORPUS / name).exists():
        raise unittest.SkipTest(f"{CORPUS / name} is absent")
    return (CORPUS / name).read_bytes()


def tool(command: list[str], data: bytes) -> bytes:
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout


def exiftool(data: bytes, *arguments: str) -> bytes:
    return tool(["exiftool", "-q", *arguments, "-"], data)


def tags(data: bytes) -> dict[str, Any]:
    """Everything that exiftool finds, by names such as IFD0:Model and XMP-dc:Title."""
    found: dict[str, Any] = json.loads(exiftool(data, "-json", "-a", "-G1", "-n", "-struct"))[0]
    return found


def tags_of_each(contents: list[bytes]) -> list[dict[str, Any]]:
    """The same for several files, from one run of exiftool, which is slow to start."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, str(index)) for index in range(len(contents))]
        for path, data in zip(paths, contents):
            path.write_bytes(data)
        command = ["exiftool", "-q", "-json", "-a", "-G1", "-n", "-struct", *map(str, paths)]
        found: list[dict[str, Any]] = json.loads(tool(command, b""))
    return found


def probe(upload: bytes) -> dict[str, Any]:
    facts: dict[str, Any] = json.loads(tool([str(BUILD / "tessera"), "probe", "-"], upload))
    del facts["file"]
    return facts


def stored(data: bytes) -> Any:
    """The pixels that a viewer shows if it ignores metadata."""
    return Image.open(io.BytesIO(data))


def displayed(data: bytes) -> Any:
    return ImageOps.exif_transpose(stored(data))


def psnr(a: Any, b: Any) -> float:
    if a.size != b.size:
        raise AssertionError(f"{a.size} isn't {b.size}")
    difference = np.asarray(a, np.int16) - np.asarray(b, np.int16)
    mse = float(np.mean(np.square(difference, dtype=np.int32)))
    return float(10 * np.log10(255**2 / mse)) if mse > 0 else float("inf")
