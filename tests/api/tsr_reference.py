"""A plain .tsr decoder that follows docs/tsr-format.md and shares no code with the product."""

import struct
import zlib
from typing import Any

import numpy as np

Code = dict[str, int]

K1 = np.array([
    [16, 11, 10, 16, 24, 40, 51, 61], [12, 12, 14, 19, 26, 58, 60, 55],
    [14, 13, 16, 24, 40, 57, 69, 56], [14, 17, 22, 29, 51, 87, 80, 62],
    [18, 22, 37, 56, 68, 109, 103, 77], [24, 35, 55, 64, 81, 104, 113, 92],
    [49, 64, 78, 87, 103, 121, 120, 101], [72, 92, 95, 98, 112, 100, 103, 99]])
ZIGZAG = sorted(range(64), key=lambda i: (i // 8 + i % 8, i if (i // 8 + i % 8) % 2 else -i))


def canonical(lengths: list[int]) -> Code:
    code, value, width = {}, 0, 0
    for length, symbol in sorted((n, s) for s, n in enumerate(lengths) if n):
        value <<= length - width
        code[f"{value:0{length}b}"] = symbol
        value, width = value + 1, length
    return code


K3 = canonical([2, 3, 3, 3, 3, 3, 4, 5, 6, 7, 8, 9])
K4 = canonical([2, 2, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11])


class Bits:
    def __init__(self, data: bytes) -> None:
        self.text = "".join(f"{byte:08b}" for byte in data)
        self.at = 0

    def take(self, count: int) -> int:
        self.at += count
        return int("0" + self.text[self.at - count:self.at], 2)

    def symbol(self, code: Code) -> int:
        length = next(n for n in range(1, 25) if self.text[self.at:self.at + n] in code)
        self.at += length
        return code[self.text[self.at - length:self.at]]

    def amplitude(self, size: int) -> int:
        bits = self.take(size)
        return bits if 2 * bits >= 1 << size else bits - (1 << size) + 1


class Fields:
    def __init__(self, data: bytes) -> None:
        self.rest = data

    def take(self, count: int) -> bytes:
        taken, self.rest = self.rest[:count], self.rest[count:]
        return taken

    def unpack(self, form: str) -> tuple[Any, ...]:
        return struct.unpack(">" + form, self.take(struct.calcsize(">" + form)))

    def section(self) -> bytes:
        digits = self.take(1 + next(i for i, byte in enumerate(self.rest) if byte < 128))
        return self.take(sum((byte & 127) << 7 * i for i, byte in enumerate(digits)))

    def tables(self, count: int) -> list[Code]:
        bits = Bits(self.section())
        return [canonical([bits.take(1) and bits.take(5) for _ in range(bits.take(12))])
                for _ in range(count)]

    def values(self, count: int) -> Any:
        tables = self.tables(14)
        values: list[int] = []
        while len(values) < count:
            bits, table, end = Bits(self.section()), 0, min(count, len(values) + 65536)
            while len(values) < end:
                token = bits.symbol(tables[table])
                size = token // 2 + 1
                if token % 2:
                    values += [0] * ((1 << size - 1) + bits.take(size - 1))
                else:
                    values.append(bits.amplitude(size))
                table = min(token, 12 + token % 2)
        return np.array(values, float)


def dct_matrix(n: int) -> Any:
    u, x = np.ogrid[:n, :n]
    return np.sqrt(np.where(u, 2, 1) / n) * np.cos(np.pi * (2 * x + 1) * u / (2 * n))


def integer_matrix(integers: tuple[int, ...]) -> Any:
    a, b, c, d, e, f, g = integers
    k = np.rint(np.arccos(2 * abs(dct_matrix(8))) * 16 / np.pi).astype(int)
    rows = np.sign(dct_matrix(8)) * np.array([0, a, e, b, g, c, f, d])[k]
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def from_blocks(integers: Any, scale: float, basis: Any, shape: tuple[int, int, int]) -> Any:
    channels, height, width = shape
    down, across = -(-height // 8), -(-width // 8)
    terms = np.reshape(integers, (down, across, channels, 8, 8)) * np.maximum(1, scale * K1)
    planes = (basis.T @ terms @ basis).transpose(2, 0, 3, 1, 4)
    return planes.reshape(channels, 8 * down, 8 * across)[:, :height, :width]


def segment_sizes(shape: tuple[int, int, int]) -> list[int]:
    places = -(-shape[1] // 8) * -(-shape[2] // 8)
    return [min(1024, places - first) for first in range(0, places, 1024)]


def block(parameters: Fields, payload: Fields, shape: tuple[int, int, int]) -> Any:
    quality, transform = parameters.unpack("BB")
    basis = integer_matrix(parameters.unpack("7H")) if transform == 2 else dct_matrix(8)
    [code] = payload.tables(1)
    symbols = []
    for places in segment_sizes(shape):
        bits = Bits(payload.section())
        symbols += [bits.symbol(code) for _ in range(64 * places * shape[0])]
    integers = [-(s + 1) // 2 if s % 2 else s // 2 for s in symbols]
    scale = 50 / quality if quality < 50 else (100 - quality) / 50
    return from_blocks(integers, scale, basis, shape) + 128


def mask(parameters: Fields, payload: Fields, shape: tuple[int, int, int]) -> Any:
    blocks: list[list[int]] = []
    for places in segment_sizes(shape):
        bits = Bits(payload.section())
        dc = [bits.take(12) - 2048 if blocks else 0 for _ in range(shape[0])]
        for channel in list(range(shape[0])) * places:
            dc[channel] += bits.amplitude(bits.symbol(K4 if channel else K3))
            blocks.append([dc[channel]] + [0] * 63)
            last = bits.take(6)
            for position in [p for p in range(1, last + 1) if p == last or bits.take(1)]:
                blocks[-1][ZIGZAG[position]] = bits.amplitude(bits.symbol(K3))
    planes = from_blocks(blocks, parameters.unpack("d")[0], dct_matrix(8), shape)
    if shape[0] == 1:
        return planes + 128
    y, cb, cr = planes
    r, b = y + 1.402 * cr, y + 1.772 * cb
    return np.array([r, (y - 0.299 * r - 0.114 * b) / 0.587, b]) + 128


def spectral(parameters: Fields, payload: Fields, shape: tuple[int, int, int]) -> Any:
    channels, height, width = shape
    [threshold] = parameters.unpack("d")
    planes = []
    for step in parameters.unpack(f"{channels}d"):
        integers = payload.values(height * width).reshape(height, width)
        terms = np.sign(integers) * (threshold + (abs(integers) - 0.5) * step)
        planes.append(dct_matrix(height).T @ terms @ dct_matrix(width))
    return np.array(planes)


def jpag(parameters: Fields, payload: Fields, shape: tuple[int, int, int]) -> Any:
    channels, height, width = shape
    across, down = parameters.unpack("HH")
    return np.array([
        dct_matrix(height)[:down].T @ (step * payload.values(down * across).reshape(down, across))
        @ dct_matrix(width)[:across] for step in parameters.unpack(f"{channels}d")])


def pca(parameters: Fields, payload: Fields, shape: tuple[int, int, int]) -> Any:
    channels, height, width = shape
    planes = []
    for k in parameters.unpack(f"{channels}H"):
        steps = payload.unpack(f"{2 * k + 1}f")
        ends = np.cumsum([height] * (k + 1) + [width] * k)
        parts = np.split(payload.values(ends[-1]), ends[:-1])
        vectors = [abs(step) * (np.cumsum(part) if step < 0 else part)
                   for step, part in zip(steps, parts)]
        p, y = np.reshape(vectors[1:k + 1], (k, height)), np.reshape(vectors[k + 1:], (k, width))
        planes.append(p.T @ y + vectors[0][:, None])
    return np.array(planes)


def to_samples(planes: Any) -> Any:
    """From channels of rows to rows of pixels."""
    return np.clip(np.floor(planes + 0.5 + 1e-10), 0, 255).transpose(1, 2, 0)


def decode(file: bytes) -> Any:
    assert file[:5] == b"\x89TSR\x01" and int.from_bytes(file[5:11], "big") == len(file)
    assert int.from_bytes(file[-4:], "big") == zlib.crc32(file[:-4])
    fields = Fields(file[11:-4])
    codec, channels, width, height = fields.unpack("BBHH")
    parameters = Fields(fields.section())
    fields.section()  # the profile
    planes = (block, mask, spectral, jpag, pca)[codec - 1](parameters, fields, (channels, height, width))
    assert not parameters.rest and not fields.rest
    return to_samples(planes)
