"""Builds camera raw files round JPEG previews. The sensor's data is only a stand-in."""

import struct
from collections.abc import Callable
from dataclasses import dataclass

import phone_files as files
from phone_files import Tiff

DATE = "2021:03:04 05:06:07"
XMP = files.xmp(elements="<dc:source>the raw file</dc:source>")
# The header of a lossless JPEG, far larger than any preview, as several makers store the sensor's.
SENSOR = b"\xff\xd8" + files.segment(0xC3, struct.pack(">BHHB3s", 14, 4000, 6000, 1, b"\1\x11\0"))
COLOUR_FILTER_ARRAY = 32803


@dataclass
class Shot:
    large: bytes
    small: bytes
    orientation: int = 1
    order: str = "<"  # where the format allows both


def first_fields(tiff: Tiff, shot: Shot, make: str, note: bytes = b"") -> list[files.Field]:
    photo = [files.text(0x9003, DATE.encode())]
    if note:
        photo.append((0x927C, 7, len(note), note))
    gps = [files.text(1, b"N"), tiff.field(2, 5, 48, 1, 51, 1, 30, 1)]
    return [
        files.text(0x010F, make.encode()),
        files.text(0x0110, b"Model R"),
        tiff.field(files.ORIENTATION, 3, shot.orientation),
        tiff.field(0x8769, 4, tiff.directory(photo)),
        tiff.field(0x8825, 4, tiff.directory(gps)),
    ]


def pointing(
    tiff: Tiff, data: bytes, start: int = 0x0201, length: int = 0x0202
) -> list[files.Field]:
    return [tiff.field(start, 4, tiff.add(data)), tiff.field(length, 4, len(data))]


def page(tiff: Tiff, data: bytes, reduced: int, photometric: int) -> list[files.Field]:
    kind = [
        tiff.field(0x00FE, 4, reduced),
        tiff.field(0x0103, 3, 7),
        tiff.field(0x0106, 3, photometric),
    ]
    return kind + pointing(tiff, data, 0x0111, 0x0117)


def dng(shot: Shot, sensor: bytes = SENSOR) -> bytes:
    tiff = Tiff(shot.order)
    below = [
        tiff.directory(page(tiff, sensor, 0, COLOUR_FILTER_ARRAY)),
        tiff.directory(page(tiff, shot.large, 1, 6)),
    ]
    own = [(0xC612, 1, 4, b"\1\4\0\0"), tiff.field(0x014A, 4, *below), (0x02BC, 1, len(XMP), XMP)]
    return tiff.finish(first_fields(tiff, shot, "Acme") + page(tiff, shot.small, 1, 6) + own)


