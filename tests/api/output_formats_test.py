"""WebP, AVIF and PNG results, as each format's usual decoder and exiftool see them."""

import itertools
import subprocess
import unittest

import numpy as np
import phone_files as files
from compressing import BUILD, compress, psnr, stored, tags_of_each, tool
from metadata_test import DATE, photo_with_a_position_everywhere
from viewers import seen_by_its_own_tool

CODECS = ("webp", "avif", "png")


def sticker() -> bytes:
    image = files.scene(96, 64)
    image.putalpha(files.scene(96, 64).getchannel("R").point(lambda v: min(max(4 * v - 300, 0), 255)))
    return files.encoded(image, "PNG")


class PictureTest(unittest.TestCase):
    def test_colour_and_alpha_come_through(self) -> None:
        original = np.asarray(stored(sticker()))
        visible = original[..., 3] > 0
        for codec in CODECS:
            with self.subTest(codec):
                result = compress(sticker(), codec=codec)
                seen = seen_by_its_own_tool(result.data, codec)
                self.assertGreater(psnr(seen[visible], original[visible]), 35)
                error = np.abs(seen[..., 3].astype(int) - original[..., 3]).max()
                self.assertLessEqual(error, 4 if codec == "avif" else 0)
                self.assertEqual(result.report["output"]["channels"], 4)

    def test_a_turned_photo_comes_out_upright_and_says_nothing_else(self) -> None:
        exif = b"Exif\0\0" + files.exif([files.short(0x0112, 6)])
        upload = files.encoded(files.scene(96, 64), "JPEG", 6, exif=exif)
        results = [compress(upload, codec=codec).data for codec in CODECS]
        for codec, result, found in zip(CODECS, results, tags_of_each(results)):
            with self.subTest(codec):
                seen = seen_by_its_own_tool(result, codec)[..., :3]
                self.assertGreater(psnr(seen, np.asarray(files.scene(96, 64))), 33)
                self.assertEqual(found.get("IFD0:Orientation", 1), 1)
                self.assertNotIn("QuickTime:Rotation", found)

    def test_the_report_has_the_fields_of_a_jpegs(self) -> None:
        upload = files.encoded(files.scene(128, 128), "PNG")
        jpeg = compress(upload, metrics="full").report
        del jpeg["output"]["huffman"]
        for codec in CODECS:
            report = compress(upload, codec=codec, metrics="full").report
            self.assertEqual(report.keys(), jpeg.keys())
            for part in ("output", "fidelity", "crosscheck"):
                self.assertLessEqual(jpeg[part].keys(), report[part].keys(), codec)

    def test_decompress_opens_each(self) -> None:
        command = [str(BUILD / "tessera"), "decompress", "-", "-o", "-"]
        for codec in CODECS:
            result = compress(sticker(), codec=codec, lossless=True).data
            self.assertEqual(stored(tool(command, result)).tobytes(), stored(sticker()).tobytes())
        flat = subprocess.run([*command, "--format=pnm"], input=result, capture_output=True, check=True)
        self.assertEqual(stored(flat.stdout).mode, "RGB")
        self.assertIn(b"alpha_flattened", flat.stderr)


class MetadataTest(unittest.TestCase):
    def test_each_setting_keeps_what_it_says(self) -> None:
        upload, places = photo_with_a_position_everywhere()
        cases = list(itertools.product(CODECS, ("keep", "no-location", "strip")))
        results = [compress(upload, codec=codec, metadata=policy, width=64) for codec, policy in cases]
        before, *after = tags_of_each([upload, *(result.data for result in results)])
        for (codec, policy), result, found in zip(cases, results, after):
            with self.subTest(codec=codec, policy=policy):
                profile = "ICC_Profile:ProfileDescription"
                self.assertEqual(found[profile], before[profile])
                kept = policy != "strip"
                self.assertEqual(found.get("ExifIFD:DateTimeOriginal"), DATE if kept else None)
                self.assertEqual(found.get("IFD0:Model"), "Phone 9" if kept else None)
                self.assertEqual(found.get("XMP-dc:Description"), "A caption" if kept else None)
                self.assertEqual("GPS:GPSLatitude" in found, policy == "keep")
                self.assertFalse([name for name in found if "hdrgm" in name.lower()])
                if policy == "keep":
                    self.assertLessEqual({"gain_map_dropped", "video_dropped"}, set(result.warnings))
                else:
                    self.assertEqual([place for place in places if place in result.data], [])
