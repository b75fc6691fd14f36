"""Each route, on a good request."""

import base64
import email
import io
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import yaml  # type: ignore[import]
from PIL import Image
from service_case import JPEG, SIZE, SharedServerCase, image_size

from loadtest.client import Reply
from loadtest.photos import encode, photo
from loadtest.server import ROOT


def parts_of(reply: Reply) -> list[bytes]:
    head = f"Content-Type: {reply.headers['Content-Type']}\r\n\r\n".encode()
    parts = list(email.message_from_bytes(head + reply.body).walk())[1:]
    return [part.get_payload(decode=True) for part in parts]


class Routes(SharedServerCase):
    def test_compress_reports_the_psnr_that_another_decoder_sees(self) -> None:
        original = photo(SIZE)
        reply = self.client().post("/v1/compress?quality=80", encode(original, "PNG"))
        self.assertEqual(reply.headers["Content-Type"], "image/jpeg")
        error = np.asarray(Image.open(io.BytesIO(reply.body)), float) - np.asarray(original)
        report = reply.report()
        psnr = 10 * np.log10(255**2 / np.mean(error**2))
        self.assertAlmostEqual(report["fidelity"]["psnr"], psnr, delta=0.02)
        self.assertEqual(report["output"]["bytes"], len(reply.body))
        self.assertTrue(report["crosscheck"]["ok"])

    def test_probe_answers_in_json_and_takes_no_options(self) -> None:
        client = self.client()
        reply = client.post("/v1/probe", JPEG)
        self.assertEqual(reply.headers["Content-Type"], "application/json")
        facts = reply.json()
        self.assertEqual((facts["format"], facts["width"], facts["height"]), ("jpeg", *SIZE))
        self.assertEqual(client.post("/v1/probe?width=9", JPEG).status, 400)
        self.assertEqual(client.post("/v1/probe", b"hello").status, 415)

    def test_each_form_of_response_holds_the_same_stream(self) -> None:
        client = self.client()
        stream = client.post("/v1/compress", JPEG).body
        as_json = client.post("/v1/compress?response=json", JPEG).json()
        self.assertEqual(base64.b64decode(as_json["data"]), stream)
        self.assertEqual(parts_of(client.post("/v1/compress?response=multipart", JPEG))[1], stream)

    def test_decompress_gives_the_pixels_that_libjpeg_does(self) -> None:
        client = self.client()
        stream = client.post("/v1/compress", JPEG).body
        for query in ("", "?format=pnm"):
            decoded = Image.open(io.BytesIO(client.post("/v1/decompress" + query, stream).body))
            self.assertEqual(decoded.format, "PPM" if query else "PNG")
            self.assertEqual(decoded.tobytes(), Image.open(io.BytesIO(stream)).tobytes())

    def test_an_archive_gives_back_the_upload_or_an_error(self) -> None:
        client = self.client()
        packed = client.post("/v1/compress?codec=archive&verify=false", JPEG)
        self.assertTrue(packed.report()["crosscheck"]["ok"])
        self.assertLess(len(packed.body), len(JPEG))
        restored = client.post("/v1/decompress", packed.body)
        self.assertEqual((restored.headers["Content-Type"], restored.body), ("image/jpeg", JPEG))
        for path, body, status, code in [
            ("decompress", packed.body[:-1], 422, "truncated_stream"),
            ("decompress", packed.body[:-4] + bytes(4), 422, "damaged_stream"),
            ("decompress?format=png", packed.body, 400, "invalid_option"),
            ("compress?codec=archive&width=9", JPEG, 400, "invalid_option"),
            ("compress?codec=archive", encode(photo(SIZE), "PNG"), 415, "unsupported_format"),
        ]:
            reply = client.post("/v1/" + path, body)
            self.assertEqual((reply.status, reply.json()["code"]), (status, code))

    def test_renditions_with_a_percent_encoded_query(self) -> None:
        reply = self.client().post("/v1/renditions?sizes=64%2Cfull&", JPEG)
        self.assertEqual([image_size(part) for part in parts_of(reply)], [(64, 48), SIZE])

    def test_every_path_in_the_spec_answers(self) -> None:
        client = self.client()
        spec = client.get("/openapi.yaml").body
        self.assertEqual(spec, (ROOT / "api" / "openapi.yaml").read_bytes())
        paths = yaml.safe_load(spec)["paths"]
        self.assertIn("/v1/compress", paths)
        del paths["/v1/score"]  # It takes two files, and test_score.py asks it.
        for path, methods in paths.items():
            with self.subTest(path):
                query = "?view=error" if path == "/v1/inspect" else ""
                reply = client.post(path + query, JPEG) if "post" in methods else client.get(path)
                self.assertEqual(reply.status, 200, reply.body[:300])

    def test_the_page_and_its_files_are_built_in(self) -> None:
        client = self.client()
        self.assertEqual(client.get("/").headers["Content-Type"], "text/html; charset=utf-8")
        for file in (ROOT / "service" / "web").iterdir():
            reply = client.get("/" if file.name == "index.html" else f"/web/{file.name}")
            self.assertEqual(reply.body, file.read_bytes())
            self.assertIn("default-src 'self'", reply.headers["Content-Security-Policy"])

    def test_head_sends_the_length_and_no_body(self) -> None:
        client = self.client()
        length = client.request("HEAD", "/healthz").headers["Content-Length"]
        self.assertEqual(len(client.get("/healthz").body), int(length))

    def test_concurrent_requests_get_their_own_results(self) -> None:
        def compress(quality: int) -> bytes:
            return self.client().post(f"/v1/compress?quality={quality}", JPEG).body

        qualities = range(10, 90, 5)
        with ThreadPoolExecutor(8) as threads:
            together = list(threads.map(compress, qualities))
        self.assertEqual(together, [compress(quality) for quality in qualities])
        self.assertEqual(len(set(together)), len(qualities))
