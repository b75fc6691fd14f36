"""Builds JPEGs laid out as phones write them, from the formats' specifications."""

import hashlib
import io
import struct
from typing import Any

import numpy as np
from PIL import Image, ImageCms

ORIENTATION = 0x0112
PROFILE: bytes = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()

# What a camera does to an upright picture to store it under each orientation.
STORING = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_90,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_270,
}

NAMESPACES = {
    "dc": "http://purl.org/dc/elements/1.1/",
    "tiff": "http://ns.adobe.com/tiff/1.0/",
    "exif": "http://ns.adobe.com/exif/1.0/",
    "photoshop": "http://ns.adobe.com/photoshop/1.0/",
    "xmpNote": "http://ns.adobe.com/xmp/note/",
    "hdrgm": "http://ns.adobe.com/hdr-gain-map/1.0/",
    "GCamera": "http://ns.google.com/photos/1.0/camera/",
    "GImage": "http://ns.google.com/photos/1.0/image/",
    "Container": "http://ns.google.com/photos/1.0/container/",
    "Item": "http://ns.google.com/photos/1.0/container/item/",
    "drone-dji": "http://www.dji.com/drone-dji/1.0/",
    "mwg-rs": "http://www.metadataworkinggroup.com/schemas/regions/",
    "stArea": "http://ns.adobe.com/xmp/sType/Area#",
}


def scene(width: int = 320, height: int = 240) -> Any:
    """The same view at any size. No turn, mirror or shift of it looks like it."""
    y, x = np.meshgrid(np.linspace(0, 1, height), np.linspace(0, 1, width), indexing="ij")
    blob = np.exp(-30 * ((x - 0.3) ** 2 + (y - 0.25) ** 2))
    planes = np.dstack([20 + 200 * x, 20 + 120 * y + 100 * blob, 128 + 90 * np.sin(9 * x * y)])
    noise = np.random.default_rng(1).normal(0, 2, (height, width, 1))
    return Image.fromarray((planes + noise).clip(0, 255).astype(np.uint8))


def encoded(image: Any, kind: str = "JPEG", orientation: int = 1, **settings: Any) -> bytes:
    out = io.BytesIO()
    turned = image.transpose(STORING[orientation]) if orientation in STORING else image
    turned.save(out, kind, **{"quality": 95, **settings})
    return out.getvalue()


def segment(marker: int, payload: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, marker, len(payload) + 2) + payload


def with_segments(jpeg: bytes, *segments: bytes) -> bytes:
    after_jfif = 4 + int.from_bytes(jpeg[4:6], "big")
    return jpeg[:after_jfif] + b"".join(segments) + jpeg[after_jfif:]


Field = tuple[int, int, int, bytes]  # tag, type, count, value


def text(tag: int, value: bytes) -> Field:
    return tag, 2, len(value) + 1, value + b"\0"


def short(tag: int, *values: int) -> Field:
    return tag, 3, len(values), struct.pack(f">{len(values)}H", *values)


def long(tag: int, value: int) -> Field:
    return tag, 4, 1, struct.pack(">I", value)


class Tiff:
    """A TIFF structure, written from the leaves up. `order` is struct's < or >."""

    def __init__(self, order: str = ">") -> None:
        self.order = order
        self.out = bytearray(b"MM\0*\0\0\0\0" if order == ">" else b"II*\0\0\0\0\0")

    def field(self, tag: int, kind: int, *numbers: int) -> Field:
        """A SHORT, a LONG or a RATIONAL, which takes two numbers."""
        value = struct.pack(self.order + ("H" if kind == 3 else "I") * len(numbers), *numbers)
        return tag, kind, len(numbers) // (2 if kind == 5 else 1), value

    def add(self, data: bytes) -> int:
        self.out.extend(bytes(len(self.out) % 2) + data)
        return len(self.out) - len(data)

    def directory(self, fields: list[Field], following: int = 0) -> int:
        start = self.add(struct.pack(self.order + "H", len(fields)) + bytes(12 * len(fields)))
        self.add(struct.pack(self.order + "I", following))
        for index, (tag, kind, count, value) in enumerate(sorted(fields)):
            slot = value if len(value) <= 4 else struct.pack(self.order + "I", self.add(value))
            struct.pack_into(
                self.order + "HHI4s", self.out, start + 2 + 12 * index, tag, kind, count, slot
            )
        return start

    def finish(self, first: list[Field], following: int = 0) -> bytes:
        self.out[4:8] = struct.pack(self.order + "I", self.directory(first, following))
        return bytes(self.out)


