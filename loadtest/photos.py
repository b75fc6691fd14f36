"""Seeded stand-ins for phone photos, and files that only claim to be large."""

import io
import struct
import zlib
from typing import Any

import numpy as np
from PIL import Image

TWELVE_MEGAPIXELS = (4000, 3000)


def photo(size: tuple[int, int], seed: int = 1) -> Image.Image:
    """Colour at coarse scales and texture at fine ones: 2 bits a pixel as a JPEG of quality 92."""
    random = np.random.default_rng(seed)

    def layer(cell: int, channels: int, spread: float) -> Any:
        shape = (size[1] // cell + 2, size[0] // cell + 2, channels)
        cells = random.normal(128, spread, shape).clip(0, 255).astype(np.uint8)
        smooth = Image.fromarray(cells.squeeze()).resize(size, Image.BICUBIC)
        return np.atleast_3d(np.asarray(smooth)).astype(np.int16) - 128

    samples = 128 + layer(300, 3, 40) + layer(30, 3, 8) + layer(6, 1, 10) + layer(2, 1, 5)
    return Image.fromarray(samples.clip(0, 255).astype(np.uint8))


def encode(image: Image.Image, kind: str, **options: Any) -> bytes:
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def jpeg_photo(size: tuple[int, int], seed: int = 1) -> bytes:
    return encode(photo(size, seed), "JPEG", quality=92)


def files_claiming(width: int, height: int) -> dict[str, bytes]:
    """Tiny files, by format, whose headers give this size."""
    small = photo((16, 16))
    jpeg = bytearray(encode(small, "JPEG"))
    struct.pack_into(">HH", jpeg, jpeg.index(b"\xff\xc0") + 5, height, width)
    png = bytearray(encode(small, "PNG"))
    struct.pack_into(">II", png, 16, width, height)
    struct.pack_into(">I", png, 29, zlib.crc32(png[12:29]))
    gif = bytearray(encode(small, "GIF"))
    struct.pack_into("<HH", gif, 6, width, height)
    bmp = bytearray(encode(small, "BMP"))
    struct.pack_into("<ii", bmp, 18, width, height)
    pnm = f"P6 {width} {height} 255 abc".encode()
    return {
        "jpeg": bytes(jpeg),
        "png": bytes(png),
        "gif": bytes(gif),
        "bmp": bytes(bmp),
        "pnm": pnm,
    }
