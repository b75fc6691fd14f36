"""Named renditions: a gallery's whole job in one request."""

import email
import io
import json
from typing import Any

import numpy as np
from PIL import Image
from service_case import SharedServerCase, image_size

from loadtest.client import Reply
from loadtest.photos import encode, photo

PHOTO = photo((1200, 800))
EXIF = Image.Exif()
EXIF[0x0110] = "Camera model"
UPLOAD = encode(PHOTO, "JPEG", quality=92, exif=EXIF)


def named_parts(reply: Reply) -> dict[str, Any]:
    head = f"Content-Type: {reply.headers['Content-Type']}\r\n\r\n".encode()
    parts = email.message_from_bytes(head + reply.body).get_payload()
    return {part.get_param("name", header="Content-Disposition"): part for part in parts}


def pixels(file: bytes) -> Any:
    return np.asarray(Image.open(io.BytesIO(file)), float)


class Renditions(SharedServerCase):
    def files(self, query: str) -> dict[str, bytes]:
        reply = self.client().post("/v1/renditions?" + query, UPLOAD)
        self.assertEqual(reply.status, 200, reply.body)
        return {name: part.get_payload(decode=True) for name, part in named_parts(reply).items()}

    def test_a_form_has_a_file_for_each_name_and_their_reports(self) -> None:
        reply = self.client().post(
            "/v1/renditions?thumb.codec=webp&thumb.width=100&thumb.height=100&Big-1.width=400"
            "&Big-1.height=400&fit=outside&placeholder=true&response=form",
            UPLOAD,
        )
        self.assertTrue(reply.headers["Content-Type"].startswith("multipart/form-data; boundary="))
        parts = named_parts(reply)
        self.assertEqual(
            [(name, part.get_filename(), part.get_content_type()) for name, part in parts.items()],
            [
                ("thumb", "thumb.webp", "image/webp"),
                ("Big-1", "Big-1.jpg", "image/jpeg"),
                ("report", None, "application/json"),
            ],
        )
        reports = json.loads(parts["report"].get_payload())
        for name, size in {"thumb": (150, 100), "Big-1": (600, 400)}.items():
            file = parts[name].get_payload(decode=True)
            self.assertEqual(image_size(file), size)
            self.assertEqual(reports[name]["output"]["bytes"], len(file))
            self.assertEqual(len(reports[name]["placeholder"]["colour"]), 6)

    def test_a_renditions_own_option_wins_over_a_shared_one(self) -> None:
        files = self.files("width=200&metadata=strip&a.quality=30&b.metadata=keep&b.Width=300")
        self.assertEqual([image_size(file)[0] for file in files.values()], [200, 300])
        self.assertEqual([b"Camera model" in file for file in files.values()], [False, True])

    def test_sharing_a_decode_leaves_no_trace(self) -> None:
        own = {
            "large": "width=500",
            "small": "width=90&rotate=90",
            "near": "width=400",
            "square": "width=60&height=60&fit=cover&focus=auto",
            "corner": "crop=900,0,300,200&width=45",
            "tiny": "width=70",
        }
        alone = {
            name: self.client().post(f"/v1/compress?codec=png&effort=fast&{query}", UPLOAD).body
            for name, query in own.items()
        }
        for names in ("large small", "large near", "small tiny", "square large", "corner tiny"):
            query = "&".join(f"{n}.{part}" for n in names.split() for part in own[n].split("&"))
            for name, file in self.files("codec=png&effort=fast&" + query).items():
                error = np.mean(np.square(pixels(file) - pixels(alone[name])))
                self.assertGreater(10 * np.log10(255**2 / (error + 1e-9)), 45, f"{name} of {names}")

    def test_the_original_can_be_archived_beside_a_thumbnail(self) -> None:
        files = self.files("original.codec=archive&thumb.width=64")
        self.assertEqual(image_size(files["thumb"]), (64, 43))
        self.assertEqual(self.client().post("/v1/decompress", files["original"]).body, UPLOAD)

    def test_named_options_can_be_a_forms_fields(self) -> None:
        fields = [('name="thumb.width"', b"30"), ('name="album.title"', b"Harbour")]
        body = b"".join(
            b"--x\r\nContent-Disposition: form-data; %s\r\n\r\n%s\r\n" % (head.encode(), value)
            for head, value in [*fields, ('name="file"; filename="a.jpg"', UPLOAD)]
        )
        headers = {"Content-Type": "multipart/form-data; boundary=x"}
        parts = named_parts(self.client().post("/v1/renditions", body + b"--x--\r\n", headers))
        self.assertEqual(list(parts), ["thumb"])
        self.assertEqual(image_size(parts["thumb"].get_payload(decode=True)), (30, 20))
        self.assertIn("album.title", parts["thumb"]["Tessera-Metrics"])

    def test_a_mistake_is_named_with_its_rendition(self) -> None:
        for query, words in {
            "thumb.widht=9": "Did you mean width?",
            "a.width=9&b.quality=0": "rendition b: quality must be",
            "a.codec=png&huffman=standard": "rendition a: huffman can't be used with codec=png",
            "a.width=9&a.width=8": "more than once",
            "a.width=9&sizes=256": "sizes can't be used with named renditions",
            "width=9": "thumb.width=250",
            "report.width=9": "can't be called report",
            "a%22%0D%0Ab.width=9": "letters, digits",
            ".width=9": "letters, digits",
            "&".join(f"r{i}.width=9" for i in range(9)): "at most 8",
        }.items():
            reply = self.client().post("/v1/renditions?" + query, UPLOAD)
            self.assert_problem(reply, 400, "invalid_option", words)
