"""A camera raw file gives its largest preview."""

import unittest

import phone_files as files
import raw_files as raw
from compressing import compress, probe, psnr, stored, tags_of_each

SCENE = files.scene(160, 120)


def shot(orientation: int = 1, order: str = "<") -> raw.Shot:
    sizes = SCENE, files.scene(40, 30)
    large, small = (files.encoded(image, orientation=orientation) for image in sizes)
    return raw.Shot(large, small, orientation, order)


class RawTest(unittest.TestCase):
    def test_exiftool_takes_the_built_files_for_what_they_are(self) -> None:
        uploads = [build(shot()) for build in raw.BUILDERS.values()]
        for kind, found in zip(raw.BUILDERS, tags_of_each(uploads)):
            with self.subTest(kind):
                by_extension_alone = kind in ("NEF", "ARW")
                self.assertEqual(found["File:FileType"], "TIFF" if by_extension_alone else kind)
                self.assertEqual(found["IFD0:Model"], "Model R")
                if kind != "RAF":  # whose preview is longer by its EXIF
                    self.assertIn(f"Binary data {len(shot().large)} bytes", str(found))

    def test_the_largest_comes_upright_with_the_raw_files_date_and_camera(self) -> None:
        cases = [
            (kind, shot(orientation, order))
            for kind in raw.BUILDERS
            for orientation, order in ((1, "<"), (6, ">"), (8, "<"))
        ]
        results = [compress(raw.BUILDERS[kind](taken)) for kind, taken in cases]
        all_tags = tags_of_each([result.data for result in results])
        for (kind, taken), result, found in zip(cases, results, all_tags):
            with self.subTest(kind=kind, orientation=taken.orientation):
                self.assertGreater(psnr(stored(result.data), SCENE), 33)
                self.assertEqual(result.warnings, ["raw_preview"])
                self.assertEqual(result.report["input"]["format"], "raw")
                self.assertEqual(found["IFD0:Model"], "Model R")
                self.assertEqual(found["IFD0:Orientation"], 1)
                self.assertEqual(found["ExifIFD:DateTimeOriginal"], raw.DATE)
                self.assertIn("GPS:GPSLatitude", found)
                self.assertEqual("XMP-dc:Source" in found, kind in ("DNG", "CR3"))

    def test_options_and_the_probe_see_the_preview(self) -> None:
        for kind, build in raw.BUILDERS.items():
            with self.subTest(kind):
                upload = build(shot(6))
                facts = probe(upload)
                self.assertEqual(
                    (facts["width"], facts["height"], facts["orientation"]), (160, 120, 6)
                )
                self.assertEqual(
                    (facts["taken"], facts["has_location"]), ("2021-03-04T05:06:07", True)
                )
                small = compress(upload, width=40, metadata="no-location").data
                self.assertGreater(psnr(stored(small), SCENE.resize((40, 30))), 28)
                self.assertFalse(probe(small)["has_location"])

    def test_a_smaller_preview_serves_where_the_largest_is_missing(self) -> None:
        for kind in ("DNG", "CR2", "CR3", "NEF", "ARW", "ORF"):
            with self.subTest(kind):
                result = compress(raw.BUILDERS[kind](raw.Shot(b"not a JPEG", shot().small)))
                self.assertIn("40x30", result.report["warnings"][0]["detail"])

    def test_sensor_data_that_is_an_ordinary_jpeg_is_no_preview(self) -> None:
        lossy = raw.dng(shot(), sensor=files.encoded(files.scene(320, 240)))
        self.assertEqual(stored(compress(lossy).data).size, (160, 120))

    def test_an_uncompressed_preview(self) -> None:
        upload = raw.dng_with_pixels(shot(), SCENE.size, SCENE.tobytes())
        self.assertGreater(psnr(stored(compress(upload).data), SCENE), 33)
        self.assertEqual(stored(compress(upload, width=20).data).size, (20, 15))

    def test_with_no_preview_the_error_says_so(self) -> None:
        for kind, build in raw.BUILDERS.items():
            with (
                self.subTest(kind),
                self.assertRaisesRegex(AssertionError, kind + ".*no usable preview"),
            ):
                compress(build(raw.Shot(b"", b"")))
