"""Compares JPEG encoders by their bytes at equal quality, for docs/size.md."""

import argparse
import csv
import shlex
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
QUALITIES = (25, 45, 60, 75, 85, 92, 97)
METRICS = {"butteraugli": "Butteraugli", "ssimulacra2": "SSIMULACRA 2", "ms_ssim": "MS-SSIM"}
# Sizes are compared at the scores that this encoder reaches at these qualities.
YARDSTICK = "libjpeg-turbo"
COMPARED_QUALITIES = (50, 90)
STEPS = 21
MS_SSIM_WEIGHTS = (0.0448, 0.2856, 0.3001, 0.2363, 0.1333)

Row = dict[str, str]
Curves = dict[str, list[Row]]  # by image


def output_of(*words: object) -> bytes:
    return subprocess.run([str(word) for word in words], check=True, capture_output=True).stdout


def blurred(plane: Any) -> Any:
    """Gaussian means of the 11x11 windows that fit, transposed."""
    taps = np.exp(-np.arange(-5, 6) ** 2 / 4.5)
    across = np.lib.stride_tricks.sliding_window_view(plane, 11, axis=0) @ (taps / taps.sum())
    return np.lib.stride_tricks.sliding_window_view(across.T.copy(), 11, axis=0) @ (taps / taps.sum())


def ms_ssim(original: Path, decoded: Path) -> float:
    """Of luma, by Wang, Simoncelli and Bovik (2003)."""
    a, b = (np.asarray(Image.open(path)) @ [0.299, 0.587, 0.114] for path in (original, decoded))
    product = 1.0
    for scale, weight in enumerate(MS_SSIM_WEIGHTS, 1):
        mean_a, mean_b = blurred(a), blurred(b)
        cross, squares = 2 * mean_a * mean_b, mean_a**2 + mean_b**2
        likeness = (2 * blurred(a * b) - cross + 7.65**2) / (blurred(a * a + b * b) - squares + 7.65**2)
        if scale == len(MS_SSIM_WEIGHTS):
            likeness *= (cross + 2.55**2) / (squares + 2.55**2)
        product *= likeness.mean() ** weight
        a, b = ((p[:-1:2, :-1:2] + p[1::2, :-1:2] + p[:-1:2, 1::2] + p[1::2, 1::2]) / 4 for p in (a, b))
    return product


def score(metric: str, original: Path, decoded: Path) -> float:
    if metric == "ms_ssim":
        return ms_ssim(original, decoded)
    if metric == "butteraugli":
        return float(output_of("butteraugli_main", original, decoded, "--pnorm", 3).split()[-1])
    return float(output_of(ROOT / "build/tessera", "score", original, decoded).split()[-1])


def measure_image(image: Path, command: str, metrics: list[str]) -> list[Row]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        original, decoded = Path(folder, "original.ppm"), Path(folder, "decoded.ppm")
        Image.open(image).convert("RGB").save(original)
        for quality in QUALITIES:
            out = Path(folder, f"{quality}.jpg")
            output_of(*(word.format(image=image, ppm=original, quality=quality, out=out)
                        for word in shlex.split(command)))
            decoded.write_bytes(output_of("djpeg", "-rgb", out))
            rows.append({"image": image.name, "quality": str(quality), "bytes": str(out.stat().st_size)}
                        | {metric: f"{score(metric, original, decoded):.7g}" for metric in metrics})
    return rows


def measure(arguments: argparse.Namespace) -> None:
    by_set: dict[str, list[Row]] = defaultdict(list)
    for image in arguments.images:
        by_set[image.parent.name] += measure_image(image, arguments.command, arguments.metrics)
    for name, rows in by_set.items():
        (arguments.curves / name).mkdir(parents=True, exist_ok=True)
        with (arguments.curves / name / f"{arguments.encoder}.csv").open("w") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)


def load(folder: Path, encoder: str) -> Curves:
    by_image: Curves = defaultdict(list)
    with (folder / f"{encoder}.csv").open() as file:
        for row in csv.DictReader(file):
            by_image[row["image"]].append(row)
    return by_image


def goodness(row: Row, metric: str) -> float:
    """A scale on which log bytes are nearly straight. The floors keep a lossless result on it."""
    value = float(row[metric])
    loss, floor = {"butteraugli": (value, 0.1), "ssimulacra2": (100 - value, 3),
                   "ms_ssim": (1 - value, 1e-4)}[metric]
    return float(-np.log(max(loss, floor)))


