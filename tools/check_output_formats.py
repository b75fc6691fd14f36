"""Writes every image in the given folders as WebP, AVIF and PNG, and checks each with other programs.

    PYTHONPATH=.:tests/api /usr/bin/python3 tools/check_output_formats.py FOLDER...

dwebp or avifdec, ImageMagick and Chromium must each show a result about as near to the PNG as its
report says. The PNG must match ImageMagick's view of the upload. exiftool must find the upload's
date, camera and profile, and no position.

`convert` must be ImageMagick 7's: version 6.9.11 reads an AVIF without its alpha or its full chroma.
"""

import base64
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from compressing import compress, psnr, tags_of_each
from PIL import Image
from viewers import seen_by_imagemagick, seen_by_its_own_tool

from tests.web.browser import Browser

CODECS = ("png", "webp", "avif")
KEPT_TAGS = ("ExifIFD:DateTimeOriginal", "IFD0:Model", "ICC_Profile:ProfileDescription")
# Every fourth pixel of a large photo is enough to judge it, and is quicker to fetch.
MOST_PIXELS = 1_000_000
# The viewers refuse a picture far larger than a phone's usual photo.
LONGEST_SIDE = 5000
DRAW = """(async () => {
  const file = new Blob([Uint8Array.from(atob('%s'), (c) => c.charCodeAt(0))]);
  const image = await createImageBitmap(file, {colorSpaceConversion: 'none'});
  const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
  context.drawImage(image, 0, 0);
  const all = new Uint32Array(context.getImageData(0, 0, image.width, image.height).data.buffer);
  const some = [];
  for (let y = 0, step = %d; y < image.height; y += step)
    for (let x = 0; x < image.width; x += step) some.push(all[y * image.width + x]);
  return new Uint8Array(Uint32Array.from(some).buffer).toBase64();
})()"""


def nearness(a: Any, b: Any) -> float:
    """The worse PSNR of the two, laid on black and on white."""

    def laid_on(rgba: Any, level: int) -> Any:
        alpha = rgba[..., 3:] / np.float32(255)
        return np.rint(rgba[..., :3] * alpha + level * (1 - alpha))

    if a.shape != b.shape:
        return 0
    return min(psnr(laid_on(a, level), laid_on(b, level)) for level in (0, 255))


def seen_by_chromium(data: bytes, step: int, browser: Browser) -> Any:
    return np.frombuffer(base64.b64decode(browser.value(DRAW % (base64.b64encode(data).decode(), step))), np.uint8)


def stretches_avif_alpha(browser: Browser, folder: Path) -> bool:
    """Debian 12's Chromium takes any encoder's alpha to run from 16 to 235."""
    Image.new("RGBA", (16, 16), (0, 0, 0, 16)).save(folder / "faint.png")
    subprocess.run(["avifenc", "--lossless", "faint.png", "faint.avif"], cwd=folder, capture_output=True, check=True)
    return bool(seen_by_chromium((folder / "faint.avif").read_bytes(), 1, browser)[3] == 0)


def with_alpha_stretched(rgba: Any) -> Any:
    return np.dstack([rgba[..., :3], np.clip(np.rint((rgba[..., 3] - 16.0) * 255 / 219), 0, 255)])


def problems_with(path: Path, browser: Browser, folder: Path, stretches_alpha: bool) -> Iterator[str]:
    upload = path.read_bytes()
    try:
        compress(upload, width=16, effort="fast")
    except AssertionError:
        print(f"{path}: refused for JPEG too")
        return
    # WebP would tone-map PQ and HLG samples that the others keep, so all three drop HDR.
    options = {"metadata": "no-location", "hdr": "drop", "width": LONGEST_SIDE, "height": LONGEST_SIDE}
    results = {codec: compress(upload, codec=codec, **options) for codec in CODECS}
    whole = seen_by_its_own_tool(results["png"].data, "png")
    step = 1 if whole.size <= 4 * MOST_PIXELS else 4
    png = whole[::step, ::step]
    try:
        if max(whole.shape) == LONGEST_SIDE:
            print(f"{path}: shrunk, so not compared with the upload")
        elif any(warning["code"] == "cmyk_converted" for warning in results["png"].report["warnings"]):
            print(f"{path}: not compared with the upload, since ImageMagick takes inks to be pure")
        elif (near := nearness(seen_by_imagemagick(path)[::step, ::step], png)) < 35:
            yield f"the PNG is {near:.1f} dB from ImageMagick's view of the upload"
    except subprocess.CalledProcessError:
        print(f"{path}: ImageMagick can't read the upload")

    before, *after = tags_of_each([upload, *(result.data for result in results.values())])
    for (codec, result), found in zip(results.items(), after):
        truth = png
        # Deep samples in linear light get another curve as they are rounded.
        if any("sRGB's curve" in warning["detail"] for warning in result.report["warnings"]):
            curved = compress(upload, codec="png", colour="srgb", **options)
            truth = seen_by_its_own_tool(curved.data, "png")[::step, ::step]
        views = {"Chromium": seen_by_chromium(result.data, step, browser).reshape(truth.shape)}
        if codec != "png":
            file = folder / f"result.{codec}"
            file.write_bytes(result.data)
            views["its own tool"] = seen_by_its_own_tool(result.data, codec)[::step, ::step]
            views["ImageMagick"] = seen_by_imagemagick(file)[::step, ::step]
        for viewer, view in views.items():
            # ImageMagick repeats an AVIF's chroma samples, where the others interpolate.
            slack = 3 if (viewer, codec) == ("ImageMagick", "avif") else 0
            least = min((result.report["fidelity"]["psnr"] or 99) - 3, 40) - slack
            stretched = stretches_alpha and (viewer, codec) == ("Chromium", "avif")
            if (near := nearness(view, with_alpha_stretched(truth) if stretched else truth)) < least:
                yield f"{viewer} shows the {codec} at {near:.1f} dB, under {least:.1f}"
        for tag in KEPT_TAGS:
            if tag in before and found.get(tag) != before[tag]:
                yield f"the {codec} has {tag} {found.get(tag)}, not {before[tag]}"
        if any("GPSL" in tag for tag in found):
            yield f"the {codec} has a position"


def main() -> int:
    paths = sorted(path for folder in sys.argv[1:] for path in Path(folder).rglob("*") if path.is_file())
    if not paths:
        print(__doc__)
        return 2
    count = 0
    with Browser() as browser, tempfile.TemporaryDirectory() as folder:
        if stretches_alpha := stretches_avif_alpha(browser, Path(folder)):
            print("This Chromium stretches the alpha of avifenc's files, so it is expected to stretch ours.")
        for path in paths:
            for problem in problems_with(path, browser, Path(folder), stretches_alpha):
                print(f"{path}: PROBLEM: {problem}", flush=True)
                count += 1
    print(f"{len(paths)} files, {count} problems")
    return 1 if count else 0


if __name__ == "__main__":
    sys.exit(main())
