"""docs/archive-model.md, followed line by line. It shares nothing with the C++ but the priors."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

PRIORS = Path(__file__).resolve().parents[2] / "codec/archive/model/priors.bin"
ZONES = [int(z) for z in "01122222355667773566777846677788467778884777888847788888478888889"]
SHARES = [
    [8192, 11360, 10688, 9632, 8192, 6432, 4448, 2272],
    [0, 1728, 6272, 11904, 16384, 17792, 15136, 8704],
]
SHARES += [[-share if k % 2 else share for k, share in enumerate(row)] for row in SHARES]
HALVING = [(116, 53, -10, 3), (-41, 101, 66, -12), (27, -45, 98, 63), (-23, 36, -48, 111)]


def wrap(x: Any) -> Any:
    return (x + 32768) % 65536 - 32768


def saturate(x: Any) -> Any:
    return np.minimum(np.maximum(x, -32768), 32767)


def mul(a: Any, b: Any) -> Any:
    return wrap((wrap(a) * wrap(b) + 16384) >> 15)


def places_of(diagonal: int) -> list[int]:
    return [8 * (diagonal - u) + u for u in range(8) if 0 <= diagonal - u < 8]


def slope(fit: list[int]) -> int:
    return min(256 * abs(fit[0]) // (fit[1] + 4096), 1023) * (-1 if fit[0] < 0 else 1)


def chances_of(odds: Any) -> list[int]:
    root = 32767 - 2 * np.minimum(abs(odds), 16383)
    rarer = mul(mul(root, root), mul(root, root)) >> 1
    return [int(chance) for chance in np.where(odds < 0, rarer, 32767 - rarer)]


class RangeDecoder:
    def __init__(self, section: bytes) -> None:
        self.words = [int.from_bytes(section[i : i + 4]) for i in range(0, len(section), 4)] + [0]
        self.code = self.words.pop(0) << 32 | self.words.pop(0)
        self.range = 2**64 - 1

    def narrow(self, start: int, size: int) -> None:
        self.code, self.range = self.code - start, size
        if self.range < 2**32:
            self.code, self.range = self.code << 32 | self.words.pop(0), self.range << 32

    def bit(self, chance: int = 16384) -> int:
        split = (self.range >> 15) * chance
        bit = int(self.code < split)
        self.narrow(*((0, split) if bit else (split, self.range - split)))
        return bit

    def symbol(self, bounds: list[int]) -> int:
        unit = self.range >> 15
        symbol = sum(bound <= min(self.code // unit, 32767) for bound in bounds) - 1
        self.narrow(unit * bounds[symbol], unit * (bounds[symbol + 1] - bounds[symbol]))
        return symbol


class Surface:
    def __init__(self, above: "Surface | None" = None, left: "Surface | None" = None) -> None:
        self.above, self.left = above, left
        self.value, self.detail = [0] * 64, [0] * 64
        self.column_ends = [[0] * 4 for _ in range(8)]
        self.row_ends = [[0] * 4 for _ in range(8)]

    def joins(self, place: int) -> list[tuple[int, int, int]]:
        v, u = divmod(place, 8)
        pairs = [
            (self.above.column_ends[u] if self.above else None, self.column_ends[u]),
            (self.left.row_ends[v] if self.left else None, self.row_ends[v]),
        ]
        return [(a[2] - c[0], a[3], c[1]) if a else (0, 0, 0) for a, c in pairs]

    def implied(self, place: int) -> int:
        top, side = (gap + (wrap(outer - inner) >> 2) for gap, outer, inner in self.joins(place))
        if place == 0:
            return int(wrap((top + side) * (2 if self.above and self.left else 4)))
        return int(3 * top if place < 8 else 3 * side if place % 8 == 0 else 0)

    def add(self, place: int, value: int) -> None:
        v, u = divmod(place, 8)
        self.value[place], self.detail[place] = value, wrap(value - self.implied(place))
        for end, shares in enumerate(SHARES):
            self.column_ends[u][end] = wrap(self.column_ends[u][end] + mul(value, shares[v]))
            self.row_ends[v][end] = wrap(self.row_ends[v][end] + mul(value, shares[u]))


def halve(first: Any, second: Any) -> Any:
    mirrored = [-second[k] if k % 2 else second[k] for k in range(4)]
    half = []
    for j, shares in enumerate(HALVING):
        half.append(wrap(first[j] + mirrored[j]) >> 1)
        half.append(wrap(sum(mul(first[k] - mirrored[k], 128 * shares[k]) for k in range(4))))
    return np.array(half)


@dataclass
class Line:
    last: int = 0
    misses: int = 0
    expected: int = 0
    recent_value: int = 0
    older_value: int = 0

    def add(self, miss: int, expected: int, value: int) -> None:
        self.last = miss
        self.misses += miss - (self.misses >> 2)
        self.expected += expected - (self.expected >> 2)
        self.older_value, self.recent_value = self.recent_value, value


class Block(Surface):
    def __init__(self, above: "Block | None" = None, left: "Block | None" = None) -> None:
        super().__init__(above, left)
        self.levels, self.miss, self.average = [0] * 64, [0] * 64, [0] * 64
        self.total, self.average_total = [0] * 16, [0] * 16
        self.columns = [Line() for _ in range(9)]  # the last is outside, on either side
        self.rows = [Line() for _ in range(9)]
        self.fit = [[0, 0], [0, 0]]


@dataclass
class Value:
    """What the network said of a coefficient or an extent, and how that was then read."""

    role: int
    place: int
    units: Any
    outputs: Any
    odds: Any
    biases: list[Any]
    mean: int = 0
    chances: list[int] = field(default_factory=list)
    decisions: dict[int, int] = field(default_factory=dict)


class Network:
    def __init__(self, section: bytes) -> None:
        numbers = np.frombuffer(PRIORS.read_bytes(), ">i2").astype(np.int64)
        zones, places, by_place, by_shape, by_debt = np.split(
            numbers, np.cumsum([2 * 10 * 1024, 3 * 65 * 48, 3 * 65 * 16, 3 * 512 * 16])
        )
        self.first = zones.reshape(2, 10, 2, 32, 16)[:, :, 0]
        self.second = zones.reshape(2, 10, 2, 16, 32)[[0, 1, 1], :, 1].copy()
        self.offsets = places.reshape(3, 65, 48)
        self.by_place = by_place.reshape(3, 65, 16)
        self.by_shape = by_shape.reshape(3, 512, 16)
        self.by_debt = by_debt.reshape(3, 10, 16)
        self.dither = self.turn = 0
        self.decoder = RangeDecoder(section)

    def run(self, role: int, place: int, inputs: list[int]) -> Value:
        logs: Any = 0
        for knee in (4, 16, 64, 256, 1024, 4096):
            logs = 4 * logs + np.minimum(np.array(inputs) % 65536, knee)
        offsets = self.offsets[role, place]
        first = self.first[min(role, 1), ZONES[place], : len(inputs)]
        units = 4 * wrap(offsets[:16] + mul(logs[:, None], first).sum(0)).clip(0, 8191)
        outputs = wrap(offsets[16:] + mul(units[:, None], self.second[role, ZONES[place]]).sum(0))
        by_place = self.by_place[role, place]
        odds = saturate(saturate(2 * outputs[16:]) + by_place)
        return Value(role, place, units, outputs, odds, [by_place])

    def bit_at(self, value: Value, node: int) -> int:
        value.decisions[node] = self.decoder.bit(value.chances[node] | 1)
        return value.decisions[node]

    def plain_bits(self, prefix: int, count: int) -> int:
        for _ in range(count):
            prefix = 2 * prefix + self.decoder.bit()
        return prefix

    def read_extent(self, value: Value) -> int:
        value.chances = chances_of(value.odds)
        node = 1
        for _ in range(4):
            node = 2 * node + self.bit_at(value, node - 1)
        self.learn(value)
        return node - 16

    def read_level(self, value: Value, debt: int) -> int:
        lean = abs(value.mean)
        centre = (lean + 8) >> 4
        scale = min(max((3 * int(value.outputs[31]) >> 10) + 12, 0), 31)
        family = 2 if value.place == 0 else min(value.role, 1)
        fraction = 8 + (lean + 8) % 16 // 2 if centre else lean
        value.biases.append(self.by_shape[family, 16 * scale + fraction])
        odds = saturate(value.odds + value.biases[1])
        value.chances = chances_of(saturate(odds + self.by_debt[family, debt]) if debt else odds)
        c = value.chances[:8]
        for k in (1, 2, 4):
            c = [mul(c[i], c[i - k] if i >= k else 32767) for i in range(8)]
        inner = [mul(32767 - min(c[: i + 1]), 32759) + i + 1 for i in range(8)]
        size = self.decoder.symbol([0, *inner, 32768])
        value.decisions = {node: int(node < size) for node in range(min(size + 1, 8))}
        offset = self.read_offset(value, size, max(scale - 10, 0) // 3) if size else 0
        return int(wrap(-centre - offset if value.mean < 0 else centre + offset))

    def read_offset(self, value: Value, size: int, shift: int) -> int:
        up = self.bit_at(value, 8 + (size > 1))
        high = size - 1
        if size == 8:
            ones = 0
            while self.decoder.bit():
                ones += 1
            high += self.plain_bits(1, ones) - 1
        if shift:
            high = self.plain_bits(2 * high + self.bit_at(value, 10 + (size > 1)), shift - 1)
        return high + 1 if up else -high - 1

    def learn(self, value: Value) -> None:
        self.dither = (self.dither + 2531) % 4096
        second = self.second[value.role, ZONES[value.place]]
        for node, bit in value.decisions.items():
            error = (32767 * bit - value.chances[node]) >> 1
            for biases in value.biases:
                biases[node] = saturate(biases[node] + ((error + (self.dither >> 3)) >> 9))
            steps = mul(value.units, 64 * ((error + self.dither) >> 12))
            second[:, 16 + node] = saturate(second[:, 16 + node] + steps)


class BlockReader:
    def __init__(
        self,
        role: int,
        steps: list[int],
        plane: dict[tuple[int, int], Block],
        at: tuple[int, int],
        guides: list[tuple[Block, Surface]],
    ) -> None:
        x, y = at
        above, left = plane.get((x, y - 1)), plane.get((x - 1, y))
        self.role, self.steps, self.guides = role, steps, guides
        self.own = plane[at] = Block(above, left)
        self.left = left or above or Block()
        self.above = above or self.left
        self.corners = [plane.get((x + side, y - 1), self.above) for side in (-1, 1)]
        around = [self.left, self.left, self.above, self.corners[1]]
        self.mean_miss = [sum(b.average[i] for b in around) >> 2 for i in range(64)]
        self.mean_total = [sum(b.average_total[i] for b in around) >> 2 for i in range(16)]
        self.near = [[a + b for a, b in zip(self.above.fit[g], self.left.fit[g])] for g in (0, 1)]
        self.stir = [512 * (b.total[0] + 2) // (b.average_total[0] + 16) for b, _ in guides]
        self.all = self.lately = self.lately_expected = self.extent = 0

    def beside(self, u: int, v: int) -> int:
        return self.above.miss[8 * v + u] + self.left.miss[8 * v + u] if min(u, v) >= 0 else 0

    def read(self, network: Network) -> None:
        inputs = list(self.mean_total)
        for i in (15, 0):
            inputs += [self.above.total[i], self.left.total[i], sum(b.total[i] for b in self.corners)]
        inputs += [self.beside(0, 0), self.steps[9]]
        for (guide, _), stir in zip(self.guides, self.stir):
            inputs += [guide.total[15], guide.average_total[15], guide.total[0], stir]
        self.extent = network.read_extent(network.run(self.role, 64, inputs))
        own = self.own
        for diagonal in range(self.extent, -1, -1):
            values = [self.predict(network, place) for place in places_of(diagonal)]
            for index, value in enumerate(values):
                debt = 9 if any(own.levels) else len(values) - index
                is_last = diagonal == self.extent > 0
                own.levels[value.place] = network.read_level(value, debt if is_last else 0)
            self.add(diagonal, values)
            network.turn = (network.turn + 157) % 256
            network.learn(values[network.turn * len(values) >> 8])
        own.total[0], own.total[15] = min(self.all >> 2, 1023), 4 * self.extent
        own.average = [(3 * a >> 2) + 2 * m for a, m in zip(self.mean_miss, own.miss)]
        own.average_total = [(3 * a >> 2) + 2 * t for a, t in zip(self.mean_total, own.total)]
        own.fit = [[a + (b >> 2) for a, b in zip(own.fit[g], self.near[g])] for g in (0, 1)]

    def predict(self, network: Network, place: int) -> Value:
        v, u = divmod(place, 8)
        own, above, left, step = self.own, self.above, self.left, self.steps[place]
        column, row = own.columns[u], own.rows[v]
        inverse = min((32768 + step // 2) // step, 32767)
        origin = own.implied(0) if place == 0 else 0
        guesses = []
        for (gap, outer, inner), real, block in zip(own.joins(place), (own.above, own.left), (above, left)):
            guesses += [4 * gap - origin if real else 0, 4 * outer, 4 * inner]
            guesses.append(block.value[place] - origin)
        guesses += [column.older_value, row.older_value]
        guesses += [block.value[place] - origin for block in self.corners]
        inputs = [above.miss[place], left.miss[place], sum(b.miss[place] for b in self.corners)]
        inputs += [self.mean_miss[place], step, self.beside(u - 1, v) + self.beside(u, v - 1)]
        inputs += [column.last, column.misses, column.expected, row.last, row.misses, row.expected]
        inputs += [own.columns[u + k].misses + own.rows[v + k].misses for k in (-1, 1)]
        inputs += [self.lately, self.lately_expected, 4 * (self.extent - u - v), self.all >> 1]
        inputs += [above.columns[u].misses, left.rows[v].misses]
        inputs += [mul(abs(wrap(guesses[k])), inverse) for k in (0, 4, 3, 7)]
        for g, (_, guide) in enumerate(self.guides):
            detail = guide.detail[place]
            n, o = (4 * mul(detail, 32 * slope(fit)) for fit in (self.near[g], own.fit[g]))
            guesses += [n, o]
            inputs += [mul(abs(wrap(x)), inverse) for x in (detail, n + o, n - o)] + [self.stir[g]]
        if not self.guides:
            guesses += [column.recent_value, row.recent_value, above.detail[place], left.detail[place]]
        value = network.run(self.role, place, inputs)
        blend = int(mul(np.maximum(value.outputs[:16], -32767), np.array(guesses)).sum())
        value.mean = mul(origin + 2 * blend, inverse)
        return value

    def add(self, diagonal: int, values: list[Value]) -> None:
        own = self.own
        misses = expectations = 0
        for value in values:
            place = value.place
            v, u = divmod(place, 8)
            own.add(place, wrap(16 * own.levels[place] * self.steps[place]))
            own.miss[place] = min(abs(wrap(16 * own.levels[place] - value.mean) >> 1), 1023)
            expected = (self.beside(u, v) + (self.mean_miss[place] >> 2)) >> 1
            for line in (own.columns[u], own.rows[v]):
                line.add(own.miss[place], expected, own.value[place])
            misses, expectations = misses + own.miss[place], expectations + expected
            for fit, (_, guide) in zip(own.fit, self.guides if diagonal else []):
                fit[0] += (guide.detail[place] >> 2) * (own.detail[place] >> 2)
                fit[1] += (guide.detail[place] >> 2) ** 2
        if diagonal:
            own.total[diagonal] = min(misses, 1023)
            self.all += misses
            self.lately = (self.lately >> 1) + misses
            self.lately_expected = (self.lately_expected >> 1) + expectations


def luma_guide(
    luma: dict[tuple[int, int], Block],
    ratios: list[int],
    at: tuple[int, int],
    shrunk: dict[tuple[int, int], Surface],
) -> tuple[Block, Surface]:
    (x, y), (across, down) = at, ratios
    if 0 in ratios:
        return Block(), Block()
    first = luma[x * across, y * down]
    if ratios == [1, 1]:
        return first, first
    columns = []
    for i in range(across):
        blocks = [np.reshape(luma[x * across + i, y * down + j].value, (8, 8)) for j in range(down)]
        columns.append(halve(*blocks) if down == 2 else blocks[0])
    values = halve(columns[0].T, columns[1].T).T if across == 2 else columns[0]
    shrunk[at] = Surface(shrunk.get((x, y - 1)), shrunk.get((x - 1, y)))
    for diagonal in range(14, -1, -1):
        for place in places_of(diagonal):
            shrunk[at].add(place, int(values.flat[place]))
    return first, shrunk[at]


def read_strip(
    section: bytes, mcus: tuple[int, int], sampling: list[tuple[int, int]], steps: list[list[int]]
) -> list[dict[tuple[int, int], Block]]:
    """Each component's blocks, by their position across and down within the strip."""
    network = Network(section)
    planes: list[dict[tuple[int, int], Block]] = [{} for _ in sampling]
    shrunk: list[dict[tuple[int, int], Surface]] = [{} for _ in sampling]
    for row in range(mcus[1]):
        for index, (across, down) in enumerate(sampling):
            ratios = [{b: 1, 2 * b: 2}.get(a, 0) for a, b in zip(sampling[0], (across, down))]
            has_twin = index > 1 and sampling[index - 1] == (across, down)
            for y in range(row * down, (row + 1) * down):
                for x in range(mcus[0] * across):
                    guides = []
                    if index > 0:
                        twin = planes[index - 1][x, y] if has_twin else Block()
                        guides = [luma_guide(planes[0], ratios, (x, y), shrunk[index]), (twin, twin)]
                    BlockReader(min(index, 2), steps[index], planes[index], (x, y), guides).read(network)
    assert not network.decoder.words
    return planes