def exif(
    image: list[Field],
    photo: list[Field] | None = None,
    gps: list[Field] | None = None,
    thumbnail: bytes = b"",
) -> bytes:
    """Big-endian."""
    tiff = Tiff()
    children = (0x8769, photo), (0x8825, gps)
    links = [long(tag, tiff.directory(child)) for tag, child in children if child]
    second = 0
    if thumbnail:
        second = tiff.directory(
            [short(0x0103, 6), long(0x0201, tiff.add(thumbnail)), long(0x0202, len(thumbnail))]
        )
    return tiff.finish(image + links, second)


def exif_segment(structure: bytes) -> bytes:
    return segment(0xE1, b"Exif\0\0" + structure)


def xmp(attributes: str = "", elements: str = "") -> bytes:
    used = [prefix for prefix in NAMESPACES if prefix + ":" in attributes + elements]
    declarations = " ".join(f'xmlns:{prefix}="{NAMESPACES[prefix]}"' for prefix in used)
    return (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/">'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        f'<rdf:Description rdf:about="" {declarations} {attributes}>{elements}</rdf:Description>'
        "</rdf:RDF></x:xmpmeta>"
    ).encode()


def xmp_segments(attributes: str = "", elements: str = "", extension: bytes = b"") -> bytes:
    digest = hashlib.md5(extension).hexdigest().upper()
    if extension:
        attributes += f' xmpNote:HasExtendedXMP="{digest}"'
    out = segment(0xE1, b"http://ns.adobe.com/xap/1.0/\0" + xmp(attributes, elements))
    for at in range(0, len(extension), 65000):
        header = digest.encode() + struct.pack(">II", len(extension), at)
        out += segment(
            0xE1, b"http://ns.adobe.com/xmp/extension/\0" + header + extension[at : at + 65000]
        )
    return out


def iptc_segment(datasets: dict[int, bytes]) -> bytes:
    data = b"".join(
        struct.pack(">BBBH", 0x1C, 2, number, len(value)) + value
        for number, value in datasets.items()
    )
    resource = b"8BIM" + struct.pack(">HHI", 0x0404, 0, len(data)) + data + bytes(len(data) % 2)
    return segment(0xED, b"Photoshop 3.0\0" + resource)


def container(**lengths: int) -> str:
    """Google's directory of what follows the main image, such as GainMap=1000."""
    items = "".join(
        f'<rdf:li rdf:parseType="Resource"><Container:Item Item:Semantic="{semantic}" '
        f'Item:Mime="{"video/mp4" if semantic == "MotionPhoto" else "image/jpeg"}" '
        f'Item:Length="{length}"/></rdf:li>'
        for semantic, length in {"Primary": 0, **lengths}.items()
    )
    return f"<Container:Directory><rdf:Seq>{items}</rdf:Seq></Container:Directory>"


def multi_picture(main: bytes, segments: bytes, *further: bytes) -> bytes:
    """`main` with those segments and a CIPA DC-007 index, and then the further images."""

    def indexed(entries: bytes) -> bytes:
        index = exif(
            [
                (0xB000, 7, 4, b"0100"),
                long(0xB001, len(entries) // 16),
                (0xB002, 7, len(entries), entries),
            ]
        )
        return with_segments(main, segments, segment(0xE2, b"MPF\0" + index))

    blank = indexed(bytes(16 * (1 + len(further))))
    offset = len(blank) - blank.index(b"MPF\0MM") - 4
    entries = struct.pack(">IIII", 0x030000, len(blank), 0, 0)
    for image in further:
        entries += struct.pack(">IIII", 0, len(image), offset, 0)
        offset += len(image)
    return indexed(entries) + b"".join(further)


def box(kind: bytes, *parts: bytes) -> bytes:
    return struct.pack(">I", 8 + sum(map(len, parts))) + kind + b"".join(parts)


def video(note: bytes = b"") -> bytes:
    """MP4 boxes whose data holds JPEG markers, as a real video's does by chance."""
    data = b"\xff\xd8\xff\xd9" + note + np.random.default_rng(2).bytes(30_000)
    return box(b"ftyp", b"isom\0\0\0\0") + box(b"mdat", data)


def samsung_trailer(contents: dict[tuple[int, bytes], bytes]) -> bytes:
    """By each block's type and name."""
    blocks = index = b""
    for (kind, name), data in reversed(contents.items()):
        block = struct.pack("<HHI", 0, kind, len(name)) + name + data
        blocks = block + blocks
        index = struct.pack("<HHII", 0, kind, len(blocks), len(block)) + index
    index = b"SEFH" + struct.pack("<II", 106, len(contents)) + index
    return blocks + index + struct.pack("<I", len(index)) + b"SEFT"