def dng_with_pixels(shot: Shot, size: tuple[int, int], rgb: bytes) -> bytes:
    """Its only preview is uncompressed, in two strips."""
    tiff = Tiff(shot.order)
    cut = 3 * size[0] * (size[1] // 2)
    strips = [rgb[:cut], rgb[cut:]]
    numbers = {0x0100: size[0], 0x0101: size[1], 0x0103: 1, 0x0106: 2, 0x0115: 3}
    own = [
        *(tiff.field(tag, 3, value) for tag, value in numbers.items()),
        tiff.field(0x00FE, 4, 1),
        tiff.field(0x0102, 3, 8, 8, 8),
        tiff.field(0x0111, 4, *map(tiff.add, strips)),
        tiff.field(0x0117, 4, *map(len, strips)),
        (0xC612, 1, 4, b"\1\4\0\0"),
    ]
    return tiff.finish(first_fields(tiff, shot, "Acme") + own)


def nef(shot: Shot) -> bytes:
    tiff, inner = Tiff(shot.order), Tiff(shot.order)
    preview = inner.field(0x0011, 4, inner.directory(pointing(inner, shot.small)))
    note = b"Nikon\0\2\x11\0\0" + inner.finish([preview])
    below = [
        tiff.directory(
            [tiff.field(0x00FE, 4, 1), tiff.field(0x0103, 3, 6), *pointing(tiff, shot.large)]
        ),
        tiff.directory(page(tiff, bytes(64), 0, COLOUR_FILTER_ARRAY)),
    ]
    own = [tiff.field(0x00FE, 4, 1), tiff.field(0x014A, 4, *below)]
    return tiff.finish(first_fields(tiff, shot, "NIKON CORPORATION", note) + own)


def arw(shot: Shot) -> bytes:
    tiff = Tiff("<")
    sensor = tiff.directory(page(tiff, bytes(64), 0, COLOUR_FILTER_ARRAY))
    own = [tiff.field(0x00FE, 4, 1), tiff.field(0x014A, 4, sensor), *pointing(tiff, shot.large)]
    second = tiff.directory(pointing(tiff, shot.small))
    return tiff.finish(first_fields(tiff, shot, "SONY") + own, second)


def cr2(shot: Shot) -> bytes:
    tiff = Tiff("<")
    tiff.add(b"CR\2\0\0\0\0\0")
    sensor = tiff.directory([tiff.field(0x0103, 3, 6), *pointing(tiff, SENSOR, 0x0111, 0x0117)])
    tiff.out[12:16] = struct.pack("<I", sensor)
    second = tiff.directory(pointing(tiff, shot.small), sensor)
    own = [tiff.field(0x0103, 3, 6), *pointing(tiff, shot.large, 0x0111, 0x0117)]
    return tiff.finish(first_fields(tiff, shot, "Canon") + own, second)


def orf(shot: Shot) -> bytes:
    """Offsets in the maker note count from its own start."""
    note = Tiff("<")
    note.out[:] = b"OLYMPUS\0II\3\0" + bytes(30)
    settings = note.directory(pointing(note, shot.large, 0x0101, 0x0102))
    entries = (0x0100, 7, len(shot.small), note.add(shot.small), 0x2020, 13, 1, settings)
    note.out[12:38] = struct.pack("<HHHIIHHII", 2, *entries)
    tiff = Tiff("<")
    return (
        b"IIRO" + tiff.finish(first_fields(tiff, shot, "OLYMPUS CORPORATION", bytes(note.out)))[4:]
    )


def rw2(shot: Shot) -> bytes:
    tiff = Tiff("<")
    tiff.add(bytes.fromhex("88e774d8f8251d4d947a6e77822b5d6a"))
    own = [(0x002E, 7, len(shot.large), shot.large), tiff.field(0x011A, 3, 2)]
    return b"IIU\0" + tiff.finish(first_fields(tiff, shot, "Panasonic") + own)[4:]


def raf(shot: Shot) -> bytes:
    """Only the preview has EXIF."""
    tiff = Tiff("<")
    exif = files.exif_segment(tiff.finish(first_fields(tiff, shot, "FUJIFILM")))
    preview = files.with_segments(shot.large, exif) if shot.large else b""
    header = b"FUJIFILMCCD-RAW 0201FF000000".ljust(60, b"\0") + b"0100".ljust(24, b"\0")
    return (header + struct.pack(">II", 160, len(preview))).ljust(160, b"\0") + preview + bytes(64)


def cr3(shot: Shot) -> bytes:
    def uuid(name: str, *parts: bytes) -> bytes:
        return files.box(b"uuid", bytes.fromhex(name), *parts)

    def head(offset: int) -> bytes:
        entry = files.box(b"CRAW", bytes(7), b"\1", bytes(74), files.box(b"JPEG", bytes(4)))
        table = files.box(
            b"stbl",
            files.box(b"stsd", struct.pack(">II", 0, 1), entry),
            files.box(b"stts", struct.pack(">IIII", 0, 1, 1, 1)),
            files.box(b"stsc", struct.pack(">IIIII", 0, 1, 1, 1, 1)),
            files.box(b"stsz", struct.pack(">IIII", 0, 0, 1, len(shot.large))),
            files.box(b"co64", struct.pack(">IIQ", 0, 1, offset)),
        )
        handler = files.box(b"hdlr", bytes(8), b"vide", bytes(13))
        track = files.box(b"trak", files.box(b"mdia", handler, files.box(b"minf", table)))
        first, photo, gps = Tiff("<"), Tiff("<"), Tiff("<")
        canon = uuid(
            "85c0b687820f11e08111f4ce462b6a48",
            files.box(b"CNCV", b"CanonCR3_001/00.09.00/00.00.00"),
            files.box(b"CMT1", first.finish(first_fields(first, shot, "Canon")[:3])),
            files.box(b"CMT2", photo.finish([files.text(0x9003, DATE.encode())])),
            files.box(b"CMT4", gps.finish([gps.field(2, 5, 48, 1, 51, 1, 30, 1)])),
        )
        fields = struct.pack(">IHHHHI", 0, 1, 0, 0, 1, len(shot.small))
        return (
            files.box(b"ftyp", b"crx \0\0\0\1crx isom")
            + files.box(b"moov", canon, track)
            + uuid("be7acfcb97a942e89c71999491e3afac", XMP)
            + uuid(
                "eaf42b5e1c984b88b9fbb7dc406e4d16", bytes(8), files.box(b"PRVW", fields, shot.small)
            )
        )

    return head(len(head(0)) + 8) + files.box(b"mdat", shot.large, bytes(64))


BUILDERS: dict[str, Callable[[Shot], bytes]] = {
    "DNG": dng,
    "CR2": cr2,
    "CR3": cr3,
    "NEF": nef,
    "ARW": arw,
    "RAF": raf,
    "ORF": orf,
    "RW2": rw2,
}
