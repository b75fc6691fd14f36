"""`tessera probe`, which is the route's own code."""

import io
import json
import subprocess
import tempfile
import unittest
from pathlib import Path

import phone_files as files
import yaml  # type: ignore[import]
from compressing import BUILD, ROOT, probe, sample
from PIL import Image

PLAIN = {
    "format": "jpeg",
    "width": 320,
    "height": 240,
    "orientation": 1,
    "bit_depth": 8,
    "alpha": False,
    "hdr": False,
    "motion": False,
    "frames": 1,
    "profile": None,
    "taken": None,
    "camera": None,
    "has_location": False,
}
JPEG = files.encoded(files.scene())


def with_exif(**directories: list[files.Field]) -> bytes:
    image = directories.pop("image", [])
    structure = files.exif(image, directories.get("photo"), directories.get("gps"))
    return files.with_segments(JPEG, files.exif_segment(structure))


class ProbeTest(unittest.TestCase):
    def test_the_spec_lists_every_field(self) -> None:
        spec = yaml.load((ROOT / "api/openapi.yaml").read_bytes(), yaml.CSafeLoader)
        self.assertEqual(spec["components"]["schemas"]["Probe"]["required"], list(PLAIN))
        self.assertEqual(probe(JPEG), PLAIN)

    def test_every_container_gives_its_facts(self) -> None:
        tiff = files.Tiff()
        structure = files.exif(
            [
                files.text(0x010F, b"Acme Corp."),
                files.text(0x0110, b"ACME 9"),
                files.short(files.ORIENTATION, 6),
            ],
            [files.text(0x9003, b"2024:05:06 07:08:09"), files.text(0x9011, b"-03:30")],
            [tiff.field(2, 5, 48, 1, 51, 1, 0, 1)],
        )
        for kind in ("JPEG", "PNG", "WEBP"):
            with self.subTest(kind):
                upload = files.encoded(
                    files.scene(), kind, 6, exif=b"Exif\0\0" + structure, icc_profile=files.PROFILE
                )
                stated = {
                    "format": kind.lower(),
                    "orientation": 6,
                    "profile": "sRGB built-in",
                    "taken": "2024-05-06T07:08:09-03:30",
                    "camera": "ACME 9",
                    "has_location": True,
                }
                self.assertEqual(probe(upload), PLAIN | stated)

    def test_depth_alpha_and_frames(self) -> None:
        small = files.scene(32, 24)
        self.assertEqual(probe(files.encoded(Image.new("I;16", (9, 9)), "PNG"))["bit_depth"], 16)
        self.assertTrue(probe(files.encoded(Image.new("RGBA", (9, 9)), "PNG"))["alpha"])
        for kind in ("GIF", "WEBP", "PNG", "TIFF"):
            with self.subTest(kind):
                out = io.BytesIO()
                small.save(
                    out, kind, save_all=True, append_images=[small.rotate(9), small.rotate(30)]
                )
                self.assertEqual(probe(out.getvalue())["frames"], 3)

    def test_what_is_not_a_date_or_a_position_is_not_reported(self) -> None:
        no_fix = [(0, 1, 4, b"\2\2\0\0"), files.Tiff().field(2, 5, 0, 1, 0, 1, 0, 1)]
        for date in (b"0000:00:00 00:00:00", b"    :  :     :  :  ", b"soon"):
            with self.subTest(date):
                self.assertEqual(
                    probe(with_exif(photo=[files.text(0x9003, date)], gps=no_fix)), PLAIN
                )

    def test_xmp_and_iptc_serve_where_there_is_no_exif(self) -> None:
        packet = (
            'exif:DateTimeOriginal="2020-01-02T03:04Z" tiff:Model="Été" exif:GPSLatitude="1,2N"'
        )
        stated = {"taken": "2020-01-02T03:04:00Z", "camera": "Été", "has_location": True}
        self.assertEqual(
            probe(files.with_segments(JPEG, files.xmp_segments(packet))), PLAIN | stated
        )
        iptc = files.iptc_segment({55: b"19991231", 60: b"235900+0100"})
        self.assertEqual(
            probe(files.with_segments(JPEG, iptc))["taken"], "1999-12-31T23:59:00+01:00"
        )

    def test_a_cameras_name_stays_text(self) -> None:
        upload = with_exif(image=[files.text(0x0110, b'"\xe9\x1b[2J\\')])
        self.assertEqual(probe(upload)["camera"], '"é[2J\\')

    def test_the_start_of_a_jpeg_is_enough(self) -> None:
        video = files.video()
        gain_map = files.with_segments(JPEG, files.xmp_segments('hdrgm:Version="1.0"'))
        directory = files.container(GainMap=len(gain_map), MotionPhoto=len(video))
        segments = files.xmp_segments('hdrgm:Version="1.0"', directory)
        upload = files.multi_picture(JPEG, segments, gain_map) + video
        for sent in (upload, upload[: upload.index(b"\xff\xda") + 500]):
            self.assertEqual(probe(sent), PLAIN | {"hdr": True, "motion": True})
        self.assertEqual(probe(files.with_segments(JPEG, segments)), PLAIN, "an editor lost both")

    def test_phone_samples(self) -> None:
        iphone = probe(sample("phone/iphone13promax.heic"))
        self.assertEqual(
            [iphone[name] for name in ("format", "width", "hdr", "profile", "camera")],
            ["heif", 3024, True, "Display P3", "Apple iPhone 13 Pro Max"],
        )
        self.assertTrue(probe(sample("phone/galaxy-s22-motion.heic"))["motion"])

    def test_the_command_goes_on_past_a_file_that_it_cannot_read(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "more").mkdir()
            photos = ["a é.jpg", "more/b.JPG", "more/c.jpeg"]
            for name in (*photos, "notes.txt", "more/notes.txt"):
                Path(folder, name).write_bytes(JPEG if name in photos else b"hello")
            command = [str(BUILD / "tessera"), "probe", "a é.jpg", "notes.txt", "absent", "more"]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        lines = [json.loads(line) for line in done.stdout.splitlines()]
        self.assertEqual(lines, [PLAIN | {"file": name} for name in photos])
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stderr, "notes.txt.*\n.*absent")
