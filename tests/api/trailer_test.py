"""Gain maps and motion photos' videos, which follow the main image."""

import unittest
from typing import Any

import phone_files as files
from compressing import compress, each, exiftool, psnr, sample, stored, tags, tool
from PIL import ImageCms, ImageOps

MOTION = 'GCamera:MotionPhoto="1" GCamera:MotionPhotoVersion="1"'


def gain(width: int, height: int) -> Any:
    return files.scene(width, height).getchannel("G")


def ultra_hdr(
    orientation: int = 1, video: bytes = b"", map_width: int = 128, **of_map: Any
) -> bytes:
    gain_map = files.with_segments(
        files.encoded(gain(map_width, map_width * 3 // 4), orientation=orientation, **of_map),
        files.xmp_segments('hdrgm:Version="1.0" hdrgm:GainMapMax="2.5"'),
    )
    lengths = {"GainMap": len(gain_map), **({"MotionPhoto": len(video)} if video else {})}
    segments = files.exif_segment(files.exif([files.short(files.ORIENTATION, orientation)]))
    segments += files.xmp_segments(
        'hdrgm:Version="1.0" ' + (MOTION if video else ""), files.container(**lengths)
    )
    main = files.encoded(files.scene(), orientation=orientation)
    return files.multi_picture(main, segments, gain_map) + video


def directory(found: dict[str, Any]) -> dict[str, dict[str, Any]]:
    # exiftool 13 has a name of its own for the tag.
    entries = found.get("XMP-Container:Directory", []) + found.get("XMP-GContainer:ContainerDirectory", [])
    items = [entry["Item"] for entry in entries]
    return {item["Semantic"]: item for item in items}


class GainMapTest(unittest.TestCase):
    def gain_map_of(self, data: bytes) -> bytes:
        """Checks that the MPF index and the XMP both lead to it."""
        found = tags(data)
        start, length = found["MPImage2:MPImageStart"], found["MPImage2:MPImageLength"]
        self.assertEqual(found["MPImage1:MPImageLength"], start)
        self.assertEqual(data[start - 2 : start + 2], b"\xff\xd9\xff\xd8")
        self.assertEqual(start + length, len(data))
        if "XMP-hdrgm:Version" in found:
            self.assertEqual(directory(found)["GainMap"]["Length"], length)
        return data[start:]

    def test_it_is_turned_with_the_photo(self) -> None:
        # The blocks of the first size can be turned, and those of the second can't.
        for orientation, width in [*((turn, 128) for turn in range(1, 9)), (6, 100), (7, 100)]:
            with self.subTest(orientation=orientation, width=width):
                gain_map = self.gain_map_of(compress(ultra_hdr(orientation, map_width=width)).data)
                self.assertGreater(psnr(stored(gain_map), gain(width, width * 3 // 4)), 38)
                self.assertIn(b'hdrgm:GainMapMax="2.5"', gain_map)

    def test_it_is_scaled_and_cropped_with_the_photo(self) -> None:
        for orientation in (1, 6):
            with self.subTest(orientation):
                scaled = compress(ultra_hdr(orientation), width=160).data
                self.assertGreater(psnr(stored(self.gain_map_of(scaled)), gain(64, 48)), 36)
                cropped = compress(ultra_hdr(orientation), width=120, height=120, fit="cover").data
                expected = ImageOps.fit(gain(128, 96), (48, 48))
                self.assertGreater(psnr(stored(self.gain_map_of(cropped)), expected), 36)

    def test_a_damaged_one_goes_with_a_warning_and_so_does_its_mention(self) -> None:
        result = compress(ultra_hdr()[:-900], width=160)
        self.assertEqual(result.warnings, ["gain_map_dropped"])
        self.assertNotRegex(" ".join(tags(result.data)), "hdrgm|Container|MPF")

    def test_pixel_and_apple_samples(self) -> None:
        for name in (
            "phone/pixel6pro-ultrahdr-2.jpg",
            "formats/gain-map/apple_gainmap_new.jpg",
            "formats/gain-map/paris_exif_xmp_gainmap_littleendian.jpg",
        ):
            upload = sample(name)
            original = exiftool(upload, "-b", "-MPImage2")
            parameters = exiftool(original, "-xmp:all")
            for options in each({"effort": "fast"}, {"width": 300, "metadata": "no-location"}):
                with self.subTest(name=name, **options):
                    result = compress(upload, **options).data
                    gain_map = exiftool(result, "-b", "-MPImage2")
                    self.assertEqual(gain_map, self.gain_map_of(result))
                    self.assertEqual(exiftool(gain_map, "-xmp:all"), parameters)
                    image, scale = stored(gain_map), stored(result).width / stored(upload).width
                    self.assertAlmostEqual(image.width, stored(original).width * scale, delta=1)
                    self.assertGreater(psnr(image, stored(original).resize(image.size)), 30)

    def test_its_samples_are_not_colours_whatever_its_profile(self) -> None:
        profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
        # The same colorants with a linear curve, through which grey would change a great deal.
        at = profile.index(b"para")
        profile = profile[:at] + b"curv" + bytes(8) + profile[at + 12 :]
        for orientation, options in zip((1, 6), each({"width": 160}, {})):
            with self.subTest(orientation):
                upload = ultra_hdr(orientation, map_width=100, icc_profile=profile)
                image = stored(self.gain_map_of(compress(upload, **options).data))
                self.assertGreater(psnr(image, gain(*image.size)), 36)

    def test_hdr_drop_leaves_it_out_with_no_warning_however_the_result_is_made(self) -> None:
        for options in each({}, {"width": 160}, {"lossless": "true"}, {"quality": 100}):
            with self.subTest(**options):
                result = compress(ultra_hdr(), hdr="drop", **options)
                self.assertEqual(result.warnings, [])
                self.assertNotRegex(" ".join(tags(result.data)), "hdrgm|Container|MPF")


class CutOffTest(unittest.TestCase):
    def test_a_lost_end_is_always_warned_of_and_never_passed_on(self) -> None:
        video = files.video()
        upload = ultra_hdr(video=video)
        map_bytes = len(exiftool(upload, "-b", "-MPImage2"))
        in_video = [1, 2000, len(video) - 4, len(video)]
        for missing in in_video + [len(video) + cut for cut in (2, 500, map_bytes - 9, map_bytes)]:
            for options in each({"quality": 30}, {"quality": 30, "metadata": "no-location"}):
                with self.subTest(missing=missing, **options):
                    result = compress(upload[:-missing], **options)
                    self.assertIn("video", str(result.report["warnings"]))
                    self.assertNotIn(b"ftyp", result.data)
                    kept = "GainMap" in directory(tags(result.data))
                    self.assertEqual(kept, missing in in_video)
                    self.assertNotEqual(kept, "gain map" in str(result.report["warnings"]))

    def test_so_is_the_end_of_a_png_or_a_tiff(self) -> None:
        png = files.encoded(files.scene(), "PNG")
        tiff = tool(["convert", "-", "-set", "comment", "x" * 200, "tiff:-"], png)
        for upload in (png[:-12], tiff[:-100]):
            self.assertIn("metadata_damaged", compress(upload).warnings)


class MotionPhotoTest(unittest.TestCase):
    def test_the_video_is_where_the_xmp_says(self) -> None:
        video = files.video()
        plain = (
            files.with_segments(
                files.encoded(files.scene()),
                files.xmp_segments(MOTION, files.container(MotionPhoto=len(video))),
            )
            + video
        )
        for upload in (plain, ultra_hdr(6, video)):
            for options in each({}, {"lossless": True}, {"max_bytes": len(video) + 9000}):
                with self.subTest(options):
                    result = compress(upload, **options)
                    found = tags(result.data)
                    length = directory(found)["MotionPhoto"]["Length"]
                    self.assertEqual(result.data[-length:], video)
                    self.assertEqual(found["XMP-GCamera:MotionPhoto"], 1)
                    self.assertLess(len(result.data), options.get("max_bytes", len(upload)) + 1)
                    self.assertEqual(result.warnings, [])

    def test_the_older_micro_video_offset_stays_true(self) -> None:
        video = files.video()
        packet = files.xmp_segments(
            f'GCamera:MicroVideo="1" GCamera:MicroVideoOffset="{len(video)}"'
        )
        result = compress(files.with_segments(files.encoded(files.scene()), packet) + video).data
        self.assertEqual(result[-tags(result)["XMP-GCamera:MicroVideoOffset"] :], video)

    def test_a_samsung_trailer_stays_whole(self) -> None:
        video = files.video()
        trailer = files.samsung_trailer({(0x0A30, b"MotionPhoto_Data"): video})
        upload = files.encoded(files.scene()) + trailer
        self.assertEqual(exiftool(compress(upload).data, "-b", "-EmbeddedVideoFile"), video)

    def test_a_heic_hands_its_video_to_the_jpeg(self) -> None:
        upload = sample("phone/galaxy-s22-motion.heic")
        result = compress(upload, effort="fast")
        length = directory(tags(result.data))["MotionPhoto"]["Length"]
        self.assertTrue(result.data[-length:] == exiftool(upload, "-b", "-MotionPhotoVideo"))
        self.assertIn("Samsung's capture notes", str(result.report["warnings"]))

    def test_resizing_and_no_location_drop_it_and_say_so(self) -> None:
        for options in each({"width": 160}, {"metadata": "no-location"}):
            with self.subTest(options):
                result = compress(ultra_hdr(video=files.video()), **options)
                self.assertEqual(result.warnings, ["video_dropped"])
                self.assertNotIn(b"ftyp", result.data)
                self.assertNotIn(b"MotionPhoto", result.data)
                self.assertEqual(list(directory(tags(result.data))), ["Primary", "GainMap"])