def log_bytes_at(scores: Any, rows: list[Row], metric: str) -> Any:
    """NaN beyond the curve's ends. A point that a smaller file beats is left out."""
    sizes, reached = np.transpose(sorted((int(row["bytes"]), goodness(row, metric)) for row in rows))
    best = reached == np.maximum.accumulate(reached)
    return np.interp(scores, reached[best], np.log(sizes[best]), left=np.nan, right=np.nan)


def log_gaps(folder: Path, encoder: str, peer: str, metric: str) -> dict[str, Any]:
    """By image, the log of the ratio of bytes at scores from the yardstick's lowest to its highest."""
    own, peers, yardsticks = (load(folder, name) for name in (encoder, peer, YARDSTICK))
    gaps = {}
    for image, rows in own.items():
        if metric not in rows[0] or metric not in peers[image][0]:
            return {}
        low, high = np.interp(COMPARED_QUALITIES, [float(row["quality"]) for row in yardsticks[image]],
                              [goodness(row, metric) for row in yardsticks[image]])
        scores = np.linspace(low, high, STEPS)
        gaps[image] = log_bytes_at(scores, rows, metric) - log_bytes_at(scores, peers[image], metric)
    return gaps


def summary(gaps: dict[str, Any]) -> str:
    means = {image: float(np.nanmean(row)) for image, row in gaps.items()}
    worst = max(means, key=lambda image: means[image])
    covered = np.isfinite(list(gaps.values())).mean()
    return (f"{np.expm1(np.mean(list(means.values()))):+6.1%}, at worst {np.expm1(means[worst]):+6.1%}"
            f" ({worst}), over {covered:.0%} of the range")


def draw_chart(folders: list[Path], encoders: list[str], peer: str, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 6), layout="constrained")
    grid = figure.subplots(2, len(folders), sharey=True, squeeze=False)
    for row, metric in zip(grid, METRICS):
        for axes, folder in zip(row, folders):
            axes.axhline(0, color="black", linewidth=1, label=peer)
            for encoder in encoders:
                gaps = list(log_gaps(folder, encoder, peer, metric).values())
                axes.plot(100 * np.expm1(np.nanmean(gaps, axis=0)), label=encoder)
            axes.set_xticks([0, STEPS - 1], COMPARED_QUALITIES)
            axes.set_title(f"{folder.name}, {METRICS[metric]}", fontsize=10)
            axes.grid(alpha=0.3)
    figure.axes[1].legend(fontsize=8, loc="upper left")
    figure.supxlabel(f"The {YARDSTICK} quality whose score is matched")
    figure.supylabel(f"Bytes against {peer}, %")
    figure.savefig(path, dpi=90)


def report(arguments: argparse.Namespace) -> None:
    folders = sorted(arguments.curves.iterdir())
    encoders = sorted(path.stem for path in folders[0].glob("*.csv") if path.stem != arguments.peer)
    for encoder in encoders:
        for folder in folders:
            for metric, title in METRICS.items():
                if gaps := log_gaps(folder, encoder, arguments.peer, metric):
                    print(f"{encoder:17} {folder.name:13} {title:13} {summary(gaps)}")
    if arguments.chart:
        draw_chart(folders, encoders, arguments.peer, arguments.chart)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("curves", type=Path, help="holds a folder of curves for each folder of images")
    actions = parser.add_subparsers(required=True)

    measuring = actions.add_parser("measure", help="encode and score images, and save the curves")
    measuring.add_argument("encoder", help=f"a name for the curves; one must be {YARDSTICK}")
    measuring.add_argument("command", help="encodes {image} or {ppm} at {quality} to {out}")
    measuring.add_argument("images", type=Path, nargs="+")
    measuring.add_argument("--metrics", nargs="+", choices=METRICS, default=list(METRICS))
    measuring.set_defaults(action=measure)

    reporting = actions.add_parser("report", help="compare every saved encoder with one")
    reporting.add_argument("peer")
    reporting.add_argument("--chart", type=Path)
    reporting.set_defaults(action=report)

    arguments = parser.parse_args()
    arguments.action(arguments)


if __name__ == "__main__":
    main()
