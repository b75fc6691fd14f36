"""The integration examples of deploy/examples."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from service_case import ServiceCase, image_size

from loadtest.photos import jpeg_photo
from loadtest.server import ROOT, wait_until

EXAMPLES = ROOT / "deploy" / "examples"
COMMANDS = [["node", str(EXAMPLES / "gallery.mjs")], [sys.executable, str(EXAMPLES / "gallery.py")]]


class Examples(ServiceCase):
    def launch(self, upload: bytes) -> list[tuple[subprocess.Popen[str], Path]]:
        settings = {"TESSERA_URL": self.server.url, "TESSERA_API_KEY": "sesame", "no_proxy": "*"}
        runs = []
        for command in COMMANDS:
            folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
            (folder / "upload").write_bytes(upload)
            process = subprocess.Popen(
                [*command, "upload", "out"],
                cwd=folder,
                env={**os.environ, **settings},
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
            )
            runs.append((self.enterContext(process), folder / "out"))
        return runs

    def test_they_retry_a_503_and_store_each_rendition(self) -> None:
        self.start("--api-key", "sesame", "--max-connections", "1")
        occupant = self.wire()
        runs = self.launch(jpeg_photo((1500, 1500)))

        def both_refused() -> bool:
            return (
                len({line["request_id"] for line in self.server.log() if line.get("status") == 503})
                == 2
            )

        wait_until(both_refused, "both examples have been refused")
        occupant.close()
        for process, folder in runs:
            output = process.communicate(timeout=120)[0]
            self.assertEqual(process.returncode, 0, output)
            self.assertEqual(image_size((folder / "thumb.webp").read_bytes()), (250, 250))
            self.assertEqual(image_size((folder / "preview.jpg").read_bytes()), (1440, 1440))
            placeholder = json.loads((folder / "placeholder.json").read_text())
            self.assertEqual(set(placeholder), {"thumbhash", "colour"})

    def test_they_do_not_retry_a_bad_file(self) -> None:
        self.start("--api-key", "sesame")
        for process, _ in self.launch(b"%PDF-1.7\n"):
            self.assertIn("unsupported_format", process.communicate(timeout=120)[0])
            self.assertEqual(process.returncode, 1)
        self.assertEqual(self.server.stop(), 0)
        self.assertEqual(
            [line["status"] for line in self.server.log() if "status" in line], [415, 415]
        )
