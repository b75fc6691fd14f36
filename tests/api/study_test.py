"""Judges the study codecs and `tessera compare` with NumPy."""

import io
import json
import unittest
from collections.abc import Callable
from typing import Any

import numpy as np
import phone_files as files
import tsr_reference
from compressing import BUILD, ROOT, compress, tool
from PIL import Image, ImageCms, ImageDraw, ImageFilter
from tsr_reference import dct_matrix, to_samples

TESSERA = str(BUILD / "tessera")


def decompress(stream: bytes) -> Any:
    return Image.open(io.BytesIO(tool([TESSERA, "decompress", "-", "-o", "-"], stream)))


def samples(image: Any) -> Any:
    return np.atleast_3d(np.asarray(image, float))


def exact_spectral(plane: Any, threshold: float) -> Any:
    down, across = dct_matrix(plane.shape[0]), dct_matrix(plane.shape[1])
    terms = down @ plane @ across.T
    return down.T @ (terms * (abs(terms) >= threshold)) @ across


def exact_jpag(plane: Any, keep: float) -> Any:
    def through_the_series(length: int) -> Any:
        k, edge = np.ogrid[1:max(1, int(keep * length)), :length + 1]
        analysis = 2 / (k * np.pi) * np.diff(np.sin(k * np.pi * edge / length))
        return 1 / length + np.cos(k * np.pi * (edge[:, :-1] + 0.5) / length).T @ analysis

    return through_the_series(plane.shape[0]) @ plane @ through_the_series(plane.shape[1]).T


def exact_pca(plane: Any, components: float) -> Any:
    means = plane.mean(axis=1, keepdims=True)
    vectors = np.linalg.eigh(np.cov(plane))[1][:, -int(components):]
    return vectors @ (vectors.T @ (plane - means)) + means


def varied_images() -> dict[str, Any]:
    scene = files.scene(211, 160)
    page = Image.new("L", (200, 150), 255)
    for row in range(10):
        ImageDraw.Draw(page).text((4, 14 * row), f"{7 ** (row + 20)} tesserae", fill=0)
    noise = np.random.default_rng(1).integers(0, 256, (90, 120), np.uint8)
    return {"scene": scene, "blurred": scene.filter(ImageFilter.GaussianBlur(6)), "text": page,
            "noise": Image.fromarray(noise), "tiny": scene.resize((23, 17))}


class StudyCodecTest(unittest.TestCase):
    def check_against_reference(self, stream: bytes) -> None:
        difference = abs(tsr_reference.decode(stream) - samples(decompress(stream)))
        self.assertLessEqual(difference.max(), 1)
        self.assertLess(difference.mean(), 0.001)

    def test_the_documented_format_opens_the_golden_streams(self) -> None:
        paths = sorted((ROOT / "tests/codec/study/golden").glob("*.tsr"))
        self.assertGreaterEqual(len(paths), 10)
        for path in paths:
            with self.subTest(path.name):
                self.check_against_reference(path.read_bytes())

    def test_the_documented_format_opens_what_is_written_now(self) -> None:
        upload = files.encoded(files.scene(61, 43), "PNG")
        for codec in ("block", "mask", "spectral", "jpag", "pca"):
            with self.subTest(codec):
                self.check_against_reference(compress(upload, codec=codec).data)

    def test_storage_costs_no_more_than_it_may(self) -> None:
        methods: list[tuple[str, str, list[float], Callable[[Any, float], Any], float]] = [
            ("spectral", "threshold", [5, 20, 100], exact_spectral, 0.1),
            ("jpag", "keep", [0.25, 0.5, 0.75, 1], exact_jpag, 0.3),
            ("pca", "components", [1, 4, 12], exact_pca, 0.1)]
        for name, image in varied_images().items():
            upload, original = files.encoded(image, "PNG"), samples(image)
            for codec, option, values, method, allowed in methods:
                for value in values:
                    with self.subTest(image=name, codec=codec, value=value):
                        planes = [method(plane, value) for plane in original.transpose(2, 0, 1)]
                        exact = np.mean((to_samples(np.array(planes)) - original) ** 2)
                        report = compress(upload, codec=codec, **{option: value}).report
                        # The report rounds to six places, and either error may be zero.
                        loss = 10 * np.log10((report["fidelity"]["mse"] + 1e-4) / (exact + 1e-4))
                        self.assertLess(abs(loss), allowed)

    def test_the_profile_survives_and_other_metadata_is_warned_of(self) -> None:
        profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
        exif = Image.Exif()
        exif[0x0112] = 6  # the orientation
        upload = files.encoded(files.scene(48, 64), orientation=6, icc_profile=profile, exif=exif)
        result = compress(upload, codec="mask")
        self.assertIn("metadata_dropped", result.warnings)
        self.assertNotIn("metadata_dropped", compress(upload, codec="mask", metadata="strip").warnings)
        opened = decompress(result.data)
        self.assertEqual((opened.size, opened.info["icc_profile"]), ((48, 64), profile))


class CompareCommandTest(unittest.TestCase):
    def test_the_table_has_the_figures_of_the_json(self) -> None:
        upload = files.encoded(files.scene(64, 48), "PNG")
        results = json.loads(tool([TESSERA, "compare", "-", "--json"], upload))["results"]
        heading, *rows = tool([TESSERA, "compare", "-"], upload).decode().splitlines()
        self.assertEqual(heading.split()[:3], ["codec", "options", "bytes"])
        self.assertEqual(len(rows), 30)
        for row, result in zip(rows, results, strict=True):
            self.assertEqual(row.split()[0], result["codec"])
            self.assertIn(str(result["bytes"]), row.split())
