"""The installed library, as a program outside this tree sees it."""

import io
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import ClassVar

from PIL import Image

from loadtest.client import Client
from loadtest.photos import jpeg_photo
from loadtest.server import ROOT, Server

BUILD = Path(os.environ["TESSERA_BINARY"]).parent
RELEASED_HEADERS = (ROOT / "codec/compat/released_headers.txt").read_text().split()
UPLOAD = jpeg_photo((1800, 300))


def run(*command: str | Path, given: bytes = b"") -> bytes:
    done = subprocess.run(command, input=given, capture_output=True, check=False)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")
    return done.stdout


@unittest.skipIf(os.environ.get("TESSERA_SANITIZE"), "a sanitized library links only with its runtime")
class Installed(unittest.TestCase):
    folder: ClassVar[Path]
    headers: ClassVar[Path]

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.headers = cls.folder / "prefix/include/tessera"
        run("cmake", "--install", BUILD, "--prefix", cls.folder / "prefix")

    def built(self, project: Path) -> Path:
        build = self.folder / project.name
        prefix = f"-DCMAKE_PREFIX_PATH={self.folder / 'prefix'}"
        run("cmake", "-S", project, "-B", build, "-G", "Ninja", prefix)
        run("cmake", "--build", build)
        return build / "shrink"

    def test_the_example_is_short_and_gives_the_servers_bytes(self) -> None:
        example = ROOT / "deploy/examples/library"
        self.assertLess(len((example / "shrink.cpp").read_text().splitlines()), 20)
        with Server() as server, Client(server.url) as client:
            reply = client.post("/v1/compress?width=1440&height=1440", UPLOAD)
        self.assertEqual(run(self.built(example), given=UPLOAD), reply.body)

    def test_the_first_releases_example_still_works(self) -> None:
        (self.folder / "in.jpg").write_bytes(UPLOAD)
        program = self.built(ROOT / "tests/package/released_example")
        run(program, self.folder / "in.jpg", self.folder / "out.jpg")
        result = Image.open(io.BytesIO((self.folder / "out.jpg").read_bytes()))
        self.assertEqual(result.size, (1440, 240))

    def test_every_released_header_compiles_at_its_path(self) -> None:
        source = "".join(f'#include "{header}"\n' for header in RELEASED_HEADERS)
        paths = [f"-I{self.headers}", f"-I{self.headers.parent}"]
        run("c++", "-std=c++20", "-fsyntax-only", *paths, "-xc++", "-", given=source.encode())

    def test_new_internals_are_not_installed(self) -> None:
        folders = {path.name for path in (self.headers / "codec").iterdir()}
        self.assertIn("base", folders)
        self.assertFalse(folders & {"compat", "inspection", "pipeline", "plan", "writers"})
