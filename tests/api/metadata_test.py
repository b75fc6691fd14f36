"""What each `metadata` setting keeps, as exiftool sees it."""

import base64
import struct
import unittest

import phone_files as files
from compressing import compress, each, exiftool, sample, stored, tags

DATE = "2024:05:06 07:08:09"
LATITUDE = struct.pack(">6I", 48, 1, 51, 1, 2_987_654, 100_000)


def described_exif(maker_note: bytes = b"notes", thumbnail: bytes = b"") -> bytes:
    return files.exif(
        [files.text(0x010F, b"Acme"), files.text(0x0110, b"Phone 9")],
        [files.text(0x9003, DATE.encode()), (0x927C, 7, len(maker_note), maker_note)],
        [files.text(1, b"N"), (2, 5, 3, LATITUDE)],
        thumbnail,
    )


def small_jpeg_holding(place: bytes) -> bytes:
    structure = files.exif([], gps=[(2, 5, 3, LATITUDE), files.text(0x1C, place)])
    return files.with_segments(files.encoded(files.scene(64, 48)), files.exif_segment(structure))


def photo_with_a_position_everywhere() -> tuple[bytes, list[bytes]]:
    """The file, and what gives the position away in each of its hiding places."""
    picture = base64.b64encode(small_jpeg_holding(b"in-xmp-picture")).decode()
    gain_map = files.with_segments(
        small_jpeg_holding(b"in-gain-map-exif"),
        files.xmp_segments('hdrgm:Version="1.0" exif:GPSLatitude="in-gain-map-xmp"'),
    )
    thumbnail = small_jpeg_holding(b"in-thumbnail")
    segments = [
        files.exif_segment(described_exif(b"in-maker-note", thumbnail) + b"in-exif-slack"),
        files.xmp_segments(
            'hdrgm:Version="1.0" dc:format="image/jpeg" exif:GPSLatitude="in-xmp-attribute" '
            'drone-dji:GpsLongtitude="in-drone" GCamera:HDRPMakerNote="in-xmp-note"',
            "<photoshop:City>in-xmp-city</photoshop:City><!-- in-xml-comment -->"
            "<dc:subject><rdf:Bag><rdf:li>cat</rdf:li><rdf:li>geo:lat=in-keyword</rdf:li>"
            "</rdf:Bag></dc:subject>",
            files.xmp(f'exif:GPSLongitude="in-extension" GImage:Data="{picture}"'),
        ),
        files.iptc_segment({120: b"A caption", 90: b"in-iptc-city", 101: b"in-iptc-country"}),
        files.segment(0xFE, b"in-comment"),
        files.segment(0xE5, b"in-vendor-segment"),
    ]
    main = files.encoded(files.scene(), icc_profile=files.PROFILE)
    upload = files.multi_picture(
        main, b"".join(segments), gain_map, small_jpeg_holding(b"in-preview")
    ) + files.video(b"in-video")
    places = (
        "gain-map-exif gain-map-xmp thumbnail maker-note exif-slack xmp-attribute drone "
        "xmp-note xmp-city xml-comment keyword extension iptc-city iptc-country comment "
        "vendor-segment preview video"
    )
    return upload, [LATITUDE, picture[:200].encode(), *(f"in-{p}".encode() for p in places.split())]


