"""Sizes, targets and measures, checked with libjpeg-turbo's tools and NumPy."""

import base64
import json
import subprocess
import unittest

import phone_files as files
from compressing import compress, displayed, each, psnr, sample, stored, tool
from PIL import ImageCms


class PromisesTest(unittest.TestCase):
    def assert_djpeg_is_silent(self, data: bytes) -> None:
        done = subprocess.run(["djpeg"], input=data, capture_output=True, check=False)
        self.assertEqual((done.returncode, done.stderr), (0, b""))

    def test_the_reported_psnr_is_true(self) -> None:
        upload = files.encoded(files.scene(333, 251), "PNG")
        for effort in ("fast", "balanced", "max"):
            with self.subTest(effort):
                result = compress(upload, effort=effort)
                self.assert_djpeg_is_silent(result.data)
                self.assertAlmostEqual(
                    result.report["fidelity"]["psnr"],
                    psnr(stored(result.data), stored(upload)),
                    delta=0.001,
                )

    def test_a_lossless_result_keeps_a_profile_that_encoding_would_apply(self) -> None:
        profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
        upload = files.encoded(files.scene().convert("L"), icc_profile=profile)
        self.assertIn("profile_converted", compress(upload, quality=30).warnings)
        for options in each({"quality": 100}, {"lossless": True}):
            result = compress(upload, **options)
            self.assertEqual(stored(result.data).info["icc_profile"], profile)
            self.assertEqual((result.warnings, result.report["fidelity"]["psnr"]), ([], None))

    def test_an_unreachable_floor_names_the_lossless_size(self) -> None:
        upload = files.encoded(files.scene())
        size = len(compress(upload, min_psnr=90).data)
        with self.assertRaisesRegex(AssertionError, f"lossless result .* max_bytes={size}"):
            compress(upload, min_psnr=90, max_bytes=size - 1)

    def test_a_png_keeps_its_print_resolution(self) -> None:
        result = compress(files.encoded(files.scene(), "PNG", dpi=(300, 150)))
        self.assertEqual(stored(result.data).info["dpi"], (300, 150))

    def test_the_reported_psnr_is_true_of_a_turned_phone_photo(self) -> None:
        upload = sample("phone/rotated-extended-xmp.jpg")
        result = compress(upload)
        self.assert_djpeg_is_silent(result.data)
        self.assertAlmostEqual(
            result.report["fidelity"]["psnr"],
            psnr(stored(result.data), displayed(upload)),
            delta=0.001,
        )

    def test_a_json_reply_holds_the_stream_in_base64(self) -> None:
        for padding in range(3):
            upload = files.with_segments(
                files.encoded(files.scene()), files.segment(0xFE, b"a" * padding)
            )
            reply = json.loads(compress(upload, response="json").data)
            self.assertEqual(reply["data"], base64.b64encode(compress(upload).data).decode())

    def test_lossless_beats_jpegtran_on_a_phone_photo(self) -> None:
        upload = sample("phone/iphone6.jpg")
        result = compress(upload, lossless=True).data
        self.assertEqual(stored(result).tobytes(), stored(upload).tobytes())
        self.assertLessEqual(
            len(result), len(tool(["jpegtran", "-copy", "all", "-progressive"], upload))
        )

    def test_no_kind_of_jpeg_comes_back_larger(self) -> None:
        scene = files.scene(200, 150)
        plain = files.encoded(scene, quality=40)
        uploads = {
            "plain": plain,
            "optimised": files.encoded(scene, quality=40, optimize=True),
            "progressive": files.encoded(scene, quality=40, progressive=True),
            "grey": files.encoded(scene.convert("L"), quality=40, optimize=True),
            "no end marker": plain[:-2],
            "arithmetic": tool(["jpegtran", "-arithmetic"], plain),
            "cmyk": files.encoded(scene.convert("CMYK"), quality=40),
        }
        for kind, upload in uploads.items():
            for options in each(
                {"quality": 98},
                {"quality": 98, "effort": "fast"},
                {"max_bytes": 10**7},
                {"quality": 98, "metadata": "no-location"},
                {"quality": 98, "progressive": False},
            ):
                with self.subTest(kind=kind, **options):
                    result = compress(upload, **options)
                    self.assertLessEqual(len(result.data), len(upload))
                    self.assert_djpeg_is_silent(result.data)
                    if result.report["output"]["lossless"]:
                        self.assertIsNone(result.report["fidelity"]["psnr"])
                    elif options.get("effort") == "fast":
                        self.assertIn("quality_lowered", result.warnings)
                    if kind not in ("arithmetic", "cmyk"):
                        self.assertTrue(result.report["output"]["lossless"])
                    if kind == "plain":
                        self.assertEqual(stored(result.data).tobytes(), stored(plain).tobytes())

    def test_other_formats_that_grow_are_warned_of(self) -> None:
        result = compress(files.encoded(files.scene(8, 8).convert("1"), "PNG"))
        self.assertEqual(result.warnings, ["larger_than_input"])

    def test_max_bytes_counts_the_metadata(self) -> None:
        notes = files.xmp_segments(f'dc:source="{"x" * 20_000}"')
        upload = files.with_segments(files.encoded(files.scene(640, 480), quality=98), notes)
        result = compress(upload, max_bytes=45_000)
        self.assertIn(notes, result.data)
        self.assertTrue(0.97 * 45_000 <= len(result.data) <= 45_000, len(result.data))
        with self.assertRaisesRegex(
            AssertionError, r"max_bytes=2\d{4}\. .*Metadata takes.*metadata=strip"
        ):
            compress(upload, max_bytes=15_000)

    def test_a_floor_is_met_closely(self) -> None:
        upload = files.encoded(files.scene(640, 480), "PNG")
        measured = psnr(stored(compress(upload, min_psnr=40).data), stored(upload))
        self.assertTrue(40 <= measured <= 40.3, measured)
        self.assertTrue(0.95 <= compress(upload, min_ssim=0.95).report["fidelity"]["ssim"] < 0.96)

    def test_a_floor_beyond_any_quality_gives_a_jpeg_back_exactly(self) -> None:
        turned = files.exif_segment(files.exif([files.short(files.ORIENTATION, 6)]))
        upload = files.with_segments(files.encoded(files.scene()), turned)
        result = compress(upload, min_psnr=90)
        self.assertTrue(result.report["output"]["lossless"])
        self.assertEqual(displayed(result.data).tobytes(), displayed(upload).tobytes())
