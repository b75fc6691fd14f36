"""Every public sample through the service, beside what other programs show for it."""

import io
import math
import os
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np
from PIL import Image, ImageChops, ImageFile, ImageOps, ImageStat

from loadtest.client import Reply
from loadtest.server import ROOT
from service_case import SharedServerCase

CORPUS = Path(os.environ.get("TESSERA_CORPUS", ROOT.parent / "shared" / "images"))
HUGE = CORPUS / "formats" / "heif" / "200MP.heic"
FAITHFUL = "/v1/compress?effort=fast&quality=100&subsampling=444&metrics=none"
REFUSALS = {
    "12-bit.jpg": (415, "unsupported_format", "12-bit"),
    "truncated.jpg": (422, "truncated_image", "salvage=true"),
}
LOOSER_PSNR = {
    # A JPEG never comes back larger, and this one can't be repacked, so its quality is lower.
    "arithmetic.jpg": 35,
    # libheif repeats chroma samples where we interpolate, which shows in a tiny vivid picture.
    "RGB_8__29x100.heif": 37,
    "RGBA_8__29x100.heif": 37,
}
# These have no profile. We show a press's colours, where the other programs only invert the inks.
UNTAGGED_CMYK = ("cmyk.jpg", "hpredict_cmyk.tiff")
HEIF_SUFFIXES = (".heic", ".heif", ".avif")
ON_WHITE = ("-background", "white", "-alpha", "remove", "-depth", "8")


def run(*command: str | Path) -> bytes:
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    return subprocess.run(command, capture_output=True, check=True, env=environment).stdout


def shown(file: bytes) -> Image.Image:
    """Upright, as Pillow reads it."""
    return ImageOps.exif_transpose(Image.open(io.BytesIO(file))).convert("RGB")


def magick(path: Path) -> Image.Image:
    """The first frame on white. HEIF comes upright from libheif."""
    # A PNG's gamma goes into our profile, so its samples stay as they are.
    colour = ["-set", "colorspace", "sRGB"] if path.suffix == ".png" else ["-colorspace", "sRGB"]
    return shown(run("convert", f"{path}[0]", *colour, *ON_WHITE, "ppm:-"))


def with_srgb_curve(path: Path) -> Image.Image:
    """A PNG's samples, taken to linear light by its gamma and then to sRGB."""
    with Image.open(path) as image:
        power = str(1 / image.info["gamma"])
    linear = ["-set", "colorspace", "RGB", "-channel", "RGB", "-evaluate", "pow", power, "+channel"]
    return shown(run("convert", path, *linear, "-colorspace", "sRGB", *ON_WHITE, "ppm:-"))


def independent_view(path: Path) -> Image.Image:
    if path.suffix == ".jpg":
        return shown(path.read_bytes())
    if path.name.startswith("RGBA"):  # ImageMagick 6 overlooks a HEIF's alpha
        with tempfile.TemporaryDirectory() as folder:
            run("heif-convert", path, Path(folder, "out.png"))
            return magick(Path(folder, "out.png"))
    return magick(path)


def source_profile(path: Path) -> bytes | None:
    if path.suffix in (*HEIF_SUFFIXES, ".tiff"):
        return run("exiftool", "-b", "-ICC_Profile", path) or None
    with Image.open(path) as image:
        profile: bytes | None = image.info.get("icc_profile")
        return profile


def psnr(a: Image.Image, b: Image.Image) -> float:
    squares = sum(ImageStat.Stat(ImageChops.difference(a, b)).sum2)
    return 10 * math.log10(255**2 * 3 * a.width * a.height / max(squares, 1e-9))


@unittest.skipUnless((CORPUS / "formats").is_dir(), "the public test images are absent")
class Corpus(SharedServerCase):
    def setUp(self) -> None:
        super().setUp()
        # Pillow otherwise refuses a JPEG that lacks only its end marker.
        ImageFile.LOAD_TRUNCATED_IMAGES = True
        self.addCleanup(setattr, ImageFile, "LOAD_TRUNCATED_IMAGES", False)
        self.connection = self.client()

    def assert_shows(self, reply: Reply, expected: Image.Image, least_psnr: float) -> None:
        self.assertEqual(reply.status, 200, reply.body[:300])
        result = shown(reply.body)
        self.assertEqual(result.size, expected.size)
        self.assertGreater(psnr(result, expected), least_psnr)

    def check_file(self, path: Path) -> None:
        reply = self.connection.post(FAITHFUL, path.read_bytes())
        if path.name in REFUSALS:
            self.assert_problem(reply, *REFUSALS[path.name])
        elif path.name.startswith("x"):  # PngSuite damages these on purpose
            self.assert_problem(reply, 422, "damaged_image", "PNG")
        elif path.name in UNTAGGED_CMYK:
            ours, theirs = (np.ravel(view.convert("L")) for view in (shown(reply.body), independent_view(path)))
            self.assertGreater(np.corrcoef(ours, theirs)[0, 1], 0.9)
        elif "sRGB's curve" in reply.headers["tessera-metrics"]:
            self.assert_shows(reply, with_srgb_curve(path), 42)
        else:
            self.assert_shows(reply, independent_view(path), LOOSER_PSNR.get(path.name, 42))
            if profile := source_profile(path):
                self.assertEqual(Image.open(io.BytesIO(reply.body)).info["icc_profile"], profile)

    def test_each_file_shows_as_others_show_it_or_gets_its_error(self) -> None:
        files = [path for name in ("phone", "formats") for path in (CORPUS / name).rglob("*.*")]
        self.assertTrue(files)
        for path in sorted(set(files) - {HUGE}):
            with self.subTest(path.name):
                self.check_file(path)

    def test_resized_photos_are_within_40_db_of_pillows_lanczos(self) -> None:
        for path in sorted((CORPUS / "phone").glob("*.jpg")):
            upload = path.read_bytes()
            whole = shown(upload)
            for side in (1440, 640, 256):
                with self.subTest(path.name, side=side):
                    reply = self.connection.post(f"{FAITHFUL}&width={side}&height={side}", upload)
                    size = tuple(round(length * side / max(whole.size)) for length in whole.size)
                    self.assert_shows(reply, whole.resize(size, Image.LANCZOS), 40)

    @unittest.skipUnless(os.environ.get("TESSERA_HUGE_TEST"), "set TESSERA_HUGE_TEST=1: 5 GB")
    def test_200_megapixels(self) -> None:
        self.start()
        started = time.monotonic()
        reply = self.client().post("/v1/compress", HUGE.read_bytes())
        print(f"200 MP: {time.monotonic() - started:.1f} s, {self.server.peak_mib():.0f} MiB")
        self.addCleanup(setattr, Image, "MAX_IMAGE_PIXELS", Image.MAX_IMAGE_PIXELS)
        Image.MAX_IMAGE_PIXELS = None
        with tempfile.TemporaryDirectory() as folder:
            theirs = Path(folder, "out.jpg")
            run("heif-convert", "-q", "100", HUGE, theirs)
            self.assert_shows(reply, Image.open(theirs).convert("RGB"), 37)
