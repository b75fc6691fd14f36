"""Holds the archive's documents, its golden files and today's writer to each other."""

import hashlib
import io
import unittest

from archive_model_reference import PRIORS
from archive_reference import restore
from compressing import ROOT, compress
from PIL import Image


class Specification(unittest.TestCase):
    def test_it_names_the_released_priors(self) -> None:
        digest = hashlib.sha256(PRIORS.read_bytes()).hexdigest()
        self.assertIn(digest, (ROOT / "docs/archive-model.md").read_text())

    def test_a_reader_that_follows_it_restores_the_golden_archives(self) -> None:
        archives = sorted((ROOT / "tests/codec/archive/golden").glob("*.tsr"))
        self.assertGreaterEqual(len(archives), 16)
        for path in archives:
            with self.subTest(path.name):
                self.assertEqual(restore(path.read_bytes()), path.with_suffix(".jpg").read_bytes())

    def test_it_restores_a_new_archive_of_a_jpeg_without_huffman_tables(self) -> None:
        plain = io.BytesIO()
        Image.effect_mandelbrot((48, 32), (-2, -1, 1, 1), 40).convert("RGB").save(
            plain, "JPEG", quality=98
        )
        whole = plain.getvalue()
        frame = whole[: whole.index(b"\xff\xc4")] + whole[whole.index(b"\xff\xda") :]
        result = compress(frame, codec="archive")
        self.assertEqual(result.report["output"]["modelled_images"], 1)
        self.assertEqual(restore(result.data), frame)
