"""Remakes docs/images/page.png from the page's own sample.

From the project's root, after ./run test: /usr/bin/python3 -m tools.screenshot_page
"""

import argparse
import io
from pathlib import Path

from PIL import Image

from loadtest.server import ROOT, Server
from tests.web.browser import Browser


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--width", type=int, default=1280, help="of the window")
    parser.add_argument("--photo", type=Path, help="instead of the sample")
    parser.add_argument("--output", type=Path, default=ROOT / "docs/images/page.png")
    arguments = parser.parse_args()
    with Server() as server, Browser() as page:
        page.call("Emulation.setScrollbarsHidden", hidden=True)
        page.open(server.url, arguments.width)
        page.value("""new MutationObserver(() => performance.mark('chart'))
            .observe($('#chart-note'), {childList: true})""")
        if arguments.photo:
            page.choose_file("#file", arguments.photo.resolve())
        else:
            page.click("#sample")
        page.wait_for("$$('#cards img').every(image => image.naturalWidth) && $('#trace td')")
        start, end = page.value("performance.getEntriesByName('chart').map(mark => mark.startTime)")
        print(f"The chart took {end - start:.0f} ms.")
        page.click("#level", across=0.2)
        quality = page.text("#level-value")
        page.wait_for(f"$('#trace-note').textContent.includes('quality {quality} ')")
        Image.open(io.BytesIO(page.screenshot())).save(arguments.output, optimize=True)


if __name__ == "__main__":
    main()
