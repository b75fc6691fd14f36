"""The HDR picture that our JPEG gives, against the one that its upload gives.

Both are rebuilt here from the published formulas, out of what libheif, libavif, Pillow and exiftool
decode.
"""

import struct
import subprocess
import tempfile
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from compressing import compress, exiftool, sample, stored, tags
from PIL import Image

FINE = {"quality": 100, "subsampling": 444, "effort": "fast", "metrics": "none", "verify": "false"}
# The offset that Ultra HDR suggests, which keeps a level or two near black from counting as stops.
BLACK = 1 / 64
# Every few pixels of a large photo are enough for a mean.
MOST_PIXELS = 400_000

Formula = Callable[[Any, Any], Any]  # from the base's light and the map's samples


def linear(signal: Any) -> Any:
    return np.where(signal <= 0.04045, signal / 12.92, ((signal + 0.055) / 1.055) ** 2.4)


def pq_light(signal: Any) -> Any:
    """In units of the white of paper, 203 cd/m²."""
    root = signal ** (32 / 2523)
    ratio = np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)
    return 10_000 / 203 * ratio ** (8192 / 1305)


def logarithmic(least: Any, most: Any, gamma: Any, sdr_offset: Any, hdr_offset: Any) -> Formula:
    return lambda sdr, g: (
        (sdr + sdr_offset) * 2 ** (least + (most - least) * g ** (1 / gamma)) - hdr_offset
    )


def apples(stops: float) -> Formula:
    return lambda sdr, g: sdr * (
        1 + (2**stops - 1) * np.where(g < 0.081, g / 4.5, ((g + 0.099) / 1.099) ** (1 / 0.45))
    )


def by_hdrgm(found: dict[str, Any]) -> Formula:
    names = ("GainMapMin", "GainMapMax", "Gamma", "OffsetSDR", "OffsetHDR")
    return logarithmic(*(np.array(found[f"XMP-hdrgm:{name}"], float) for name in names))


def by_iso(block: bytes) -> Formula:
    """From ISO 21496-1's structure, for a standard-range base."""
    numbers = np.array(struct.unpack_from(f">{30 if block[4] & 0x80 else 10}i", block, 21))
    return logarithmic(*(numbers[0::2] / numbers[1::2]).reshape(-1, 5).T)


def rebuilt(base: Any, gain_map: Any, formula: Formula) -> Any:
    step = 1 + int((base.width * base.height / MOST_PIXELS) ** 0.5)
    size = (base.width // step, base.height // step)
    gains = gain_map.resize(base.size, Image.BILINEAR)
    sdr, g = (
        np.asarray(image.resize(size, Image.NEAREST).convert("RGB")) / 255
        for image in (base, gains)
    )
    return formula(linear(sdr), g)


def stops_apart(a: Any, b: Any) -> float:
    ratio = (np.maximum(a, 0) + BLACK) / (np.maximum(b, 0) + BLACK)
    return float(np.mean(np.abs(np.log2(ratio))))


def converted(upload: bytes, script: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_bytes(upload)
        done = subprocess.run(script, shell=True, cwd=folder, capture_output=True, check=True)
        return done.stdout


def picture_and_map(upload: bytes, item: int) -> tuple[Any, Any]:
    """Debian's libraries know no gain maps, so the map's item is relabelled as a plain image."""
    number = struct.pack(">H", item)
    if b"av01" in upload[:4096]:
        at = upload.index(b"pitm") + 8
        script = "avifdec -d 8 in o.png >&2 && cat o.png"
        as_primary = upload[:at] + number + upload[at + 2 :]
        return stored(converted(upload, script)), stored(converted(as_primary, script))
    upload = upload.replace(b"infe\2\0\0\1" + number, b"infe\2\0\0\0" + number)  # not hidden
    upload = upload.replace(b"auxl" + number, b"free" + number, 1)
    script = "mv in in.heic && heif-convert -q 100 in.heic o.jpg >&2 && cat o-1.jpg o-2.jpg"
    both = converted(upload, script)
    return stored(both), stored(both[both.rindex(b"\xff\xd9\xff\xd8") + 2 :])


def pq_picture(upload: bytes) -> Any:
    script = "avifdec -d 16 in o.png >&2 && convert o.png -depth 16 ppm:-"
    _, size, _, samples = converted(upload, script).split(b"\n", 3)
    width, height = map(int, size.split())
    return pq_light(np.frombuffer(samples, ">u2").reshape(height, width, 3) / 65535)


class HdrTest(unittest.TestCase):
    def check(self, name: str, stops: float, expected: Callable[[bytes], Any]) -> None:
        upload = sample(name)
        if name.endswith(".avif"):  # without any alpha, which a JPEG would flatten
            upload = upload.replace(b"auxl", b"free", 1)
        result = compress(upload, metadata="no-location", **FINE)
        self.assertNotRegex(str(result.report["warnings"]), "gain map|hdr_tone_mapped")
        gain_map = exiftool(result.data, "-b", "-MPImage2")
        found = tags(gain_map)
        self.assertAlmostEqual(found["XMP-hdrgm:HDRCapacityMax"], stops, delta=0.1)
        formulas = [by_hdrgm(found)]
        if not name.endswith(".jpg"):
            formulas.append(by_iso(gain_map.partition(b"urn:iso:std:iso:ts:21496:-1\0")[2]))
        wanted, base = expected(upload), stored(result.data)
        for formula in formulas:
            apart = stops_apart(rebuilt(base, stored(gain_map), formula), wanted)
            print(f"{name}: {apart:.4f} stops apart, headroom {found['XMP-hdrgm:HDRCapacityMax']}")
            self.assertLess(apart, 0.05)
        flat = rebuilt(base, stored(gain_map), lambda sdr, _: sdr)
        self.assertGreater(stops_apart(flat, wanted), 0.1, "the map must matter")

    def check_items(self, name: str, stops: float, item: int, formula: Formula) -> None:
        self.check(name, stops, lambda upload: rebuilt(*picture_and_map(upload, item), formula))

    def test_apples(self) -> None:
        self.check_items("phone/iphone13promax.heic", 1.64, 51, apples(1.64))
        self.check_items("hdr/iphone13pro.heic", 1.8, 52, apples(1.8))

    def test_samsungs(self) -> None:
        self.check_items("hdr/galaxy-s25-ultra.heic", 2.3, 37, logarithmic(0, 2.3, 1, 0, 0))

    def test_a_tone_map_item(self) -> None:
        name = "hdr/seine_sdr_gainmap_srgb.avif"
        self.check_items(name, 1.3, 3, by_iso(sample(name)[-141:]))

    def test_a_jpegs_own(self) -> None:
        def expected(upload: bytes) -> Any:
            gain_map = exiftool(upload, "-b", "-MPImage2")
            return rebuilt(stored(upload), stored(gain_map), by_hdrgm(tags(gain_map)))

        self.check("hdr/seine_sdr_gainmap_srgb.jpg", 1.3, expected)

    def test_an_hdr_base(self) -> None:
        self.check("hdr/seine_hdr_gainmap_srgb.avif", 1.3, pq_picture)

    def test_an_hdr_base_whose_map_has_other_tiles(self) -> None:
        self.check("hdr/color_grid_gainmap_different_grid.avif", 3, pq_picture)
