"""A second reader of archives, from docs/archive-format.md. It trusts its input."""

import hashlib
import io
import zlib
from dataclasses import dataclass

from archive_model_reference import read_strip
from PIL import Image

ZIGZAG = sorted(range(64), key=lambda p: (p // 8 + p % 8, p // 8 if (p // 8 + p) % 2 else p % 8))


class Fields:
    def __init__(self, data: bytes) -> None:
        self.rest = data

    def take(self, count: int) -> bytes:
        taken, self.rest = self.rest[:count], self.rest[count:]
        return taken

    def integer(self, size: int = 1) -> int:
        return int.from_bytes(self.take(size))

    def varint(self) -> int:
        byte = self.integer()
        return byte if byte < 128 else byte - 128 + 128 * self.varint()

    def section(self) -> bytes:
        return self.take(self.varint())


@dataclass
class Seam:
    offset: int
    bits: str
    run: int
    dc: list[int]


class Scan:
    def __init__(self, fields: Fields) -> None:
        self.parts = [(fields.integer(), fields.varint(), fields.varint()) for _ in range(fields.integer())]
        self.first, self.last, self.low, self.refines = fields.take(4)
        self.interval, self.longest_run = fields.integer(2), fields.integer(2)
        self.units = fields.varint()
        self.seams = [Seam(fields.varint(), "", 0, [0] * 4)]
        self.notes: list[bytes] = []

    def read_seam(self, fields: Fields) -> None:
        offset = self.seams[-1].offset + fields.varint()
        bits, run = f"{fields.integer():b}"[1:], fields.varint()
        count = len(self.parts) if self.first == 0 and not self.refines else 0
        dc = [int.from_bytes(fields.take(2), signed=True) for _ in range(count)]
        self.seams.append(Seam(offset, bits, run, dc))
        self.notes.append(fields.section())


def huffman_codes(file: bytes, address: int) -> dict[int, str]:
    if address < 4:  # libjpeg writes the standard's tables by default
        plain = io.BytesIO()
        Image.new("RGB", (8, 8)).save(plain, "JPEG")
        tables = plain.getvalue().split(b"\xff\xc4")[1:]
        table = next(t for t in tables if t[2] == (0x00, 0x01, 0x10, 0x11)[address])[3:]
    else:
        table = file[address - 4 :]
    codes: dict[int, str] = {}
    code, symbols = 0, iter(table[16:])
    for length in range(1, 17):
        for _ in range(table[length - 1]):
            codes.setdefault(next(symbols), f"{code:0{length}b}")
            code += 1
        code *= 2
    return codes


def steps_at(file: bytes, address: int) -> list[int]:
    fields = Fields(file[address // 2 :] if address else b"")
    steps = {place: fields.integer(1 + address % 2) or 1 for place in ZIGZAG}
    return [steps[place] for place in range(64)]


def low_bits(value: int, count: int) -> str:
    return f"{value % 2**count + 2**count:b}"[1:]


class ScanWriter:
    def __init__(self, file: bytes, scan: Scan, strip: int) -> None:
        self.scan = scan
        self.codes = [[huffman_codes(file, a) for a in part[1:]] for part in scan.parts]
        start = scan.seams[strip]
        self.bits, self.inherited, self.dc = start.bits, start.run, list(start.dc)
        self.out, self.waiting, self.run, self.block, self.padding = b"", "", 0, 0, 255
        self.notes: dict[tuple[int, int], int] = {}
        fields, block = Fields(scan.notes[strip]), 0
        while fields.rest:
            distance, kind = divmod(fields.varint(), 4)
            block += distance
            self.notes[block, kind] = fields.integer() if kind < 2 else 1

    def flush(self) -> None:
        whole = bytes(int(self.bits[i : i + 8], 2) for i in range(0, len(self.bits) - 7, 8))
        self.out += whole.replace(b"\xff", b"\xff\0")
        self.bits = self.bits[8 * len(whole) :]

    def put(self, bits: str) -> None:
        self.bits += bits + self.waiting
        self.waiting = ""

    def put_value(self, codes: dict[int, str], zeros: int, value: int) -> None:
        size = abs(value).bit_length()
        self.put(codes[16 * zeros + size] + low_bits(value - (value < 0), size))

    def end_run(self) -> None:
        if self.run:
            size = self.run.bit_length() - 1
            self.put(self.codes[0][1][16 * size] + low_bits(self.run, size))
        self.run = 0

    def restart(self, number: int) -> None:
        self.end_run()
        self.padding = self.notes.get((self.block, 0), self.padding)
        self.put(low_bits(self.padding, -len(self.bits) % 8))
        self.flush()
        self.out += bytes([0xFF, 0xD0 + (number - 1) % 8])
        self.dc = [0] * 4

    def write_block(self, part: int, levels: list[int]) -> None:
        dc = levels[0] >> self.scan.low
        if self.scan.first == 0 and self.scan.refines:
            self.put(low_bits(dc, 1))
        elif self.scan.first == 0:
            self.put_value(self.codes[part][0], 0, dc - self.dc[part])
            self.dc[part] = dc
        if self.scan.last > 0:
            self.write_band(self.codes[part][1], levels)
        self.block += 1

    def write_band(self, codes: dict[int, str], levels: list[int]) -> None:
        scan = self.scan
        band = [levels[place] for place in ZIGZAG[max(scan.first, 1) : scan.last + 1]]
        sizes = [abs(level) >> scan.low for level in band]
        values = sum(size == 1 if scan.refines else size > 0 for size in sizes)
        spare = self.notes.get((self.block, 1), 0)
        if values or spare or (self.block, 2) in self.notes:
            self.end_run()
        zeros, stops_early = 0, False
        for level, size in zip(band, sizes):
            stops_early = not (values or spare)
            if scan.refines and size > 1:
                self.waiting += low_bits(size, 1)
            elif size:
                self.put_value(codes, zeros, size if level > 0 else -size)
                zeros, values = 0, values - 1
            elif not stops_early and (zeros := (zeros + 1) % 16) == 0:
                self.put(codes[0xF0])
                spare -= not values
        if stops_early and scan.first == 0:
            self.put(codes[0])
        elif stops_early and self.inherited:
            self.inherited -= 1
            self.put("")
        elif stops_early:
            self.run += 1
            if self.run == scan.longest_run:
                self.end_run()

    def finish(self, end: Seam) -> bytes:
        self.run += end.run if self.run else 0
        self.end_run()
        self.flush()
        return self.out


class Picture:
    def __init__(self, fields: Fields) -> None:
        self.size = fields.integer(2), fields.integer(2)
        components = [(fields.integer(), fields.integer(), fields.varint()) for _ in range(fields.integer())]
        self.sampling = [(across, down) for across, down, _ in components]
        self.addresses = [address for _, _, address in components]
        self.scans = [Scan(fields) for _ in range(fields.integer())]
        self.strips: list[tuple[range, bytes]] = []
        top = 0
        for _ in range(fields.integer()):
            rows = range(top, top := top + fields.integer(2))
            for scan in self.scans:
                scan.read_seam(fields)
            self.strips.append((rows, fields.section()))

    def grid(self, scan: Scan | None) -> tuple[int, int, int]:
        """Units across, units down, and lines of them in a row of MCUs."""
        own = self.sampling[scan.parts[0][0]] if scan and len(scan.parts) == 1 else (1, 1)
        most = [max(factors) for factors in zip(*self.sampling)]
        across, down = (-(-self.size[i] * own[i] // (8 * most[i])) for i in (0, 1))
        return across, down, own[1]

    def units_in(self, scan: Scan, rows: range) -> range:
        across, down, lines = self.grid(scan)
        return range(across * min(down, rows.start * lines), min(scan.units, across * rows.stop * lines))

    def write_strip(self, file: bytearray, strip: int) -> None:
        rows, section = self.strips[strip]
        unsent = [[0] * 64 for _ in self.sampling]
        for scan in self.scans:
            for component, _, _ in scan.parts if self.units_in(scan, rows) else []:
                for place in ZIGZAG[scan.first : scan.last + 1]:
                    unsent[component][place] = scan.low
        steps = [
            [min(step << low, 32767) for step, low in zip(steps_at(bytes(file), address), lows)]
            for address, lows in zip(self.addresses, unsent)
        ]
        planes = read_strip(section, (self.grid(None)[0], len(rows)), self.sampling, steps)
        for scan in self.scans:
            writer = ScanWriter(bytes(file), scan, strip)
            units = self.units_in(scan, rows)
            for unit in units:
                if scan.interval and unit and unit % scan.interval == 0:
                    writer.restart(unit // scan.interval)
                y, x = divmod(unit - units.start, self.grid(scan)[0])
                for part, (component, _, _) in enumerate(scan.parts):
                    across, down = self.sampling[component] if len(scan.parts) > 1 else (1, 1)
                    for i in range(across * down):
                        block = planes[component][x * across + i % across, y * down + i // across]
                        writer.write_block(part, [a << b for a, b in zip(block.levels, unsent[component])])
            start, end = scan.seams[strip : strip + 2]
            file[start.offset : end.offset] = writer.finish(end)


def restore(archive: bytes) -> bytes:
    assert archive[:11] == b"\x89TSR\2" + len(archive).to_bytes(6)
    assert archive[-4:] == zlib.crc32(archive[:-4]).to_bytes(4)
    fields = Fields(archive[11:-4])
    length, digest = fields.integer(4), fields.take(32)
    pictures = [Picture(fields) for _ in range(fields.integer())]
    literals = Fields(zlib.decompress(fields.rest, -15) if fields.integer() else fields.rest)
    file = bytearray()
    scans = [scan for picture in pictures for scan in picture.scans]
    for start, end in sorted((scan.seams[0].offset, scan.seams[-1].offset) for scan in scans):
        if end > start:
            file += literals.take(start - len(file)) + bytes(end - start)
    file += literals.rest
    for picture in pictures:
        for strip in range(len(picture.strips)):
            picture.write_strip(file, strip)
    assert len(file) == length and hashlib.sha256(file).digest() == digest
    return bytes(file)
