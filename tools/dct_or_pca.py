"""Runs `tessera compare` on each JPEG in a folder, for the chart and table of docs/dct-or-pca.md."""

import argparse
import json
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from loadtest.server import BINARY, ROOT

COMPONENTS = 200
SWEEP = ["--codecs=jpeg,spectral,pca", "--quality=1,3,6,12,25,50,80,90", "--threshold=160,80,40,20,10,5",
         f"--components=25,50,100,{COMPONENTS},400", "--effort=fast", "--huffman=optimized"]
LINES = {"jpeg": ("8×8 DCT (jpeg)", "#0072b2", "o"),
         "spectral": ("Whole-image DCT (spectral)", "#cc79a7", "D"),
         "pca": ("PCA (pca)", "#d55e00", "P")}

Runs = list[dict[str, Any]]


def measure(photo: Path) -> Runs:
    runs: Runs = json.loads(subprocess.check_output([BINARY, "compare", photo, "--json", *SWEEP]))["results"]
    return runs


def curve(runs: Runs, codec: str, size: str) -> tuple[list[float], list[float]]:
    own = [run for run in runs if run["codec"] == codec and run["fidelity"]["psnr"] is not None]
    return [run[size] for run in own], [run["fidelity"]["psnr"] for run in own]


def bytes_at(runs: Runs, codec: str, psnr: float) -> float:
    """Between the two nearest runs, and NaN outside the sweep."""
    sizes, scores = curve(runs, codec, "bytes")
    return float(np.exp(np.interp(psnr, scores, np.log(sizes), left=np.nan, right=np.nan)))


def print_table(photos: dict[str, Runs]) -> None:
    print("| Photo | PSNR, dB | `pca`, kB | `spectral`, kB | `jpeg`, kB | `pca` ÷ `spectral` | `pca` ÷ `jpeg` |")
    print("|---" + "|--:" * 6 + "|")
    ratios = []
    for name, runs in photos.items():
        [pca] = [run for run in runs if run["options"].get("components") == COMPONENTS]
        psnr = pca["fidelity"]["psnr"]
        others = [bytes_at(runs, codec, psnr) for codec in ("spectral", "jpeg")]
        ratios.append([pca["bytes"] / size for size in others])
        cells = [name, f"{psnr:.1f}", *(f"{size / 1000:,.0f}" for size in (pca["bytes"], *others)),
                 *(f"{ratio:.1f}" for ratio in ratios[-1])]
        print(f"| {' | '.join(cells)} |")
    means = np.exp(np.nanmean(np.log(ratios), axis=0))
    print(f"| Geometric mean | | | | | **{means[0]:.1f}** | **{means[1]:.1f}** |")


def draw_chart(photos: dict[str, Runs], path: Path) -> None:
    rows = len(photos) // 4 + 1  # leaves a place for the legend
    figure = Figure(figsize=(11, 3 * rows), layout="constrained")
    places = list(figure.subplots(rows, 4, sharex=True, sharey=True).flat)
    for axes, (name, runs) in zip(places, photos.items()):
        for codec, (label, colour, marker) in LINES.items():
            axes.semilogx(*curve(runs, codec, "bits_per_pixel"), label=label, color=colour,
                          marker=marker, markersize=4)
        axes.set_title(name, fontsize=10)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.tick_params(labelbottom=True)
        axes.grid(alpha=0.3)
    for axes in places[len(photos):]:
        axes.set_axis_off()
    places[-1].legend(*places[0].get_legend_handles_labels(), loc="center", frameon=False)
    figure.supxlabel("Size in bits per pixel (log scale)")
    figure.supylabel("PSNR in dB (higher is closer)")
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--chart", type=Path, default=ROOT / "docs/images/dct-or-pca.png")
    arguments = parser.parse_args()
    paths = sorted(arguments.folder.glob("*.[jJ][pP]*[gG]"))
    if not paths:
        parser.error(f"{arguments.folder} holds no JPEG")
    photos = {path.stem: measure(path) for path in paths}
    print_table(photos)
    draw_chart(photos, arguments.chart)


if __name__ == "__main__":
    main()
