"""Dependencies point one way, between the layers and between all their folders."""

import graphlib
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LAYERS = ["codec", "api", "service"]
INCLUDE_ROOTS = [Path(), Path("codec/include"), Path("codec/compat/include")]
COMPAT = "codec/compat"


def included_by(source: Path) -> list[Path]:
    names = re.findall(r'^#include "(.+)"', (ROOT / source).read_text(), re.MULTILINE)
    return [
        next(root / name for root in INCLUDE_ROOTS if (ROOT / root / name).exists())
        for name in names
    ]


INCLUDES = {
    path.relative_to(ROOT): included_by(path.relative_to(ROOT))
    for layer in LAYERS
    for path in (ROOT / layer).rglob("*")
    if path.suffix in (".h", ".cpp")
}


def reached_from(source: Path) -> set[Path]:
    reached: set[Path] = set()
    waiting = [source]
    while waiting:
        fresh = set(INCLUDES[waiting.pop()]) - reached
        reached |= fresh
        waiting += fresh
    return reached


def folder_of(path: Path, depth: int) -> Path:
    """What is kept for released programs is one folder, whatever paths it mirrors."""
    return Path(COMPAT) if path.is_relative_to(COMPAT) else Path(*path.parent.parts[:depth])


class Layers(unittest.TestCase):
    def test_a_layer_includes_none_above_it(self) -> None:
        for source, headers in INCLUDES.items():
            for header in headers:
                rank = [LAYERS.index(path.parts[0]) for path in (header, source)]
                self.assertEqual(rank, sorted(rank), f"{source} includes {header}")

    def test_api_and_service_know_no_format_even_through_another_header(self) -> None:
        outside = [source for source in INCLUDES if source.parts[0] != "codec"]
        self.assertGreater(len(outside), 50)
        for source in outside:
            for header in reached_from(source):
                inner = header.is_relative_to("codec/jpeg") or header.is_relative_to("codec/formats")
                self.assertFalse(inner, f"{source} reaches {header}")

    def test_no_folders_form_a_cycle_at_any_depth(self) -> None:
        for depth in range(2, 6):
            order: graphlib.TopologicalSorter[Path] = graphlib.TopologicalSorter()
            for source, headers in INCLUDES.items():
                own = folder_of(source, depth)
                order.add(own, *({folder_of(header, depth) for header in headers} - {own}))
            try:
                order.prepare()
            except graphlib.CycleError as error:
                self.fail(" -> ".join(map(str, reversed(error.args[1]))))

    def test_nothing_else_uses_compat(self) -> None:
        for source, headers in INCLUDES.items():
            if not source.is_relative_to(COMPAT):
                self.assertEqual([h for h in headers if h.is_relative_to(COMPAT)], [], source)
