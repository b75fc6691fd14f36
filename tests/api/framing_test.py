"""Crops, turns and flips, against ImageMagick's."""

import itertools
import unittest
from typing import Any

import numpy as np
import phone_files as files
from compressing import compress, displayed, psnr, stored, tool
from PIL import Image

FLIPS: dict[str, list[str]] = {"none": [], "horizontal": ["-flop"], "vertical": ["-flip"]}


def photo(orientation: int, size: tuple[int, int] = (160, 128), **settings: Any) -> bytes:
    jpeg = files.encoded(files.scene(*size), orientation=orientation, quality=95, **settings)
    structure = files.exif([files.short(files.ORIENTATION, orientation)], [])
    return files.with_segments(jpeg, files.exif_segment(structure))


def magick(upload: bytes, *steps: str) -> Any:
    return stored(tool(["convert", "-", *steps, "ppm:-"], upload))


def fine(upload: bytes, **options: object) -> Any:
    return stored(compress(upload, codec="png", **options).data).convert("RGB")


def banner(left: int) -> Any:
    """Calm, but for a busy square."""
    pixels = np.full((100, 400, 3), 120, np.uint8)
    pixels[30:70, left : left + 40] = np.kron(np.indices((4, 4)).sum(0) % 2, np.ones((10, 10)))[
        ..., None
    ] * 255
    return Image.fromarray(pixels)


