"""Stores a photo's thumbnail, preview and placeholder: python3 gallery.py PHOTO FOLDER"""

import email
import http.client
import json
import os
import random
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
import uuid
from pathlib import Path

URL = os.environ.get("TESSERA_URL", "http://127.0.0.1:8080")
RENDITIONS = {
    "thumb.codec": "webp",
    "thumb.width": 250,
    "thumb.height": 250,
    "preview.width": 1440,
    "preview.height": 1440,
    "fit": "outside",
    "metadata": "no-location",
    "placeholder": "true",
    "response": "form",
}
ATTEMPTS = 6
PASSING = {408, 502, 503, 504}  # any other failure would only happen again


class Refused(Exception):
    """The photo or the options are at fault. The message is fit to show to whoever uploaded it."""


def post(target: str, photo: bytes) -> tuple[str, bytes]:
    """The reply's Content-Type and body. Tessera keeps no state, so a retry is always safe."""
    headers = {"X-Request-Id": str(uuid.uuid4())}
    if key := os.environ.get("TESSERA_API_KEY"):
        headers["Authorization"] = f"Bearer {key}"
    request = urllib.request.Request(URL + target, photo, headers)
    attempt = 0
    while True:
        attempt += 1
        pause = 0.0
        try:
            with urllib.request.urlopen(request, timeout=150) as reply:
                return reply.headers["Content-Type"], reply.read()
        except urllib.error.HTTPError as error:
            if error.code not in PASSING and error.headers.get_content_subtype() == "problem+json":
                raise Refused("{code}: {detail}".format(**json.load(error))) from None
            if error.code not in PASSING or attempt == ATTEMPTS:
                raise
            pause = float(error.headers.get("Retry-After", 0))
        except (OSError, http.client.HTTPException):
            if attempt == ATTEMPTS:
                raise
        # At random, so that clients refused together don't come back together.
        time.sleep(pause + random.uniform(0, 0.25 * 2**attempt))


def store(photo: Path, folder: Path) -> None:
    target = "/v1/renditions?" + urllib.parse.urlencode(RENDITIONS)
    content_type, body = post(target, photo.read_bytes())
    reply = email.message_from_bytes(f"Content-Type: {content_type}\r\n\r\n".encode() + body)
    form = {part.get_param("name", header="Content-Disposition"): part for part in reply.walk()}
    reports = json.loads(form["report"].get_payload(decode=True))
    folder.mkdir(parents=True, exist_ok=True)
    for name, report in reports.items():
        file_name = str(form[name].get_filename())
        (folder / file_name).write_bytes(form[name].get_payload(decode=True))
        print(f"{file_name}: {report['output']['bytes']} bytes")
        for warning in report["warnings"]:
            print(f"{file_name}: {warning['detail']}", file=sys.stderr)
    (folder / "placeholder.json").write_text(json.dumps(reports["thumb"]["placeholder"]))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        store(Path(sys.argv[1]), Path(sys.argv[2]))
    except Refused as refusal:
        sys.exit(str(refusal))
