"""What the tests of the commands share: a folder to work in, the program, and photos."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

from PIL import Image

BUILD = Path(os.environ.get("TESSERA_BUILD", Path(__file__).resolve().parents[3] / "build"))
VIDEO = b"\0\0\0\20ftypisom\0\0\0\0" + bytes(range(256)) * 1500


def faults(**settings: int) -> dict[str, str]:
    """An environment in which disk_faults.cpp acts on the program."""
    return {
        **os.environ,
        **{f"FAULT_{name.upper()}": str(value) for name, value in settings.items()},
        "LD_PRELOAD": str(BUILD / "tests/service/cli/libdisk_faults.so"),
        "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
    }


class CliCase(unittest.TestCase):
    def setUp(self) -> None:
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def tessera(self, *arguments: str, status: int | None = 0, **settings: Any) -> Any:
        streams: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        done = subprocess.run(
            [str(BUILD / "tessera"), *arguments],
            cwd=self.root,
            timeout=60,
            check=False,
            **{**streams, **settings},
        )
        if status is not None:
            self.assertEqual(done.returncode, status, done.stderr)
        return done

    def photo(self, name: str, width: int = 64, kind: str | None = None) -> Path:
        """Its width tells it from the others."""
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        Image.effect_noise((width, 48), 30).convert("RGB").save(path, kind, quality=98)
        return path

    def width_of(self, name: str | Path) -> int:
        with Image.open(self.root / name) as image:
            return int(image.width)

    def widths(self, folder: str) -> dict[str, int]:
        found = [path for path in (self.root / folder).rglob("*") if path.is_file()]
        return {str(path.relative_to(self.root / folder)): self.width_of(path) for path in found}

    def put(self, name: str, content: bytes) -> Path:
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return path

    def read(self, name: str) -> bytes:
        return (self.root / name).read_bytes()

    def tree(self, folder: str) -> dict[str, bytes | str | None]:
        """Every name below it, with a file's bytes or a link's target."""
        top = self.root / folder
        return {
            str(path.relative_to(top)): os.readlink(path)
            if path.is_symlink()
            else (None if path.is_dir() else path.read_bytes())
            for path in top.rglob("*")
        }

    def statuses(self, *arguments: str, **settings: Any) -> dict[str, str]:
        """Runs a command, and gives what its report says of each input."""
        lines = self.tessera(*arguments, "--report", "-", **settings).stdout.splitlines()
        return {line["input"]: line["status"] for line in map(json.loads, lines)}
