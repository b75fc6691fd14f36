"""The perceptual score: as a floor, in a report, as a route and as a command."""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image
from service_case import SharedServerCase

from loadtest.client import Reply
from loadtest.photos import encode, photo
from loadtest.server import BINARY

PICTURE = photo((400, 300))
PNG = encode(PICTURE, "PNG")


class Score(SharedServerCase):
    def score(self, *files: tuple[str, bytes]) -> Reply:
        head = '--x\r\nContent-Disposition: form-data; name="{}"; filename="a"\r\n\r\n'
        form = b"".join(head.format(name).encode() + data + b"\r\n" for name, data in files)
        kind = {"Content-Type": "multipart/form-data; boundary=x"}
        return self.client().post("/v1/score", form + b"--x--\r\n", kind)

    def compress(self, query: str) -> Reply:
        return self.client().post("/v1/compress?" + query, PNG)

    def test_a_floor_is_met_within_a_point_and_the_route_agrees(self) -> None:
        for floor in (50, 60, 70, 80, 88):
            with self.subTest(floor):
                reply = self.compress(f"min_score={floor}")
                reported = reply.report()["fidelity"]["score"]
                self.assertTrue(floor <= reported <= floor + 1, reported)
                measured = self.score(("result", reply.body), ("original", PNG)).json()
                self.assertEqual(measured["score"], reported)

    def test_a_floor_goes_with_a_size_and_a_byte_limit(self) -> None:
        reply = self.compress("min_score=70&width=200")
        self.assertTrue(70 <= reply.report()["fidelity"]["score"] <= 71)
        roomy = self.compress(f"min_score=70&width=200&max_bytes={2 * len(reply.body)}")
        self.assertEqual(roomy.body, reply.body)
        tight = self.compress(f"min_score=70&width=200&max_bytes={len(reply.body) // 2}")
        self.assert_problem(tight, 422, "target_unreachable", "max_bytes=")

    def test_a_floor_needs_an_image_that_can_be_scored(self) -> None:
        self.assert_problem(self.compress("min_score=70&width=160"), 400, "invalid_option", "128")
        self.assert_problem(self.compress("min_score=70&quality=5"), 400, "invalid_option")

    def test_only_a_full_report_has_the_score_unasked(self) -> None:
        self.assertNotIn("score", self.compress("").report()["fidelity"])
        self.assertIsNone(self.compress("metrics=full&width=99").report()["fidelity"]["score"])
        full = self.compress("metrics=full")
        measured = self.score(("original", PNG), ("result", full.body)).json()
        self.assertEqual(measured, full.report()["fidelity"])

    def test_images_are_compared_as_displayed(self) -> None:
        exif = Image.Exif()
        exif[0x0112] = 6
        turned = encode(PICTURE.rotate(90, expand=True), "PNG", exif=exif)
        self.assertEqual(self.score(("original", PNG), ("result", turned)).json()["score"], 100)
        grey = PICTURE.convert("L")
        pair = ("original", encode(grey, "PNG")), ("result", encode(grey.convert("RGB"), "BMP"))
        self.assertEqual(self.score(*pair).json()["score"], 100)

    def test_a_change_of_colour_space_is_no_loss(self) -> None:
        in_p3 = self.compress("codec=png&colour=p3").body
        self.assertGreater(self.score(("original", PNG), ("result", in_p3)).json()["score"], 90)

    def test_the_route_names_what_is_wrong(self) -> None:
        original, result = ("original", PNG), ("result", PNG)
        small = encode(photo((127, 200)), "PNG")
        self.assert_problem(self.client().post("/v1/score", PNG), 400, "no_file", "original")
        self.assert_problem(self.score(original), 400, "no_file", "result")
        self.assert_problem(self.score(original, result, result), 400, "too_many_files")
        self.assert_problem(self.score(original, result, ("b", PNG)), 400, "too_many_files")
        unreadable = self.score(original, ("result", b"words"))
        self.assert_problem(unreadable, 415, "unsupported_format", "In the result")
        self.assert_problem(self.score(original, ("result", small)), 422, "size_mismatch", "127")
        both_small = self.score(("original", small), ("result", small))
        self.assert_problem(both_small, 422, "too_small_to_score")

    def test_the_command_prints_the_same_score(self) -> None:
        reply = self.compress("metrics=full")
        result = Path(self.enterContext(tempfile.TemporaryDirectory()), "result.jpg")
        result.write_bytes(reply.body)
        printed = subprocess.check_output([BINARY, "score", "-", result], input=PNG)
        self.assertAlmostEqual(float(printed), reply.report()["fidelity"]["score"], places=3)