class KeepTest(unittest.TestCase):
    def test_exif_xmp_iptc_profile_and_comment_survive(self) -> None:
        upload, _ = photo_with_a_position_everywhere()
        before = tags(upload)
        for options in each({}, {"width": 200}, {"lossless": True}):
            with self.subTest(options):
                after = tags(compress(upload, **options).data)
                for name in (
                    "IFD0:Model",
                    "ExifIFD:DateTimeOriginal",
                    "GPS:GPSLatitude",
                    "XMP-dc:Subject",
                    "XMP-exif:GPSLongitude",
                    "IPTC:Caption-Abstract",
                    "ICC_Profile:ProfileDescription",
                    "File:Comment",
                ):
                    self.assertEqual(after[name], before[name])

    def test_what_is_left_out_is_named(self) -> None:
        [warning] = compress(photo_with_a_position_everywhere()[0]).report["warnings"]
        self.assertEqual(warning["code"], "metadata_dropped")
        self.assertRegex(warning["detail"], "APP5.*1 further image")

    def test_every_container_gives_up_its_metadata(self) -> None:
        for kind in ("PNG", "WEBP", "TIFF"):
            with self.subTest(kind):
                compression = "jpeg" if kind == "TIFF" else None
                bare = files.encoded(
                    files.scene(), kind, icc_profile=files.PROFILE, compression=compression
                )
                upload = exiftool(
                    bare,
                    "-EXIF:Model=Phone 9",
                    f"-EXIF:DateTimeOriginal={DATE}",
                    "-GPS:GPSLatitude=48.5",
                    "-XMP-dc:Title=Été",
                )
                result = compress(upload).data
                found = tags(result)
                self.assertEqual(found["IFD0:Model"], "Phone 9")
                self.assertEqual(found["ExifIFD:DateTimeOriginal"], DATE)
                self.assertEqual(found["GPS:GPSLatitude"], 48.5)
                self.assertEqual(found["XMP-dc:Title"], "Été")
                self.assertEqual(stored(result).info["icc_profile"], files.PROFILE)
                private = compress(upload, metadata="no-location").data
                self.assertNotIn(0x8825, stored(private).getexif())

    def test_xmp_too_long_for_a_segment_moves_to_the_extension(self) -> None:
        story = "word " * 30_000 + "end"
        packet = files.xmp('dc:format="image/webp"', f"<dc:source>{story}</dc:source>")
        result = compress(files.encoded(files.scene(), "WEBP", xmp=b"<?xpacket begin=''?>" + packet)).data
        found = tags(result)
        self.assertEqual(found["XMP-dc:Source"], story)
        self.assertEqual(found["XMP-dc:Format"], "image/webp")
        self.assertNotIn("ExifTool:Warning", found)
        self.assertIn(b"<?xpacket begin=", result)

    def test_phone_samples_keep_date_camera_and_profile(self) -> None:
        for name in (
            "phone/pixel6pro-ultrahdr-1.jpg",
            "phone/rotated-extended-xmp.jpg",
            "phone/iphone13promax.heic",
            "formats/gain-map/apple_gainmap_new.jpg",
            "formats/heif/paris_icc_exif_xmp.avif",
            "formats/jpeg/gps.jpg",
        ):
            upload = sample(name)
            with self.subTest(name):
                before, after = tags(upload), tags(compress(upload, width=300).data)
                groups = (
                    "IFD0:Ma",
                    "IFD0:Mo",
                    "ExifIFD:Date",
                    "GPS:",
                    "Apple:",
                    "Nikon:",
                    "ICC_Profile:",
                    "XMP-GCamera:",
                )
                kept = {tag: value for tag, value in before.items() if tag.startswith(groups)}
                self.assertIn("ExifIFD:DateTimeOriginal", kept)
                self.assertEqual({tag: after.get(tag) for tag in kept}, kept)


class NoLocationTest(unittest.TestCase):
    def test_no_position_is_left_anywhere(self) -> None:
        upload, giveaways = photo_with_a_position_everywhere()
        self.assertEqual([place for place in giveaways if place not in upload], [])
        for options in each(
            {},
            {"width": 200},
            {"width": 99, "height": 99, "fit": "cover"},
            {"lossless": True},
            {"lossless": True, "huffman": "standard"},
            {"quality": 100},
        ):
            with self.subTest(options):
                result = compress(upload, metadata="no-location", **options)
                self.assertEqual([place for place in giveaways if place in result.data], [])
                self.assertIn("video_dropped", result.warnings)

    def test_the_rest_stays(self) -> None:
        result = compress(photo_with_a_position_everywhere()[0], metadata="no-location").data
        found = tags(result)
        self.assertEqual(found["IFD0:Model"], "Phone 9")
        self.assertEqual(found["ExifIFD:DateTimeOriginal"], DATE)
        self.assertEqual(found["XMP-dc:Subject"], ["cat"])
        self.assertEqual(found["IPTC:Caption-Abstract"], "A caption")
        for picture in ("-ThumbnailImage", "-MPImage2"):
            self.assertEqual(stored(exiftool(result, "-b", picture)).size, (64, 48))

    def test_exiftool_finds_no_position_in_the_samples(self) -> None:
        query = ("-a", "-ee", "-u", "-s", "-location:all", "-GPS*")
        for name in (
            "phone/iphone6.jpg",
            "phone/nokia83.jpg",
            "formats/jpeg/gps.jpg",
            "formats/jpeg/galaxy-s7-440.jpg",
            "formats/heif/paris_icc_exif_xmp.avif",
        ):
            upload = sample(name)
            with self.subTest(name):
                self.assertIn(b"GPSLatitude", exiftool(upload, *query))
                result = compress(upload, metadata="no-location", width=300).data
                self.assertEqual(exiftool(result, *query), b"")


class StripTest(unittest.TestCase):
    def test_only_the_profile_stays_and_nothing_is_warned_of(self) -> None:
        for options in each({}, {"width": 200}, {"lossless": True}):
            with self.subTest(options):
                result = compress(
                    photo_with_a_position_everywhere()[0], metadata="strip", **options
                )
                image = stored(result.data)
                self.assertEqual([marker for marker, _ in image.applist], ["APP0", "APP2"])
                self.assertEqual(image.info["icc_profile"], files.PROFILE)
                self.assertEqual(
                    result.data.index(b"\xff\xd9", result.data.index(b"\xff\xda")),
                    len(result.data) - 2,
                )
                self.assertEqual(result.warnings, [])