class FramingTest(unittest.TestCase):
    def test_crops_turns_and_flips_under_all_eight_orientations(self) -> None:
        turns = list(itertools.product((0, 90, 180, 270), FLIPS))
        for orientation in range(1, 9):
            upload = photo(orientation)
            for rotate, flip in turns[orientation % 3 :: 4]:
                with self.subTest(orientation=orientation, rotate=rotate, flip=flip):
                    steps = ["-crop", "101x70+13+5", "+repage", "-rotate", str(rotate)]
                    expected = magick(upload, "-auto-orient", "+repage", *steps, *FLIPS[flip])
                    result = fine(upload, crop="13,5,101,70", rotate=rotate, flip=flip)
                    self.assertEqual((result.size, result.tobytes()), (expected.size, expected.tobytes()))

    def test_bounds_apply_to_what_the_crop_and_the_turn_leave(self) -> None:
        for orientation, width in itertools.product((1, 4, 6, 7), (60, 20)):
            with self.subTest(orientation=orientation, width=width):
                upload = photo(orientation)
                expected = displayed(upload).crop((30, 20, 150, 100)).rotate(-90, expand=True)
                expected = expected.resize((width, width * 3 // 2), Image.Resampling.LANCZOS)
                result = fine(upload, crop="30,20,120,80", rotate=90, width=width)
                self.assertGreater(psnr(result, expected), 44)

    def test_orientation_stands_in_for_the_files_own(self) -> None:
        for own, given, lossless in itertools.product((1, 6), (1, 3, 6, 7), (False, True)):
            with self.subTest(own=own, given=given, lossless=lossless):
                upload = photo(own, (150, 100))
                structure = files.exif([files.short(files.ORIENTATION, given)], [])
                bare = tool(["jpegtran", "-copy", "none"], upload)
                expected = displayed(files.with_segments(bare, files.exif_segment(structure)))
                result = compress(upload, orientation=given, lossless=lossless)
                self.assertGreater(psnr(displayed(result.data), expected), 48 if lossless else 33)

    def test_a_jpeg_that_is_only_turned_keeps_its_coefficients(self) -> None:
        asked: list[tuple[dict[str, Any], list[str]]] = [
            ({"rotate": 90}, ["-rotate", "90"]),
            ({"rotate": 180, "effort": "fast"}, ["-rotate", "180"]),
            ({"flip": "vertical", "metadata": "strip"}, ["-flip", "vertical"]),
            ({"rotate": 90, "flip": "horizontal", "lossless": True}, ["-transpose"]),
        ]
        for (options, flags), subsampling in itertools.product(asked, (0, 1, 2)):
            with self.subTest(**options, subsampling=subsampling):
                upload = photo(1, subsampling=subsampling)
                result = compress(upload, **options)
                expected = stored(tool(["jpegtran", "-perfect", *flags], upload))
                self.assertTrue(result.report["output"]["lossless"])
                self.assertEqual(stored(result.data).tobytes(), expected.tobytes())
                self.assertEqual(stored(result.data).getexif().get(files.ORIENTATION, 1), 1)

    def test_blocks_that_cant_be_turned_are_encoded_or_with_lossless_tagged(self) -> None:
        with_other_exif = files.exif_segment(files.exif([files.text(0x0110, b"Model")], []))
        bare = files.encoded(files.scene(150, 100), quality=95)
        for upload in (bare, files.with_segments(bare, with_other_exif), photo(3, (150, 100))):
            expected = displayed(upload).rotate(90, expand=True)
            encoded = compress(upload, rotate=270)
            self.assertGreater(psnr(stored(encoded.data), expected), 33)
            for policy in ("keep", "strip"):
                tagged = compress(upload, rotate=270, lossless=True, metadata=policy)
                self.assertEqual(displayed(tagged.data).tobytes(), expected.tobytes())

    def test_outside_covers_both_bounds_and_never_enlarges(self) -> None:
        for bounds, size in {(40, 40): (50, 40), (100, 8): (100, 80), (90, 500): (160, 128)}.items():
            result = fine(photo(6), width=bounds[0], height=bounds[1], fit="outside")
            self.assertEqual(result.size, size)

    def test_focus_is_as_near_the_middle_as_the_edges_allow(self) -> None:
        upload = files.encoded(files.scene(400, 100), "PNG")
        for focus, left in {"0,0": 0, "0.25,1": 50, "0.5,0.5": 150, "0.95,0.5": 300}.items():
            result = fine(upload, width=100, height=100, fit="cover", focus=focus)
            expected = stored(upload).crop((left, 0, left + 100, 100))
            self.assertEqual(result.tobytes(), expected.tobytes(), focus)

    def test_auto_focus_finds_the_detail(self) -> None:
        for left, rotate, side in itertools.product((10, 120, 350), (0, 90), (100, 20)):
            with self.subTest(left=left, rotate=rotate, side=side):
                upload = files.encoded(banner(left), quality=95)
                square = {"width": side, "height": side, "fit": "cover", "rotate": rotate}
                result = np.asarray(fine(upload, focus="auto", **square), float)
                self.assertGreater(result.std(), 35)
                self.assertLess(np.asarray(fine(upload, **square), float).std(), 30)

    def test_auto_focus_prefers_a_tagged_face(self) -> None:
        image = banner(10)
        image.paste((200, 0, 0), (310, 30, 350, 70))
        region = (
            '<mwg-rs:Regions rdf:parseType="Resource"><mwg-rs:RegionList><rdf:Bag>'
            '<rdf:li rdf:parseType="Resource"><mwg-rs:Type>Face</mwg-rs:Type><mwg-rs:Area '
            'stArea:x="0.825" stArea:y="0.5" stArea:w="0.1" stArea:h="0.4" stArea:unit="normalized"/>'
            "</rdf:li></rdf:Bag></mwg-rs:RegionList></mwg-rs:Regions>"
        )
        upload = files.with_segments(files.encoded(image), files.xmp_segments(elements=region))
        for flip in FLIPS:
            result = compress(upload, width=50, height=50, fit="cover", focus="auto", flip=flip)
            red, green, _ = stored(result.data).getpixel((25, 25))
            self.assertGreater(red - green, 150)
            centre = float(result.data.split(b'stArea:x="')[1].split(b'"')[0])
            self.assertAlmostEqual(centre, 0.5, delta=0.05)

    def test_what_cant_be_done_is_named(self) -> None:
        refused: list[tuple[dict[str, Any], str]] = [
            ({"crop": "100,0,61,10"}, "160x128"),
            ({"crop": "2147483647,0,2147483647,1"}, "160x128"),
            ({"crop": "0,0,0,10"}, "left,top,width,height"),
            ({"crop": "0,0,16,16", "lossless": True}, "changes no pixel"),
            ({"rotate": 45}, "90"),
            ({"focus": "50,50"}, "from 0 to 1"),
            ({"flip": "horizontl"}, "Did you mean horizontal"),
        ]
        for options, words in refused:
            with self.subTest(**options), self.assertRaisesRegex(AssertionError, words):
                compress(photo(6), **options)


class SentAgainTest(unittest.TestCase):
    def test_a_result_keeps_its_pixels(self) -> None:
        grain = np.random.default_rng(1).normal(0, 6, (243, 325, 3))
        image = Image.fromarray((files.scene(325, 243) + grain).clip(0, 255).astype(np.uint8))
        asked: list[dict[str, Any]] = [
            {},
            {"quality": 35},
            {"quality": 95},
            {"effort": "fast"},
            {"effort": "fast", "huffman": "optimized", "quality": 60},
            {"effort": "max", "quality": 70},
            {"subsampling": "444", "progressive": True},
            {"huffman": "standard"},
            {"width": 200, "metadata": "strip"},
            {"max_bytes": 9000, "effort": "fast"},
        ]
        for options in asked:
            with self.subTest(**options):
                result = first = compress(files.encoded(image, "PNG"), **options)
                for _ in range(2):
                    result = compress(result.data, **options)
                    self.assertEqual(stored(result.data).tobytes(), stored(first.data).tobytes())
                    self.assertEqual(result.warnings, [])
