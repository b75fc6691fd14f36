"""Placeholders, against ThumbHash's own library."""

import json
import unittest
from typing import Any

import numpy as np
import phone_files as files
from compressing import ROOT, compress, tool
from PIL import Image

NPM = ROOT / "tests/npm"


def placeholder(upload: bytes, **options: object) -> Any:
    return compress(upload, placeholder=True, **options).report["placeholder"]


def blotches(size: tuple[int, int], mode: str, seed: int) -> Any:
    coarse = np.random.default_rng(seed).integers(0, 256, (4, 5, 4), np.uint8)
    return Image.fromarray(coarse).convert(mode).resize(size, Image.Resampling.BICUBIC)


class PlaceholderTest(unittest.TestCase):
    def difference(self, ours: Any, small: Any) -> float:
        """The largest between the pictures that our hash and the library's decode to."""
        if not (NPM / "node_modules/thumbhash").exists():
            self.skipTest("npm's thumbhash is absent; ./run test installs it")
        command = ["node", str(NPM / "placeholder.js"), ours["thumbhash"], *map(str, small.size)]
        decoded, expected = json.loads(tool(command, small.convert("RGBA").tobytes()))
        self.assertEqual((decoded["w"], decoded["h"]), (expected["w"], expected["h"]))
        return float(np.abs(np.subtract(decoded["rgba"], expected["rgba"])).max())

    def test_a_small_picture_decodes_to_the_very_same(self) -> None:
        shapes = [((100, 75), "RGB"), ((33, 100), "RGBA"), ((64, 64), "L"), ((97, 9), "LA")]
        for seed, (size, mode) in enumerate(shapes):
            image = blotches(size, mode, seed)
            ours = placeholder(files.encoded(image, "PNG"), codec="png")
            self.assertEqual(self.difference(ours, image), 0, mode)

    def test_it_shows_the_result_whatever_the_codec(self) -> None:
        image = blotches((640, 480), "RGB", 9)
        upload = files.encoded(image, quality=95)
        asked: list[dict[str, Any]] = [{}, {"lossless": True}, {"codec": "webp", "width": 250}]
        for options in asked:
            ours = placeholder(upload, rotate=90, **options)
            small = image.rotate(-90, expand=True).resize((75, 100), Image.Resampling.LANCZOS)
            self.assertLessEqual(self.difference(ours, small), 12, options)

    def test_the_colour_is_the_mean_of_what_shows_in_srgb(self) -> None:
        image = Image.new("RGBA", (300, 200), (255, 0, 255, 0))
        image.paste((200, 60, 20, 255), (0, 0, 150, 200))
        upload = files.encoded(image, "PNG")
        for options, expected in [
            ({"codec": "png"}, (200, 60, 20)),
            ({"codec": "png", "colour": "p3"}, (200, 60, 20)),
            ({"background": "000000"}, (100, 30, 10)),
        ]:
            colour = bytes.fromhex(placeholder(upload, **options)["colour"])
            self.assertLessEqual(np.abs(np.subtract(list(colour), expected)).max(), 2, options)

    def test_it_changes_no_result_and_comes_only_when_asked_for(self) -> None:
        upload = files.encoded(files.scene(), quality=95)
        plain = compress(upload)
        self.assertNotIn("placeholder", plain.report)
        self.assertEqual(compress(upload, placeholder=True).data, plain.data)
