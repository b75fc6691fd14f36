"""Remakes docs/images/page.png from a landscape that is drawn here.

From the project's root, after ./run test: /usr/bin/python3 -m tools.screenshot_page
"""

import argparse
import io
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from loadtest.server import ROOT, Server
from tests.web.browser import Browser

WIDTH, HEIGHT, SHORE = 900, 600, 400
RANDOM = np.random.default_rng(7)


def roughness(width: int, height: int, largest_cell: int, fading: float) -> Any:
    """Noise at every scale from the largest down, of about unit size."""
    total, cell, strength = np.zeros((height, width)), largest_cell, 1.0
    while cell >= 2:
        grid = RANDOM.normal(size=(height // cell + 2, width // cell + 2)).astype(np.float32)
        total += strength * np.asarray(Image.fromarray(grid).resize((width, height), Image.BICUBIC))
        cell, strength = cell // 2, strength * fading
    return total


def landscape() -> Any:
    y, x = np.mgrid[:SHORE, :WIDTH]
    low = (y / SHORE)[..., None] ** 1.3
    land = (1 - low) * [50, 100, 180] + low * [330, 205, 120]
    clouds = np.clip(roughness(WIDTH // 4, SHORE, 48, 0.6) - 0.3, 0, 2).repeat(4, axis=1)
    land += clouds[..., None] * [45, 25, 12]
    sun = np.hypot(x - 560, y - 150)[..., None]
    land += (110 * np.exp(-sun / 60) + 150 * np.clip(26 - sun, 0, 1)) * [1, 0.85, 0.5]
    for level, colour in ((230, [150, 125, 160]), (285, [85, 90, 130]), (350, [35, 65, 70])):
        ridge = level + 22 * roughness(WIDTH, 1, 256, 0.55)
        rock = colour + 6 * roughness(WIDTH, SHORE, 32, 0.9)[..., None]
        land += np.clip(y - ridge, 0, 1)[..., None] * (rock - land)
    depth = y[:HEIGHT - SHORE]
    ripples = roughness(WIDTH // 12, HEIGHT - SHORE, 4, 1).repeat(12, axis=1) * (1 + depth / 40)
    mirrored = np.clip(SHORE - 1 - 1.5 * depth + ripples, 0, SHORE - 1).astype(int)
    lake = np.minimum(land[mirrored, x[:HEIGHT - SHORE]], 255) * [0.7, 0.78, 0.88]
    scene = np.vstack([land, lake]) + RANDOM.normal(0, 1.5, (HEIGHT, WIDTH, 1))
    return Image.fromarray(scene.clip(0, 255).astype(np.uint8))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--width", type=int, default=1280, help="of the window")
    parser.add_argument("--photo", type=Path, help="instead of the landscape")
    parser.add_argument("--output", type=Path, default=ROOT / "docs/images/page.png")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Server() as server, Browser() as page:
        drawn = Path(folder, "lake.png")
        landscape().save(drawn)
        page.call("Emulation.setScrollbarsHidden", hidden=True)
        page.open(server.url, arguments.width)
        page.choose_file("#file", (arguments.photo or drawn).resolve())
        page.wait_for("$('#chart svg') && $('#trace td')")
        page.click("#level", across=0.2)
        quality = page.text("#level-value")
        page.wait_for(f"$('#trace-note').textContent.includes('quality {quality} ')")
        Image.open(io.BytesIO(page.screenshot())).save(arguments.output, optimize=True)


if __name__ == "__main__":
    main()
