"""What stays is true, what no-location promises is gone, and what goes unasked gets a warning."""

import struct
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import phone_files as files
from compressing import compress, each, probe, psnr, stored, tags, tags_of_each
from PIL import PngImagePlugin, TiffImagePlugin

SCENE = files.scene(96, 64)
JPEG = files.encoded(SCENE)
TITLE = "<dc:title><rdf:Alt><rdf:li xml:lang='x-default'>Cat</rdf:li></rdf:Alt></dc:title>"


def properties(uri: str, values: dict[str, object], as_attributes: bool) -> str:
    """Under a prefix that nobody uses, to go beside an rdf:Description."""
    if as_attributes:
        listed = " ".join(f'odd:{name}="{value}"' for name, value in values.items())
        return f'<rdf:Description xmlns:odd="{uri}" {listed}/>'
    listed = "".join(f"<odd:{name}>{value}</odd:{name}>" for name, value in values.items())
    return f'<rdf:Description xmlns:odd="{uri}">{listed}</rdf:Description>'


def described(description: str, kind: str = "JPEG", image: Any = SCENE) -> bytes:
    packet = files.xmp(elements=TITLE).replace(b"</rdf:RDF>", description.encode() + b"</rdf:RDF>")
    if kind == "WEBP":
        return files.encoded(image, kind, xmp=packet)
    segment = files.segment(0xE1, b"http://ns.adobe.com/xap/1.0/\0" + packet)
    return files.with_segments(files.encoded(image), segment)


def png_with(texts: dict[str, str], *chunks: tuple[bytes, bytes]) -> bytes:
    info = PngImagePlugin.PngInfo()
    for keyword, text in texts.items():
        info.add_text(keyword, text, zip=keyword == "Title")
    for kind, data in chunks:
        info.add(kind, data)
    return files.encoded(SCENE, "PNG", pnginfo=info)


def tiff_with(fields: dict[int, Any]) -> bytes:
    directory = TiffImagePlugin.ImageFileDirectory_v2()
    directory.update(fields)
    return files.encoded(SCENE, "TIFF", tiffinfo=directory, quality=None)


def photoshop(resources: dict[int, bytes]) -> bytes:
    blocks = b"".join(
        b"8BIM" + struct.pack(">HHI", number, 0, len(data)) + data + bytes(len(data) % 2)
        for number, data in resources.items()
    )
    return files.with_segments(JPEG, files.segment(0xED, b"Photoshop 3.0\0" + blocks))


def details(upload: bytes, **options: object) -> str:
    warnings = compress(upload, **options).report["warnings"]
    return " ".join(
        warning["detail"] for warning in warnings if warning["code"] == "metadata_dropped"
    )


