"""Other programs' views of a result, as rows of 8-bit RGBA with no colour conversion."""

import io
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image


def seen_by_imagemagick(path: Path) -> Any:
    """The first frame, upright."""
    command = ["convert", f"{path}[0]", "-auto-orient", "-set", "colorspace", "sRGB", "-strip", "-depth", "8",
               "-define", "png:compression-level=0", "png32:-"]
    png = subprocess.run(command, capture_output=True, check=True).stdout
    return np.asarray(Image.open(io.BytesIO(png)))


def seen_by_its_own_tool(data: bytes, codec: str) -> Any:
    """dwebp, avifdec, or for a PNG ImageMagick."""
    with tempfile.TemporaryDirectory() as folder:
        path, png = Path(folder, f"in.{codec}"), Path(folder, "out.png")
        path.write_bytes(data)
        if codec == "png":
            return seen_by_imagemagick(path)
        if codec == "webp":
            pam = subprocess.run(["dwebp", "-pam", path, "-o", "-"], capture_output=True, check=True).stdout
            head, _, samples = pam.partition(b"ENDHDR\n")
            width, height = (int(word) for word in head.split()[2:5:2])
            return np.frombuffer(samples, np.uint8).reshape(height, width, 4)
        # avifdec 0.11 makes RGBA of grey with alpha, and libpng then refuses the grey profile.
        command = ["avifdec", "-d", "8", "--ignore-icc", "--png-compress", "0", str(path), str(png)]
        subprocess.run(command, capture_output=True, check=True)
        return np.asarray(Image.open(png).convert("RGBA"))
