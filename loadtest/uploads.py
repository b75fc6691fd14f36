"""The files that wrk posts."""

from pathlib import Path

from loadtest.photos import TWELVE_MEGAPIXELS, jpeg_photo
from loadtest.server import ROOT

RESULTS = ROOT / "build" / "loadtest"
SUFFIXES = ".jpg .jpeg .png .heic .heif .avif .webp .tif .tiff .gif .bmp .pgm .ppm .pnm".split()


def upload_files(folder: Path | None) -> list[Path]:
    """The images below `folder`, or else three generated JPEGs of 12 megapixels."""
    if folder is not None:
        files = sorted(p for p in folder.rglob("*") if p.suffix.lower() in SUFFIXES and p.is_file())
        if not files:
            raise SystemExit(f"{folder} holds no images.")
        return files
    RESULTS.mkdir(parents=True, exist_ok=True)
    files = [RESULTS / f"photo-{seed}.jpg" for seed in range(3)]
    for seed, file in enumerate(files):
        if not file.exists():
            file.write_bytes(jpeg_photo(TWELVE_MEGAPIXELS, seed))
    return files
