"""exchange_test.py NATIVE EMULATOR... FOREIGN: what one processor writes, the other must open."""

import io
import itertools
import random
import subprocess
import sys
import unittest
from collections.abc import Iterator
from typing import Any

from PIL import Image, ImageChops, ImageFilter

PROGRAMS = {"native": sys.argv[1:2], "foreign": sys.argv[2:]}
JPEG_FORMS: list[dict[str, Any]] = [
    {"quality": 90, "subsampling": "4:2:0"},
    {"quality": 75, "subsampling": "4:2:2", "optimize": True},
    {"quality": 100, "subsampling": "4:4:4"},
    {"quality": 85, "progressive": True},
    {"quality": 15},
]


def tessera(program: str, command: str, file: bytes, *flags: str) -> bytes:
    line = [*PROGRAMS[program], command, "-", "-o", "-", "--quiet", *flags]
    return subprocess.run(line, input=file, stdout=subprocess.PIPE, check=True).stdout


def picture(size: tuple[int, int]) -> Image.Image:
    """Smooth areas, hard edges and grain."""
    grain = Image.frombytes("RGB", size, random.Random(1).randbytes(3 * size[0] * size[1]))
    shapes = Image.effect_mandelbrot(size, (-2, -1, 1, 1), 60).convert("RGB")
    return Image.blend(shapes, grain.filter(ImageFilter.GaussianBlur(0.7)), 0.4)


def saved(image: Image.Image, kind: str, **settings: Any) -> bytes:
    file = io.BytesIO()
    image.save(file, kind, **settings)
    return file.getvalue()


def jpegs() -> Iterator[tuple[str, bytes]]:
    small = picture((333, 250))
    for form in JPEG_FORMS:
        yield str(form), saved(small, "JPEG", **form)
    for mode in "L", "CMYK":
        yield mode, saved(small.convert(mode), "JPEG")
    yield "large", saved(picture((1600, 1200)), "JPEG", quality=90)


class Exchange(unittest.TestCase):
    def test_an_archive_made_on_either_restores_on_the_other(self) -> None:
        for name, jpeg in jpegs():
            for maker, opener in itertools.permutations(PROGRAMS):
                with self.subTest(name, maker=maker):
                    archive = tessera(maker, "compress", jpeg, "--codec", "archive")
                    # One that merely stored the file would prove nothing about the model.
                    self.assertLess(len(archive), len(jpeg))
                    self.assertTrue(tessera(opener, "decompress", archive) == jpeg)

    def test_a_study_stream_made_on_either_looks_the_same_on_the_other(self) -> None:
        png = saved(picture((96, 80)), "PNG")
        for codec, maker in itertools.product(("block", "mask", "spectral", "jpag", "pca"), PROGRAMS):
            with self.subTest(codec, maker=maker):
                stream = tessera(maker, "compress", png, "--codec", codec)
                decoded = [tessera(opener, "decompress", stream) for opener in PROGRAMS]
                difference = ImageChops.difference(*(Image.open(io.BytesIO(f)) for f in decoded))
                # The format lets a sample that is all but a half round either way.
                self.assertLessEqual(max(difference.tobytes()), 1)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
