"""Draws the chart of docs/size.md from curves that the `rd` benchmark saved."""

import argparse
import csv
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parent.parent
METRICS = {"butteraugli": "Butteraugli", "ssimulacra": "SSIMULACRA"}
ENCODERS = {"libjpeg-turbo": "#999999", "mozjpeg": "#cc79a7",
            "tessera-balanced": "#0072b2", "tessera-max": "#009e73"}
QUALITIES = np.arange(50, 91, 5)

Curves = dict[str, list[dict[str, str]]]


def load(folder: Path, encoder: str) -> Curves:
    by_image: Curves = defaultdict(list)
    with (folder / f"{encoder}.csv").open() as file:
        for row in csv.DictReader(file):
            by_image[row["image"]].append(row)
    return by_image


def log_bytes(folder: Path, encoder: str, metric: str) -> Any:
    """By image and quality, at the score that libjpeg-turbo gets. NaN beyond a curve's ends."""
    own = load(folder, encoder)
    sizes = []
    for image, scale in load(folder, "libjpeg-turbo").items():
        scores = np.interp(QUALITIES, [float(row["quality"]) for row in scale],
                           [np.log(float(row[metric])) for row in scale])
        # A lossless result scores 0.
        points = sorted((np.log(max(float(row[metric]), 0.002)), np.log(int(row["bytes"])))
                        for row in own[image])
        reached, logs = np.transpose(points)
        sizes.append(np.interp(scores, reached, logs, left=np.nan, right=np.nan))
    return np.array(sizes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("curves", type=Path, help="holds a folder of curves for each set of images")
    parser.add_argument("--chart", type=Path, default=ROOT / "docs/images/size.png")
    arguments = parser.parse_args()
    panels = [(folder, metric) for folder in sorted(arguments.curves.iterdir()) for metric in METRICS]
    figure = Figure(figsize=(11, 3.8), layout="constrained")
    for axes, (folder, metric) in zip(figure.subplots(1, len(panels), sharey=True), panels):
        axes.axhline(0, color="black", linewidth=1, label="jpegli-420")
        for encoder, colour in ENCODERS.items():
            gaps = log_bytes(folder, encoder, metric) - log_bytes(folder, "jpegli-420", metric)
            axes.plot(QUALITIES, 100 * np.expm1(np.nanmean(gaps, axis=0)), color=colour, label=encoder)
        axes.set_title(f"{folder.name}, {METRICS[metric]}", fontsize=10)
        axes.grid(alpha=0.3)
    figure.axes[1].legend(fontsize=8, loc="upper left")
    figure.supxlabel("The libjpeg-turbo quality whose score is matched")
    figure.supylabel("Bytes against jpegli, %")
    figure.savefig(arguments.chart, dpi=90)


if __name__ == "__main__":
    main()