class TrueTest(unittest.TestCase):
    def test_a_photo_sphere_is_scaled_and_shifted(self) -> None:
        names = ["FullPanoWidth", "FullPanoHeight", "CroppedAreaLeft", "CroppedAreaTop"]
        names = [
            name + "Pixels" for name in (*names, "CroppedAreaImageWidth", "CroppedAreaImageHeight")
        ]
        values: dict[str, object] = dict(zip(names, (320, 160, 40, 32, 240, 80)))
        uploads = [
            described(
                properties("http://ns.google.com/photos/1.0/panorama/", values, form),
                kind,
                files.scene(240, 80),
            )
            for form, kind in ((True, "JPEG"), (False, "WEBP"))
        ]
        for options, expected in (
            ({"width": "120"}, [160, 80, 20, 16, 120, 40]),
            ({"width": "60", "height": "60", "fit": "cover"}, [240, 120, 90, 24, 60, 60]),
        ):
            for found in tags_of_each([compress(upload, **options).data for upload in uploads]):
                self.assertEqual([found["XMP-GPano:" + name] for name in names], expected)

    def test_print_resolution_is_kept_and_turned(self) -> None:
        self.assertEqual(
            stored(compress(files.encoded(SCENE, "BMP", dpi=(300, 150))).data).info["dpi"],
            (300, 150),
        )
        for orientation, order in ((3, "<"), (5, ">"), (6, "<"), (8, ">")):
            with self.subTest(orientation):
                tiff = files.Tiff(order)
                fields = [
                    tiff.field(0x0112, 3, orientation),
                    tiff.field(0x011A, 5, 300, 1),
                    tiff.field(0x011B, 5, 150, 1),
                ]
                upload = files.encoded(
                    SCENE, "PNG", orientation, exif=b"Exif\0\0" + tiff.finish(fields)
                )
                exif = stored(compress(upload).data).getexif()
                self.assertEqual(
                    (exif[0x011A], exif[0x011B]), (150, 300) if orientation > 4 else (300, 150)
                )

    def test_trimming_exif_cuts_nothing_that_an_offset_leads_to(self) -> None:
        for order in "<>":
            for link in (0, 0x8769, 0x8825, 0x014A):
                for empty in (True, False):
                    with self.subTest(order=order, link=link, empty=empty):
                        # The last directory hangs from the first, or from one that follows it.
                        def build(last: int) -> files.Tiff:
                            tiff = files.Tiff(order)
                            second = tiff.directory([tiff.field(link, 4, last)]) if link else last
                            tiff.finish([files.text(0x010F, b"Acme")], second)
                            return tiff

                        tiff = build(len(build(0).out) + len(build(0).out) % 2)
                        tiff.directory([] if empty else [tiff.field(0x920A, 5, 1 << 24, 0)])
                        padded = files.exif_segment(bytes(tiff.out) + bytes(500))
                        result = compress(files.with_segments(JPEG, padded)).data
                        self.assertEqual(stored(result).info["exif"][6:], bytes(tiff.out))

    def test_a_heics_samsung_trailer_leads_to_the_video_in_the_jpeg(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            SCENE.save(Path(folder, "in.png"))
            subprocess.run(
                ["heif-enc", "in.png", "-o", "out.heic"],
                cwd=folder,
                capture_output=True,
                check=True,
            )
            still = Path(folder, "out.heic").read_bytes()
        video = files.video()
        for padding in (0, 70_000):
            with self.subTest(padding):
                head = still + files.box(b"free", bytes(padding))
                pointer = b"mpv2" + struct.pack(">II", len(head) + 8, len(video))
                notes = files.box(
                    b"sefd", files.samsung_trailer({(0x0A30, b"MotionPhoto_Data"): pointer})
                )
                result = compress(head + files.box(b"mpvd", video, notes)).data
                start, length = struct.unpack_from(">II", result, result.rindex(b"mpv2") + 4)
                self.assertTrue(result[start : start + length] == video)


class NoLocationTest(unittest.TestCase):
    def test_masts_and_addresses_go_and_the_title_stays(self) -> None:
        mast: dict[str, object] = {
            name: "secret" for name in ("mcc", "mnc", "lac", "cellid", "cgi", "r")
        }
        address: dict[str, object] = {
            "CiAdr" + name: "secret" for name in ("Extadr", "City", "Region", "Pcode", "Ctry")
        }
        core = "http://iptc.org/std/Iptc4xmpCore/1.0/xmlns/"
        for form, kind in ((True, "JPEG"), (False, "JPEG"), (True, "WEBP")):
            with self.subTest(form=form, kind=kind):
                contact = properties(core, address | {"CiEmailWork": "a@example.com"}, form)
                description = properties("http://developer.sonyericsson.com/cell/1.0/", mast, form)
                description += properties(core, {"CreatorContactInfo": contact}, False)
                result = compress(described(description, kind), metadata="no-location").data
                self.assertNotIn(b"secret", result)
                self.assertIn(b">Cat<", result)
                self.assertIn(b"a@example.com", result)

    def test_a_comment_goes_in_any_wording_and_encoding(self) -> None:
        text = "twelve north, thirty-four west"
        for tag, kind, value in (
            (0x9286, 7, b"ASCII\0\0\0" + text.encode()),
            (0x9286, 7, b"UNICODE\0" + text.encode("utf-16-be")),
            (0x9C9C, 1, text.encode("utf-16-le")),
        ):
            with self.subTest(value):
                upload = files.with_segments(
                    JPEG, files.exif_segment(files.exif([], [(tag, kind, len(value), value)]))
                )
                self.assertIn(value, compress(upload).data)
                self.assertNotIn(value, compress(upload, metadata="no-location").data)
                self.assertIn("Comment", details(upload, metadata="no-location"))
        blank = files.exif([], [(0x9286, 7, 40, b"ASCII\0\0\0" + b" " * 32)])
        self.assertEqual(
            details(files.with_segments(JPEG, files.exif_segment(blank)), metadata="no-location"),
            "",
        )

    def test_coordinates_go_from_any_caption(self) -> None:
        caption = "At 12.34567, -34.56789"
        for name, upload in {
            "EXIF": files.with_segments(
                JPEG, files.exif_segment(files.exif([files.text(0x010E, caption.encode())]))
            ),
            "IPTC": files.with_segments(JPEG, files.iptc_segment({120: caption.encode()})),
            "XMP": png_with({"Description": caption}),
        }.items():
            with self.subTest(name):
                self.assertIn(caption.encode(), compress(upload).data)
                self.assertNotIn(b"12.34567", compress(upload, metadata="no-location").data)
                self.assertIn(name, details(upload, metadata="no-location"))


class KeptOrWarnedTest(unittest.TestCase):
    def test_a_formats_own_fields_move_into_exif_or_xmp(self) -> None:
        time = (b"tIME", struct.pack(">HBBBBB", 2020, 1, 2, 3, 4, 5))
        cases: list[tuple[bytes, dict[str, object]]] = [
            (
                photoshop({0x040A: b"\1", 0x040B: b"https://example.com/terms", 0x0408: bytes(16)}),
                {
                    "XMP-xmpRights:Marked": True,
                    "XMP-xmpRights:WebStatement": "https://example.com/terms",
                },
            ),
            (
                png_with(
                    {"Software": "Editor 1", "Title": "Été", "Author": "A", "Copyright": "CC0"},
                    time,
                ),
                {
                    "IFD0:Software": "Editor 1",
                    "IFD0:ModifyDate": "2020:01:02 03:04:05",
                    "XMP-dc:Title": "Été",
                    "XMP-dc:Creator": ["A"],
                    "XMP-dc:Rights": "CC0",
                },
            ),
            (png_with({"Software": "Éditeur"}), {"XMP-xmp:CreatorTool": "Éditeur"}),
            (
                tiff_with({0xC62F: "SN-1", 0x011D: "Front", 0xC614: "Acme One"}),
                {
                    "IFD0:CameraSerialNumber": "SN-1",
                    "IFD0:PageName": "Front",
                    "IFD0:UniqueCameraModel": "Acme One",
                },
            ),
        ]
        results = [compress(upload) for upload, _ in cases]
        all_tags = tags_of_each([result.data for result in results])
        for (_, expected), result, found in zip(cases, results, all_tags):
            with self.subTest(expected):
                self.assertEqual({name: found.get(name) for name in expected}, expected)
                self.assertNotIn("metadata_dropped", result.warnings)
                self.assertNotIn("IFD0:StripOffsets", found)

    def test_what_has_no_place_is_named(self) -> None:
        webp = files.encoded(SCENE, "WEBP", xmp=files.xmp()) + b"mine\2\0\0\0hi"
        for name, upload in {
            "Photoshop paths": photoshop({0x07D0: bytes(26)}),
            "Photoshop resource 0x7777": photoshop({0x7777: b"mine"}),
            "PNG text": png_with({"Comment": "mine"}),
            "PNG chunk miNe": png_with({}, (b"miNe", b"mine")),
            "WebP chunk mine": b"RIFF" + struct.pack("<I", len(webp) - 8) + webp[8:],
            "GIF comments": files.encoded(SCENE, "GIF", comment=b"mine"),
            "PNM comment": b"P5\n# mine\n8 8\n255\n" + bytes(64),
            "georeferencing": tiff_with({0x830E: (1.0, 1.0, 0.0)}),
            "bytes after the image": JPEG + b"mine",
        }.items():
            with self.subTest(name):
                self.assertIn(name, details(upload, width=48))
                self.assertEqual(details(upload, metadata="strip"), "")

    def test_a_trailer_is_found_without_an_end_marker(self) -> None:
        video, time = files.video(), {(0x0A01, b"Image_UTC_Data"): b"1577880000000" * 9}
        motion = {(0x0A30, b"MotionPhoto_Data"): video}
        for progressive in (False, True):
            image = files.encoded(SCENE, progressive=progressive)[:-2]
            for trailer in (
                files.samsung_trailer(motion),
                files.samsung_trailer(time | motion),
                video,
            ):
                for options in each({}, {"lossless": True}):
                    with self.subTest(progressive=progressive, size=len(trailer), options=options):
                        result = compress(image + trailer, **options)
                        self.assertTrue(result.data.endswith(b"\xff\xd9" + trailer))
                        self.assertGreater(psnr(stored(result.data), SCENE), 33)
            self.assertIn("bytes after the image", details(image + files.samsung_trailer(time)))


class CopyrightTest(unittest.TestCase):
    def test_only_the_creator_the_rights_and_the_profile_stay(self) -> None:
        fields = {0x013B: b"A. Maker", 0x8298: b"(c) 2024", 0x010F: b"secret"}
        structure = files.exif(
            [files.short(files.ORIENTATION, 6), *(files.text(*field) for field in fields.items())],
            [files.text(0x9003, b"secret")],
            [files.text(0x1C, b"secret")],
        )
        packet = files.xmp_segments(
            'photoshop:Credit="Agency" photoshop:City="secret"',
            "<dc:creator><rdf:Seq><rdf:li>A. Maker</rdf:li></rdf:Seq></dc:creator>"
            + TITLE.replace("Cat", "secret"),
            files.xmp(elements=TITLE.replace("title", "rights")),
        )
        iptc = files.iptc_segment({80: b"A. Maker", 116: b"(c) 2024", 120: b"secret"})
        image = files.encoded(SCENE, orientation=6, icc_profile=files.PROFILE)
        upload = files.with_segments(
            image, files.exif_segment(structure), packet, iptc
        ) + files.video(b"secret")
        expected = {
            "IFD0:Artist": "A. Maker",
            "IFD0:Copyright": "(c) 2024",
            "XMP-dc:Creator": ["A. Maker"],
            "XMP-dc:Rights": "Cat",
            "XMP-photoshop:Credit": "Agency",
            "IPTC:By-line": "A. Maker",
            "IPTC:CopyrightNotice": "(c) 2024",
        }
        for options in each({}, {"width": 48}, {"lossless": True}):
            with self.subTest(options):
                result = compress(upload, metadata="copyright", **options)
                found = tags(result.data)
                self.assertEqual({name: found.get(name) for name in expected}, expected)
                self.assertNotIn(b"secret", result.data)
                self.assertEqual(result.warnings, [])
                facts = probe(result.data)
                self.assertEqual(
                    (facts["width"] / facts["height"], facts["profile"]), (1.5, "sRGB built-in")
                )

    def test_every_format_takes_the_credits(self) -> None:
        structure = files.exif([files.text(0x013B, b"A. Maker"), files.text(0x010F, b"secret")])
        iptc = files.iptc_segment({116: b"(c) 2024", 120: b"secret"})
        upload = files.with_segments(JPEG, files.exif_segment(structure), iptc)
        results = [
            compress(upload, codec=codec, metadata="copyright", effort="fast").data
            for codec in ("webp", "avif", "png")
        ]
        for found in tags_of_each(results):
            self.assertEqual(
                (found["IFD0:Artist"], found["XMP-dc:Rights"]), ("A. Maker", "(c) 2024")
            )
            self.assertNotIn("secret", str(found))

    def test_with_no_credits_it_is_strip(self) -> None:
        blank = files.exif([files.text(0x013B, b"   "), files.text(0x010F, b"Acme")])
        upload = files.with_segments(described(""), files.exif_segment(blank))
        self.assertEqual(
            compress(upload, metadata="copyright").data, compress(upload, metadata="strip").data
        )
