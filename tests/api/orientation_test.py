"""Results are upright, and their metadata says nothing else."""

import itertools
import unittest

import phone_files as files
from compressing import compress, displayed, exiftool, psnr, sample, stored, tags
from PIL import ImageOps

POLICIES = ("keep", "no-location", "strip")


def photo(orientation: int, size: tuple[int, int] = (320, 240), quality: int = 95) -> bytes:
    width, height = size if orientation < 5 else size[::-1]
    structure = files.exif(
        [files.short(files.ORIENTATION, orientation)],
        [files.long(0xA002, width), files.long(0xA003, height)],
        thumbnail=files.encoded(files.scene(64, 48), orientation=orientation),
    )
    described = f'tiff:Orientation="{orientation}" exif:PixelXDimension="{width}"'
    jpeg = files.encoded(files.scene(*size), orientation=orientation, quality=quality)
    return files.with_segments(jpeg, files.exif_segment(structure), files.xmp_segments(described))


class OrientationTest(unittest.TestCase):
    def test_all_eight_under_each_setting_with_and_without_resizing(self) -> None:
        for orientation, policy, width in itertools.product(range(1, 9), POLICIES, (320, 160)):
            with self.subTest(orientation=orientation, policy=policy, width=width):
                result = compress(photo(orientation), metadata=policy, width=width)
                image = stored(result.data)
                self.assertGreater(psnr(image, files.scene(width, width * 3 // 4)), 33)
                self.assertEqual(result.warnings, [])
                self.assertEqual(result.report["input"]["width"], 320)
                if policy == "strip":
                    self.assertEqual([marker for marker, _ in image.applist], ["APP0"])
                    continue
                self.assertEqual(image.getexif()[files.ORIENTATION], 1)
                described = image.getexif().get_ifd(0x8769)
                self.assertEqual((described[0xA002], described[0xA003]), image.size)
                self.assertIn(b'tiff:Orientation="1"', result.data)
                self.assertIn(b'exif:PixelXDimension="%d"' % width, result.data)

    def test_the_samples_match_what_a_viewer_shows(self) -> None:
        for orientation in range(1, 9):
            upload = sample(f"formats/orientation/landscape_{orientation}.jpg")
            for policy, width in itertools.product(POLICIES, (600, 200)):
                with self.subTest(orientation=orientation, policy=policy, width=width):
                    result = compress(upload, metadata=policy, width=width).data
                    expected = ImageOps.contain(displayed(upload), (width, width))
                    self.assertGreater(psnr(stored(result), expected), 25)
                    self.assertEqual(stored(result).getexif().get(files.ORIENTATION, 1), 1)

    def test_lossless_results_display_the_same_pixels(self) -> None:
        for orientation, policy in itertools.product(range(1, 9), POLICIES):
            with self.subTest(orientation=orientation, policy=policy):
                upload = photo(orientation, (150, 100))
                result = compress(upload, metadata=policy, lossless=True)
                self.assertEqual(displayed(result.data).tobytes(), displayed(upload).tobytes())
                self.assertEqual(result.report["output"]["orientation"], orientation)
                self.assertEqual(result.report["output"]["width"], 150)

    def test_fallbacks_are_upright_and_no_larger(self) -> None:
        # The blocks of the first size can be turned, and those of the second can't.
        for orientation, policy, size in itertools.product(
            range(2, 9), ("keep", "strip"), ((160, 112), (150, 100))
        ):
            with self.subTest(orientation=orientation, policy=policy, size=size):
                upload = photo(orientation, size, quality=60)
                result = compress(upload, metadata=policy, quality=100)
                self.assertLessEqual(len(result.data), len(upload))
                self.assertGreater(psnr(displayed(result.data), displayed(upload)), 33)
                if policy == "strip" or size == (160, 112):
                    self.assertEqual(stored(result.data).getexif().get(files.ORIENTATION, 1), 1)
                if size == (160, 112):
                    self.assertTrue(result.report["output"]["lossless"])

    def test_a_fallback_that_cannot_be_turned_keeps_its_tag(self) -> None:
        upload = photo(6, (150, 100), quality=60)
        result = compress(upload, quality=100, effort="fast")
        self.assertEqual(displayed(result.data).tobytes(), displayed(upload).tobytes())
        self.assertEqual(result.report["output"]["orientation"], 6)

    def test_the_thumbnail_is_turned_too(self) -> None:
        thumbnail = exiftool(compress(photo(6)).data, "-b", "-ThumbnailImage")
        self.assertGreater(psnr(stored(thumbnail), files.scene(64, 48)), 28)

    def test_a_face_stays_on_the_face(self) -> None:
        face = (
            '<mwg-rs:Regions rdf:parseType="Resource"><mwg-rs:RegionList><rdf:Bag>'
            '<rdf:li rdf:parseType="Resource"><mwg-rs:Area stArea:x="0.25" stArea:y="0.1" '
            'stArea:w="0.2" stArea:h="0.1"/></rdf:li></rdf:Bag></mwg-rs:RegionList>'
            "</mwg-rs:Regions>"
        )
        structure = files.exif(
            [files.short(files.ORIENTATION, 6)], [files.short(0x9214, 60, 32, 48, 32)]
        )
        upload = files.with_segments(
            files.encoded(files.scene(), orientation=6),
            files.exif_segment(structure),
            files.xmp_segments("", face),
        )
        found = tags(compress(upload, width=160).data)
        self.assertEqual(
            found["XMP-mwg-rs:RegionInfo"]["RegionList"][0]["Area"],
            {"X": 0.9, "Y": 0.25, "W": 0.1, "H": 0.2},
        )
        self.assertEqual(found["ExifIFD:SubjectArea"], "144 30 16 24")
